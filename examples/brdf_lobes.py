"""Plots BRDFs in the plane of incidence, from the renderer's own WGSL. Needs matplotlib."""

import numpy as np
from matplotlib.figure import Figure

import wgpu_shading as ws

materials = {
    "Phong": ws.PhongMaterial(0.3, 0.7, 20),
    "Cook-Torrance": ws.CookTorranceMaterial(0.3, roughness=0.25, f0=0.2),
    "Ward": ws.WardMaterial(0.3, 0.2, 0.25),
    "He": ws.HeMaterial(0.1, sigma=0.4, tau=3, ior=0.77 + 6.08j),
    "PBR metal": ws.PBRMaterial(0.9, metallic=1, roughness=0.5),
}
angles = np.radians(np.linspace(-89, 89, 357))
to_viewer = np.column_stack([np.sin(angles), np.zeros_like(angles), np.cos(angles)])

figure = Figure(figsize=(10, 2.1), dpi=100, layout="constrained")
plots = figure.subplots(1, len(materials), subplot_kw={"projection": "polar"})
for plot, (name, material) in zip(plots, materials.items(), strict=True):
    for degrees in (20, 40, 60):
        to_light = (-np.sin(np.radians(degrees)), 0, np.cos(np.radians(degrees)))
        reflected = material.evaluate(to_light, to_viewer)[:, 0] * np.cos(angles)
        plot.plot(angles, reflected, label=f"light at −{degrees}°")
    plot.set(theta_zero_location="N", theta_direction=-1, thetamin=-90, thetamax=90, yticks=[], title=name)
    plot.set_xticks(np.radians([-60, 0, 60]))
figure.legend(handles=plots[0].lines, loc="lower center", ncols=3, frameon=False)
figure.savefig("brdf_lobes.png")
print("wrote brdf_lobes.png")
