"""A field on a part with a wedge cut out, with its edges and a colour bar."""

import numpy as np

import wgpu_shading as ws

scene, scale = ws.Scene("white"), ws.ColorMap("turbo", limits=(0, 240), steps=12)
ring = scene.add(ws.shapes.torus(1, 0.42, 128, 48), ws.PBRMaterial(1.0, roughness=0.7, color_map=scale))
x, y, z = ring.mesh.positions.T
ring.mesh.values = 110 * (1 + np.cos(3 * np.arctan2(z, x)) * (y + 0.6)) / np.hypot(x, z) ** 0.3
ring.edges = True
scene.add(ws.shapes.cylinder(0.58, 1.1), ws.PBRMaterial("silver")).clip_planes = []  # which stays whole
scene.instances[-1].edges = True
scene.clip_planes, scene.clip_mode, scene.caps = (
    [((0, 0, 0), (-1, 0, 0)), ((0, 0, 0), (0, 0, -1))],
    "all",
    True,
)
scene.add(ws.ColorBar(scale, "Stress (MPa)"))
camera = ws.PerspectiveCamera(fov_y=25).framed(scene, (1200, 700), direction=(-1, -1.1, -2))
ws.render(scene, camera, size=(1200, 700), pixel_ratio=1.5).save("stress_field.png", dpi=300)
