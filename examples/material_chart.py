"""The reflectance models by roughness, and the metal presets, under the default studio lights."""

from captions import save_grid

import wgpu_shading as ws

BLUE, GOLD = "#2b5fb4", (1.0, 0.71, 0.29)


def shininess(roughness: float) -> float:
    """The Blinn-Phong exponent whose highlight is about as wide as that of this GGX roughness."""
    return 2 / roughness**4 - 2


MODELS = {
    "Phong": lambda r: ws.PhongMaterial(BLUE, 0.5, shininess(r) / 4),
    "Blinn-Phong": lambda r: ws.BlinnPhongMaterial(BLUE, 0.5, shininess(r)),
    "Cook-Torrance": lambda r: ws.CookTorranceMaterial(BLUE, roughness=r**2),
    "Ward": lambda r: ws.WardMaterial(BLUE, 0.08, (r**2 / 2, 2 * r**2)),
    "Lafortune": lambda r: ws.LafortuneMaterial(BLUE, [(-1, -1, 1, shininess(r) / 4)]),
    "He": lambda r: ws.HeMaterial(BLUE, sigma=2 * r**2, tau=4),
    "PBR": lambda r: ws.PBRMaterial(BLUE, 0, r),
    "PBR metal": lambda r: ws.PBRMaterial(GOLD, 1, r),
}
materials = {f"{name} {r}": make(r) for r in (0.2, 0.35, 0.6) for name, make in MODELS.items()}
for name in ("gold", "silver", "copper", "iron", "aluminium", "plastic", "water", "diamond"):
    materials[name] = ws.CookTorranceMaterial.preset(name)

scene = ws.Scene()
ball = scene.add(ws.shapes.sphere())
pictures = {}
for name, material in materials.items():
    ball.material = material
    pictures[name] = ws.render(scene, size=(136, 112), tone_mapping="neutral").color
save_grid(pictures, "material_chart.png", columns=len(MODELS))
