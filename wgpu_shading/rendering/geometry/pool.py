"""The geometry pool: each mesh's vertices and primitives once, for vertex stages and compute passes alike."""

import itertools
import weakref
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from ...gpu.recorder import Recorder
from ...scene.geometry import Geometry, Points
from .page import ALIGNMENT, Page
from .parts import Part, Selection, corners_of, cut_into_parts, most_bytes
from .reshaping import Step, plan_reshaping, reshape
from .streams import STEADY_STREAMS, STREAMS, VALUE_STREAMS

# WebGPU's default limit for one storage binding.
_PAGE_BYTES = 1 << 27
_PADDING = ALIGNMENT * (len(STREAMS) + 1)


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
        stale: dict[Geometry, list[str]] = {}
        for geometry, names in needs:
            entry = self._entry(recorder, geometry)
            for name in _with_sources(geometry, list(names)):
                version = _version_of(geometry, name)
                if entry.versions.get(name) != version:
                    if name not in entry.versions:
                        _add_blocks(geometry, entry, name)
                    entry.versions[name] = version
                    stale.setdefault(geometry, []).append(name)
        for page in self._pages:
            self.version += page.arrange(recorder)
        steps: list[Step] = []
        for geometry, names in stale.items():
            made, own_steps = plan_reshaping(recorder, geometry, self.parts(geometry), names)
            steps += own_steps
            for name in (name for name in names if name not in made):
                _write_blocks(recorder, geometry, self._entries[id(geometry)], name)
        for page in self._pages:
            page.flush(recorder)
        reshape(recorder, steps)
        for geometry, names in stale.items():
            for part, name in itertools.product(self.parts(geometry), names):
                part.page.publish(recorder, part.blocks[name])

    def refresh(self, recorder: Recorder, geometries: Iterable[Geometry]) -> None:
        """Bring the streams that these geometries have up to date, in their places."""
        entries = ((geometry, self._entries.get(id(geometry))) for geometry in geometries)
        self.require(
            recorder, [(g, list(entry.versions)) for g, entry in entries if entry and entry.geometry() is g]
        )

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


def _with_sources(geometry: Geometry, names: list[str]) -> list[str]:
    """The streams, and those that they are read by or made from."""
    if geometry._reshaped and "sagitta" in names:
        names = ["normal", *names]
    return names if isinstance(geometry, Points) else ["indices", *names]


def _version_of(geometry: Geometry, name: str) -> int:
    if name == "indices":
        return 0
    if name in VALUE_STREAMS:
        return max(geometry._layout_version, geometry._values_version)
    return geometry._layout_version if name in STEADY_STREAMS else geometry._version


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
    values = STREAMS[name].values(geometry)
    values = values.astype(np.float32 if values.dtype.kind == "f" else np.uint32, copy=False)
    for part in entry.parts:
        rows = part.selection.vertices if STREAMS[name].per_vertex else part.selection.primitives
        part.page.write(recorder, part.blocks[name], values.take(rows, axis=0))
