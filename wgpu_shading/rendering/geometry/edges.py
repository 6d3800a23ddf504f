"""What kind of edge lies across from each corner of a triangle, as one bit per corner."""

import numpy as np

from ...scene.mesh import Mesh
from ...scene.topology import edge_groups, paired_edges, sorted_edges, weld
from ...scene.values import Array
from ...scene.vectors import dot

# Rounding bends a flat surface by less than this cosine, which is that of a quarter of a degree.
_FLAT = 1 - 1e-5


def _by_opposite_corner(flags: Array) -> Array:
    """`flags` is for the edge from each corner to the next."""
    return flags.reshape(-1, 3).astype(np.uint32) @ np.array([4, 1, 2], np.uint32)


def diagonals(mesh: Mesh) -> Array:
    """The edges that lie inside a polygon."""
    if mesh.polygon_ids is None:
        return np.zeros(len(mesh.faces), np.uint32)
    edges = edge_groups(mesh.faces)[0].astype(np.int64) << 32 | np.repeat(mesh.polygon_ids, 3)
    _, inverse, uses = np.unique(edges, return_inverse=True, return_counts=True)
    return _by_opposite_corner(uses[inverse] > 1)


def creases(mesh: Mesh) -> Array:
    """The edges at which the surface bends. Where that is unknown, all do."""
    if "positions" in mesh._host_buffers():
        return np.full(len(mesh.faces), 7, np.uint32)
    faces = weld(mesh.positions)[0][mesh.faces]
    first, second = paired_edges(faces, sorted_edges(faces))
    bent = np.zeros(mesh.faces.size, bool)
    bent[first] = bent[second] = dot(mesh.face_normals[first // 3], mesh.face_normals[second // 3]) < _FLAT
    return _by_opposite_corner(bent)


def has_hard_edges(mesh: Mesh) -> bool:
    """Whether vertices in one place have different normals."""

    def compute() -> bool:
        (groups, members), normals = weld(mesh.positions), mesh._unit_normals()
        return bool((dot(normals, normals[members[groups]]) < _FLAT).any())

    return not mesh._host_buffers() and mesh._derive("has hard edges", compute)


def is_flat_faced(mesh: Mesh) -> bool:
    """Whether every face has one normal, as a box has and a ball has not."""

    def compute() -> bool:
        first, *others = (mesh._unit_normals()[corner] for corner in mesh.faces.T)
        return all((dot(first, other) >= _FLAT).all() for other in others)

    return not mesh._host_buffers() and mesh._derive("is flat faced", compute)
