"""Arrays that are kept in textures, which lavapipe reads many times as fast as storage buffers."""

from typing import NamedTuple

import wgpu

from .structs import Struct
from .tape import Tape

_ROW_BYTES = 1 << 15
_USAGE = wgpu.TextureUsage.STORAGE_BINDING | wgpu.TextureUsage.TEXTURE_BINDING | wgpu.TextureUsage.COPY_DST


class TexelLayout(NamedTuple):
    """The items follow each other along the rows."""

    format: str
    item_bytes: int
    texels: int  # of one item
    row: int  # the items in one row

    @staticmethod
    def of(struct: Struct | None) -> "TexelLayout":
        """Without a struct, the items are words."""
        if struct is None:
            return TexelLayout("r32uint", 4, 1, _ROW_BYTES // 4)
        size = struct.stored_bytes
        return TexelLayout("rgba32uint", size, size // 16, max(_ROW_BYTES >> (size - 1).bit_length(), 16))

    def create(self, device: wgpu.GPUDevice, count: int, label: str = "") -> wgpu.GPUTextureView:
        rows = -(-count // self.row)
        # Lavapipe compiles anew if a side becomes a power of two.
        size = self.row * self.texels, max(rows + (rows.bit_count() == 1 and rows < 8192), 3), 1
        return device.create_texture(label=label, size=size, format=self.format, usage=_USAGE).create_view()


class Mirror:
    """A copy of a buffer in a texture."""

    def __init__(self, device: wgpu.GPUDevice, buffer: wgpu.GPUBuffer, struct: Struct | None) -> None:
        self.buffer, self._layout = buffer, TexelLayout.of(struct)
        self.view = self._layout.create(device, buffer.size // self._layout.item_bytes)

    def copy(self, encoder: Tape, start: int = 0, end: int | None = None) -> None:
        """Bring these bytes up to date, with the rest of their rows."""
        _, item_bytes, texels, row = self._layout
        row_bytes, items = row * item_bytes, self.buffer.size // item_bytes
        top, bottom = start // row_bytes, -(-(end or self.buffer.size) // row_bytes)
        whole = min(bottom, items // row)
        for first, rows, width in ((top, whole - top, row), (whole, bottom - whole, items % row)):
            if rows > 0 and width:
                encoder.copy_buffer_to_texture(
                    {"buffer": self.buffer, "offset": first * row_bytes, "bytes_per_row": row_bytes},
                    {"texture": self.view.texture, "origin": (0, first, 0)},
                    (width * texels, rows, 1),
                )
