"""Text and colour bars, which are drawn over the picture."""

import os
from dataclasses import KW_ONLY
from typing import Any

from ..errors import ArgumentError, MissingFileError
from . import values
from .colormaps import ColorMap
from .colors import rgba
from .tracking import Field, Tracked
from .values import Array, optional

# The point of the text's box, in shares of its width and height from the top left.
ANCHORS = {
    "-".join(filter(None, (row, column))) or "center": (x, y)
    for row, y in (("top", 0.0), ("", 0.5), ("bottom", 1.0))
    for column, x in (("left", 0.0), ("", 0.5), ("right", 1.0))
}
_MOST_CHARACTERS = 10_000
BAR_SHARE = 0.16  # of the picture's width, which an automatic camera leaves for each colour bar


def _text(value: Any, name: str) -> str:
    if len(values.instance_of(str, "a string")(value, name)) > _MOST_CHARACTERS:
        raise ArgumentError(f"{name} has {len(value):,} characters; the limit is {_MOST_CHARACTERS:,}")
    return value


def _place(value: Any, name: str) -> Array:
    if (shape := values.numeric(value, name).shape) not in ((2,), (3,)):
        raise ArgumentError(f"{name} must be a point (x, y, z) or a pixel (x, y), not {values.brief(value)}")
    return values.shaped(*shape)(value, name)


def _anchor(value: Any, name: str) -> str:
    spelt = value.replace(" ", "-").replace("_", "-") if isinstance(value, str) else value
    return values.choice(*ANCHORS)(spelt, name)


def _font(value: Any, name: str) -> str:
    if not isinstance(value, str | os.PathLike):
        raise ArgumentError(f"{name} must be the path of a font file, not {type(value).__name__}")
    if not os.path.isfile(value):
        raise MissingFileError(f"{value}: no such file")
    return os.path.abspath(value)


class Text(Tracked):
    """A label at a point of the world, or a caption at a pixel. Give it to `Scene.add`.

    It has one size on the screen, and a thin halo that keeps it readable on any background. It is drawn over
    everything, with no exposure or tone mapping, and appears in no output but the colour.

    Args:
        text: The characters, in any script that the font has. Each "\\n" starts a new line. A character that
            the font lacks is drawn as a box, with a warning.
        position: Three numbers are a point of the world. Two are (x, y) in the picture's pixels, from its top
            left corner.
        size: The font's size in pixels, up to 1,024, which the renderer's `pixel_ratio` multiplies. The
            default is 14.
        color: Its colour, which may have alpha. The default, None, is white, or black where the scene's
            background is a light colour or clear.
        anchor: The point of the text that lies at `position`: "center" (the default), "left", "right", "top",
            "bottom", or a corner such as "top-left". Lines are aligned to the same side.
        font: The path of a TrueType or OpenType file. The default, None, is DejaVu Sans, which comes with the
            package and has Latin, Greek, Cyrillic, Hebrew, Arabic and many symbols.
        visible: False hides it. The default is True.

    Raises:
        FileError: The font is missing. One that is damaged is reported when it is first drawn.

    Examples:
        >>> import wgpu_shading as ws
        >>> scene = ws.load("model.glb")
        >>> label = scene.add(ws.Text("θ = 30°", (0, 0.5, 0), anchor="bottom"))
        >>> label.text = "θ = 45°"
    """

    text: Field[str] = Field(_text)
    position: Field[Array] = Field(_place)
    _: KW_ONLY
    size: Field[float] = Field(values.number(1, 1024), 14.0)
    color: Field[Array | None] = Field(optional(rgba), None)
    anchor: Field[str] = Field(_anchor, "center")
    font: Field[str | None] = Field(optional(_font), None)
    visible: Field[bool] = Field(values.flag, True)


class ColorBar(Tracked):
    """The scale of a `ColorMap`, with round ticks, at the right of the picture. Give it to `Scene.add`.

    It has exactly the colours of an unlit white surface with that map, through the same exposure and tone
    mapping. Several stand side by side, and an automatic camera leaves room for them.

    Args:
        color_map: The `ColorMap` that the materials have.
        title: What is written above it, such as the quantity and its unit. A long one is broken at its
            spaces. The default is "".
        visible: False hides it. The default is True.

    Examples:
        >>> import wgpu_shading as ws
        >>> bar = ws.Scene().add(ws.ColorBar(ws.ColorMap("magma", limits=(0, 250)), "Stress (MPa)"))
    """

    color_map: Field[ColorMap] = Field(values.instance_of(ColorMap))
    title: Field[str] = Field(_text, "")
    _: KW_ONLY
    visible: Field[bool] = Field(values.flag, True)
