"""Splitting a mesh's vertices along its creases, and giving each a normal."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .normals import grouped_normals, polygon_areas, triangle_areas
from .topology import (
    blocks,
    compacted,
    crowded_edges,
    fans,
    group_pairs,
    on_proper_triangles,
    paired_edges,
    sorted_edges,
    weld,
)
from .values import Array, frozen
from .vectors import dot, unit

_CREASE_ANGLE, _SCAN_CREASE_ANGLE = 35.0, 80.0
# Faces whose normals have a lower cosine lie back to back.
_FOLDED = -1 + 1e-5
# A mesh is worked through in slabs of about this many triangles, which bounds the memory taken.
_SLAB_TRIANGLES = 2**17


class Smoothed(NamedTuple):
    """New `faces`, and for each new vertex: the old one, its normal, and the group that shares that."""

    faces: Array
    sources: Array
    normals: Array
    groups: Array


class _Slab(NamedTuple):
    """The triangles around some points, and the edges between them: two corners each, and their bend."""

    triangles: Array
    first: Array
    second: Array
    cosines: Array


def smooth(
    positions: Array, faces: Array, polygon_ids: Array | None, crease_angle: float | None, weighting: str
) -> Smoothed:
    polygons = None if polygon_ids is None else polygon_areas(positions, faces, polygon_ids)

    def areas_of(triangles: Array) -> Array:
        if polygons is None or polygon_ids is None:
            return triangle_areas(positions, faces.take(triangles, axis=0))
        return polygons[polygon_ids[triangles]]

    # Points are numbered in order of position, so few triangles belong to two slabs.
    points = weld(positions)[0]
    slab_count = min(len(faces) // _SLAB_TRIANGLES + 1, 256)
    slab_of = (points // (int(points.max(initial=0)) // slab_count + 1)).astype(np.uint8)
    slabs, bends = [], np.zeros(4, int)
    for number, slab in enumerate(_slabs(faces, points, slab_of, slab_count, areas_of)):
        slabs.append(slab)
        counted_here = slab_of[faces.take(slab.triangles, axis=0).ravel()[slab.first]] == number
        bends += _count_bends(slab.cosines[counted_here])
    del points
    angle = _chosen_crease_angle(*bends) if crease_angle is None else crease_angle
    least_cosine = max(np.cos(np.radians(angle)) - 1e-9, _FOLDED)

    new_faces = np.empty(faces.size, np.int32)
    columns, vertex_count, group_count = [], 0, 0
    for number in range(slab_count):
        triangles, first, second, cosines = slabs.pop(0)
        own_faces, soft = faces.take(triangles, axis=0), cosines >= least_cosine
        groups, count = fans(own_faces.size, first[soft], second[soft])
        owners = None if polygon_ids is None else polygon_ids[triangles]
        normals = grouped_normals(
            positions, own_faces, owners, groups.reshape(-1, 3), count, weighting, areas_of(triangles)
        )
        corners = np.flatnonzero(slab_of[own_faces] == number)
        sources, groups = own_faces.ravel()[corners], groups[corners]
        vertices, firsts = group_pairs(sources, groups)
        new_faces[triangles[corners // 3] * 3 + corners % 3] = vertices + vertex_count
        used, groups = compacted(groups[firsts], count)
        columns.append((sources[firsts], normals[used[groups]].astype(np.float32), groups + group_count))
        vertex_count, group_count = vertex_count + len(firsts), group_count + len(used)
    sources, normals, groups = map(np.concatenate, zip(*columns, strict=True))
    del columns

    order = np.argsort(sources, kind="stable")
    places = np.empty(len(order), np.int32)
    places[order] = np.arange(len(order), dtype=np.int32)
    for rows in blocks(len(new_faces)):
        new_faces[rows] = places[new_faces[rows]]
    del places
    normals = normals[order]
    normals = frozen(normals)  # so that the mesh takes no copy while this one is alive
    return Smoothed(new_faces.reshape(-1, 3), sources[order], normals, groups[order])


def _slabs(
    faces: Array, points: Array, slab_of: Array, count: int, areas_of: Callable[[Array], Array]
) -> Iterator[_Slab]:
    a, b, c = (slab_of[column] for column in faces.T)
    for number in range(count):
        triangles = np.flatnonzero((a == number) | (b == number) | (c == number)).astype(np.int32)
        normals = unit(areas_of(triangles))
        first, second = _neighbours(points[faces.take(triangles, axis=0)], normals)
        here, there = first // 3, second // 3
        cosines = np.asarray(sum(column.take(here) * column.take(there) for column in normals.T))
        yield _Slab(triangles, first.astype(np.int32), second.astype(np.int32), cosines)


def _neighbours(faces: Array, normals: Array) -> tuple[Array, Array]:
    """The corners at which two triangles start their common edge, wherever the surface goes on across it."""
    faces, renumbered = on_proper_triangles(faces)
    edges = sorted_edges(faces)
    pairs = [paired_edges(faces, edges)]
    # On a sheet modelled with both sides, each side goes on into the one face that is not its own back.
    for crowd in (3, 4):
        corners = crowded_edges(edges, crowd)
        starts, facing = faces.ravel()[corners], normals[renumbered(corners) // 3]
        opposed = starts[:, :, None] != starts[:, None, :]
        folded = opposed & (dot(facing[:, :, None], facing[:, None, :]) < _FOLDED)
        onward = opposed & ~folded
        clear = folded.any(axis=(1, 2)) & (onward.sum(axis=2) <= 1).all(axis=1)
        edge, here, there = np.nonzero(np.triu(onward) & clear[:, None, None])
        pairs.append((corners[edge, here], corners[edge, there]))
    first, second = map(np.concatenate, zip(*pairs, strict=True))
    return renumbered(first), renumbered(second)


def _count_bends(cosines: Array) -> list[int]:
    beyond = (np.count_nonzero(cosines < np.cos(np.radians(a))) for a in (0.1, 25, _CREASE_ANGLE))
    return [len(cosines), *map(int, beyond)]


def _chosen_crease_angle(edges: int, curved: int, bent: int, sharp: int) -> float:
    """A scan has next to no flat edges, and ever fewer the more they bend. Its sharpest are not creases."""
    is_scan = curved > 0.9 * edges > 1000 and bent > 2 * sharp
    return _SCAN_CREASE_ANGLE if is_scan else _CREASE_ANGLE
