"""STL, binary and ASCII."""

import re

import numpy as np

from ..scene.mesh import Mesh
from ..scene.topology import group_rows
from ..scene.values import Array, finite
from .attributes import scanned_colors
from .builder import SceneBuilder, check_size
from .problems import BadModel
from .resources import Resources
from .tables import parse_numbers
from .text import decoded, narrowed, pieces, plain_lines

_HEADER_BYTES = 84
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("color", "<u2")])
_NAME = re.compile(rb"solid[^\r\n]*[\s\0]*", re.IGNORECASE)
_VERTEX = re.compile(rb"vertex((?:[ \t]+[^\sv]\S*){3})")


def check_header(start: bytes, size: int) -> None:
    if _is_binary(start, size):
        check_size(triangles=_stated_count(start))


def read(data: bytes, resources: Resources, builder: SceneBuilder) -> None:
    if _is_binary(data, len(data)):
        _read_binary(data, _stated_count(data), builder)
        return
    text = narrowed(data).rstrip(b"\0")
    if b"\0" in text:
        text = _without_nuls_in_names(text)
        builder.warn("NUL characters in its names are left out")
    _read_ascii(plain_lines(text), builder)


def _stated_count(start: bytes) -> int:
    return int.from_bytes(start[80:_HEADER_BYTES], "little")


def _is_binary(start: bytes, size: int) -> bool:
    # The size decides, because many binary files start with "solid" too.
    if size == _HEADER_BYTES + _stated_count(start) * _FACET.itemsize:
        return True
    text = narrowed(start[:1024]).rstrip(b"\0")
    if re.search(rb"facet\s+normal", text, re.IGNORECASE):
        text = _without_nuls_in_names(text)
    return b"\0" in text or not re.search(rb"^\s*solid", text, re.IGNORECASE | re.MULTILINE)


def _without_nuls_in_names(text: bytes) -> bytes:
    """Some exporters write out the whole of a C string's buffer."""
    return _NAME.sub(lambda name: name[0].replace(b"\0", b" "), text)


def _mesh(corners: Array, builder: SceneBuilder, face_colors: Array | None = None, earlier: int = 0) -> Mesh:
    """STL repeats a vertex for every facet around it. Its facet normals say nothing more than the winding."""
    vertices, firsts = group_rows(finite(corners, "positions", corners.dtype.type))
    mesh = Mesh(corners[firsts], vertices.reshape(-1, 3), face_colors=face_colors)
    return mesh._remember_sources(firsts + earlier, earlier + len(corners)).smoothed(builder.crease_angle)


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
    position = earlier = 0
    while (start := lowered.find(b"solid", position)) >= 0:
        name = re.compile(rb"[^\n]*?(?=\n|facet\s+normal|endsolid|$)").match(lowered, start + len(b"solid"))
        assert name is not None
        end = lowered.find(b"endsolid", name.end())
        if end < 0:
            raise BadModel("it is truncated: 'endsolid' is missing")
        corners = _ascii_corners(lowered[name.end() : end], builder)
        if len(corners):
            mesh = _mesh(corners, builder, earlier=earlier)
            builder.add(mesh, name=decoded(text[name.start() : name.end()]).strip())
            earlier += len(corners)
        position = lowered.find(b"\n", end) + 1 or len(text)


def _ascii_corners(body: bytes, builder: SceneBuilder) -> Array:
    facets = body.count(b"endfacet")
    builder.reserve(triangles=facets)
    numbers = [parse_numbers(b" ".join(_VERTEX.findall(piece))) for _, piece in pieces(body)]
    corners = np.concatenate([np.zeros(0), *numbers]).reshape(-1, 3)
    if len(corners) != 3 * facets:
        raise BadModel(f"{facets:,} facets need {3 * facets:,} whole vertices, but it has {len(corners):,}")
    return corners
