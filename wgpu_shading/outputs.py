"""The table of outputs: the images that a frame can have. Those beside colour are also called AOVs."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from .scene import values


class Output(NamedTuple):
    format: str  # of its texture
    channels: int = 1  # how many of those are read back
    # Its value at the nearest surface, for wgsl/output/aovs.wgsl. The others come from compositing.
    wgsl: str | None = None
    reads: str = ""  # what that needs beyond the point's position: "normal", "uvs" or "material"
    exr: tuple[str, ...] = ()  # its channels' names in an EXR file


OUTPUTS = {
    "color": Output("rgba8unorm", 4),
    "linear": Output("rgba32float", 4),
    "depth": Output("r32float", 1, "depth", exr=("Z",)),
    "normal": Output("rgba32float", 3, "vec4f(seen_normal(point), 0.0)", "normal", ("N.X", "N.Y", "N.Z")),
    "ids": Output("r32uint", 1, "id", exr=("id",)),
    "layers": Output("r32uint"),
}


def output_names(outputs: Any) -> tuple[str, ...]:
    """The checked names in `outputs`, which may also be a single one."""
    listed = outputs if isinstance(outputs, Iterable) and not isinstance(outputs, str) else [outputs]
    return tuple(values.choice(*OUTPUTS)(name, "each of outputs") for name in listed)
