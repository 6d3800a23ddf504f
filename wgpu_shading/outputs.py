"""The table of outputs: the images that a frame can have. Those beside colour are also called AOVs."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from .scene import values


class Output(NamedTuple):
    format: str  # of its texture; empty if it is worked out from other outputs
    channels: int = 1  # how many of those are read back
    # Its value at the nearest surface, for wgsl/output/aovs.wgsl. The others come from compositing.
    wgsl: str | None = None
    reads: str = ""  # what that needs beyond the point's position: "normal", "uvs", "material" or "face"
    exr: tuple[str, ...] = ()  # its channels' names in an EXR file that has several outputs
    png: str = ""  # how a PNG file holds it: see frame_files.py
    empty: int = 0  # its value where there is no surface


def _names(layer: str, channels: str) -> tuple[str, ...]:
    return tuple(f"{layer}.{channel}" for channel in channels)


# The light is the sum of these. Each is a picture of its own, as `linear` is.
TERMS = ("ambient", "diffuse", "specular", "emission")
OUTPUTS = {
    "color": Output("rgba8unorm", 4),
    "linear": Output("rgba32float", 4),
    "depth": Output("r32float", 1, "depth", exr=("Z",), png="millimetres"),
    "normal": Output(
        "rgba32float", 3, "vec4f(seen_normal(point), 0.0)", "normal", _names("N", "XYZ"), "signed"
    ),
    "ids": Output("r32uint", 1, "id", exr=("id",), png="numbers"),
    "layers": Output("r32uint", exr=("layers",), png="numbers"),
    "labels": Output("r32uint", 1, "primitive.label", exr=("label",), png="numbers"),
    "position": Output(
        "rgba32float", 3, "vec4f(point.position + camera.origin, 0.0)", exr=_names("P", "XYZ")
    ),
    "uv": Output("rg32float", 2, "point.uvs.xy", "uvs", _names("uv", "UV")),
    "albedo": Output(
        "rgba32float",
        3,
        "vec4f(base_color(surface.material), 0.0)",
        "material",
        _names("albedo", "RGB"),
        "srgb",
    ),
    "face": Output("r32sint", 1, "max(i32(primitive.number), -1)", "face", ("face",), empty=-1),
    "barycentric": Output(
        "rgba32float", 3, "vec4f(primitive.weights, 0.0)", "face", _names("barycentric", "XYZ")
    ),
    **{name: Output("rgba32float", 3, exr=_names(name, "RGB"), png="srgb") for name in TERMS},
    "flow": Output("", 2, exr=_names("flow", "XY")),
    # One more than the row in the table of instances, since two instances may be given one id.
    "_row": Output("r32uint", 1, "primitive.row + 1u"),
    # On a cap, the copy of `add_many` that it closes, since those caps share a row. Elsewhere below 0.
    "_capped_copy": Output("r32sint", 1, "-1 - i32(primitive.number)", "face", empty=-1),
}


def offered_outputs() -> list[str]:
    return [name for name in OUTPUTS if name[0] != "_"]


def output_names(outputs: Any) -> tuple[str, ...]:
    """The checked names in `outputs`, which may also be a single one."""
    listed = outputs if isinstance(outputs, Iterable) and not isinstance(outputs, str) else [outputs]
    return tuple(values.choice(*offered_outputs())(name, "each of outputs") for name in listed)
