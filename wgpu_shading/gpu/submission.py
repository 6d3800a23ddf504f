"""What becomes of the commands in a host's encoder, found out without submitting or waiting."""

import weakref
from collections.abc import Sequence

import numpy as np
import wgpu
from numpy.typing import NDArray

from .quirks.wgpu_py import live_command_buffers, peek
from .recorder import Buffers, Recorder


class Receipt:
    """The last commands of a frame write a 1 here, and after it a copy of `results`, if any."""

    def __init__(self, recorder: Recorder, results: wgpu.GPUBuffer | None = None) -> None:
        size = 4 + (results.size if results else 0)
        self._buffer = recorder.device.create_buffer(size=size, usage=Buffers.COPY_DST | Buffers.MAP_READ)
        recorder.write(self._buffer, 0, np.ones(1, np.uint32))
        if results:
            recorder.encoder.copy_buffer_to_buffer(results, 0, self._buffer, 4, results.size)
        self.encoder = recorder.host and weakref.ref(recorder.host)

    def read(self) -> NDArray[np.uint32] | None:
        """None while the commands are running. The first word is 0 if they have not run."""
        return None if (contents := peek(self._buffer)) is None else np.frombuffer(contents, np.uint32)


def handed_in(receipts: Sequence[Receipt]) -> list[Receipt]:
    """Those whose commands the host has submitted or thrown away. Only they may be read.

    Submitting commands that use a mapped buffer aborts the process, and WebGPU cannot tell whether they are
    still waiting. But they can wait only in an encoder or a command buffer that the host still holds. It
    submits in order, so any command buffers that it holds are taken to be those of its latest encoders.
    """
    gone = list(
        dict.fromkeys(id(each.encoder) for each in receipts if each.encoder and each.encoder() is None)
    )
    done = gone[: max(len(gone) - live_command_buffers(), 0)]
    return [each for each in receipts if id(each.encoder) in done]
