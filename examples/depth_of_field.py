"""A lens that is focused on the third ball, rasterised and path traced, with bloom around the lamps."""

import numpy as np
from captions import save_grid

import wgpu_shading as ws

scene = ws.Scene("#202830")
checks = ws.Texture(np.indices((32, 32)).sum(axis=0) % 2 * 0.4 + 0.1, filter="nearest", min_filter="linear")
scene.add(ws.shapes.plane(16), ws.PBRMaterial(1.0, base_color_texture=checks))
for n, color in enumerate(["firebrick", "goldenrod", "teal"] * 2):
    scene.add(
        ws.shapes.sphere(0.4),
        ws.PBRMaterial(color, roughness=0.25),
        position=(0.5 * n - 1.1, 0.4, 2 - 1.6 * n),
    )
    scene.add(
        ws.shapes.sphere(0.05), ws.UnlitMaterial(0, emissive=(9, 6, 3)), position=(1.3 * n - 4, 1.6, -7)
    )
scene.lights = ws.studio_lights(shadow=True)
scene.camera = ws.PerspectiveCamera((0, 1.1, 4.6), (-0.1, 0.4, -1.2), aperture=0.2)

ways = {"Rasterised": None, "Path traced": ws.Tracing(64)}
pictures = {
    name: ws.render(scene, size=(500, 320), bloom=0.08, tracing=way).color for name, way in ways.items()
}
save_grid(pictures, "depth_of_field.png")
