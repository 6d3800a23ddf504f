"""What the shaders know about one light's shadow."""

from typing import Any

import numpy as np

from ..gpu.structs import Struct
from ..packing.lights import WorldLight
from ..packing.map_fitting import light_radius, light_source
from ..scene.shadows import PlanarShadow, ShadowVolume
from ..scene.values import Array
from ..scene.vectors import unit

SHADOW = Struct(
    "Shadow",
    {
        "source": "vec4f",
        "plane": "vec4f",
        "half_width": "vec3f",
        "radius": "f32",
        "half_height": "vec3f",
        "plane_tolerance": "f32",
        "technique": "u32",
        "first_view": "i32",
        "last_view": "i32",
        "mask_bit": "u32",
    },
)
TECHNIQUES = {"HARD_MAP": 1, "SOFT_MAP": 2, "VOLUME": 3, "PLANAR": 4}
# From this alpha on, a blended surface casts as an opaque one.
SOLID_ALPHA = 0.998


def technique_of(world: WorldLight) -> str:
    if isinstance(world.light.shadow, PlanarShadow):
        return "PLANAR"
    if isinstance(world.light.shadow, ShadowVolume):
        return "VOLUME"
    return "SOFT_MAP" if light_radius(world) else "HARD_MAP"


def shadow_record(world: WorldLight, origin: Array, scene_size: float) -> dict[str, Any]:
    record = {"source": light_source(world, origin), "technique": TECHNIQUES[technique_of(world)]}
    if world.half_axes is None:
        record["radius"] = light_radius(world)
    else:
        record["half_width"], record["half_height"] = world.half_axes
    if isinstance(shadow := world.light.shadow, PlanarShadow):
        normal = unit(shadow.normal)
        record["plane"] = np.append(normal, normal @ (origin - shadow.point))
        record["plane_tolerance"] = 1e-5 * scene_size
    return record
