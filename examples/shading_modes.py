"""Flat, Gouraud and Phong shading of one coarse sphere."""

from captions import save_grid

import wgpu_shading as ws

scene = ws.Scene()
ball = scene.add(ws.shapes.sphere(segments=20), ws.PhongMaterial("#2f6fd0", specular=0.7, shininess=40))
scene.lights += [ws.DirectionalLight((0.5, -0.6, -0.7)), ws.AmbientLight(0.12)]

pictures = {}
for mode in ("flat", "gouraud", "phong"):
    ball.shading = mode
    pictures[mode] = ws.render(scene, size=(260, 260)).color
save_grid(pictures, "shading_modes.png")
