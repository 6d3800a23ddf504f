"""The geometry pool: each mesh's vertices and primitives once, for vertex stages and compute passes alike."""

import weakref
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import wgpu

from ...gpu.bindings import Slice
from ...gpu.recorder import Recorder
from ...scene.geometry import Geometry, Lines, Points
from ...scene.values import Array
from .page import ALIGNMENT, Block, Page
from .parts import Selection, corners_of, cut_into_parts, most_bytes
from .streams import PART, STREAMS

# WebGPU's default limit for one storage binding.
_PAGE_BYTES = 1 << 27
_PADDING = ALIGNMENT * (len(STREAMS) + 1)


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
        pixels = (
            geometry.size
            if isinstance(geometry, Points)
            else geometry.width
            if isinstance(geometry, Lines)
            else 0
        )
        return PART.pack(**dict.fromkeys(PART.members, 0) | offsets | {"pixels": pixels})


@dataclass(eq=False)
class _Entry:
    geometry: weakref.ref[Geometry]
    selections: list[Selection]
    parts: list[Part]
    versions: dict[str, int] = field(default_factory=dict)  # the geometry's, when each stream was written


class GeometryPool:
    """Serves all of a renderer's scenes. A geometry stays for as long as it lives."""

    def __init__(self) -> None:
        self.version = 0  # changes when the buffers or places that were handed out do
        self._pages: list[Page] = []
        self._entries: dict[int, _Entry] = {}
        self._gone: list[int] = []

    def require(self, recorder: Recorder, needs: Iterable[tuple[Geometry, Iterable[str]]]) -> None:
        """Bring these streams of each geometry up to date. It records commands, so call it outside a pass."""
        self.release_unused()
        stale: list[tuple[Geometry, _Entry, str]] = []
        for geometry, names in needs:
            entry = self._entry(recorder, geometry)
            for name in names if isinstance(geometry, Points) else ("indices", *names):
                version = 0 if name == "indices" else geometry._version
                if entry.versions.get(name) != version:
                    if name not in entry.versions:
                        _add_blocks(geometry, entry, name)
                    entry.versions[name] = version
                    stale.append((geometry, entry, name))
        for page in self._pages:
            self.version += page.arrange(recorder)
        for geometry, entry, name in stale:
            _write_blocks(recorder, geometry, entry, name)
        for page in self._pages:
            page.flush(recorder)

    def parts(self, geometry: Geometry) -> list[Part]:
        """Of a geometry that has been required."""
        return self._entries[id(geometry)].parts

    def release_unused(self) -> None:
        while self._gone:
            key = self._gone.pop()
            if key in self._entries and self._entries[key].geometry() is None:
                self._release(key)

    def _entry(self, recorder: Recorder, geometry: Geometry) -> _Entry:
        limits, key, gone = recorder.limits, id(geometry), self._gone
        page_bytes = min(_PAGE_BYTES, limits["max-storage-buffer-binding-size"], limits["max-buffer-size"])
        selections = cut_into_parts(geometry, page_bytes - _PADDING, recorder.assets)
        if (entry := self._entries.get(key)) is not None:
            if entry.geometry() is geometry and entry.selections is selections:
                return entry
            self._release(key)
            self.version += 1
        per_vertex, per_primitive = most_bytes(geometry)
        parts = [
            self._place(
                s, len(s.vertices) * per_vertex + len(s.primitives) * per_primitive + _PADDING, page_bytes
            )
            for s in selections
        ]
        # The collector may run at any time and on any thread, so it only leaves word.
        self._entries[key] = _Entry(weakref.ref(geometry, lambda _: gone.append(key)), selections, parts)
        return self._entries[key]

    def _place(self, selection: Selection, reserved: int, page_bytes: int) -> Part:
        page = next((page for page in self._pages if page.reserved + reserved <= page.capacity), None)
        if page is None:
            self._pages.append(page := Page(page_bytes))
        page.reserved += reserved
        return Part(selection, page, reserved)

    def _release(self, key: int) -> None:
        for part in self._entries.pop(key).parts:
            for block in part.blocks.values():
                part.page.remove(block)
            part.page.reserved -= part.reserved
            if not part.page.reserved:
                self._pages.remove(part.page)


def _add_blocks(geometry: Geometry, entry: _Entry, name: str) -> None:
    words, per_vertex = (corners_of(geometry), False) if name == "indices" else STREAMS[name][:2]
    for part in entry.parts:
        rows = part.selection.vertices if per_vertex else part.selection.primitives
        part.blocks[name] = part.page.add(4 * words * len(rows))


def _write_blocks(recorder: Recorder, geometry: Geometry, entry: _Entry, name: str) -> None:
    if name == "indices":
        for part in entry.parts:
            part.page.write(recorder, part.blocks[name], part.selection.indices(geometry))
        return
    if (make := STREAMS[name].values) is None:
        return
    values = make(geometry)
    values = values.astype(np.float32 if values.dtype.kind == "f" else np.uint32, copy=False)
    for part in entry.parts:
        rows = part.selection.vertices if STREAMS[name].per_vertex else part.selection.primitives
        part.page.write(recorder, part.blocks[name], values.take(rows, axis=0))
