"""glTF's material extensions, before a chequered wall."""

import numpy as np
from captions import save_grid

import wgpu_shading as ws

materials = {
    "thin glass": ws.PBRMaterial((0.6, 0.9, 1), roughness=0, transmission=1),
    "solid glass": ws.PBRMaterial(
        1, roughness=0, transmission=1, thickness=2, attenuation_color="orange", attenuation_distance=4
    ),
    "frosted": ws.PBRMaterial(1, roughness=0.45, transmission=1, thickness=2),
    "iridescence": ws.PBRMaterial(0.25, 1, 0.2, iridescence=1, iridescence_ior=1.8),
    "clearcoat": ws.PBRMaterial("darkred", 1, 0.5, clearcoat=1),
    "sheen": ws.PBRMaterial("navy", 0, 0.9, sheen_color="orchid", sheen_roughness=0.5),
    "anisotropy": ws.PBRMaterial(0.9, 1, 0.15, anisotropy=0.7),
    "multiple scattering": ws.PBRMaterial((1, 0.71, 0.29), 1, 0.8, multiple_scattering=True),
}
chequers = ws.Texture(0.35 + 0.5 * (np.indices((16, 16)).sum(axis=0) % 2), filter="nearest")
corners, uvs = [(-3, -3, -2), (3, -3, -2), (3, 3, -2), (-3, 3, -2)], [(0, 1), (1, 1), (1, 0), (0, 0)]
scene = ws.Scene()
scene.add(ws.Mesh(corners, [(0, 1, 2), (0, 2, 3)], uvs=uvs), ws.UnlitMaterial(1, color_texture=chequers))
ball = scene.add(ws.shapes.sphere())
scene.camera = ws.PerspectiveCamera((0, 0.6, 5), (0, 0, 0), fov_y=27)
pictures = {}
for name, material in materials.items():
    ball.material = material
    pictures[name] = ws.render(scene, size=(230, 210), tone_mapping="neutral").color
save_grid(pictures, "layered_materials.png", columns=4)
