"""Getting results back from the GPU."""

from typing import Any

import numpy as np
import wgpu
from numpy.typing import NDArray

from .quirks.wgpu_py import map_for_reading
from .recorder import Buffers, Recorder
from .structs import round_up

_CHANNEL_TYPES = {"8unorm": "u1", "32float": "<f4", "32uint": "<u4", "32sint": "<i4"}
_MAPPABLE = Buffers.COPY_DST | Buffers.MAP_READ


def pixel_type(format: str) -> np.dtype:
    """The last axis of its shape is for the channels."""
    channel = format.lstrip("rgba")
    return np.dtype((_CHANNEL_TYPES[channel], (len(format) - len(channel),)))


class TextureDownload:
    """Records a copy of a texture. `result` waits for it, after the encoder has been submitted."""

    def __init__(self, recorder: Recorder, texture: wgpu.GPUTexture) -> None:
        width, height, _ = texture.size
        self._shape, self._pixel = (height, width), pixel_type(texture.format)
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

    def result(self, channels: int) -> NDArray[Any]:
        """The first channels; without an axis for them if there is one."""
        pixels = np.empty(self._shape, self._pixel)
        rows = pixels.reshape(self._shape[0], -1).view(np.uint8)
        for buffer, band in self._bands:
            map_for_reading(buffer).sync_wait()
            padded = np.frombuffer(buffer.read_mapped(copy=False), np.uint8).reshape(-1, self._row_bytes)
            rows[band] = padded[:, : rows.shape[1]]
            del padded
            buffer.unmap()
        return np.ascontiguousarray(pixels[..., :channels] if channels > 1 else pixels[..., 0])


def read_words(device: wgpu.GPUDevice, buffer: wgpu.GPUBuffer) -> NDArray[np.uint32]:
    """Waits for the GPU. What a frame writes is zero until that has been submitted."""
    return np.frombuffer(device.queue.read_buffer(buffer), np.uint32)
