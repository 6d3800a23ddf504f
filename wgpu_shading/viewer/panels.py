"""What the viewer draws over the picture: the list of keys, and the axes."""

from typing import Any

import numpy as np
import wgpu

from .. import shapes
from ..rendering.renderer import Renderer
from ..scene.cameras import OrthographicCamera, Size
from ..scene.materials import UnlitMaterial
from ..scene.scene import Scene
from ..scene.textures import Texture
from ..scene.values import Array

KEYS = (
    ("drag", "orbit"),
    ("right, middle drag", "pan"),
    ("wheel", "zoom"),
    ("double click", "orbit around that point"),
    ("R", "reframe"),
    ("X, Y, Z", "look along an axis"),
    ("O", "orthographic"),
    ("A", "axes"),
    ("N and B", "next file, and back"),
    ("S", "shading mode"),
    ("M", "material model"),
    ("D", "shadow technique"),
    ("W", "wireframe"),
    ("T", "transparency"),
    ("E", "plain points"),
    ("L", "trace the light"),
    ("Space", "play or pause"),
    (", and .", "step back and on"),
    ("C", "next clip"),
    ("P", "save a screenshot"),
    ("H", "show or hide these keys"),
    ("Esc", "close"),
)
_LINE = 20  # logical pixels
_COLUMN_WIDTH, _KEY_WIDTH = 16, 7  # in lines
_AXIS_COLORS = ("#ff5a5a", "#6fdc5a", "#5aa0ff")
_SUPERSAMPLING = 3


def _help_image(size: Size, pixel_ratio: float) -> tuple[Any, int]:
    """In as many columns as let its text be largest, up to the usual size; and its margin."""
    from PIL import Image, ImageDraw, ImageFont

    margin = min(round(_LINE * pixel_ratio), min(size) // 5)

    def line_with(columns: int) -> float:
        width, height = (side - 1.5 * margin for side in size)
        return min(
            _LINE * pixel_ratio, width / (columns * _COLUMN_WIDTH), height / (-(-len(KEYS) // columns) + 1)
        )

    line = line_with(columns := max((1, 2, 3), key=line_with))
    rows = -(-len(KEYS) // columns)
    extent = max(int(columns * _COLUMN_WIDTH * line), 1), max(int((rows + 1) * line), 1)
    image = Image.new("RGBA", extent, (10, 12, 16, 235))
    draw, font = ImageDraw.Draw(image), ImageFont.load_default(max(0.7 * line, 1))
    for index, (key, action) in enumerate(KEYS):
        x, y = (index // rows * _COLUMN_WIDTH + 0.6) * line, (index % rows + 0.55) * line
        draw.text((x, y), key, "#ffd27f", font)
        draw.text((x + _KEY_WIDTH * line, y), action, "white", font)
    return image, margin


def _axes_image(rotation: Array, side: int) -> Any:
    """The world's axes, from the rows of the camera's right, up and back."""
    from PIL import Image, ImageDraw, ImageFont

    large = side * _SUPERSAMPLING
    image = Image.new("RGBA", (large, large))
    draw, font, centre = ImageDraw.Draw(image), ImageFont.load_default(max(large / 6, 1)), large / 2
    for axis in np.argsort(rotation[2]):
        x, y = centre + 0.37 * large * rotation[:2, axis] * (1, -1)
        draw.line((centre, centre, x, y), _AXIS_COLORS[axis], max(large // 32, 1))
        draw.circle((x, y), 0.115 * large, _AXIS_COLORS[axis])
        draw.text((x, y), "XYZ"[axis], "black", font, anchor="mm")
    return image.reduce(_SUPERSAMPLING)


class Panels:
    """It has a renderer of its own, since the scene's exposure and tracing are not for these."""

    def __init__(self, device: wgpu.GPUDevice) -> None:
        self.shows_help = self.shows_axes = False
        self._renderer, self._scene = Renderer(device, samples=1), Scene()
        self._quads = {
            name: self._scene.add(shapes.plane(1), UnlitMaterial(1.0)) for name in ("axes", "help")
        }
        self._shown: dict[str, object] = {}

    @property
    def ready(self) -> bool:
        return self._renderer.ready

    def encode(self, encoder: Any, target: Any, rotation: Array, pixel_ratio: float, wait: bool) -> bool:
        """As `Renderer.encode`."""
        size = width, height = target.size[:2]
        self._quads["help"].visible, self._quads["axes"].visible = self.shows_help, self.shows_axes
        if self.shows_help and self._is_new("help", (size, pixel_ratio)):
            image, margin = _help_image(size, pixel_ratio)
            self._place("help", image, margin, margin, 0.1)
        if self.shows_axes and self._is_new("axes", (size, pixel_ratio, rotation.tobytes())):
            side = max(min(round(88 * pixel_ratio), width // 4, height // 4), 1)
            self._place(
                "axes", _axes_image(rotation, side), width - side - side // 10, height - side - side // 10, 0
            )
        # One unit is one pixel.
        camera = OrthographicCamera(
            (width / 2, 1, height / 2), (width / 2, 0, height / 2), (0, 0, -1), height
        )
        return self._renderer.encode(encoder, self._scene, camera, target, clear=False, wait=wait)

    def close(self) -> None:
        self._renderer.close()

    def _is_new(self, name: str, version: object) -> bool:
        before, self._shown[name] = self._shown.get(name), version
        return before != version

    def _place(self, name: str, image: Any, left: int, top: int, level: float) -> None:
        quad = self._quads[name]
        quad.material = UnlitMaterial(1.0, color_texture=Texture(image, filter="nearest", mip_filter=None))
        quad.scale = image.width, 1, image.height
        quad.position = left + image.width / 2, level, top + image.height / 2
