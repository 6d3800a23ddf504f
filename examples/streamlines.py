"""The streamlines of a vortex as tubes, coloured by their speed, with arrows along them."""

import numpy as np

import wgpu_shading as ws

t, turn = np.linspace(0, 1, 160), np.linspace(0, 2 * np.pi, 9, endpoint=False)[:, None]
radius, angle = 0.3 + 1.3 * (1 - t) ** 2, turn + 12 * t**3 + t
lines = np.stack(np.broadcast_arrays(radius * np.cos(angle), 2.2 * t**2, radius * np.sin(angle)), axis=-1)
velocities = np.gradient(lines, t, axis=1)
speeds, numbers = np.linalg.norm(velocities, axis=2), np.arange(9 * 160).reshape(9, 160)
segments = np.column_stack([numbers[:, :-1].ravel(), numbers[:, 1:].ravel()])

scene, scale = ws.Scene("white"), ws.ColorMap("plasma")
tubes = ws.Lines(lines.reshape(-1, 3), segments, radius=0.018, values=speeds.ravel())
scene.add(tubes, ws.PBRMaterial(1.0, color_map=scale))
starts, ways = (each[:, 15::36].reshape(-1, 3) for each in (lines, velocities / speeds[..., None]))
scene.add_many(ws.shapes.cone(0.3, 1, 24), ws.shapes.along(starts, 0.17 * ways), ws.PBRMaterial("slategray"))
scene.add(ws.ColorBar(scale, "Speed (m/s)"))
ws.render(scene, size=(1100, 750), pixel_ratio=1.5).save("streamlines.png", dpi=300)
