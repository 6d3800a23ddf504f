"""Where to put a camera so that a set of points fills its picture."""

from typing import Protocol

import numpy as np

from .instance import Instance
from .nodes import update_transforms
from .values import Array
from .vectors import box_corners, transform_points

DEFAULT_AZIMUTH, DEFAULT_ELEVATION = 30.0, 20.0

_FILL = 0.88
_MOST_POINTS = 4_000_000


class HasInstances(Protocol):
    """A `Scene`, as far as framing needs it. A scene holds a camera, so a camera cannot import it."""

    @property
    def instances(self) -> tuple[Instance, ...]: ...


def looking_from(azimuth: float = DEFAULT_AZIMUTH, elevation: float = DEFAULT_ELEVATION) -> Array:
    """The way a camera looks from this many degrees to the right of the front, and above level."""
    turn, rise = np.radians([azimuth, elevation])
    return -np.array([np.cos(rise) * np.sin(turn), np.sin(rise), np.cos(rise) * np.cos(turn)])


def outline_points(scene: HasInstances) -> Array:
    """Points that enclose all that is visible: its vertices, or if those are too many its boxes' corners."""
    update_transforms(scene.instances)
    shown = [i for i in scene.instances if i._is_shown() and i.mesh.bounds is not None and not i._is_scenery]
    shown = [
        i for i in shown if i.world_transform[:3, :3].any()
    ] or shown  # files hide a part with a scale of 0
    share = _MOST_POINTS // max(len(shown), 1)
    clouds = []
    for instance in shown:
        points, box = instance.mesh._drawn_positions(), instance.mesh.bounds
        assert box is not None
        clouds.append(
            transform_points(instance.world_transform, points if len(points) <= share else box_corners(*box))
        )
    points = np.concatenate(clouds) if clouds else np.zeros((1, 3))
    return points if (points != points[0]).any() else box_corners(points[0] - 1, points[0] + 1)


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
