"""The shadow techniques. Only the planar one leaves the ball unshadowed by the ring."""

import numpy as np
from captions import save_grid

import wgpu_shading as ws

scene = ws.Scene()
scene.add(ws.shapes.plane(40), ws.PBRMaterial(0.7, roughness=0.8))
scene.add(ws.shapes.box((0.25, 1.8, 0.25)), ws.PBRMaterial("#3d7dd8"), position=(-1.5, 0.9, 0.2))
scene.add(ws.shapes.sphere(0.6), ws.PBRMaterial("#f0e6d2"), position=(0.5, 0.6, 0))
tilted = np.array([[0.8, 0.6, 0, -0.2], [-0.6, 0.8, 0, 1.55], [0, 0, 1, 0.5], [0, 0, 0, 1]])
scene.add(ws.shapes.torus(0.5, 0.1), ws.PBRMaterial("#e0622d"), transform=tilted)
lamp, ambient = ws.PointLight((-3.5, 6, 3), intensity=55), ws.AmbientLight(0.15)
scene.lights += [lamp, ambient]
scene.camera = ws.PerspectiveCamera((0.8, 3.8, 5), (0.1, 0.6, -0.2), fov_y=31)

techniques = {
    "ShadowMap()": ws.ShadowMap(),
    "ShadowMap(light_size=1)": ws.ShadowMap(light_size=1),
    "ShadowVolume()": ws.ShadowVolume(),
    "PlanarShadow()": ws.PlanarShadow(point=(0, 0, 0), normal=(0, 1, 0)),
    "RayShadow()": ws.RayShadow(),
    "RayShadow(light_size=1), on both lights": ws.RayShadow(light_size=1),
}
pictures = {}
for name, technique in techniques.items():
    lamp.shadow, ambient.shadow = technique, "both" in name
    pictures[name] = ws.render(scene, size=(330, 230)).color
save_grid(pictures, "shadow_techniques.png", columns=3)
