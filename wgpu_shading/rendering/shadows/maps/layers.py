"""The texture arrays that shadow maps are kept in, with one layer for each view."""

from ....gpu.recorder import DRAWN_AND_READ, Recorder, Textures

_USAGE = DRAWN_AND_READ | Textures.COPY_SRC | Textures.COPY_DST


class Layers:
    """A texture array, with a view of each layer to draw into."""

    def __init__(self, recorder: Recorder, side: int, count: int, format: str, usage: int = _USAGE) -> None:
        self.side, size = side, (side, side, max(count, recorder.quirks.least_array_layers))
        texture = self.texture = recorder.device.create_texture(size=size, format=format, usage=usage)
        self.whole = texture.create_view(dimension="2d-array", array_layer_count=count)
        self.each = [
            texture.create_view(dimension="2d", base_array_layer=i, array_layer_count=1) for i in range(count)
        ]
