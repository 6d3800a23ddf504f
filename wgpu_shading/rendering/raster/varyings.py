"""Packs the members of `Interpolants` that a shader needs, for wgsl/raster/vertex_stage.wgsl."""

import functools
from typing import NamedTuple

from ...gpu.inputs import Features

SMOOTH, FLAT, CENTROID, LINEAR = "perspective", "flat", "perspective, centroid", "linear"
SAMPLE = "perspective, sample"


class Varying(NamedTuple):
    member: str
    components: int | None = None  # None for a scalar
    interpolation: str = SMOOTH
    wgsl_type: str = "vec4f"  # of the location that holds it


POSITION = Varying("vertex.position", 3)
NORMAL = Varying("vertex.normal", 3)
SAGITTA = Varying("vertex.sagitta")
SCALE = Varying("vertex.scale")
COLOR = Varying("vertex.color", 4)
UVS = Varying("vertex.uvs", 4)
VALUE = Varying("vertex.value")
TANGENT = Varying("vertex.tangent", 4)
COVERED_NORMAL = Varying("covered_normal", 3, CENTROID)
COVERED_ONE = Varying("covered_one", None, CENTROID)
WEIGHTS = Varying("weights", 3)
OUTLINE = Varying("outline", 3, LINEAR)
MATERIAL = Varying("material", None, FLAT, "vec4u")
ID, LABEL, ROW, NUMBER = (Varying(name, None, FLAT, "vec4u") for name in ("id", "label", "row", "number"))


class _Slot(NamedTuple):
    location: int
    interpolation: str
    wgsl_type: str


class _Word(NamedTuple):
    member: str
    location: int
    component: int


class VaryingLayout(Features):
    varying_slots: tuple[_Slot, ...]
    varying_words: tuple[_Word, ...]


@functools.lru_cache(maxsize=256)
def varying_layout(varyings: tuple[Varying, ...]) -> VaryingLayout:
    alike: dict[tuple[str, str], list[str]] = {}
    for member, components, interpolation, wgsl_type in dict.fromkeys(varyings):
        scalars = [member] if components is None else [f"{member}[{index}]" for index in range(components)]
        alike.setdefault((interpolation, wgsl_type), []).extend(scalars)
    slots: list[_Slot] = []
    words: list[_Word] = []
    for kind, scalars in alike.items():
        for first in range(0, len(scalars), 4):
            words += [
                _Word(scalar, len(slots), place) for place, scalar in enumerate(scalars[first : first + 4])
            ]
            slots.append(_Slot(len(slots), *kind))
    return VaryingLayout(tuple(slots), tuple(words))
