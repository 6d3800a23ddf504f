"""Vertex buffers, built with just the attributes that a shader names."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import wgpu

from ..gpu.program import Attribute
from ..gpu.recorder import Buffers, Recorder
from ..scene.geometry import Geometry, Lines, Points
from ..scene.mesh import Mesh
from ..scene.normals import bulges, face_means, vertex_tangents
from ..scene.topology import edge_groups
from ..scene.values import Array
from .locality import along_a_curve

# With the widest vertex, a part of this many triangles still fits WebGPU's default 256 MiB buffer.
PART_TRIANGLES = 1 << 20
_LEAST_REORDERED = 4096
# For each corner of a segment's two triangles: which end it is at, and which side of the line.
_SEGMENT_ENDS, _SEGMENT_SIDES = np.array([0, 0, 1, 0, 1, 1]), np.array([1, -1, 1, 1, 1, -1])


class Layout(NamedTuple):
    attributes: tuple[Attribute, ...]
    shared: bool  # whether triangles share vertices through an index buffer
    flat: bool
    tangent_uv_set: int

    @property
    def stride(self) -> int:
        return 4 * sum(attribute.width for attribute in self.attributes)


class Part(NamedTuple):
    vertices: wgpu.GPUBuffer
    indices: wgpu.GPUBuffer | None
    corners: int


class _Stream(NamedTuple):
    """One attribute: each corner of each triangle takes the row of `values` that `rows` names."""

    values: Array
    rows: Array


def centre_of(geometry: Geometry) -> Array:
    """Vertices are stored relative to this, so that float32 holds a model that lies far from its origin."""
    assert geometry.bounds is not None
    return geometry.bounds.mean(axis=0)


def corner_vertices(geometry: Geometry) -> Array:
    """(T, 3): the vertex at each corner of each triangle that is drawn."""
    if isinstance(geometry, Mesh):
        return geometry.faces
    if isinstance(geometry, Lines):
        return geometry.segments[:, _SEGMENT_ENDS].reshape(-1, 3)
    return np.broadcast_to(np.arange(len(geometry.positions))[:, None], (len(geometry.positions), 3))


def triangle_count(geometry: Geometry) -> int:
    return 2 * len(geometry.segments) if isinstance(geometry, Lines) else len(corner_vertices(geometry))


def _per_corner(values: Array) -> _Stream:
    count = len(values)
    return _Stream(values.reshape(3 * count, -1), np.arange(3 * count, dtype=np.int32).reshape(count, 3))


def _per_face(values: Array) -> _Stream:
    return _Stream(values, np.broadcast_to(np.arange(len(values))[:, None], (len(values), 3)))


def _colors(mesh: Mesh, flat: bool) -> _Stream:
    if mesh.colors is None:
        assert mesh.face_colors is not None
        return _per_face(mesh.face_colors)
    if mesh.face_colors is None and not flat:
        return _Stream(mesh.colors, mesh.faces)
    colors = mesh.colors[mesh.faces]
    if flat:
        colors[..., :3] = face_means(mesh.positions, mesh.faces, mesh.polygon_ids, mesh.colors[:, :3])[
            :, None
        ]
    return _per_corner(colors if mesh.face_colors is None else colors * mesh.face_colors[:, None])


def _edge_weights(mesh: Mesh) -> _Stream:
    """Barycentric weights, each held at 1 where its edge is only a diagonal of a polygon."""
    weights = np.tile(np.eye(3, dtype=np.float32), (len(mesh.faces), 1, 1))
    if mesh.polygon_ids is not None:
        edges = edge_groups(mesh.faces)[0].astype(np.int64) << 32 | np.repeat(mesh.polygon_ids, 3)
        _, inverse, uses = np.unique(edges, return_inverse=True, return_counts=True)
        diagonal = (uses[inverse] > 1).reshape(-1, 3)[:, [1, 2, 0]]  # by the corner across from the edge
        weights = np.maximum(weights, diagonal[:, None, :])
    return _per_corner(weights)


def uv_sets(mesh: Geometry) -> list[Array]:
    return [uvs for uvs in (getattr(mesh, "uvs", None), getattr(mesh, "uvs2", None)) if uvs is not None]


def _mesh_stream(mesh: Mesh, name: str, layout: Layout) -> _Stream:
    shape, sets = (mesh.positions, mesh.faces), uv_sets(mesh)
    match name:
        case "normal":
            return _per_face(mesh.face_normals) if layout.flat else _Stream(mesh._unit_normals(), mesh.faces)
        case "color":
            return _colors(mesh, layout.flat)
        case "uvs":
            return _Stream(np.hstack([sets[0], sets[-1]]), mesh.faces)
        case "tangent" if mesh.tangents is not None:
            return _Stream(mesh.tangents, mesh.faces)
        case "tangent":
            uvs = sets[min(layout.tangent_uv_set, len(sets) - 1)] if sets else None
            return _Stream(vertex_tangents(*shape, mesh._unit_normals(), uvs), mesh.faces)
        case "bulge":
            return _Stream(bulges(*shape, mesh._unit_normals())[:, None], mesh.faces)
        case "centroid":
            return _per_face(face_means(*shape, mesh.polygon_ids, mesh.positions - centre_of(mesh)))
    return _edge_weights(mesh)


def _stream(geometry: Geometry, name: str, layout: Layout) -> _Stream:
    if name == "position":
        return _Stream(geometry.positions - centre_of(geometry), corner_vertices(geometry))
    if isinstance(geometry, Mesh):
        return _mesh_stream(geometry, name, layout)
    assert isinstance(geometry, Points | Lines)
    corners = corner_vertices(geometry)
    if name == "color":
        assert geometry.colors is not None
        return _Stream(geometry.colors, corners)
    if isinstance(geometry, Points):
        return _Stream(np.array([[geometry.size]]), np.broadcast_to(0, corners.shape))
    if name == "other_end":
        return _Stream(
            geometry.positions - centre_of(geometry), geometry.segments[:, 1 - _SEGMENT_ENDS].reshape(-1, 3)
        )
    return _Stream(geometry.width * _SEGMENT_SIDES[:, None], np.arange(corners.size).reshape(-1, 3) % 6)


def _vertex_buffer(recorder: Recorder, columns: list[tuple[Array, Array]]) -> wgpu.GPUBuffer:
    """Interleaves the chosen rows of each array."""
    widths = np.cumsum([0] + [values.shape[1] for values, _ in columns])
    vertices = np.empty((len(columns[0][1]), widths[-1]), np.float32)
    for (values, rows), (start, end) in zip(columns, pairwise(widths), strict=True):
        vertices[:, start:end] = values.astype(np.float32, copy=False).take(rows, axis=0)
    return recorder.constant_buffer(vertices, Buffers.VERTEX)


def _indexed_parts(recorder: Recorder, mesh: Mesh, whole: bool) -> list[tuple[Array, wgpu.GPUBuffer, int]]:
    """Each part's vertices, index buffer and index count. They outlast changes of all but the faces."""

    def make() -> list[tuple[Array, wgpu.GPUBuffer, int]]:
        vertices, faces = np.arange(len(mesh.positions)), mesh.faces
        if len(faces) >= _LEAST_REORDERED:
            vertices, faces = along_a_curve(mesh.positions, faces)
        pieces = [(vertices, faces)]
        if not whole:
            spans = (faces[first : first + PART_TRIANGLES] for first in range(0, len(faces), PART_TRIANGLES))
            pieces = [
                (vertices[used], own) for used, own in (np.unique(s, return_inverse=True) for s in spans)
            ]
        return [
            (used, recorder.constant_buffer(own.astype(np.int32, copy=False), Buffers.INDEX), own.size)
            for used, own in pieces
        ]

    return recorder.assets.get(mesh.faces, ("indices", whole), make, len(mesh.positions))


