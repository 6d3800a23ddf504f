"""A scene's lights sorted by kind, and placed in the world."""

import itertools
from typing import Any, NamedTuple

import numpy as np

from ...errors import ArgumentError
from ...gpu.caches import Kept
from ...limits import MAX_LIGHTS, MAX_SHADOW_LIGHTS
from ...scene.lights import (
    DirectionalLight,
    EnvironmentLight,
    Light,
    PlacedLight,
    SpotLight,
    soft_studio_lights,
    studio_lights,
)
from ...scene.nodes import SceneNode
from ...scene.shadows import RayShadow, ShadowVolume
from ...scene.values import Array
from ...scene.vectors import unit
from ..batching.packed_scene import PackedScene
from ..view.view import View

_DEFAULT_RIG, _SOFT_RIG = studio_lights(), soft_studio_lights()
_ZERO, _IDENTITY = np.zeros(3), np.eye(4)
# Lights of these kinds differ only in colour, so those that cast are summed into one, and so are the others.
_SUMMED_KINDS = ("ambient", "studio")


class WorldLight(NamedTuple):
    light: Light
    color: Array  # times its intensity
    position: Array
    direction: Array
    members: dict[str, Any]  # the rest of its record

    @property
    def range(self) -> float | None:
        return getattr(self.light, "range", None)

    @property
    def cutoff(self) -> float:
        return getattr(self.light, "cutoff", 180.0)

    @property
    def half_axes(self) -> Array:
        """A rectangle's half width and half height, or zeros."""
        return np.array([self.members.get(name, _ZERO) for name in ("half_width", "half_height")])

    @property
    def radius(self) -> float:
        """How far the light's edge is from its centre; as a slope for a directional light."""
        if "half_width" in self.members:
            return float(np.linalg.norm(self.half_axes.sum(axis=0)))
        size = getattr(self.light.shadow, "light_size", 0.0)
        if not isinstance(self.light, DirectionalLight):
            return size / 2
        if size > 90:
            raise ArgumentError(f"a directional light's light_size is in degrees, at most 90, not {size:g}")
        return float(np.tan(np.radians(size) / 2))

    def source(self, origin: Array) -> Array:
        """The light's position, or the direction toward it, in homogeneous coordinates."""
        if isinstance(self.light, DirectionalLight):
            return np.append(-self.direction, 0)
        return np.append(self.position - origin, 1)


def _in_world(light: Light, world_from_camera: Array, z_up: bool) -> WorldLight:
    position, direction = getattr(light, "position", _ZERO), getattr(light, "direction", _ZERO)
    if isinstance(light, SpotLight):
        light._check()
    parent, pose = getattr(light, "attached_to", "camera"), _IDENTITY
    if parent is not None:
        pose = parent.world_transform if isinstance(parent, SceneNode) else world_from_camera
        position = pose[:3, :3] @ position + pose[:3, 3]
        if direction is not _ZERO and not (direction := pose[:3, :3] @ direction).any():
            raise ArgumentError("a light is attached to an instance whose transform flattens its direction")
    direction = direction if direction is _ZERO else unit(direction)
    members = light._record(pose[:3, :3]) | {"z_up": z_up}
    return WorldLight(light, light.color * light.intensity, position, direction, members)


def _summed(worlds: list[WorldLight]) -> list[WorldLight]:
    groups = ([w for w in worlds if (w.light.shadow is not None) == casts] for casts in (True, False))
    return [group[0]._replace(color=np.sum([w.color for w in group], axis=0)) for group in groups if group]


def _check_count(name: str, count: int, limit: int | None) -> None:
    if limit is not None and count > limit:
        raise ArgumentError(f"the scene has {count:,} {name}; the limit is {limit:,}")


class LightSet:
    def __init__(self, lights: list[Light], view: View, clipped: bool) -> None:
        shown = [light for light in lights if not light._is_hidden()]
        self.placed = sum(isinstance(light, PlacedLight) for light in shown)
        _check_count("lights", self.placed, MAX_LIGHTS)
        _check_count("lights that cast shadows", sum(x.shadow is not None for x in lights), MAX_SHADOW_LIGHTS)
        worlds = [_in_world(light, view.world_from_camera, view.z_up) for light in shown]
        self.kinds: dict[str, list[WorldLight]] = {}
        for world in sorted(worlds, key=lambda w: (w.light._kind != "punctual", w.light._kind)):
            self.kinds.setdefault(world.light._kind, []).append(world)
        for kind, members in self.kinds.items():
            _check_count(f"{kind} lights", len(members), members[0].light._most)
        summed = {kind: _summed(self.kinds[kind]) for kind in _SUMMED_KINDS if kind in self.kinds}
        self.kinds |= summed
        others = sorted(worlds, key=lambda world: not isinstance(world.light, PlacedLight))
        worlds = [*itertools.chain(*summed.values()), *(w for w in others if w.light._kind not in summed)]
        casting = {world.light: world for world in worlds if world.light.shadow is not None}.values()
        # A volume is made of whole triangles. Rays give the same hard edge for those that a plane has cut.
        by_rays = (RayShadow, ShadowVolume) if clipped else RayShadow
        self.ray_shadowed = [world for world in casting if isinstance(world.light.shadow, by_rays)]
        self.raster_shadowed = [world for world in casting if not isinstance(world.light.shadow, by_rays)]
        self.backdrops = [x for x in shown if isinstance(x, EnvironmentLight) and x.background]
        self.any_wide = not self.kinds.keys() <= {"punctual", "ambient"}
        self.any_infinite = self.placed < len(shown)
        self.packed: dict[object, Kept[Any]] = {}


def world_lights(
    kept: Kept[LightSet], lights: list[Light], view: View, scene: PackedScene, traced: bool
) -> LightSet:
    """The very same set until the lights, or what they are attached to, change."""
    lights = lights or (_SOFT_RIG if traced or scene.has_catcher else _DEFAULT_RIG)
    if strangers := [light for light in lights if not (isinstance(light, Light) and light._kind)]:
        raise ArgumentError(f"scene.lights must hold only lights, not {type(strangers[0]).__name__}")
    parents = {
        getattr(light, "attached_to", "camera" if light._kind == "studio" else None) for light in lights
    }
    poses = {
        p: (p.world_transform.tobytes(), p._is_shown())
        if isinstance(p, SceneNode)
        else view.world_from_camera.tobytes()
        for p in parents - {None}
    }
    clipped, shadows = scene.has_clipped, [x.shadow._version for x in lights if x.shadow]
    version = ([light._version for light in lights], shadows, poses, clipped, view.z_up)
    return kept.get(version, lambda: LightSet(lights, view, clipped))
