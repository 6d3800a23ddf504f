"""What the viewer can tell of a scene: its size, and the point under the cursor."""

import numpy as np

from ..rendering.renderer import Renderer
from ..scene.cameras import Camera, Size
from ..scene.geometry import Lines, Points
from ..scene.mesh import Mesh
from ..scene.scene import Scene
from ..scene.values import Array


def summary(scene: Scene) -> str:
    shown = [each.mesh for each in scene.instances if each._is_shown() and not each._is_scenery]
    counts = {
        "triangles": sum(len(mesh.faces) for mesh in shown if isinstance(mesh, Mesh)),
        "points": sum(mesh._vertex_count() for mesh in shown if isinstance(mesh, Points)),
        "segments": sum(len(mesh.segments) for mesh in shown if isinstance(mesh, Lines)),
    }
    parts = [f"{count:,} {name}" for name, count in counts.items() if count]
    if (bounds := scene.bounds) is not None:
        parts.append(" × ".join(f"{side:.4g}" for side in bounds[1] - bounds[0]))
    return ", ".join(parts) or "empty"


def point_at(renderer: Renderer, scene: Scene, camera: Camera, size: Size, place: Array) -> Array | None:
    """On the surface that is seen at this share of the picture's width and height."""
    tracing, renderer.tracing = renderer.tracing, None
    try:
        frame = renderer.render(scene, camera, size=size, outputs=["depth"])
    finally:
        renderer.tracing = tracing
    column, row = np.clip(place * size, 0, np.array(size) - 1).astype(int)
    if not (depth := float(frame.depth[row, column])):
        return None
    projection, ndc = frame.camera.projection, ((np.array([column, row]) + 0.5) / size * 2 - 1) * (1, -1)
    at_depth = projection @ (0, 0, -depth, 1)
    across = np.linalg.solve(projection[:2, :2], ndc * at_depth[3] - at_depth[:2])
    return (np.linalg.inv(frame.camera.view) @ (*across, -depth, 1))[:3]
