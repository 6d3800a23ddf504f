"""Strips, fans and polylines as plain triangles and segments."""

import numpy as np

from ..scene.geometry import Lines
from ..scene.topology import compacted
from ..scene.values import Array
from .tables import spans, starts_of


def _windows(counts: Array, width: int) -> tuple[Array, Array]:
    """Where each run of `width` neighbours starts, and where its row does, in rows of these lengths."""
    starts, windows = starts_of(counts), np.maximum(counts - width + 1, 0)
    return spans(starts, windows), np.repeat(starts, windows)


def strip_corners(counts: Array) -> Array:
    """(T, 3) corner numbers for triangle strips of these lengths. Every other triangle is turned over."""
    first, origin = _windows(counts, 3)
    odd = (first - origin) % 2
    return np.stack([first, first + 1 + odd, first + 2 - odd], axis=1)


def fan_corners(counts: Array) -> Array:
    first, origin = _windows(counts, 3)
    return np.stack([first + 1, first + 2, origin], axis=1)


def polyline_corners(counts: Array) -> Array:
    first, _ = _windows(counts, 2)
    return np.stack([first, first + 1], axis=1)


def lines_between(positions: Array, segments: Array, colors: Array | None) -> Lines:
    used, segments = compacted(segments, len(positions))
    lines = Lines(positions[used], segments, colors=None if colors is None else colors[used])
    return lines._remember_sources(used, len(positions))


def separate_lines(positions: Array, ends: Array, colors: Array | None) -> Lines:
    """Segments that share no vertex, so that each of their `ends` can have a colour of its own."""
    return Lines(positions[ends], np.arange(len(ends)).reshape(-1, 2), colors=colors)._remember_sources(
        ends, len(positions)
    )
