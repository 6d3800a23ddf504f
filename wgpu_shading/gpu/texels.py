"""Arrays that are kept in textures, which lavapipe reads many times as fast as storage buffers."""

from typing import NamedTuple

import wgpu

from .structs import Struct
from .tape import Tape

Item = Struct | str
PLAIN_ITEMS = {"u32": 1, "f32": 1, "vec2u": 2, "vec2f": 2, "vec4u": 4, "vec4f": 4}  # with their words
_ROW_BYTES = 1 << 15
_USAGE = wgpu.TextureUsage.STORAGE_BINDING | wgpu.TextureUsage.TEXTURE_BINDING | wgpu.TextureUsage.COPY_DST


class TexelLayout(NamedTuple):
    """The items follow each other along the rows."""

    format: str
    item_bytes: int
    texels: int  # of one item
    row: int  # the items in one row

    @staticmethod
    def of(item: Item) -> "TexelLayout":
        if isinstance(item, str):
            words = PLAIN_ITEMS[item]
            return TexelLayout(f"{'rgba'[:words]}32uint", 4 * words, 1, _ROW_BYTES // (4 * words))
        size = item.stored_bytes
        return TexelLayout("rgba32uint", size, size // 16, max(_ROW_BYTES >> (size - 1).bit_length(), 16))

    def create(self, device: wgpu.GPUDevice, count: int, label: str = "") -> wgpu.GPUTextureView:
        rows = -(-count // self.row)
        # Lavapipe compiles anew if a side becomes a power of two.
        size = self.row * self.texels, max(rows + (rows.bit_count() == 1 and rows < 8192), 3), 1
        return device.create_texture(label=label, size=size, format=self.format, usage=_USAGE).create_view()


class Mirror:
    """A copy of a buffer in a texture."""

    def __init__(self, device: wgpu.GPUDevice, buffer: wgpu.GPUBuffer, item: Item) -> None:
        self.buffer, self._layout = buffer, TexelLayout.of(item)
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
