"""Recovers a shiny ring's normals and colour from eight pictures of it."""

import numpy as np
from captions import save_grid

import wgpu_shading as ws

stripes = np.tile([[(0.8, 0.25, 0.1), (0.8, 0.75, 0.6)]], (1, 6, 1)).repeat(32, axis=1)
scene = ws.Scene()
scene.add(ws.shapes.torus(1, 0.45), ws.PhongMaterial(1, specular=0.4, shininess=40, diffuse_texture=stripes))
size = (180, 180)
camera = ws.PerspectiveCamera((0, 5, 2), (0, 0, 0)).framed(scene, size)

angles = np.linspace(0, 2 * np.pi, 8, endpoint=False)
lights = [ws.DirectionalLight((np.cos(a), -1.3, np.sin(a) - 0.4), shadow=True) for a in angles]
frames = []
for light in lights:
    scene.lights = [light]
    frames.append(ws.render(scene, camera, size=size, outputs=("normal",)))

fit = ws.inverse_phong([frame.color for frame in frames], lights, camera)

error = np.degrees(np.arccos(np.clip((fit.normals * frames[0].normal).sum(axis=2), -1, 1)))
median = float(np.median(error[fit.mask]))
print(f"{fit.model}: specular {fit.specular:.2f}, shininess {fit.shininess:.0f}")


def picture(rgb: np.ndarray) -> np.ndarray:
    return (255 * np.dstack([rgb, fit.mask]).clip(0, 1)).astype(np.uint8)


pictures = {
    "input 1 of 8": frames[0].color,
    "input 5 of 8": frames[4].color,
    "normals": picture(0.5 + 0.5 * fit.normals),
    "diffuse colour": picture(fit.diffuse ** (1 / 2.2)),
    f"error to 5°, median {median:.1f}°": picture(np.dstack([error / 5] * 3)),
}
save_grid(pictures, "inverse_phong.png")
