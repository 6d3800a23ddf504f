"""One buffer of the geometry pool. It grows as needed, and closes its gaps when it does."""

from dataclasses import dataclass

import numpy as np
import wgpu

from ...gpu.recorder import Buffers, Readable, Recorder
from ...gpu.structs import round_up
from ...gpu.texels import Mirror
from ...scene.values import Array

_USAGE = Buffers.STORAGE | Buffers.VERTEX | Buffers.INDEX | Buffers.COPY_SRC | Buffers.COPY_DST
ALIGNMENT = 16
_SPARE_BYTES = 1 << 16
# Small neighbouring blocks are uploaded together, up to this size.
_JOINED_BYTES = 1 << 20


@dataclass(eq=False)
class Block:
    """A range of a page's bytes. It has no offset until the page is next arranged."""

    size: int
    offset: int = -1


class Page:
    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.reserved = 0  # the bytes that its parts may come to need
        self.buffer: wgpu.GPUBuffer | None = None
        self._mirror: Mirror | None = None
        self._blocks: dict[Block, None] = {}  # in the order of their offsets
        self._new: list[Block] = []
        self._end = self._used = 0
        self._unwritten: list[Array] = []
        self._unwritten_range = (0, 0)

    def add(self, size: int) -> Block:
        self._new.append(block := Block(round_up(size, ALIGNMENT)))
        self._used += block.size
        return block

    def remove(self, block: Block) -> None:
        del self._blocks[block]
        self._used -= block.size

    def arrange(self, recorder: Recorder) -> bool:
        """Give the new blocks their places. Returns whether that took a new buffer."""
        size = self.buffer.size if self.buffer else 0
        fits = self._end + sum(block.size for block in self._new) <= size
        if replaced := not fits or size > 4 * (self._used + _SPARE_BYTES):
            kept = sum(block.size for block in self._blocks)
            self._move_to(recorder, min(self._used + kept // 32 * 16 + _SPARE_BYTES, self.capacity))
        for block in self._new:
            block.offset, self._end = self._end, self._end + block.size
            self._blocks[block] = None
        self._new = []
        return replaced

    def write(self, recorder: Recorder, block: Block, words: Array) -> None:
        """Call `flush` after the last."""
        start, end = self._unwritten_range
        if block.offset != end or end - start + block.size > _JOINED_BYTES:
            self.flush(recorder)
            start = block.offset
        self._unwritten.append(words.reshape(-1).view(np.uint32))
        if words.nbytes < block.size <= _JOINED_BYTES:
            self._unwritten.append(np.zeros((block.size - words.nbytes) // 4, np.uint32))
        self._unwritten_range = (start, block.offset + block.size)
        if block.size > _JOINED_BYTES:
            self.flush(recorder)

    def flush(self, recorder: Recorder) -> None:
        if arrays := self._unwritten:
            assert self.buffer is not None
            words = np.concatenate(arrays) if len(arrays) > 1 else arrays[0]
            recorder.write(self.buffer, self._unwritten_range[0], words)
        self._unwritten, self._unwritten_range = [], (0, 0)

    def readable(self, recorder: Recorder) -> Readable:
        """As a `var<table>`, which lasts as long as the buffer."""
        assert self.buffer is not None
        if not recorder.quirks.tables_in_textures:
            return self.buffer
        self._mirror = self._mirror or recorder.mirror(self.buffer, "u32")
        return self._mirror.view

    def publish(self, recorder: Recorder, block: Block) -> None:
        """Call when the commands that fill it have been recorded."""
        if self._mirror:
            self._mirror.copy(recorder.encoder, block.offset, block.offset + block.size)

    def _move_to(self, recorder: Recorder, size: int) -> None:
        self._mirror = None
        old, self.buffer = self.buffer, recorder.device.create_buffer(label="pool", size=size, usage=_USAGE)
        copies: list[list[int]] = []
        self._end = 0
        for block in self._blocks:
            if copies and copies[-1][0] + copies[-1][2] == block.offset:
                copies[-1][2] += block.size
            else:
                copies.append([block.offset, self._end, block.size])
            block.offset, self._end = self._end, self._end + block.size
        for source, destination, length in copies:
            assert old is not None
            recorder.encoder.copy_buffer_to_buffer(old, source, self.buffer, destination, length)
