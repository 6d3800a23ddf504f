"""STL, binary and ASCII."""

import re

import numpy as np

from ..scene.mesh import Mesh
from ..scene.topology import group_rows
from ..scene.values import Array, finite
from .attributes import scanned_colors
from .builder import SceneBuilder
from .problems import BadModel
from .resources import Resources
from .tables import parse_numbers
from .text import decoded, narrowed, pieces, plain_lines

_HEADER_BYTES = 84
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("color", "<u2")])
_VERTEX = re.compile(rb"vertex((?:[ \t]+[^\sv]\S*){3})")


def read(data: bytes, resources: Resources, builder: SceneBuilder) -> None:
    count = int.from_bytes(data[80:_HEADER_BYTES], "little")
    # The size decides, because many binary files start with "solid" too.
    if len(data) != _HEADER_BYTES + count * _FACET.itemsize and _is_ascii(data):
        _read_ascii(plain_lines(data), builder)
    else:
        _read_binary(data, count, builder)


def _is_ascii(data: bytes) -> bool:
    start = narrowed(data[:1024]).rstrip(b"\0")
    return b"\0" not in start and re.search(rb"^\s*solid", start, re.IGNORECASE | re.MULTILINE) is not None


def _mesh(corners: Array, builder: SceneBuilder, face_colors: Array | None = None) -> Mesh:
    """STL repeats a vertex for every facet around it. Its facet normals say nothing more than the winding."""
    vertices, firsts = group_rows(finite(corners, "positions", corners.dtype.type))
    return Mesh(corners[firsts], vertices.reshape(-1, 3), face_colors=face_colors).smoothed(
        builder.crease_angle
    )


def _read_binary(data: bytes, count: int, builder: SceneBuilder) -> None:
    if len(data) < _HEADER_BYTES:
        raise BadModel("it is truncated, or not an STL file: it neither starts with 'solid' nor has a header")
    held, spare = divmod(len(data) - _HEADER_BYTES, _FACET.itemsize)
    if count == 0 and held and not spare:
        builder.warn(f"its header counts no triangles, but it has {held:,}")
        count = held
    builder.reserve(triangles=count)
    if held < count:
        raise BadModel(f"it is truncated: its header counts {count:,} triangles, but it has {held:,}")
    if held > count:
        builder.warn(f"data after the {count:,} triangles that its header counts is left out")
    if count:
        facets = np.frombuffer(data, _FACET, count, _HEADER_BYTES)
        colors = _facet_colors(data[:80], facets["color"], builder)
        builder.add(_mesh(facets["corners"].reshape(-1, 3), builder, colors))


def _facet_colors(header: bytes, words: Array, builder: SceneBuilder) -> Array | None:
    """Colours of 5 bits a channel, in either of two conventions."""
    channels = (words[:, None] >> np.array([0, 5, 10], np.uint16) & 31) / 31
    flagged = words[:, None] >= 0x8000
    _, marked, shared = header.partition(b"COLOR=")
    if marked and len(shared) >= 3:  # Magics: red is lowest, and the flag asks for the header's colour
        own = ~flagged & words.any()
        return scanned_colors(np.where(own, channels, np.frombuffer(shared[:3], np.uint8) / 255), builder)
    if flagged.any():  # VisCAM: blue is lowest, and the flag marks a colour
        return scanned_colors(np.where(flagged, channels[:, ::-1], 0.8), builder)
    return None


def _read_ascii(text: bytes, builder: SceneBuilder) -> None:
    lowered = text.lower()
    position = 0
    while (start := lowered.find(b"solid", position)) >= 0:
        name = re.compile(rb"[^\n]*?(?=\n|facet\s+normal|endsolid|$)").match(lowered, start + len(b"solid"))
        assert name is not None
        end = lowered.find(b"endsolid", name.end())
        if end < 0:
            raise BadModel("it is truncated: 'endsolid' is missing")
        corners = _ascii_corners(lowered[name.end() : end], builder)
        if len(corners):
            builder.add(_mesh(corners, builder), name=decoded(text[name.start() : name.end()]).strip())
        position = lowered.find(b"\n", end) + 1 or len(text)


def _ascii_corners(body: bytes, builder: SceneBuilder) -> Array:
    facets = body.count(b"endfacet")
    builder.reserve(triangles=facets)
    numbers = [parse_numbers(b" ".join(_VERTEX.findall(piece))) for _, piece in pieces(body)]
    corners = np.concatenate([np.zeros(0), *numbers]).reshape(-1, 3)
    if len(corners) != 3 * facets:
        raise BadModel(f"{facets:,} facets need {3 * facets:,} whole vertices, but it has {len(corners):,}")
    return corners
