"""A reflectance model of your own: oren_nayar.wgsl and this class."""

from captions import save_grid

import wgpu_shading as ws


class OrenNayar(ws.BRDFMaterial):
    wgsl = "oren_nayar.wgsl"  # beside this file
    sigma = ws.Parameter.number(0.5, low=0, high=1.6)  # the facets' slope in radians; `m.sigma` in WGSL


clay = OrenNayar("#d9a066")
scene = ws.Scene()
scene.add(ws.shapes.sphere(), clay)
scene.lights.append(ws.DirectionalLight((0.3, -0.2, -1), attached_to="camera"))

pictures = {}
for sigma in (0, 0.3, 1):
    clay.sigma = sigma
    pictures[f"sigma = {sigma}"] = ws.render(scene, size=(200, 200)).color
save_grid(pictures, "custom_brdf.png")
