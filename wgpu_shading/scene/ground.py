"""The mesh that `Scene.add_ground` puts under a scene."""

import numpy as np

from .mesh import Mesh

# In sizes of the scene. The shadow of a sun that is 2° high ends within it.
_RADIUS = 30
_SIDES = 32


def ground_mesh(size: float, fades: bool) -> Mesh:
    """A disc around the origin. If it `fades`, it goes on for as far again, and its alpha falls to 0."""
    angles, corners = np.linspace(0, 2 * np.pi, _SIDES, endpoint=False) + np.pi / 4, np.arange(_SIDES)
    circle = _RADIUS * size * np.column_stack([np.sin(angles), 0 * angles, np.cos(angles)])
    positions, following = np.vstack([circle, 2 * circle]), np.roll(corners, -1)
    # A square with ever smaller ears. In a fan, a ray near the centre would enter every triangle's box.
    polygons = [corners[:: _SIDES // 4].tolist()]
    for step in (_SIDES // 8, _SIDES // 16, _SIDES // 32):
        polygons += ((corners[:: 2 * step, None] + step * np.arange(3)) % _SIDES).tolist()
    colors = np.ones((len(positions), 4))
    colors[_SIDES:, 3] = 0
    if fades:
        polygons += np.column_stack([corners, corners + _SIDES, following + _SIDES, following]).tolist()
    return Mesh.from_polygons(
        positions,
        polygons,
        normals=np.tile((0, 1, 0), (len(positions), 1)),
        uvs=positions[:, ::2] / size + 0.5,
        colors=colors if fades else None,
    )