def _build_parts(recorder: Recorder, geometry: Geometry, layout: Layout) -> list[Part]:
    def streams() -> list[_Stream]:
        return [_stream(geometry, attribute.name, layout) for attribute in layout.attributes]

    if layout.shared:
        assert isinstance(geometry, Mesh)
        largest = max(len(geometry.positions) * layout.stride, geometry.faces.size * 4)
        indexed = _indexed_parts(recorder, geometry, largest <= recorder.limits["max-buffer-size"])
        columns = [stream.values.astype(np.float32, copy=False) for stream in streams()]
        return [
            Part(_vertex_buffer(recorder, [(values, used) for values in columns]), indices, count)
            for used, indices, count in indexed
        ]
    parts, each = [], streams()
    for first in range(0, triangle_count(geometry), PART_TRIANGLES):
        # Two spare vertices let a shader read ahead to a triangle's other corners.
        chosen = [(values, np.append(rows[first : first + PART_TRIANGLES], [0, 0])) for values, rows in each]
        parts.append(Part(_vertex_buffer(recorder, chosen), None, len(chosen[0][1]) - 2))
    return parts


def parts_of(recorder: Recorder, geometry: Geometry, layout: Layout) -> list[Part]:
    return recorder.assets.get(
        geometry, layout, lambda: _build_parts(recorder, geometry, layout), geometry._version
    )
