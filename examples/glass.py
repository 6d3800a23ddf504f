"""Nested, intersecting glass, and how many layers each pixel has."""

import numpy as np
from captions import BACKGROUND, save_grid

import wgpu_shading as ws

scene = ws.Scene(background=BACKGROUND)
for x, color in ((-0.9, "#ff5040"), (0, "#50e070"), (0.9, "#4090ff")):
    glass = ws.PBRMaterial(color, roughness=0.15, opacity=0.25)
    for radius in (0.8, 0.45):
        scene.add(ws.shapes.sphere(radius), glass, position=(x, 0, 0))
scene.add(ws.shapes.torus(1.15, 0.14), ws.PBRMaterial("#ffd040", roughness=0.2, opacity=0.5))
scene.add(ws.shapes.box(0.3), ws.PBRMaterial(0.9))

frame = ws.render(scene, size=(420, 290), outputs=("layers",))
most = int(frame.layers.max())
ramp = [(32, 36, 40), (70, 40, 140), (210, 70, 90), (250, 170, 50), (255, 255, 210)]
heat = [np.interp(frame.layers, np.linspace(0, most, len(ramp)), levels) for levels in np.transpose(ramp)]
save_grid({"glass": frame.color, f"0 to {most} layers": np.dstack(heat).astype(np.uint8)}, "glass.png")
