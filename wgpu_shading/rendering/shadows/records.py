"""What the shaders know about one light's shadow."""

from enum import IntEnum
from typing import Any

import numpy as np

from ...gpu.inputs import Features
from ...gpu.structs import Struct
from ...scene.shadows import PlanarShadow, ShadowVolume
from ...scene.values import Array
from ...scene.vectors import unit
from ..lighting.world_lights import WorldLight

SHADOW = Struct(
    "Shadow",
    {
        "source": "vec4f",
        "plane": "vec4f",
        "half_width": "vec3f",
        "radius": "f32",
        "half_height": "vec3f",
        "scene_size": "f32",
        "technique": "u32",
        "first_view": "i32",
        "last_view": "i32",
        "mask_bit": "u32",
    },
)


class Technique(IntEnum):
    HARD_MAP = 1
    SOFT_MAP = 2
    VOLUME = 3
    PLANAR = 4


class ShadowConstants(Features):
    hard_map: int = Technique.HARD_MAP.value
    soft_map: int = Technique.SOFT_MAP.value
    volume: int = Technique.VOLUME.value
    planar: int = Technique.PLANAR.value
    # From this alpha on, a blended surface casts as an opaque one.
    solid_alpha: float = 0.998
    # How far above a planar shadow's plane its floor may lie, and how far below, in sizes of the scene.
    above_plane: float = 1e-5
    below_plane: float = 2e-3
    shadow_struct: Struct = SHADOW


def technique_of(world: WorldLight) -> Technique:
    if isinstance(world.light.shadow, PlanarShadow):
        return Technique.PLANAR
    if isinstance(world.light.shadow, ShadowVolume):
        return Technique.VOLUME
    return Technique.SOFT_MAP if world.radius else Technique.HARD_MAP


def shadow_record(
    world: WorldLight, place: int, views: tuple[int, int], origin: Array, scene_size: float
) -> dict[str, Any]:
    plane, half_axes = np.zeros(4), world.half_axes
    if isinstance(shadow := world.light.shadow, PlanarShadow):
        normal = unit(shadow.normal)
        plane = np.append(normal, normal @ (origin - shadow.point))
    return {
        "source": world.source(origin),
        "plane": plane,
        "half_width": half_axes[0],
        "radius": 0 if half_axes.any() else world.radius,
        "half_height": half_axes[1],
        "scene_size": scene_size,
        "technique": technique_of(world),
        "first_view": views[0],
        "last_view": views[1],
        "mask_bit": 1 << place,
    }
