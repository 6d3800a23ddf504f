"""The mesh that `Scene.add_ground` puts under a scene."""

import numpy as np

from .mesh import Mesh

# In sizes of the scene. The shadow of a sun that is 2° high ends within it.
_RADIUS = 30
_SIDES = 32


def ground_mesh(size: float, fades: bool) -> Mesh:
    """A disc around the origin. If it `fades`, it goes on for as far again, and its alpha falls to 0."""
    angles, corners = np.linspace(0, 2 * np.pi, _SIDES, endpoint=False), np.arange(_SIDES)
    circle = _RADIUS * size * np.column_stack([np.sin(angles), 0 * angles, np.cos(angles)])
    positions, following = np.vstack([circle, 2 * circle, np.zeros(3)]), np.roll(corners, -1)
    polygons = np.column_stack([corners, following, 0 * corners + 2 * _SIDES]).tolist()
    colors = np.ones((len(positions), 4))
    colors[_SIDES:-1, 3] = 0
    if fades:
        polygons += np.column_stack([corners, corners + _SIDES, following + _SIDES, following]).tolist()
    return Mesh.from_polygons(
        positions,
        polygons,
        normals=np.tile((0, 1, 0), (len(positions), 1)),
        uvs=positions[:, ::2] / size + 0.5,
        colors=colors if fades else None,
    )
