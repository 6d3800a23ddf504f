"""The lower level: a BVH over the triangles of each part of a mesh, kept in the pool beside them."""

from collections.abc import Container, Iterator
from dataclasses import dataclass

import numpy as np

from ...gpu.recorder import Recorder
from ...scene.geometry import Geometry
from ...scene.values import Array
from ..geometry.parts import Part, primitives_of
from ..geometry.pool import GeometryPool
from ..geometry.streams import centre_of, half_extent_of
from .bvh_builder import MOST_BVHS, Neighbours, bvh_links
from .refit import REFIT, grid_scale, refit

# BVHs are built together, up to this many triangles, which bounds the memory that it takes.
_TRIANGLES_AT_ONCE = 1 << 20


@dataclass
class _Built:
    neighbours: Neighbours
    built_at: int  # the geometry's version
    fitted_at: int = 0


def _within_one(mesh: Geometry, positions: Array) -> Array:
    return (positions - centre_of(mesh)) / (half_extent_of(mesh).max() or 1)


def _triangle_boxes(mesh: Geometry, part: Part) -> tuple[Array, Array]:
    positions = np.ascontiguousarray(_within_one(mesh, mesh.positions[part.selection.vertices]).T, np.float32)
    a, b, c = (positions.take(corner, axis=1) for corner in part.selection.indices(mesh).T)
    return np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)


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


def update_blases(
    recorder: Recorder, pool: GeometryPool, meshes: list[Geometry], afresh: Container[Geometry]
) -> None:
    """Build the BVHs that are missing or no longer fit, and refit those whose mesh has changed.

    None of `afresh` is only refitted. The pool must hold each mesh's "position" and "BVH".
    """
    stale, unbuilt = [], []
    for mesh, part in ((each, part) for each in meshes for part in pool.parts(each)):
        state = recorder.assets.get(part, "bvh", list[_Built])
        must_build = not state or (mesh in afresh and state[0].built_at != mesh._version)
        if must_build or state[0].fitted_at != mesh._version:
            stale.append((mesh, part))
            if must_build or _has_drifted(mesh, part, state[0].neighbours):
                unbuilt.append((mesh, part))
    for batch in _in_batches(unbuilt):
        for (mesh, part), links in zip(batch, bvh_links([_triangle_boxes(*e) for e in batch]), strict=True):
            nodes = np.zeros((len(links) + 1, 4), np.uint32)
            nodes[:-1, 3] = links
            part.page.write(recorder, part.blocks["bvh"], nodes)
            neighbours = Neighbours(links)
            recorder.assets.get(part, "bvh", list[_Built])[:] = [_Built(neighbours, mesh._version)]
            _has_drifted(mesh, part, neighbours)
    for mesh, part in stale:
        part.page.flush(recorder)
        recorder.assets.get(part, "bvh", list[_Built])[0].fitted_at = mesh._version
    if stale:
        refit(recorder, [(part.buffer, _refit_record(mesh, part)) for mesh, part in stale], triangles=True)


def _refit_record(mesh: Geometry, part: Part) -> Array:
    return REFIT.pack(
        grid_scale=grid_scale(half_extent_of(mesh)),
        root=part.blocks["bvh"].offset // 16,
        nodes=2 * len(part.selection.primitives) - 1,
        indices=part.blocks["indices"].offset // 4,
        position=part.blocks["position"].offset // 4,
    )
