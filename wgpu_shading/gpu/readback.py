"""Getting results back from the GPU."""

from typing import Any

import numpy as np
import wgpu
from numpy.typing import NDArray

from .recorder import Buffers, Recorder
from .structs import round_up
from .submission import Submission

_PIXELS = {
    "rgba8unorm": np.dtype(("u1", 4)),
    "rgba32float": np.dtype(("<f4", 4)),
    "r32float": np.dtype("<f4"),
    "r32uint": np.dtype("<u4"),
}
_MAPPABLE = Buffers.COPY_DST | Buffers.MAP_READ
# wgpu-py's plain READ mode submits an empty command buffer first.
_READ_WITHOUT_SUBMIT: Any = "READ_NOSYNC"


class TextureDownload:
    """Records a copy of a texture. `result` waits for it, after the encoder has been submitted."""

    def __init__(self, recorder: Recorder, texture: wgpu.GPUTexture) -> None:
        width, height, _ = texture.size
        self._shape, self._pixel = (height, width), _PIXELS[texture.format]
        self._row_bytes = round_up(width * self._pixel.itemsize, 256)
        step = recorder.limits["max-buffer-size"] // self._row_bytes
        self._bands = []
        for top in range(0, height, step):
            rows = min(step, height - top)
            buffer = recorder.buffer(("download", texture.label, top), rows * self._row_bytes, _MAPPABLE)
            recorder.encoder.copy_texture_to_buffer(
                {"texture": texture, "origin": (0, top, 0)},
                {"buffer": buffer, "bytes_per_row": self._row_bytes},
                (width, rows, 1),
            )
            self._bands.append((buffer, slice(top, top + rows)))

    def result(self) -> NDArray[Any]:
        pixels = np.empty(self._shape, self._pixel)
        rows = pixels.reshape(self._shape[0], -1).view(np.uint8)
        for buffer, band in self._bands:
            buffer.map_async(_READ_WITHOUT_SUBMIT).sync_wait()
            padded = np.frombuffer(buffer.read_mapped(copy=False), np.uint8).reshape(-1, self._row_bytes)
            rows[band] = padded[:, : rows.shape[1]]
            del padded
            buffer.unmap()
        return pixels


class Counters:
    """32-bit results of a frame, which can be waited for or polled."""

    def __init__(self, recorder: Recorder, count: int) -> None:
        self._device = recorder.device
        self.buffer = self._device.create_buffer(size=4 * count, usage=Buffers.COPY_DST | Buffers.COPY_SRC)
        self._mappable: wgpu.GPUBuffer | None = None

    def wait(self) -> NDArray[np.uint32]:
        """The values, which are zero until the frame has been submitted."""
        return np.frombuffer(self._device.queue.read_buffer(self.buffer), np.uint32)

    def allow_polling(self, encoder: wgpu.GPUCommandEncoder) -> None:
        """Call after the last write to `buffer`."""
        self._mappable = self._device.create_buffer(size=self.buffer.size, usage=_MAPPABLE)
        encoder.copy_buffer_to_buffer(self.buffer, 0, self._mappable, 0, self.buffer.size)
        self._submission = Submission.of(encoder)
        self._mapping: Any = None

    def poll(self) -> NDArray[np.uint32] | None:
        """The values if they have arrived. This neither submits nor waits."""
        if self._mappable is None or not self._submission.is_past():
            return None
        if self._mapping is None:
            self._mapping = self._mappable.map_async(_READ_WITHOUT_SUBMIT)
        if self._mapping._state == "pending":  # promises have no public test that works without an event loop
            return None
        self._mapping._resolve()
        values = np.frombuffer(self._mappable.read_mapped(), np.uint32)
        self._mappable.unmap()
        self._mappable = None
        return values
