"""Lights in world space, and packed for wgsl/surface/lighting.wgsl."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..errors import ArgumentError
from ..gpu.structs import Struct
from ..limits import MAX_AREA_LIGHTS, MAX_ENVIRONMENT_LIGHTS, MAX_LIGHTS, MAX_SHADOW_LIGHTS
from ..scene.instance import Instance
from ..scene.lights import (
    AmbientLight,
    AreaLight,
    DirectionalLight,
    EnvironmentLight,
    Light,
    PlacedLight,
    PointLight,
    PunctualLight,
    SpotLight,
    StudioLight,
)
from ..scene.values import Array
from ..scene.vectors import look_rotation, unit
from .light_grid import GRID_SLABS, light_grid

LIGHT = Struct(
    "Light",
    {
        "position": "vec3f",
        "inverse_range": "f32",
        "color": "vec3f",
        "kind": "u32",
        "direction": "vec3f",
        "cos_cutoff": "f32",
        "attenuation": "vec3f",
        "exponent": "f32",
        "specular": "vec3f",
        "shadow": "i32",
        "ambient": "vec3f",
    },
)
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
_KINDS = {"DIRECTIONAL": 1, "POINT": 2, "SPOT": 3}
_UNIFORM_LIGHTS = 65536 // LIGHT.dtype.itemsize
_FEW_LIGHTS = 4
_LEAST_FOR_GRID = 8
_ZERO = np.zeros(3)


class WorldLight(NamedTuple):
    light: PlacedLight
    position: Array
    direction: Array
    half_axes: Array | None  # an area light's half width and half height


def _in_world(light: PlacedLight, world_from_camera: Array) -> WorldLight:
    position, direction, up = (vars(light).get(name, _ZERO) for name in ("position", "direction", "up"))
    if light.attached_to is not None:
        parent = light.attached_to.transform if isinstance(light.attached_to, Instance) else world_from_camera
        position, direction, up = (parent[:3, :3] @ vector for vector in (position, direction, up))
        position = position + parent[:3, 3]
        if not isinstance(light, PointLight) and not direction.any():
            raise ArgumentError("a light is attached to an instance whose transform flattens its direction")
    half_axes = (
        look_rotation(direction, up)[:2] * light.size[:, None] / 2 if isinstance(light, AreaLight) else None
    )
    return WorldLight(light, position, direction if direction is _ZERO else unit(direction), half_axes)


def lights_version(lights: list[Light], world_from_camera: Array) -> tuple[object, ...]:
    """Differs whenever the lights, or what they are attached to, do."""
    try:
        parents = {vars(light).get("attached_to") for light in lights} - {None}
        moved = [
            parent._version if isinstance(parent, Instance) else world_from_camera.tobytes()
            for parent in parents
        ]
        return [light._version for light in lights], set(moved)
    except (AttributeError, TypeError):
        raise ArgumentError("scene.lights must hold only lights") from None


class LightSet:
    """A scene's lights sorted by kind, in world space."""

    def __init__(self, lights: list[Light], world_from_camera: Array) -> None:
        kinds = (
            AmbientLight,
            DirectionalLight,
            PointLight,
            SpotLight,
            AreaLight,
            EnvironmentLight,
            StudioLight,
        )
        if strangers := [light for light in lights if not isinstance(light, kinds)]:
            raise ArgumentError(f"scene.lights must hold only lights, not {type(strangers[0]).__name__}")
        self.ambient, self.studio = (
            sum((light.color * light.intensity for light in lights if isinstance(light, kind)), _ZERO)
            for kind in (AmbientLight, StudioLight)
        )
        self.environments = [light for light in lights if isinstance(light, EnvironmentLight)]
        placed = [light for light in lights if isinstance(light, PlacedLight)]
        for name, count, limit in (
            ("lights", len(placed), MAX_LIGHTS),
            ("area lights", sum(isinstance(light, AreaLight) for light in placed), MAX_AREA_LIGHTS),
            ("environment lights", len(self.environments), MAX_ENVIRONMENT_LIGHTS),
            (
                "lights that cast shadows",
                sum(light.shadow is not None for light in placed),
                MAX_SHADOW_LIGHTS,
            ),
        ):
            if count > limit:
                raise ArgumentError(f"the scene has {count:,} {name}; the limit is {limit:,}")
        self.placed = [_in_world(light, world_from_camera) for light in placed]
        self.casting = {
            index: world for index, world in enumerate(self.placed) if world.light.shadow is not None
        }


