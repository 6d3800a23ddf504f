"""Polygons whose attributes have indices of their own, turned into meshes."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ..scene.mesh import Mesh
from ..scene.polygons import triangulate
from ..scene.topology import compacted, group_pairs
from ..scene.values import Array, finite, frozen
from .builder import SceneBuilder, check_size
from .problems import check_indices
from .tables import spans, starts_of

# Smoothing groups with a meaning of their own. Any other is smooth inside and hard at its border.
BY_CREASE_ANGLE = -1
FLAT = 0


class Indexed(NamedTuple):
    """Values, and each corner's row of them or -1. With no `indices`, there is a row per vertex."""

    values: Array
    indices: Array | None = None


@dataclass
class Surface:
    """`corners` has the vertex of every corner, and `counts` the number of corners of every polygon.

    `attributes` is keyed by `Mesh`'s argument names. The fields after it have a row per polygon.
    """

    positions: Array
    corners: Array
    counts: Array
    attributes: dict[str, Indexed] = field(default_factory=dict)
    face_colors: Array | None = None
    smoothing: Array | None = None
    parts: Array | None = None
    face_values: Array | None = None

    def subset(self, polygons: Array, starts: Array) -> "Surface":
        """Some of the polygons. `starts` is where each of this surface's polygons starts in `corners`."""
        kept = spans(starts[polygons], self.counts[polygons])
        attributes = {
            name: Indexed(values, None if indices is None else indices[kept])
            for name, (values, indices) in self.attributes.items()
        }
        rows = {
            name: getattr(self, name)
            for name in ("counts", "face_colors", "smoothing", "parts", "face_values")
        }
        chosen = {name: array[polygons] for name, array in rows.items() if array is not None}
        return replace(self, corners=self.corners[kept], attributes=attributes, **chosen)


def members(labels: Array) -> Iterator[tuple[int, Array]]:
    """Each label, with the places where it occurs."""
    order = np.argsort(labels, kind="stable")
    for places in np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(order) else ():
        yield int(labels[places[0]]), places


def meshes(surface: Surface, builder: SceneBuilder) -> dict[int, Mesh]:
    """A mesh for each part. Normals are worked out before the split, so that it leaves no seam."""
    if (surface.counts < 3).any():
        builder.warn("faces with fewer than three corners are left out")
        starts = starts_of(surface.counts)
        surface = surface.subset(np.flatnonzero(surface.counts >= 3), starts)
    if not len(surface.counts):
        return {}
    check_size(triangles=len(surface.corners) - 2 * len(surface.counts))
    check_indices(surface.corners, len(surface.positions), "vertex")
    used, corners = compacted(surface.corners, len(surface.positions))
    positions = frozen(finite(_rows(surface.positions, used), "positions"))
    if len(corners) == 3 * len(surface.counts):  # all are triangles already
        triangles, owners = None, np.arange(len(surface.counts), dtype=np.int32)
    else:
        triangles, owners = triangulate(positions, corners, surface.counts)

    def by_triangle(indices: Array) -> Array:
        return indices.reshape(-1, 3) if triangles is None else indices[triangles]

    faces = frozen(by_triangle(corners).astype(np.int32, copy=False))
    whole = _Triangles(
        positions, used, faces, owners, surface.face_colors, surface.face_values, len(surface.positions)
    )
    for name, (values, indices) in surface.attributes.items():
        if indices is None or np.array_equal(indices, surface.corners):
            whole.attributes[name] = Indexed(_rows(values, used))
        else:
            whole.attributes[name] = Indexed(values, by_triangle(indices))
    triangles = None
    del corners

    if (normals := whole.attributes.get("normals")) is not None:
        normals = whole.attributes["normals"] = _without_zeros(normals, whole.faces)
    if normals is None or (normals.indices is not None and normals.indices.min() < 0):
        if normals is None and _is_uniform(surface.parts) and _is_uniform(surface.smoothing):
            angle = _crease_angle(_first(surface.smoothing, BY_CREASE_ANGLE), builder)
            return {_first(surface.parts, 0): whole.mesh(slice(None)).smoothed(angle)}
        _complete_normals(whole, surface.smoothing, builder)
    if surface.parts is None or _is_uniform(surface.parts):
        return {_first(surface.parts, 0): whole.mesh(slice(None))}
    return {part: whole.mesh(chosen) for part, chosen in members(surface.parts[owners])}


