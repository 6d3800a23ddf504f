"""Lays out colour bars as rectangles of one colour, and texts."""

import re
import textwrap
from typing import NamedTuple

import numpy as np

from ...scene.cameras import Size
from ...scene.text import BAR_SHARE, ColorBar, Text
from ...scene.values import Array
from ...scene.vectors import round_step
from ..materials.color_scales import ColorScales
from .typesetting import text_width

# In pixels, before the pixel ratio.
_FONT, _WIDTH, _TICK, _GAP, _MARGIN, _LEAST_SPACING = 14, 18, 5, 4, 16, 34
_HEIGHT_SHARE, _MOST_TICKS = 0.6, 8
_LINE_STEP = 1.2  # in units of the font's size


class BarLayout(NamedTuple):
    texts: list[Text]
    swatches: Array  # rows of x, y, width, height and linear RGBA, which are exposed as surfaces are
    rules: Array  # rows of x, y, width and height, in the colour of the text


def ticks_between(low: float, high: float, most: float) -> dict[float, str]:
    """Round values, with as many digits as tell them apart."""
    if (span := abs(high - low)) <= 1e-12 * abs(low):
        return {low: f"{low:g}"}
    step = round_step(span / max(most, 2.5))
    ticks = (
        step * np.arange(np.ceil(min(low, high) / step - 1e-9), np.floor(max(low, high) / step + 1e-9) + 1)
        + 0.0
    )
    largest, place = int(np.floor(np.log10(max(abs(low), abs(high))))), int(np.floor(np.log10(step) + 1e-9))
    form = (
        f".{max(-place, 0)}f" if -4 < largest < 6 or largest - place > 4 else f".{max(largest - place, 0)}e"
    )
    labels = (
        re.sub(r"e\+?(-?)0?", r"e\1", format(tick, form)) if tick or "f" in form else "0" for tick in ticks
    )
    return {tick: label.replace("-", "−") for tick, label in zip(ticks.tolist(), labels, strict=True)}


def _wrapped(title: str, font: float, room: float, most_lines: int) -> str:
    """Broken at spaces to fit the `room`, or as narrow as so many lines allow."""
    if "\n" in title:
        return title
    while text_width(title, font) > room:
        columns = max(map(len, title.splitlines())) - 1
        lines = textwrap.wrap(title, max(columns, 1), break_long_words=False, break_on_hyphens=False)
        if len(lines) > most_lines or max(map(len, lines), default=columns + 1) > columns:
            break
        title = "\n".join(lines)
    return title


def lay_out(bars: list[ColorBar], scales: ColorScales, size: Size, ratio: float) -> BarLayout:
    """From the right. They shrink in a picture that is too small for them."""
    unit = min(ratio, size[0] / (420 * len(bars)), size[1] / 240)
    font, line, width = max(_FONT * unit, 4), max(round(unit), 1), max(round(_WIDTH * unit), 1)
    height = max(round(_HEIGHT_SHARE * size[1]), 1)
    top, right, text_size = (
        (size[1] - height) // 2,
        size[0] - _MARGIN * unit,
        float(np.clip(font / ratio, 1, 1024)),
    )
    texts, swatches, rules = [], [], []
    for bar in bars[::-1]:
        (low, high), steps = scales.limits_of(bar.color_map), bar.color_map._table()[1:-2]
        ticks = ticks_between(low, high, min(height / (_LEAST_SPACING * unit), _MOST_TICKS))
        labels = (_TICK + _GAP) * unit + max(text_width(each, font) for each in ticks.values())
        title = _wrapped(bar.title, font, BAR_SHARE * size[0], int((top - font) / (_LINE_STEP * font)))
        overhang = max(text_width(title, font) - width - labels, 0) / 2
        left = round(right - overhang - labels - width)
        rows = np.arange(height)
        colors = steps[((1 - (rows + 0.5) / height) * len(steps)).astype(int)]
        swatches.append(
            np.column_stack([0 * rows + left, top + rows, 0 * rows + width, 0 * rows + 1, colors])
        )
        rules += [(left - line, y, width + 2 * line, line) for y in (top - line, top + height)]
        rules += [(x, top, line, height) for x in (left - line, left + width)]
        for tick, label in ticks.items():
            share = (tick - low) / (high - low) if high != low else 0.5
            y = round(top - line + (1 - share) * (height + line))
            rules.append((left + width, y, round(_TICK * unit), line))
            texts.append(
                Text(
                    label, (left + width + (_TICK + _GAP) * unit, y + line / 2), anchor="left", size=text_size
                )
            )
        texts.append(Text(title, (left + (width + labels) / 2, top - font), anchor="bottom", size=text_size))
        right = left - overhang - _MARGIN * unit
    return BarLayout(texts, np.concatenate(swatches), np.array(rules))
