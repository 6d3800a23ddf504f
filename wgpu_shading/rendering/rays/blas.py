"""The lower level: a BVH over the triangles of each part of a mesh."""

import functools
from collections.abc import Container, Iterator
from typing import NamedTuple

import numpy as np

from ...gpu.recorder import Recorder
from ...scene.geometry import Geometry
from ...scene.values import Array
from ..geometry.parts import Part
from ..geometry.streams import centre_of, half_extent_of, primitives_of
from .bvh_builder import MOST_BVHS, Bvh, Neighbours, build_bvhs

# BVHs are built together, up to this many triangles, which bounds the memory that it takes.
_TRIANGLES_AT_ONCE = 1 << 20


class _Built(NamedTuple):
    bvh: Bvh
    neighbours: Neighbours
    built_at: int  # the geometry's version


def _within_one(mesh: Geometry, positions: Array) -> Array:
    return (positions - centre_of(mesh)) / (half_extent_of(mesh).max() or 1)


def _primitive_boxes(mesh: Geometry, part: Part) -> tuple[Array, Array]:
    vertices = part.selection.vertices
    lows = highs = np.ascontiguousarray(_within_one(mesh, mesh.positions[vertices]).T, np.float32)
    if (radii := mesh._radii()) is not None:
        margins = (radii[vertices] / (half_extent_of(mesh).max() or 1)).astype(np.float32)
        lows, highs = lows - margins, highs + margins
    corners = part.selection.indices(mesh).T
    return (
        functools.reduce(np.minimum, (lows.take(corner, axis=1) for corner in corners)),
        functools.reduce(np.maximum, (highs.take(corner, axis=1) for corner in corners)),
    )


def _has_drifted(mesh: Geometry, part: Part, neighbours: Neighbours) -> bool:
    corners = mesh.positions[primitives_of(mesh)[part.selection.primitives[neighbours.pairs]]]
    return neighbours.have_drifted(_within_one(mesh, corners.mean(axis=2)))


def _in_batches(parts: list[tuple[Geometry, Part]]) -> Iterator[list[tuple[Geometry, Part]]]:
    start = triangles = 0
    for end, (_, part) in enumerate(parts, 1):
        triangles += len(part.selection.primitives)
        if triangles >= _TRIANGLES_AT_ONCE or end - start == MOST_BVHS or end == len(parts):
            yield parts[start:end]
            start, triangles = end, 0


def blases_of(
    recorder: Recorder, parts: list[tuple[Geometry, Part]], afresh: Container[Geometry]
) -> list[Bvh]:
    """Builds those that are missing or no longer fit. None of `afresh` keeps that of an earlier shape."""
    states, unbuilt = [recorder.assets.get(part, "bvh", list[_Built]) for _, part in parts], []
    for (mesh, part), state in zip(parts, states, strict=True):
        is_reshaped = state and state[0].built_at != mesh._version
        if not state or (is_reshaped and (mesh in afresh or _has_drifted(mesh, part, state[0].neighbours))):
            unbuilt.append((mesh, part))
    for batch in _in_batches(unbuilt):
        for (mesh, part), bvh in zip(batch, build_bvhs([_primitive_boxes(*e) for e in batch]), strict=True):
            neighbours = Neighbours(bvh.leaves)
            recorder.assets.get(part, "bvh", list[_Built])[:] = [_Built(bvh, neighbours, mesh._version)]
            _has_drifted(mesh, part, neighbours)
    return [state[0].bvh for state in states]