@dataclass
class PackedLights:
    switches: dict[str, Any] = field(default_factory=dict)
    uniforms: dict[str, Any] = field(default_factory=dict)  # members of `FRAME`
    buffers: dict[str, Array] = field(default_factory=dict)


def pack_lights(lights: LightSet, shadow_of: dict[int, int], origin: Array) -> PackedLights:
    """`shadow_of` maps a light's index in `lights.placed` to its shadow's."""
    packed = PackedLights(
        {"AMBIENT": bool(lights.ambient.any()), "STUDIO": bool(lights.studio.any())},
        {"ambient": lights.ambient, "studio": lights.studio},
    )
    entries = [(world, shadow_of.get(index, -1)) for index, world in enumerate(lights.placed)]
    if punctual := [entry for entry in entries if entry[0].half_axes is None]:
        _pack_punctual(packed, punctual, origin)
    if areas := [entry for entry in entries if entry[0].half_axes is not None]:
        records = packed.buffers["area_lights"] = AREA_LIGHT.zeros(len(areas))
        for index, ((light, position, direction, half_axes), shadow) in enumerate(areas):
            assert half_axes is not None
            records[index] = (position - origin, shadow, direction, *half_axes, light.color * light.intensity)
        packed.switches |= {"AREA_LIGHT_STRUCT": AREA_LIGHT, "AREA_LIGHTS": len(areas)}
    return packed


def _punctual_record(world: WorldLight, shadow: int, origin: Array) -> tuple[Any, ...]:
    light, settings = world.light, vars(world.light)
    assert isinstance(light, PunctualLight)
    kind = (
        "SPOT"
        if isinstance(light, SpotLight)
        else "POINT"
        if isinstance(light, PointLight)
        else "DIRECTIONAL"
    )
    return (
        world.position - origin,
        1 / (settings.get("range") or np.inf),
        light.color * light.intensity,
        _KINDS[kind],
        world.direction,
        np.cos(np.radians(settings.get("cutoff", 180))),
        settings.get("attenuation", (0, 0, 1)),
        settings.get("exponent", 0),
        (light.color if light.specular is None else light.specular) * light.intensity,
        shadow,
        light.ambient * light.intensity,
    )


def _pack_punctual(packed: PackedLights, entries: list[tuple[WorldLight, int]], origin: Array) -> None:
    lights = np.array([_punctual_record(world, shadow, origin) for world, shadow in entries], LIGHT.dtype)
    gridded = (lights["inverse_range"] > 0) & (lights["shadow"] < 0)
    gridded &= gridded.sum() >= _LEAST_FOR_GRID
    lights, listed = lights[np.argsort(gridded, kind="stable")], int((~gridded).sum())

    # Room is rounded up, so that one more light seldom means another shader.
    capacity = 1 << (len(lights) - 1).bit_length()
    in_storage = len(lights) > _UNIFORM_LIGHTS
    packed.buffers["lights"] = LIGHT.zeros(capacity if in_storage else min(capacity, _UNIFORM_LIGHTS))
    packed.buffers["lights"][: len(lights)] = lights
    packed.uniforms["listed_lights"] = listed
    packed.switches |= _KINDS | {
        "LIGHT_STRUCT": LIGHT,
        "PUNCTUAL_LIGHTS": True,
        "LIGHT_CAPACITY": len(packed.buffers["lights"]),
        "LIGHTS_IN_STORAGE": in_storage,
        "LISTED_LIGHTS": listed > 0,
        "ANY_SPOT": bool((lights["kind"] == _KINDS["SPOT"]).any()),
        "ANY_RANGE": bool(lights["inverse_range"].any()),
        "ANY_COLORED": bool((lights["color"] != lights["color"][:, :1]).any()),
        "ANY_OWN_ATTENUATION": bool((lights["attenuation"] != (0, 0, 1)).any()),
        "ANY_OWN_SPECULAR": bool((lights["specular"] != lights["color"]).any()),
        "ANY_OWN_AMBIENT": bool(lights["ambient"].any()),
    }
    if len(lights) <= _FEW_LIGHTS:
        packed.switches["FEW_LIGHTS"] = True
        for index, light in enumerate(lights):
            packed.switches |= {f"KIND_{index}": int(light["kind"]), f"SHADOW_{index}": int(light["shadow"])}
    if listed < len(lights):
        packed.buffers["light_grid"], uniforms = light_grid(
            lights["position"][listed:], 1 / lights["inverse_range"][listed:]
        )
        packed.uniforms |= uniforms
        packed.switches |= {"LIGHT_GRID": True, "GRID_SLABS": GRID_SLABS}
