"""All of a frame's lights, as wgsl/lighting/radiance.wgsl reads them."""

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder
from ...gpu.structs import Struct
from ...scene.lights import Light
from ...scene.values import Array
from ..view.view import View
from .environment import ENVIRONMENT, prepare_environments
from .punctual import PunctualLights, pack_punctual
from .world_lights import LightSet, first_casting

AREA_LIGHT = Struct(
    "AreaLight",
    {
        "position": "vec3f",
        "shadow": "i32",
        "direction": "vec3f",
        "half_width": "vec3f",
        "half_height": "vec3f",
        "color": "vec3f",
    },
)
SUMMED_LIGHT = Struct("SummedLight", {"whole": "vec3f", "shadow": "i32", "casting": "vec3f"})


@functools.lru_cache(maxsize=64)
def _lighting_struct(area_lights: int, environments: int) -> Struct:
    return Struct(
        "Lighting",
        {
            "ambient": (SUMMED_LIGHT, 1),
            "listed_lights": "u32",
            "grid_corner": "vec3f",
            "grid_words": "u32",
            "grid_scale": "vec3f",
            "studio": (SUMMED_LIGHT, 1),
            "studio_from_world": "mat4x4f",
            "area_lights": (AREA_LIGHT, area_lights),
            "environments": (ENVIRONMENT, environments),
        },
    )


class LightingFeatures(Features):
    ambient: bool
    studio: bool
    area_lights: int
    environments: int
    lighting_struct: Struct


class _Placed(NamedTuple):
    punctual: PunctualLights
    areas: list[tuple[Any, ...]]


def _pack_placed(lights: LightSet, shadow_of: dict[Light | None, int], origin: Array) -> _Placed:
    entries = [(world, shadow_of.get(world.light, -1)) for world in lights.placed]
    areas = [
        (position - origin, shadow, direction, *half_axes, light.color * light.intensity)
        for (light, position, direction, half_axes), shadow in entries
        if half_axes is not None
    ]
    return _Placed(pack_punctual([entry for entry in entries if entry[0].half_axes is None], origin), areas)


def _summed(lights: Sequence[Light], shadow_of: dict[Light | None, int]) -> Array:
    return SUMMED_LIGHT.pack(
        whole=sum(light.color * light.intensity for light in lights),
        casting=sum(light.color * light.intensity for light in lights if light.shadow is not None),
        shadow=shadow_of.get(first_casting(lights), -1),
    )


def lighting_inputs(
    recorder: Recorder, lights: LightSet, shadowed: tuple[Light, ...], view: View
) -> ShaderInputs:
    """`shadowed` has each shadow's light."""
    shadow_of: dict[Light | None, int] = {light: shadow for shadow, light in enumerate(shadowed)}
    version = (lights, shadowed, view.origin.tobytes())
    punctual, areas = recorder.cache.get(
        "placed lights", lambda: _pack_placed(lights, shadow_of, view.origin), version
    )
    environments, atlas = prepare_environments(recorder, lights.environments)
    environments["shadow"] = [shadow_of.get(light, -1) for light in lights.environments]
    # WGSL has no empty arrays.
    struct, grid = _lighting_struct(len(areas) or 1, len(environments) or 1), punctual.grid
    record = struct.pack(
        ambient=_summed(lights.ambients, shadow_of),
        listed_lights=punctual.listed,
        grid_corner=grid.corner if grid else 0,
        grid_words=len(grid.bits) if grid else 0,
        grid_scale=grid.scale if grid else 0,
        studio=_summed(lights.studios, shadow_of),
        studio_from_world=view.world_from_camera.T
        if lights.studios
        else np.eye(4),  # only its rotation is used
        area_lights=np.array(areas, AREA_LIGHT.dtype) if areas else AREA_LIGHT.zeros(1),
        environments=environments if len(environments) else ENVIRONMENT.zeros(1),
    )
    return shader_inputs(
        LightingFeatures(bool(lights.ambients), bool(lights.studios), len(areas), len(environments), struct),
        punctual.features,
        lighting=recorder.upload("lighting", record),
        lights=None if punctual.records is None else recorder.upload("lights", punctual.records),
        light_grid=grid and recorder.upload("light grid", grid.bits),
        environment_atlas=atlas,
        environment_sampler=atlas and recorder.sampler(mag_filter="linear", min_filter="linear"),
    )