def _rows(values: Array, used: Array) -> Array:
    """`values[used]` for rows that are in order, without a copy if that is all of them."""
    return values if len(used) == len(values) else values[used]


def _is_uniform(labels: Array | None) -> bool:
    return labels is None or labels.min() == labels.max()


def _first(labels: Array | None, default: int) -> int:
    return default if labels is None else int(labels[0])


def _crease_angle(group: int, builder: SceneBuilder) -> float | None:
    return {BY_CREASE_ANGLE: builder.crease_angle, FLAT: 0.0}.get(group, 180.0)


@dataclass
class _Triangles:
    """A triangulated surface. The indices of its attributes have the shape of `faces`.

    `normal_groups` has a number for each of the normals that we made, and −1 for the file's.
    """

    positions: Array
    source_vertices: Array
    faces: Array
    owners: Array
    polygon_colors: Array | None = None
    polygon_values: Array | None = None
    source_count: int | None = None
    attributes: dict[str, Indexed] = field(default_factory=dict)
    normal_groups: Array | None = None

    def mesh(self, chosen: Array | slice) -> Mesh:
        """The chosen triangles, with a vertex for each combination of indices that they use."""
        faces, owners = self.faces[chosen].ravel(), self.owners[chosen]
        own = {name: i[chosen].ravel() for name, (_, i) in self.attributes.items() if i is not None}
        own = {name: indices for name, indices in own.items() if indices.max() >= 0}
        sources, vertices = compacted(faces, len(self.positions))
        arrays = {}
        if own:
            for indices in own.values():
                vertices, corners = group_pairs(vertices, indices + 1)
            sources = faces[corners]
            for name, indices in own.items():
                arrays[name] = self.attributes[name].values[indices[corners]]
                arrays[name][indices[corners] < 0] = 1 if name == "colors" else 0

        def at_sources(values: Array) -> Array:
            return values[sources] if own else _rows(values, sources)

        arrays |= {name: at_sources(values) for name, (values, i) in self.attributes.items() if i is None}
        mesh = Mesh(
            at_sources(self.positions),
            vertices.reshape(-1, 3),
            face_colors=None if self.polygon_colors is None else self.polygon_colors[owners],
            face_values=None if self.polygon_values is None else self.polygon_values[owners],
            polygon_ids=owners if (owners[1:] == owners[:-1]).any() else None,
            **arrays,
        )
        if self.normal_groups is not None:
            mesh._remember_creases(self.normal_groups[own["normals"][corners]])
        return mesh._remember_sources(at_sources(self.source_vertices), self.source_count)


def _without_zeros(normals: Indexed, faces: Array) -> Indexed:
    """The normals in use, where a corner whose normal is zero counts as having none."""
    values, indices = normals
    if indices is None:
        present = np.asarray(values.any(axis=1))
        return normals if present.all() else Indexed(values, np.where(present[faces], faces, -1))
    used, renumbered = compacted(np.maximum(indices, 0), len(values))
    present = np.take(values[used].any(axis=1), renumbered) & (indices >= 0)
    return Indexed(values[used], np.where(present, renumbered, -1))


def _complete_normals(whole: _Triangles, smoothing: Array | None, builder: SceneBuilder) -> None:
    """Add computed normals to the file's, for the corners that have none."""
    values, given = whole.attributes.get("normals", Indexed(np.zeros((0, 3))))
    indices = np.full(whole.faces.shape, -1) if given is None else given.astype(np.int64)
    lacking = np.flatnonzero((indices < 0).any(axis=1))
    groups = np.full(len(lacking), BY_CREASE_ANGLE) if smoothing is None else smoothing[whole.owners[lacking]]
    bare = _Triangles(whole.positions, whole.source_vertices, whole.faces, whole.owners)
    tables, shared, count = [values], [np.full(len(values), -1)], len(values)
    for group, places in members(groups):
        chosen = lacking[places]
        smooth = bare.mesh(chosen).smoothed(_crease_angle(group, builder))
        indices[chosen] = np.where(indices[chosen] < 0, smooth.faces + count, indices[chosen])
        tables.append(smooth.normals)
        shared.append(vars(smooth)["_creases"].groups + count)
        count += len(smooth.normals)
    whole.attributes["normals"] = Indexed(np.concatenate(tables), indices)
    whole.normal_groups = np.concatenate(shared)
