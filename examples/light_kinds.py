"""One scene under each kind of light."""

import numpy as np
from captions import save_grid

import wgpu_shading as ws

scene = ws.Scene()
scene.add(ws.shapes.plane(40), ws.PBRMaterial(0.6, roughness=0.5))
scene.add(ws.shapes.sphere(0.7), ws.PBRMaterial("#d8402f", roughness=0.2), position=(-0.7, 0.7, 0))
scene.add(ws.shapes.torus(0.5, 0.2), ws.PBRMaterial("#f0e6d2", roughness=0.3), position=(0.85, 0.2, 0.5))
scene.camera = ws.PerspectiveCamera((0, 2.6, 4.4), (0, 0.35, 0), fov_y=34)

# An equirectangular image: a blue sky over dark ground, with a bright window.
sky = np.zeros((64, 128, 3)) + 0.05
sky[:32] = (0.25, 0.35, 0.55)
sky[14:26, 8:24] = (9, 7.5, 5.5)

lights = {
    "ambient": ws.AmbientLight(0.6),
    "directional": ws.DirectionalLight((1, -1.5, -0.8), shadow=True),
    "point": ws.PointLight((0.7, 1.6, 1.2), intensity=2.5, shadow=True),
    "spot": ws.SpotLight((1.5, 4, 2), (-1.5, -4, -1.8), cutoff=21, exponent=12, intensity=22, shadow=True),
    "area": ws.AreaLight((-1.2, 3, 2), (1.2, -3, -2), size=(1.4, 0.7), intensity=40, shadow=True),
    "environment": ws.EnvironmentLight(sky),
}
pictures = {}
for name, light in lights.items():
    scene.lights = [light]
    pictures[name] = ws.render(scene, size=(280, 200)).color
save_grid(pictures, "light_kinds.png", columns=3)
