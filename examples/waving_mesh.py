"""A mesh that deforms, written to a video. Its normals follow its positions."""

from collections.abc import Iterator

import numpy as np

import wgpu_shading as ws

grid = ws.shapes.plane(4, 96)
mesh = ws.Mesh(grid.positions, grid.faces)
scene = ws.Scene("#202428")
scene.add(mesh, ws.PBRMaterial("steelblue", roughness=0.3))
camera = ws.PerspectiveCamera((3, 3.5, 5), (0, -0.3, 0))


def frames(count: int) -> Iterator[ws.Frame]:
    radii = np.linalg.norm(grid.positions, axis=1)
    for phase in np.linspace(0, 2 * np.pi, count, endpoint=False):
        mesh.positions = grid.positions + np.outer(
            0.3 * np.cos(7 * radii - phase) / (1 + radii**2), (0, 1, 0)
        )
        yield ws.render(scene, camera, size=(400, 260))


ws.save_video(frames(24), "waving_mesh.webp", fps=24)
print("wrote waving_mesh.webp")
