"""From a text to its picture: HarfBuzz chooses and places the glyphs, and FreeType draws them."""

import functools
import io
import threading
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...errors import ArgumentError, FileError, LoadWarning
from ...files import read_bytes
from ...scene.values import Array
from .text_runs import runs_of

_DEFAULT_FONT = str(Path(__file__).with_name("DejaVuSans.ttf"))
_UNIT = 64  # both libraries count in this many parts of a pixel
_PHASES = 4  # places within a pixel at which a glyph can start
_one_at_a_time = threading.Lock()  # a FreeType face has one slot for a glyph


class Wording(NamedTuple):
    """All that a text's picture depends on."""

    text: str
    size: float  # in the picture's pixels
    font: str | None
    alignment: float  # from 0 for the left to 1 for the right


class Typeset(NamedTuple):
    pixels: Array  # (H, W, 2) uint8: the coverage of the glyphs, and of their halo
    box: tuple[float, float, float, float]  # the left, top, width and height of its lines, in those pixels


class _Glyph(NamedTuple):
    left: int
    top: int
    pixels: Array


class _Font:
    def __init__(self, path: str) -> None:
        import freetype
        import uharfbuzz

        contents = read_bytes(path)
        try:
            self.face = freetype.Face(io.BytesIO(contents))
        except freetype.FT_Exception:
            raise FileError(f"{path} is not a font, or is damaged") from None
        if not (self.face.is_scalable and self.face.is_sfnt):
            raise FileError(f"{path} is not a TrueType or OpenType font with outlines")
        self.shaper: Any = uharfbuzz.Font(uharfbuzz.Face(contents))


_font_at = functools.lru_cache(maxsize=16)(_Font)


def _halo_width(size: float) -> float:
    return max(size / 10, 1.0)


@functools.lru_cache(maxsize=8192)
def _glyph(font: _Font, number: int, size: float, phase: int) -> _Glyph:
    import freetype

    face, shift = font.face, freetype.Vector(phase * _UNIT // _PHASES, 0)
    face.set_char_size(round(size * _UNIT))
    face.set_transform(freetype.Matrix(1 << 16, 0, 0, 1 << 16), shift)
    # Light hinting moves edges only up or down, so HarfBuzz's advances still hold.
    face.load_glyph(number, freetype.FT_LOAD_NO_BITMAP | freetype.FT_LOAD_TARGETS["FT_LOAD_TARGET_LIGHT"])
    stroker = freetype.Stroker()
    stroker.set(
        round(_halo_width(size) * _UNIT),
        freetype.FT_STROKER_LINECAP_ROUND,
        freetype.FT_STROKER_LINEJOIN_ROUND,
        0,
    )
    shapes = [face.glyph.get_glyph() for _ in range(2)]
    shapes[1].stroke(stroker, True)
    layers = []
    for channel, shape in enumerate(shapes):
        drawn = shape.to_bitmap(freetype.FT_RENDER_MODE_NORMAL, freetype.Vector(0, 0), True)
        bitmap = drawn.bitmap
        pixels = np.zeros((bitmap.rows, bitmap.width, 2), np.uint8)
        pixels[..., channel] = np.array(bitmap.buffer, np.uint8).reshape(bitmap.rows, bitmap.pitch)[
            :, : bitmap.width
        ]
        layers.append(_Glyph(drawn.left, -drawn.top, pixels))
    return _joined(layers)


def _joined(glyphs: list[_Glyph]) -> _Glyph:
    if not (glyphs := [glyph for glyph in glyphs if glyph.pixels.size]):
        return _Glyph(0, 0, np.zeros((0, 0, 2), np.uint8))
    left, top = min(glyph.left for glyph in glyphs), min(glyph.top for glyph in glyphs)
    width = max(glyph.left + glyph.pixels.shape[1] for glyph in glyphs) - left
    height = max(glyph.top + glyph.pixels.shape[0] for glyph in glyphs) - top
    pixels = np.zeros((height, width, 2), np.uint8)
    for x, y, own in glyphs:
        part = pixels[y - top : y - top + own.shape[0], x - left : x - left + own.shape[1]]
        np.maximum(part, own, out=part)
    return _Glyph(left, top, pixels)


def _shaped(font: _Font, line: str, missing: set[str]) -> tuple[list[tuple[int, float, float]], float]:
    """Each glyph's number and place, and the line's width, in the font's em."""
    import uharfbuzz

    glyphs, pen, em, points = [], 0.0, font.face.units_per_EM, [ord(each) for each in line]
    for start, end, level in runs_of(line):
        run = uharfbuzz.Buffer()
        run.add_codepoints(points, start, end - start)
        run.direction = "rtl" if level % 2 else "ltr"
        run.guess_segment_properties()
        uharfbuzz.shape(font.shaper, run)
        for glyph, place in zip(run.glyph_infos, run.glyph_positions, strict=True):
            if not glyph.codepoint:
                missing.add(line[glyph.cluster])
            glyphs.append((glyph.codepoint, (pen + place.x_offset) / em, -place.y_offset / em))
            pen += place.x_advance
    return glyphs, pen / em


def text_width(text: str, size: float) -> float:
    """In the default font."""
    with _one_at_a_time:
        return size * max(
            (_shaped(_font_at(_DEFAULT_FONT), line, set())[1] for line in text.splitlines()), default=0
        )


def typeset(wording: Wording, largest: int) -> Typeset:
    with _one_at_a_time:
        font, size, missing = _font_at(wording.font or _DEFAULT_FONT), wording.size, set[str]()
        lines = [_shaped(font, line, missing) for line in wording.text.expandtabs(4).splitlines()]
        ascent, step = (
            size * each / font.face.units_per_EM for each in (font.face.ascender, font.face.height)
        )
        width, placed = size * max((length for _, length in lines), default=0), []
        if max(width, len(lines) * step) > largest:
            raise ArgumentError(
                f"a Text is {width:,.0f}×{len(lines) * step:,.0f} pixels; the limit is {largest:,}"
            )
        for row, (glyphs, length) in enumerate(lines):
            start, baseline = wording.alignment * (width - size * length), round(ascent + row * step)
            for number, x, y in glyphs:
                column, phase = divmod(round((start + size * x) * _PHASES), _PHASES)
                left, top, pixels = _glyph(font, number, size, phase)
                placed.append(_Glyph(left + column, top + baseline + round(size * y), pixels))
    if missing:
        name, listed = (
            font.face.family_name.decode(errors="replace"),
            ", ".join(map(repr, sorted(missing)[:10])),
        )
        warnings.warn(
            f"the font {name} has no glyph for {listed}: give the Text a font that has", LoadWarning, 2
        )
    left, top, pixels = _joined(placed)
    return Typeset(pixels, (-left, -top, width, len(lines) * step))
