"""The texture arrays that shadow maps are kept in, with one layer for each view."""

import wgpu

from ....gpu.recorder import DRAWN_AND_READ, Textures

_USAGE = DRAWN_AND_READ | Textures.COPY_SRC | Textures.COPY_DST


class Layers:
    """A texture array, with a view of each layer to draw into."""

    def __init__(self, device: wgpu.GPUDevice, side: int, count: int, format: str, usage: int = _USAGE) -> None:
        texture = self.texture = device.create_texture(size=(side, side, count), format=format, usage=usage)
        self.whole = texture.create_view(dimension="2d-array")
        self.each = [
            texture.create_view(dimension="2d", base_array_layer=i, array_layer_count=1) for i in range(count)
        ]
