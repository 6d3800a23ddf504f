"""Naming the parts of DXF and SVG drawings that trimesh passes over without a word."""

import re

from ..builder import SceneBuilder
from ..text import decoded

_DXF_READ = {
    "ARC",
    "CIRCLE",
    "INSERT",
    "LINE",
    "LWPOLYLINE",
    "POLYLINE",
    "SEQEND",
    "SPLINE",
    "TEXT",
    "VERTEX",
}
_DXF_HEIGHT_CODES = (b"30", b"31", b"38")
_SVG_UNREAD = re.compile(rb"<(?:\w+:)?(ellipse|image|text|use)\b")


def warn_of_dxf_losses(text: bytes, builder: SceneBuilder) -> None:
    lines = [line.strip() for line in text.partition(b"ENTITIES\n")[2].partition(b"ENDSEC")[0].split(b"\n")]
    for code, value in zip(lines[::2], lines[1::2], strict=False):
        if code == b"0" and value and decoded(value).upper() not in _DXF_READ:
            builder.warn("unsupported entities are left out", decoded(value[:20]))
        elif code in _DXF_HEIGHT_CODES and value.strip(b"-+0.eE"):
            builder.warn("it is drawn flat, without its z coordinates")


def warn_of_svg_losses(text: bytes, builder: SceneBuilder) -> None:
    for tag in _SVG_UNREAD.findall(text):
        builder.warn("unsupported elements are left out", f"<{decoded(tag)}>")
