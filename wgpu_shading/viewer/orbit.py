"""Orbiting, panning and zooming a camera. Steps are in heights of the picture."""

import copy

import numpy as np

from ..errors import ArgumentError
from ..scene.cameras import Camera, OrthographicCamera, PerspectiveCamera, Size
from ..scene.scene import Scene
from ..scene.values import Array
from ..scene.vectors import look_rotation, transform_points, unit, world_from_upright

Movable = PerspectiveCamera | OrthographicCamera

_RADIANS_PER_HEIGHT = np.pi
# Short of straight up or down, where the picture would spin.
_LEAST_POLAR_ANGLE = 1e-3
_LEVEL = 1e-4  # in radians: a pose in float32 has this little roll, and none is seen


def movable(camera: Camera | None, scene: Scene, size: Size) -> Movable:
    """A copy of the camera to move about, with a position and a target."""
    own, up = _with_target(camera, scene, size), world_from_upright(scene.up)[:, 1]
    right, above, _ = own._view_from_parent()[:3, :3]
    # The `up` of a pose leans as it looks down, and orbiting about that would tip the horizon over.
    if np.allclose(unit(own.up), above, atol=_LEVEL) and abs(right @ up) < _LEVEL < above @ up:
        own.up = up
    return own


def _with_target(camera: Camera | None, scene: Scene, size: Size) -> Movable:
    if camera is None:
        return PerspectiveCamera().framed(scene, size)
    if isinstance(camera, PerspectiveCamera | OrthographicCamera):
        own = copy.copy(camera._completed(scene, size))
        if (node := own.attached_to) is not None:
            up, ends = own._view_from_world()[1, :3], np.array([own.position, own.target])
            (own.position, own.target), own.up = transform_points(node.world_transform, ends), up
            own.attached_to = None
        return own
    if not isinstance(camera, Camera):
        raise ArgumentError(f"camera must be a Camera, not {type(camera).__name__}")
    # A calibrated camera has no target, so the nearest like one looks at the scene's depth.
    pose, lens = np.linalg.inv(camera._view_from_world()), camera._lens(size)
    eye, forward = pose[:3, 3], camera._ray_directions(size, np.zeros(2))
    distance = 0.0 if (bounds := scene.bounds) is None else float(np.linalg.norm(bounds.mean(axis=0) - eye))
    aim = (eye, eye + (distance or 1) * forward, pose[:3, 1])
    if lens[3, 2]:
        return PerspectiveCamera(*aim, fov_y=2 * np.degrees(np.arctan(1 / abs(lens[1, 1]))))
    return OrthographicCamera(*aim, height=2 / abs(lens[1, 1]))


def _aim(camera: Movable) -> tuple[Array, Array]:
    """The target, and the offset from it to the camera."""
    assert camera.position is not None and camera.target is not None
    return camera.target, camera.position - camera.target


def _height_at_target(camera: Movable) -> float:
    if isinstance(camera, OrthographicCamera):
        return camera.height
    return float(2 * np.linalg.norm(_aim(camera)[1]) * np.tan(np.radians(camera.fov_y) / 2))


def orbit(camera: Movable, dx: float, dy: float) -> None:
    """Past a pole, the camera goes on upside down."""
    (target, offset), up = _aim(camera), unit(camera.up)
    right, turn = look_rotation(-offset, up)[0], -dx * _RADIANS_PER_HEIGHT
    polar = np.arccos(np.clip(unit(offset) @ up, -1, 1)) - dy * _RADIANS_PER_HEIGHT
    sine = np.copysign(max(abs(np.sin(polar)), _LEAST_POLAR_ANGLE), np.sin(polar))
    level = np.cos(turn) * np.cross(right, up) + np.sin(turn) * right
    camera.position = target + np.linalg.norm(offset) * unit(sine * level + np.cos(polar) * up)
    if sine < 0:
        camera.up = -camera.up


def pan(camera: Movable, dx: float, dy: float) -> None:
    """What lies at the target's depth follows the pointer."""
    (target, offset), height = _aim(camera), _height_at_target(camera)
    right, up, _ = look_rotation(-offset, camera.up)
    camera.target = target + height * (dy * up - dx * right)
    camera.position = camera.target + offset


def zoom(camera: Movable, factor: float) -> None:
    """Make things `factor` times as large, as far as the numbers allow."""
    target, offset = _aim(camera)
    extent = camera.height if isinstance(camera, OrthographicCamera) else np.linalg.norm(offset)
    if not 1e-9 * np.linalg.norm(target) + 1e-15 < extent / factor < 1e15:
        return
    if isinstance(camera, OrthographicCamera):
        camera.height /= factor
    else:
        camera.position = target + offset / factor
    camera.near = camera.far = None  # planes chosen for the old distance would cut the model


def centre_on(camera: Movable, point: Array) -> None:
    """A parallel view slides there, so that one along an axis stays so. One in perspective turns."""
    if isinstance(camera, OrthographicCamera):
        target, offset = _aim(camera)
        depth = unit(offset) @ (target + offset - point)
        camera.position = point + (depth * unit(offset) if depth > 0 else offset)
    camera.target = point


def look_along(camera: Movable, axis: int) -> None:
    """From the axis's positive side, or from the other if it is there already."""
    (target, offset), toward = _aim(camera), np.eye(3)[axis]
    if unit(offset) @ toward > 0.9999:
        toward = -toward
    if abs(toward @ unit(camera.up)) > 0.9999:
        toward = unit(toward + _LEAST_POLAR_ANGLE * np.eye(3)[2 if axis < 2 else 1])
    camera.position = target + np.linalg.norm(offset) * toward


def other_projection(camera: Movable) -> Movable:
    """A camera that shows what lies at the target's depth at the same size."""
    target, offset = _aim(camera)
    if isinstance(camera, PerspectiveCamera):
        return OrthographicCamera(target + offset, target, camera.up, _height_at_target(camera))
    other = PerspectiveCamera(up=camera.up)
    distance = camera.height / (2 * np.tan(np.radians(other.fov_y) / 2))
    other.position, other.target = target + distance * unit(offset), target
    return other
