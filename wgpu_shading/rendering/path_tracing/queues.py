"""What the kernels of wgsl/path_tracing/ hand on to each other. Each reads only the texels that it needs."""

import functools

from ...gpu.inputs import Features
from ...gpu.structs import Struct

_PARTS = 10  # of wgsl/path_tracing/sums.wgsl

_PATH_MEMBERS = {
    "origin": "vec3f",
    "key": "u32",  # its place in the sequence of well-spread points
    "direction": "vec3f",
    "state": "u32",
    "throughput": "vec3f",
    "pdf": "f32",  # of its direction
    # Of the cone that it stands for, at its origin, and the growth of that with distance.
    "width": "f32",
    "spread": "f32",
    "matte_share": "u32",  # of a scattered path: the share of its light that is `MATTE`, by `pack_rgb`
    "index": "u32",  # in the wave
    # Light that counts if its shadow ray gets through; its two MIS weights; and a catcher's figures.
    "pending_matte": "vec3f",
    "pending_weights": "u32",
    "pending_glossy": "vec3f",
    "pending_catch": "u32",
    # These are stored only if paths can go through things.
    "scattered_at": "vec3f",
    "cohort": "f32",  # of each four paths, how many entered the glass with it; plus its place among them
    # And these only if there are solids: its own stack of media, and that of its shadow ray.
    "media": "vec4u",
    "pending_media": "vec4u",
    "entry_tint": "u32",  # the texture of the last textured solid where it was entered, by `pack_rgb`
}


@functools.cache
def path_struct(goes_through: bool, has_solids: bool) -> Struct:
    return Struct(
        "Path", _PATH_MEMBERS, left_out=None if has_solids else "media" if goes_through else "scattered_at"
    )


FOUND = Struct(
    "Found",
    {
        "weights": "vec2f",
        "surface": "u32",
        "triangle": "u32",
        "distance": "f32",
        "twin": "u32",  # the face of a second solid in that plane: twice its surface, plus 1 if it is entered
        "priority": "u32",
        "randomised": "f32",  # the distance to the nearest surface that was met or missed at random
    },
)
# The part of a queue that a dispatch is for, and how many surfaces its paths have met.
# Any one can be a uniform, or a `RAY_COUNT`.
SPAN = Struct(
    "Span", {"groups": "vec3u", "length": "u32", "first": "u32", "kind": "u32", "hits": "u32"}, stride=256
)
SUMS = Struct(
    "Sums",
    {
        # A pixel's w is the sum of their luminance with alternating signs, which measures the noise.
        "parts": f"array<vec4f, {_PARTS}>",
        # Of the first rough surface, weighted by `position.w`.
        "position": "vec4f",
        "normal": "vec3f",
        "nearness": "f32",  # of the nearest surface: greater for what is nearer, and 0 for none
        "randomised": "u32",  # what chance had a hand in
        "paths": "f32",
    },
)


class QueueFeatures(Features):
    path_struct: Struct
    found_struct: Struct = FOUND
    span_struct: Struct = SPAN
    sums_struct: Struct = SUMS
    parts: int = _PARTS
