"""Geomview's OFF, with its variants for colours, normals and UVs."""

import re
from contextlib import suppress

import numpy as np

from ..scene.values import Array
from .attributes import point_cloud, scanned_colors, top_down, usable
from .builder import SceneBuilder, check_size
from .problems import BadModel
from .resources import Resources
from .surface import Indexed, Surface, meshes
from .tables import Rows, parse_table, spans, whole, without_comments
from .text import plain_lines

_KEYWORD = re.compile(rb"\s*(?:(?P<uvs>ST)?C?(?P<normals>N)?C?OFF)?", re.IGNORECASE)
_COUNTS = re.compile(rb"\s*(\d+)[ \t]+(\d+)(?:[ \t]+\d+)?[ \t]*(?:\n|$)")


def check_header(start: bytes, size: int) -> None:
    with suppress(_NoHeader):
        _header(without_comments(plain_lines(start)) if b"\0" not in start else b"")


class _NoHeader(BadModel):
    pass


def _header(text: bytes) -> tuple[re.Match[bytes], re.Match[bytes]]:
    keyword = _KEYWORD.match(text)
    if not keyword or not (header := _COUNTS.match(text, keyword.end())):
        raise _NoHeader("it does not start with 'OFF' and the numbers of vertices and faces")
    check_size(triangles=int(header[2]), vertices=int(header[1]))
    return keyword, header


def read(data: bytes, resources: Resources, builder: SceneBuilder) -> None:
    if re.match(rb"\w*OFF\s+BINARY", data):
        raise BadModel("binary OFF is not supported; save it as text")
    text = without_comments(plain_lines(data))
    keyword, header = _header(text)
    vertex_count, face_count = int(header[1]), int(header[2])
    table = parse_table(text[header.end() :], text.count(b"\n", 0, header.end()) + 1)
    if len(table.counts) != vertex_count + face_count:
        raise BadModel(
            f"it is truncated or miscounted: {vertex_count:,} vertices and {face_count:,} faces need a line "
            f"each, but it has {len(table.counts):,}"
        )
    boundary = table.counts[:vertex_count].sum()
    vertices = Rows(table.values[:boundary], table.counts[:vertex_count])
    faces = Rows(table.values[boundary:], table.counts[vertex_count:])
    if not vertex_count and not face_count:
        return
    attributes = _vertex_attributes(vertices, bool(keyword["normals"]), bool(keyword["uvs"]), builder)
    positions = vertices.columns(0, 3)
    if not face_count:
        colors, normals = (attributes[n].values if n in attributes else None for n in ("colors", "normals"))
        builder.add(point_cloud(positions, colors, builder, normals))
        return
    counts = whole(faces.values[faces.starts], "a face's number of corners")
    if (short := (counts < 0) | (counts >= faces.counts)).any():
        raise BadModel(f"face {short.argmax()} is truncated: it does not have {counts[short][0]} corners")
    corners = whole(faces.values[spans(faces.starts + 1, counts)], "a vertex index")
    surface = Surface(positions, corners, counts, attributes, _face_colors(faces, counts, builder))
    for mesh in meshes(surface, builder).values():
        builder.add(mesh)


def _vertex_attributes(vertices: Rows, normals: bool, uvs: bool, builder: SceneBuilder) -> dict[str, Indexed]:
    """After a position come its normal, its colour and its UV, each if the file has them."""
    first_color, width = 6 if normals else 3, int(vertices.counts.min(initial=2**31))
    channels = width - first_color - (2 if uvs else 0)
    if channels < 0:
        raise BadModel(f"vertex {vertices.counts.argmin()} has too few numbers")
    attributes = {}
    if normals:
        attributes["normals"] = Indexed(usable(vertices.columns(3, 3), "normals", builder))
    if channels in (3, 4):
        attributes["colors"] = Indexed(scanned_colors(vertices.columns(first_color, channels), builder))
    elif len(vertices.counts) and vertices.counts.max() > width - channels:
        builder.warn("numbers after the vertices that are not RGB or RGBA on every line are left out")
    if uvs:
        attributes["uvs"] = Indexed(usable(top_down(vertices.columns(width - 2, 2)), "UVs", builder))
    return attributes


def _face_colors(faces: Rows, counts: Array, builder: SceneBuilder) -> Array | None:
    channels = faces.counts - 1 - counts
    if not np.isin(channels, (0, 3, 4)).all():
        builder.warn("face colours that are not RGB or RGBA, such as colour-map indices, are left out")
    if not np.isin(channels, (3, 4)).any():
        return None
    colors = np.tile([0.6, 0.6, 0.6, 1], (len(counts), 1))
    firsts = faces.starts + 1 + counts
    for width in (3, 4):
        chosen = channels == width
        colors[chosen] = scanned_colors(faces.values[firsts[chosen, None] + np.arange(width)], builder)
    return colors
