"""Cuts a geometry into parts that each fit one page of the pool, whichever streams they come to need."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import wgpu

from ...gpu.bindings import Slice
from ...gpu.caches import LifetimeCache
from ...scene.geometry import Geometry, Lines, Points
from ...scene.mesh import Mesh
from ...scene.values import Array
from .locality import along_a_curve
from .page import Block, Page
from .streams import PART, STREAMS, primitives_of

_LEAST_REORDERED = 4096


class Selection(NamedTuple):
    """The geometry's vertices and primitives that make up one part, in the order in which they are stored."""

    vertices: Array
    primitives: Array

    def indices(self, geometry: Geometry) -> Array:
        """Each primitive's vertices, by their numbers within the part."""
        numbers = np.empty(geometry._vertex_count(), np.uint32)
        numbers[self.vertices] = np.arange(len(self.vertices), dtype=np.uint32)
        return numbers[primitives_of(geometry).take(self.primitives, axis=0)]


@dataclass(eq=False)
class Part:
    """A piece of a geometry, all in one page."""

    selection: Selection
    page: Page
    reserved: int
    blocks: dict[str, Block] = field(default_factory=dict)

    @property
    def buffer(self) -> wgpu.GPUBuffer:
        assert self.page.buffer is not None
        return self.page.buffer

    def stream(self, name: str) -> Slice:
        return Slice(self.buffer, self.blocks[name].offset, self.blocks[name].size)

    def record(self, geometry: Geometry) -> Array:
        """The `PART` that a shader reads it by."""
        offsets = {name: block.offset // 4 for name, block in self.blocks.items()}
        return PART.pack(**dict.fromkeys(PART.members, 0) | offsets | {"pixels": pixels_of(geometry)})


def pixels_of(geometry: Geometry) -> float:
    """The size of its points, or the width of its lines."""
    return (
        geometry.size
        if isinstance(geometry, Points)
        else geometry.width
        if isinstance(geometry, Lines)
        else 0
    )


def corners_of(geometry: Geometry) -> int:
    """The vertices in one primitive."""
    return 3 if isinstance(geometry, Mesh) else 2 if isinstance(geometry, Lines) else 1


def most_bytes(geometry: Geometry) -> tuple[int, int]:
    """What a vertex and a primitive take, with every stream that the geometry can have."""
    words = {True: 0, False: corners_of(geometry)}
    for stream in STREAMS.values():
        words[stream.per_vertex] += stream.words * stream.possible(geometry)
    return 4 * words[True], 4 * words[False]


def _cut(geometry: Geometry, page_bytes: int) -> list[Selection]:
    primitives, (per_vertex, per_primitive) = primitives_of(geometry), most_bytes(geometry)
    if isinstance(geometry, Mesh) and len(primitives) >= _LEAST_REORDERED and not geometry._host_buffers():
        vertices, order = along_a_curve(
            geometry._motion.rest["positions"] if geometry._motion else geometry.positions, primitives
        )
    else:
        vertices, order = (
            np.arange(count, dtype=np.int32) for count in (geometry._vertex_count(), len(primitives))
        )
    if len(vertices) * per_vertex + len(order) * per_primitive <= page_bytes:
        return [Selection(vertices, order)]
    step, parts = page_bytes // (corners_of(geometry) * per_vertex + per_primitive), []
    for first in range(0, len(order), step):
        used = np.zeros(len(vertices), bool)
        used[primitives.take(order[first : first + step], axis=0)] = True
        parts.append(Selection(vertices[used[vertices]], order[first : first + step]))
    return parts


def cut_into_parts(geometry: Geometry, page_bytes: int, assets: LifetimeCache) -> list[Selection]:
    """The very same list for as long as the primitives stay, so that new positions cost no new order."""
    indices = geometry._indices()
    version = (geometry._vertex_count(), most_bytes(geometry))
    return assets.get(
        geometry if indices is None else indices, "parts", lambda: _cut(geometry, page_bytes), version
    )
