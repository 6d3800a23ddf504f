"""The edges of a mesh that a drawing shows: its creases and borders, and those that can be a silhouette."""

import numpy as np

from ...scene.geometry import Lines
from ...scene.mesh import Mesh
from ...scene.topology import crowded_edges, next_corner, on_proper_triangles, sorted_edges, weld
from ...scene.values import Array
from ...scene.vectors import cross, dot, unit

# Cosines. An edge is a crease if its faces turn by 30°, or if its two sides' normals are 10° apart.
_CREASE, _SPLIT, _FLAT = np.cos(np.radians([30.5, 10, 0.01]))


class EdgeLines(Lines):
    """A segment is drawn where just one of its two normals, `_folds`, faces the viewer."""

    _folds = np.zeros((0, 6), np.float32)


def _find(mesh: Mesh) -> EdgeLines:
    groups, members = weld(mesh.positions)
    positions, (faces, in_mesh) = mesh.positions[members], on_proper_triangles(groups[mesh.faces])
    a, b, c = positions[faces.T]
    normals, edges, vertices = unit(cross(b - a, c - a)), sorted_edges(faces), faces.ravel()
    first, second = crowded_edges(edges, 2).T
    is_opposed = vertices[first] != vertices[second]
    here, there = normals[first // 3], normals[second // 3] * np.where(is_opposed, 1, -1)[:, None]

    def smooth_normal(corners: Array) -> Array:
        return mesh._unit_normals()[mesh.faces.ravel()[in_mesh(corners)]]

    turns = np.where(here.any(axis=1) & there.any(axis=1), dot(here, there), 1)
    # At both of its ends: a cone's normals are split at its tip, though its side is smooth.
    ends = np.array([first, next_corner(first)])
    others = np.where(is_opposed, [next_corner(second), second], [second, next_corner(second)])
    splits = np.abs(dot(smooth_normal(ends), smooth_normal(others))).max(axis=0)
    is_crease = (turns < _CREASE) | ((splits < _SPLIT) & (turns < _SPLIT))
    borders, bent = edges[0][edges[1][:-1][np.diff(edges[1]) != 2]], turns < _FLAT
    corners = np.concatenate([first[bent], borders])
    lines = EdgeLines(positions, np.column_stack([vertices[corners], vertices[next_corner(corners)]]))
    # They point out of the fold, however the faces are wound. Zeros are drawn from everywhere.
    inward = (a + b + c)[second // 3] / 3 - positions[vertices[first]]
    folds = (np.hstack([here, there]) * (-np.sign(dot(here, inward)) * ~is_crease)[:, None])[bent]
    lines._folds = np.vstack([folds, np.zeros((len(borders), 6))]).astype(np.float32)
    return lines


def edge_lines(mesh: Mesh) -> EdgeLines:
    mesh._require_arrays("finding its edges", "positions", "normals")
    return mesh._derive("edge lines", lambda: _find(mesh))
