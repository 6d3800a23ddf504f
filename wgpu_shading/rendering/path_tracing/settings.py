"""The uniform of a wave of paths: which they are, where they start, and how they are traced."""

from typing import Any, NamedTuple

import numpy as np

from ...gpu.structs import Struct
from ...scene.tracing import Tracing
from ...scene.values import Array
from ..batching.packed_scene import PackedScene
from ..rays.ray_kinds import KINDS
from ..view.view import View
from .path_scene import PathScene


class Wave(NamedTuple):
    """Some samples of a run of pixels, which lies within one of the film's bands."""

    first_pixel: int
    first_in_band: int
    pixels: int
    first_sample: int
    samples: int


WAVE = Struct(
    "Wave",
    {
        # From a place in the picture, to where its ray starts and to its direction.
        "origin_from_ndc": "mat4x4f",
        "step_from_ndc": "mat4x4f",
        # From a place on the unit disc, to what the lens adds to those two.
        "lens_shifts": "array<vec4f, 2>",
        "lens_turns": "array<vec4f, 2>",
        "first_media": "vec4u",
        "floor_color": "vec3f",
        "floor_rays": "u32",  # that kind's bit if shadow catchers are real floors, or else 0
        **dict.fromkeys((*Wave._fields, "width", "bounces", "crossings", "seed"), "u32"),
        **dict.fromkeys(("kinds", "capacity", "emissive_points", "emissive_run"), "u32"),
        "stride": "u32",  # a power of two that holds all of a pixel's samples
        "block": "u32",  # the bit of a sample's number that gives its sign
        "footprint": "f32",  # the share of a pixel's side over which one path filters textures
        **dict.fromkeys(("first_throughput", "far", "pixel_angle"), "f32"),
        **dict.fromkeys(("caustic_pdf", "least_scattered_alpha", "least_highlight_alpha"), "f32"),
    },
)

# What would be fireflies is softened where the picture is denoised. A light that is seen under less than
# 1/20 steradian goes straight through glass, a mirror blurs the light that it throws on other surfaces, and
# it shows a point light as a small blur. Otherwise, only punctual lights go straight through glass.
_SOFTENED = {"caustic_pdf": 20, "least_scattered_alpha": 0.15, "least_highlight_alpha": 0.01}
_EXACT = {"caustic_pdf": 1e16, "least_scattered_alpha": 0, "least_highlight_alpha": 0}


def _lens(scene: PackedScene, view: View) -> dict[str, Any]:
    """Rays start just before the scene, where float32 is precise however far off the camera is."""
    start = view.near
    if len(boxes := scene.instances.boxes):
        low, high = boxes.spans(view.depth_plane[None])
        start = max(start, low.min() - 0.01 * (high.max() - low.min()) - 1e-6 * abs(low.min()))
    origins, steps = view.rays(np.array([[1.0, 0], [0, 1], [0, 0]]))
    matrices = np.zeros((2, 4, 4))
    for matrix, (right, up, centre) in zip(
        matrices, (origins + steps * start - view.origin, steps), strict=True
    ):
        matrix[:3, [0, 1, 3]] = np.column_stack([right - centre, up - centre, centre])
    rim = view.world_from_camera.T[:2] * view.aperture / 2
    return {
        "lens_shifts": rim * (1 - start / view.focus_distance),
        "lens_turns": -rim / view.focus_distance,
        "origin_from_ndc": matrices[0],
        "step_from_ndc": matrices[1],
        "far": min(view.far, 1e24),
        "pixel_angle": 2 * np.linalg.norm(steps[1] - steps[2]) / view.size[1],
    }


def wave_settings(
    scene: PackedScene, paths: PathScene, view: View, tracing: Tracing, rays: int, floor: Array | None
) -> dict[str, Any]:
    """All the members of `WAVE` but those of a `Wave`."""
    media, index = paths.media.around(scene, view.eye + view.forward * view.near)
    return {
        **(_SOFTENED if tracing.denoise else _EXACT),
        **_lens(scene, view),
        "first_media": media,
        "first_throughput": index**2,
        "floor_color": 0 if floor is None else floor,
        "floor_rays": KINDS.floor_rays * (floor is not None),
        "width": view.size[0],
        "bounces": tracing.bounces,
        "crossings": paths.crossings,
        "seed": tracing.seed * 0x9E3779B1 % 2**32,
        "kinds": len(paths.kinds),
        "capacity": paths.capacity,
        "emissive_points": paths.emitters.points,
        "emissive_run": paths.emitters.run,
        "stride": 1 << (rays - 1).bit_length(),
        "block": 4 if rays >= 8 else 1,
        "footprint": rays**-0.5,
    }
