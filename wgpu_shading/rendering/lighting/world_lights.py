"""A scene's lights sorted by kind, and placed in the world."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import ArgumentError
from ...limits import MAX_AREA_LIGHTS, MAX_ENVIRONMENT_LIGHTS, MAX_LIGHTS, MAX_SHADOW_LIGHTS
from ...scene.lights import (
    AmbientLight,
    AreaLight,
    DirectionalLight,
    EnvironmentLight,
    Light,
    PlacedLight,
    PointLight,
    SpotLight,
    StudioLight,
    soft_studio_lights,
    studio_lights,
)
from ...scene.nodes import SceneNode
from ...scene.shadows import RayShadow, ShadowVolume
from ...scene.values import Array
from ...scene.vectors import look_rotation, unit
from ..batching.packed_scene import PackedScene

_KINDS = (AmbientLight, DirectionalLight, PointLight, SpotLight, AreaLight, EnvironmentLight, StudioLight)
_DEFAULT_RIG, _SOFT_RIG = studio_lights(), soft_studio_lights()
_ZERO = np.zeros(3)


class WorldLight(NamedTuple):
    light: PlacedLight
    position: Array
    direction: Array
    half_axes: Array | None  # an area light's half width and half height

    @property
    def range(self) -> float | None:
        return self.light.range if isinstance(self.light, PointLight | SpotLight) else None

    @property
    def cutoff(self) -> float:
        return self.light.cutoff if isinstance(self.light, SpotLight) else 180.0


def _in_world(light: PlacedLight, world_from_camera: Array) -> WorldLight:
    position = light.position if isinstance(light, PointLight | SpotLight | AreaLight) else _ZERO
    direction = light.direction if isinstance(light, DirectionalLight | SpotLight | AreaLight) else _ZERO
    up = light.up if isinstance(light, AreaLight) else _ZERO
    if isinstance(light, SpotLight):
        light._check()
    if light.attached_to is not None:
        parent = (
            light.attached_to.world_transform
            if isinstance(light.attached_to, SceneNode)
            else world_from_camera
        )
        position, direction, up = (parent[:3, :3] @ vector for vector in (position, direction, up))
        position = position + parent[:3, 3]
        if not isinstance(light, PointLight) and not direction.any():
            raise ArgumentError("a light is attached to an instance whose transform flattens its direction")
    half_axes = (
        look_rotation(direction, up)[:2] * light.size[:, None] / 2 if isinstance(light, AreaLight) else None
    )
    return WorldLight(light, position, direction if direction is _ZERO else unit(direction), half_axes)


def first_casting(lights: Sequence[Light]) -> Light | None:
    return next((light for light in lights if light.shadow is not None), None)


class LightSet:
    def __init__(self, lights: list[Light], world_from_camera: Array, clipped: bool) -> None:
        self.ambients = [light for light in lights if isinstance(light, AmbientLight)]
        self.studios = [light for light in lights if isinstance(light, StudioLight)]
        self.environments = [light for light in lights if isinstance(light, EnvironmentLight)]
        placed = [light for light in lights if isinstance(light, PlacedLight) and not light._is_hidden()]
        for name, count, limit in (
            ("lights", len(placed), MAX_LIGHTS),
            ("area lights", sum(isinstance(light, AreaLight) for light in placed), MAX_AREA_LIGHTS),
            ("environment lights", len(self.environments), MAX_ENVIRONMENT_LIGHTS),
            (
                "lights that cast shadows",
                sum(light.shadow is not None for light in lights),
                MAX_SHADOW_LIGHTS,
            ),
        ):
            if count > limit:
                raise ArgumentError(f"the scene has {count:,} {name}; the limit is {limit:,}")
        self.placed = [_in_world(light, world_from_camera) for light in placed]
        self.casting: dict[Light, WorldLight] = {
            world.light: world for world in self.placed if world.light.shadow is not None
        }
        # One shadow serves all the ambient lights that cast, and one all the studio lights.
        summed = [first for group in (self.ambients, self.studios) if (first := first_casting(group))]
        others = (*self.casting, *self.environments)
        # A volume is made of whole triangles. Rays give the same hard edge for those that a plane has cut.
        techniques = (RayShadow, ShadowVolume) if clipped else RayShadow
        self.traced = [
            light for light in dict.fromkeys((*summed, *others)) if isinstance(light.shadow, techniques)
        ]


def world_lights(
    scene_lights: list[Light], world_from_camera: Array, scene: PackedScene, traced: bool = False
) -> LightSet:
    """The very same set until the lights, or what they are attached to, change."""
    lights = scene_lights or (_SOFT_RIG if traced or scene.has_catcher else _DEFAULT_RIG)
    if strangers := [light for light in lights if not isinstance(light, _KINDS)]:
        raise ArgumentError(f"scene.lights must hold only lights, not {type(strangers[0]).__name__}")
    parents = {light.attached_to for light in lights if isinstance(light, PlacedLight)} - {None}
    poses = {
        p: (p.world_transform.tobytes(), p._is_shown())
        if isinstance(p, SceneNode)
        else world_from_camera.tobytes()
        for p in parents
    }
    clipped = len(scene.clip_planes) > 0
    version = ([light._version for light in lights], poses, clipped)
    return scene.cache.get("lights", lambda: LightSet(lights, world_from_camera, clipped), version)
