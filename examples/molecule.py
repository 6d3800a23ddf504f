"""Buckminsterfullerene as exact spheres and tubes, with soft shadows."""

import itertools

import numpy as np

import wgpu_shading as ws

phi, signs = (1 + 5**0.5) / 2, np.array(list(itertools.product((-1, 1), repeat=3)))
seeds = [(0, 1, 3 * phi), (1, 2 + phi, 2 * phi), (phi, 2, phi**3)]
atoms = np.unique(
    [np.roll(seed * sign, turn) for seed in seeds for sign in signs for turn in range(3)], axis=0
)
bonds = np.argwhere(np.triu(np.linalg.norm(atoms[:, None] - atoms, axis=2) < 2.1, 1))

scene = ws.Scene("white")
scene.add(ws.Points(atoms, radius=0.55), ws.PBRMaterial("#35507a", roughness=0.3))
scene.add(ws.Lines(atoms, bonds, radius=0.18), ws.PBRMaterial("gainsboro", roughness=0.4))
scene.add_ground()
ws.render(scene, size=(900, 700)).save("molecule.png", dpi=300)
