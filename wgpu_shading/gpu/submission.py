"""What becomes of the commands in a host's encoder, found out without touching that."""

import weakref
from typing import NamedTuple

import numpy as np
import wgpu
from numpy.typing import NDArray

from .quirks.wgpu_py import QuietMapping, live_command_buffers
from .recorder import Buffers, Recorder


class Outcome(NamedTuple):
    ran: bool
    results: NDArray[np.uint32]


class Receipt:
    """The last commands of a frame write a mark here, and after it a copy of `results`, if any.

    Submitting commands that use a mapped buffer aborts the process, and WebGPU cannot tell whether they
    are still waiting. But once the host has let go of the encoder, and of every command buffer that may
    have come from it, they have been submitted or never will be.
    """

    def __init__(self, recorder: Recorder, results: wgpu.GPUBuffer | None) -> None:
        encoder = recorder.encoder
        size = 4 + (results.size if results else 0)
        self._buffer = recorder.device.create_buffer(size=size, usage=Buffers.COPY_DST | Buffers.MAP_READ)
        recorder.write(self._buffer, 0, np.ones(1, np.uint32))
        if results:
            encoder.copy_buffer_to_buffer(results, 0, self._buffer, 4, results.size)
        self._encoder = weakref.ref(encoder)
        self._holders: list[weakref.ref[wgpu.GPUCommandBuffer]] | None = None
        self._mapping: QuietMapping | None = None

    def may_be_waiting(self) -> bool:
        """Whether the host can still submit the commands."""
        if self._holders is None:
            if self._encoder() is not None or (live := live_command_buffers()) is None:
                return True
            self._holders = [weakref.ref(commands) for commands in live if commands.uid > self._buffer.uid]
        return any(holder() is not None for holder in self._holders)

    def poll(self) -> Outcome | None:
        """None until it is known. This neither submits nor waits."""
        if self.may_be_waiting():
            return None
        self._mapping = self._mapping or QuietMapping(self._buffer)
        if (contents := self._mapping.read()) is None:
            return None
        words = np.frombuffer(contents, np.uint32)
        return Outcome(bool(words[0]), words[1:])
