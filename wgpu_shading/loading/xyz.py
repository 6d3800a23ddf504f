"""Point clouds as rows of numbers. trimesh's reader takes normals, and colours from 0 to 1, for black."""

import re

import numpy as np

from ..scene.values import Array
from .attributes import point_cloud, scanned_colors
from .builder import SceneBuilder
from .problems import BadModel
from .resources import Resources
from .tables import parse_table, without_comments
from .text import decoded, plain_lines

# A line of column names, or of the number of points.
_TITLE = re.compile(rb"\s*?(?P<line>[ \t]*(?:(?!nan|inf)[^-+.\d\s][^\n]*|\d+[ \t]*))\n", re.IGNORECASE)


def read(data: bytes, resources: Resources, builder: SceneBuilder) -> None:
    text, first_line = without_comments(plain_lines(data)), 1
    for _ in range(2):
        if title := _TITLE.match(text):
            text, first_line = text[title.end() :], first_line + title[0].count(b"\n")
            builder.warn("lines above the points are left out", repr(decoded(title["line"][:60])))
    # Commas part the columns, unless something else does, as beside decimal commas.
    if re.search(rb"\d;|\d[ \t]+[-+.\d]", text[:4096]) is None:
        text = text.replace(b",", b" ")
    table = parse_table(text.replace(b";", b" "), first_line)
    if not len(table.counts):
        return
    width = int(table.counts[0])
    if width < 3 or (table.counts != width).any():
        row = int((table.counts != width).argmax())
        needed = f"the first has {width}" if row else "x, y and z are needed"
        raise BadModel(f"point {row + 1:,} has {table.counts[row]} numbers, where {needed}")
    builder.reserve(vertices=len(table.counts))
    rows = table.values.reshape(-1, width)
    normals, rest = _take_normals(rows[:, 3:])
    builder.add(point_cloud(rows[:, :3], _colors(rest, builder), builder, normals))


def _take_normals(columns: Array) -> tuple[Array | None, Array]:
    """They are the first or the last three columns, if those have unit length."""
    for first in {0, columns.shape[1] - 3} if columns.shape[1] >= 3 else ():
        if np.allclose(np.linalg.norm(normals := columns[:, first : first + 3], axis=1), 1, atol=0.01):
            return normals, np.delete(columns, range(first, first + 3), axis=1)
    return None, columns


def _colors(columns: Array, builder: SceneBuilder) -> Array | None:
    """RGB, RGBA, or RGB beside other columns."""
    count = columns.shape[1]
    if count == 4 and _is_color(columns) and columns[:, 3].min() == columns.max():
        return scanned_colors(columns, builder)
    firsts = {3: (0,), 4: (1, 0), 6: (0, 3), 7: (1,)}.get(count, ())
    first = next((first for first in firsts if _is_color(columns[:, first : first + 3])), None)
    if count and (first is None or count > 3):
        builder.warn("columns that are not positions, normals or colours are left out")
    return None if first is None else scanned_colors(columns[:, first : first + 3], builder)


def _is_color(columns: Array) -> bool:
    if columns.min() < 0 or columns.max() > 255:
        return False
    return columns.max() <= 1 or not (columns % 1).any()
