"""What the viewer draws over the picture: the list of keys, the axes and a notice."""

import textwrap
from typing import Any

import numpy as np
import wgpu

from .. import shapes
from ..rendering.renderer import Renderer
from ..scene.cameras import OrthographicCamera, Size
from ..scene.geometry import Lines
from ..scene.materials import UnlitMaterial
from ..scene.scene import Scene
from ..scene.text import Text
from ..scene.values import Array
from .grid import AXIS_COLORS

KEYS = (
    ("drag", "orbit"),
    ("right, middle drag", "pan"),
    ("wheel", "zoom"),
    ("double click", "orbit around that point"),
    ("R", "reframe"),
    ("X, Y, Z", "look along an axis"),
    ("O", "orthographic"),
    ("A and G", "axes, and a grid"),
    ("V", "the file's next camera"),
    ("I", "print the view"),
    ("N and B", "next file, and back"),
    ("S", "shading mode"),
    ("M", "material model"),
    ("D", "shadow technique"),
    ("W and K", "wireframe, and edges"),
    ("T", "transparency"),
    ("E", "plain points"),
    ("Q", "next output"),
    ("L", "trace the light"),
    ("[ and ]", "turn the environment"),
    ("U", "blur the environment"),
    ("Space", "play or pause"),
    (", and .", "step back and on"),
    ("C", "next clip"),
    ("P", "save a screenshot"),
    ("H", "show or hide these keys"),
    ("Esc", "close"),
)
_LINE = 20  # logical pixels
_COLUMN_WIDTH, _KEY_WIDTH = 17, 7.5  # in lines
_NOTICE_LINES = 6


class Panels:
    """It has a renderer of its own, since the scene's exposure and tracing are not for these.

    In its scene, x and z are the picture's pixels.
    """

    def __init__(self, device: wgpu.GPUDevice) -> None:
        self.shows_help = self.shows_axes = False
        self.notices: list[str] = []
        self._renderer, self._scene = Renderer(device), Scene()
        self._sheet = self._scene.add(shapes.plane(1), UnlitMaterial("#0a0c10"), position=(0, 0.1, 0))
        spokes = Lines(
            np.zeros((6, 3)), np.arange(6).reshape(3, 2), colors=np.repeat(AXIS_COLORS, 2).tolist()
        )
        self._spokes = self._scene.add(spokes, UnlitMaterial(1.0))
        self._letters = [
            Text(name, (0, 0), color=color) for name, color in zip("XYZ", AXIS_COLORS, strict=True)
        ]
        self._keys = [
            [
                Text(key, (0, 0), color="#ffd27f", anchor="left"),
                Text(action, (0, 0), color="white", anchor="left"),
            ]
            for key, action in KEYS
        ]
        self._notice = Text("", (0, 0), color="#ffb0a8", anchor="bottom-left")
        for text in (*self._letters, *(text for row in self._keys for text in row), self._notice):
            self._scene.add(text)

    @property
    def ready(self) -> bool:
        return self._renderer.ready

    @property
    def shows_any(self) -> bool:
        return self.shows_help or self.shows_axes or bool(self.notices)

    def encode(
        self,
        encoder: Any,
        target: Any,
        rotation: Array,
        pixel_ratio: float,
        wait: bool,
        background: Any = None,
    ) -> bool:
        """As `Renderer.encode`, over the target's picture or over a `background`.

        `rotation` has the camera's right, up and back as its rows.
        """
        self._scene.background = background
        size = width, height = target.size[:2]
        self._lay_out_help(size, _LINE * pixel_ratio)
        self._lay_out_axes(size, rotation, pixel_ratio)
        self._lay_out_notice(size, _LINE * pixel_ratio)
        camera = OrthographicCamera(
            (width / 2, 1, height / 2), (width / 2, 0, height / 2), (0, 0, -1), height
        )
        return self._renderer.encode(
            encoder, self._scene, camera, target, clear=background is not None, wait=wait
        )

    def close(self) -> None:
        self._renderer.close()

    def _lay_out_help(self, size: Size, usual_line: float) -> None:
        """In as many columns as let its text be largest, up to the usual size."""
        margin = min(round(usual_line), min(size) // 5)

        def line_with(columns: int) -> float:
            width, height = (side - 1.5 * margin for side in size)
            return min(usual_line, width / (columns * _COLUMN_WIDTH), height / (-(-len(KEYS) // columns) + 1))

        line = line_with(columns := max((1, 2, 3), key=line_with))
        rows = -(-len(KEYS) // columns)
        width, height = columns * _COLUMN_WIDTH * line, (rows + 1) * line
        self._sheet.visible, self._sheet.scale = self.shows_help, (width, 1, height)
        self._sheet.position = margin + width / 2, 0.1, margin + height / 2
        for index, row in enumerate(self._keys):
            for text, indent in zip(row, (0.6, 0.6 + _KEY_WIDTH), strict=True):
                text.position = margin + line * np.array(
                    [index // rows * _COLUMN_WIDTH + indent, index % rows + 1]
                )
                text.size, text.visible = max(0.65 * line, 1), self.shows_help

    def _lay_out_axes(self, size: Size, rotation: Array, pixel_ratio: float) -> None:
        side = max(min(88 * pixel_ratio, min(size) / 4), 1)
        centre, spokes = np.subtract(size, 0.6 * side), self._spokes.mesh
        ends = np.column_stack([side * rotation[0], 0.01 * rotation[2], -side * rotation[1]])
        assert isinstance(spokes, Lines)
        spokes.positions, spokes.width = np.stack([0 * ends, 0.3 * ends], axis=1).reshape(6, 3), side / 36
        self._spokes.position, self._spokes.visible = (centre[0], 0, centre[1]), self.shows_axes
        for letter, end in zip(self._letters, ends, strict=True):
            letter.position, letter.size = centre + 0.42 * end[::2], max(side / 6, 1)
            letter.visible = self.shows_axes

    def _lay_out_notice(self, size: Size, line: float) -> None:
        characters = max(int(size[0] / (0.42 * line)) - 12, 10)
        lines = [each for notice in self.notices for each in textwrap.wrap(notice, characters)]
        self._notice.text, self._notice.size = "\n".join(lines[:_NOTICE_LINES]), 0.7 * line
        self._notice.position = line / 2, size[1] - line / 2
