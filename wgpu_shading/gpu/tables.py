"""Arrays of records that are mirrored in a GPU buffer, of which only changed rows are uploaded."""

from typing import Any

import numpy as np
import wgpu
from numpy.typing import NDArray

from ..errors import ArgumentError
from .recorder import Buffers, Readable, Recorder
from .structs import Struct
from .texels import Mirror

_MOST_COPIES = 8


def grown(array: NDArray[Any], rows: int) -> NDArray[Any]:
    """`array`, or a copy of it with room for at least this many rows."""
    if rows <= len(array):
        return array
    larger = np.zeros((max(rows, 2 * len(array)), *array.shape[1:]), array.dtype)
    larger[: len(array)] = array
    return larger


class Table:
    def __init__(self, name: str, struct: Struct, usage: int) -> None:
        self.struct, self.records = struct, struct.zeros(1)
        self._mirror: Mirror | None = None
        self.buffer: wgpu.GPUBuffer | None = None
        self._name, self._usage = name, usage

    @property
    def needs_new_buffer(self) -> bool:
        return self.buffer is None or self.buffer.size != self.records.nbytes

    def upload(self, recorder: Recorder, rows: NDArray[Any]) -> bool:
        """Bring the buffer up to date with these rows. Returns whether the buffer was replaced."""
        if self.needs_new_buffer:
            most = recorder.limits["max-storage-buffer-binding-size"] // self.records.itemsize
            if rows.max(initial=0) >= most:
                raise ArgumentError(f"the scene has more than the device's limit of {most:,} {self._name}")
            self.records = self.records[:most]
            self.buffer = recorder.constant_buffer(
                self.records, self._usage | Buffers.COPY_DST | Buffers.COPY_SRC
            )
            self._mirror = None
            return True
        if len(rows):
            assert self.buffer is not None
            rows = np.sort(rows)
            gaps = np.diff(rows)
            widest = np.sort(np.argsort(gaps)[1 - _MOST_COPIES :])
            for run in np.split(rows, widest[gaps[widest] > 256] + 1):
                start, records = int(run[0]) * self.records.itemsize, self.records[run[0] : run[-1] + 1]
                recorder.write(self.buffer, start, records)
                if self._mirror:
                    self._mirror.copy(recorder.encoder, start, start + records.nbytes)
        return False

    def readable(self, recorder: Recorder) -> Readable:
        """As a `var<table>`, which stays up to date until the buffer is replaced."""
        assert self.buffer is not None
        if not recorder.quirks.tables_in_textures:
            return self.buffer
        self._mirror = self._mirror or recorder.mirror(self.buffer, self.struct)
        return self._mirror.view
