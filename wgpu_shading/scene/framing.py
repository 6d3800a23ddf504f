"""Where to put a camera so that a set of points fills its picture."""

from typing import Protocol

import numpy as np

from .instance import Instance
from .lights import DirectionalLight, Light, PlacedLight, soft_studio_lights
from .materials import ShadowCatcher
from .nodes import SceneNode, update_transforms
from .values import Array
from .vectors import box_corners, transform_points, unit, world_from_upright

DEFAULT_AZIMUTH, DEFAULT_ELEVATION = 30.0, 20.0

_FILL = 0.88
_MOST_POINTS = 4_000_000
# In sizes of the scene. A low sun's shadow would leave the model a speck.
_LONGEST_SHADOW = 1.5
_PENUMBRA = 0.15


class HasInstances(Protocol):
    """A `Scene`, as far as framing needs it. A scene holds a camera, so a camera cannot import it."""

    @property
    def instances(self) -> tuple[Instance, ...]: ...

    @property
    def lights(self) -> list[Light]: ...

    @property
    def up(self) -> str: ...

    def _covered_share(self) -> float: ...


def looking_from(azimuth: float = DEFAULT_AZIMUTH, elevation: float = DEFAULT_ELEVATION) -> Array:
    """The way a camera looks from this many degrees to the right of the front, and above level."""
    turn, rise = np.radians([azimuth, elevation])
    return -np.array([np.cos(rise) * np.sin(turn), np.sin(rise), np.cos(rise) * np.cos(turn)])


def outline_points(scene: HasInstances) -> Array:
    """Points that enclose all that is visible: its vertices, or if those are too many its boxes' corners."""
    update_transforms(scene.instances)
    shown = [i for i in scene.instances if i._is_shown() and i.mesh.bounds is not None and not i._is_scenery]
    shown = [i for i in shown if not i.on_top] or shown  # a gizmo must not move the view that it marks
    shown = [
        i for i in shown if i.world_transform[:3, :3].any()
    ] or shown  # files hide a part with a scale of 0
    share = _MOST_POINTS // max(len(shown), 1)
    clouds = [transform_points(instance.world_transform, instance._hull(share)) for instance in shown]
    points = np.concatenate(clouds) if any(map(len, clouds)) else np.zeros((1, 3))
    return points if (points != points[0]).any() else box_corners(points[0] - 1, points[0] + 1)


def with_ground_shadows(points: Array, scene: HasInstances, rotation: Array) -> Array:
    """The points, and where their shadows fall on a ground that catches them, for a camera so turned."""
    grounds = [i for i in scene.instances if i._is_ground and i._is_shown()]
    turn = world_from_upright(scene.up)
    if not (heights := [i.position @ turn[:, 1] for i in grounds if isinstance(i.material, ShadowCatcher)]):
        return points
    points = points @ turn
    some = np.concatenate([points[:: len(points) // 2000 + 1], points[points.argmax(axis=0)]])
    rises = np.maximum(some[:, 1:2] - heights[0], 0)
    feet, longest = some - rises * (0, 1, 0), _LONGEST_SHADOW * np.linalg.norm(np.ptp(points, axis=0))
    shadows = [feet]
    for light in scene.lights or soft_studio_lights():
        if getattr(light, "shadow", None) and (way := _way_from(light, some @ turn.T, rotation)) is not None:
            way = way @ turn
            run = np.linalg.norm(way[:, ::2], axis=1, keepdims=True)
            length = np.minimum(rises * run / np.maximum(-way[:, 1:2], 1e-30), longest) * (way[:, 1:2] < 0)
            shadows.append(feet + unit(way * (1, 0, 1)) * length)
    # Room for the penumbra, and for what the surrounding light leaves around the feet.
    margins = _PENUMBRA * np.minimum(rises, np.ptp(points[:, ::2], axis=0).mean())
    sides = np.array([(1, 0, 0), (-1, 0, 0), (0, 0, 1), (0, 0, -1)])
    return (
        np.concatenate([points, *(shadow + margins * side for shadow in shadows for side in sides)]) @ turn.T
    )


def _way_from(light: Light, points: Array, rotation: Array) -> Array | None:
    """The way that its light travels at the points, if it has one."""
    parent, to_world = getattr(light, "attached_to", None), np.eye(4)
    if isinstance(parent, SceneNode):
        to_world = parent.world_transform
    elif parent == "camera":
        to_world[:3, :3] = rotation.T
    if isinstance(light, DirectionalLight):
        return np.broadcast_to(to_world[:3, :3] @ light.direction, points.shape)
    if isinstance(light, PlacedLight) and parent != "camera":
        return points - transform_points(to_world, light.position[None])  # type: ignore[attr-defined]
    return None


def fit_perspective(points: Array, rotation: Array, slopes: Array) -> tuple[Array, Array]:
    """The position and target of a camera whose half-angles have these tangents."""
    x, y, z = rotation @ (points - points[0]).T
    eye, distances = np.zeros(3), []
    for axis, (across, slope) in enumerate(zip((x, y), slopes * _FILL, strict=True)):
        # Push the frustum's two opposite planes in until they touch.
        high, low = (across + slope * z).max(), (across - slope * z).min()
        eye[axis] = (high + low) / 2
        distances.append((high - low) / (2 * slope))
    eye[2] = max(*distances, z.max() + 0.05 * np.ptp(z))
    for axis, across in enumerate((x, y)):  # centre the picture along the axis that has room to spare
        for _ in range(3):
            seen = (across - eye[axis]) / (eye[2] - z)
            high, low = seen.argmax(), seen.argmin()
            eye[axis] += (seen[high] + seen[low]) / (1 / (eye[2] - z[high]) + 1 / (eye[2] - z[low]))
    target = np.array([eye[0], eye[1], (z.min() + z.max()) / 2])
    return points[0] + eye @ rotation, points[0] + target @ rotation


def fit_orthographic(points: Array, rotation: Array, aspect: float) -> tuple[Array, Array, float]:
    """The position, target and height of an orthographic camera."""
    local = rotation @ (points - points[0]).T
    low, high = local.min(axis=1), local.max(axis=1)
    extent = high - low
    target = points[0] + (low + high) / 2 @ rotation
    height = max(extent[1], extent[0] / aspect, 1e-3 * extent[2]) / _FILL
    return target + rotation[2] * 2 * np.linalg.norm(extent), target, height
