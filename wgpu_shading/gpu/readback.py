"""Getting results back from the GPU."""

import functools
from typing import Any, NamedTuple

import numpy as np
import wgpu
from numpy.typing import NDArray

from .quirks.wgpu_py import mapped
from .recorder import Buffers, Recorder
from .structs import round_up

_CHANNEL_TYPES = {"8unorm": "u1", "32float": "<f4", "32uint": "<u4", "32sint": "<i4"}
_MAPPABLE = Buffers.COPY_DST | Buffers.MAP_READ


@functools.cache
def pixel_type(format: str) -> np.dtype:
    """The last axis of its shape is for the channels."""
    channel = format.lstrip("rgba")
    return np.dtype((_CHANNEL_TYPES[channel], (len(format) - len(channel),)))


def download_bytes(size: tuple[int, int], format: str) -> int:
    return size[1] * round_up(size[0] * pixel_type(format).itemsize, 256)


class _Band(NamedTuple):
    """Some rows of one image, in a buffer."""

    offset: int
    row_bytes: int
    rows: NDArray[np.uint8]  # where they belong


class Downloads:
    """Records copies of textures into as few buffers as can hold them, since each one must be waited for."""

    def __init__(self, recorder: Recorder, total_bytes: int) -> None:
        self._recorder, self._room = recorder, min(total_bytes, recorder.limits["max-buffer-size"])
        self._buffers: list[tuple[wgpu.GPUBuffer, list[_Band]]] = []
        self._used = self._room

    def add(self, texture: wgpu.GPUTexture) -> NDArray[Any]:
        """Its pixels, with an axis for the channels. They are not there until `wait` has returned."""
        width, height, _ = texture.size
        pixels = np.empty((height, width), pixel_type(texture.format))
        rows, top = pixels.reshape(height, -1).view(np.uint8), 0
        row_bytes = round_up(rows.shape[1], 256)
        while top < height:
            if self._used + row_bytes > self._room:
                name, self._used = ("download", len(self._buffers)), 0
                self._buffers.append((self._recorder.buffer(name, self._room, _MAPPABLE), []))
            (buffer, bands), count = (
                self._buffers[-1],
                min((self._room - self._used) // row_bytes, height - top),
            )
            self._recorder.encoder.copy_texture_to_buffer(
                {"texture": texture, "origin": (0, top, 0)},
                {"buffer": buffer, "offset": self._used, "bytes_per_row": row_bytes},
                (width, count, 1),
            )
            bands.append(_Band(self._used, row_bytes, rows[top : top + count]))
            self._used, top = self._used + count * row_bytes, top + count
        return pixels

    def wait(self) -> None:
        """After the commands have been submitted."""
        for buffer, bands in self._buffers:
            with mapped(buffer, wait=True) as contents:
                for offset, row_bytes, rows in bands:
                    rows[:] = np.ndarray(rows.shape, np.uint8, contents, offset, (row_bytes, 1))


def read_words(device: wgpu.GPUDevice, buffer: wgpu.GPUBuffer) -> NDArray[np.uint32]:
    """Waits for the GPU. What a frame writes is zero until that has been submitted."""
    return np.frombuffer(device.queue.read_buffer(buffer), np.uint32)
