"""The cameras that the options ask for, and the flags that ask for a camera."""

import copy

import numpy as np

from ..scene.cameras import Camera, OrthographicCamera, PerspectiveCamera
from ..scene.framing import DEFAULT_AZIMUTH, DEFAULT_ELEVATION, looking_from, with_ground_shadows
from ..scene.scene import Scene
from ..scene.values import Array
from ..scene.vectors import look_rotation, world_from_upright
from .options import Options


def carried_in(posed: Scene, scene: Scene, camera: Camera) -> Camera:
    """A camera that is attached to a node of `scene`, on that node's twin in a deep copy of it."""
    if camera.attached_to is None or posed is scene:
        return camera
    twins = dict(zip((*scene._members, *scene._nodes), (*posed._members, *posed._nodes), strict=False))
    own = copy.copy(camera)
    own.attached_to = twins.get(camera.attached_to, camera.attached_to)
    return own


def _direction(scene: Scene, options: Options, turn: float = 0) -> Array:
    azimuth = DEFAULT_AZIMUTH if options.azimuth is None else options.azimuth
    elevation = DEFAULT_ELEVATION if options.elevation is None else options.elevation
    return world_from_upright(scene.up) @ looking_from(azimuth + turn, elevation)


def turntable(scene: Scene, points: Array, count: int, options: Options) -> list[Camera]:
    """Cameras at even steps around the points, all at the distance that the widest view needs."""
    target = (points.min(axis=0) + points.max(axis=0)) / 2
    fov_y = options.fov or PerspectiveCamera().fov_y
    slope = 0.92 * np.tan(np.radians(fov_y) / 2)
    slopes = np.array([slope * options.size[0] / options.size[1], slope])
    distance = 0.0
    for turn in np.linspace(0, 360, min(count, 72), endpoint=False):
        rotation = look_rotation(_direction(scene, options, turn), world_from_upright(scene.up)[:, 1])
        local = (with_ground_shadows(points, scene, rotation) - target) @ rotation.T
        distance = max(distance, float((np.abs(local[:, :2]) / slopes + 1.02 * local[:, 2:]).max()))
    cameras: list[Camera] = []
    for n in range(count):
        cameras.append(
            PerspectiveCamera(
                target - distance * _direction(scene, options, -360 * n / count), target, fov_y=fov_y
            )
        )
        cameras[-1]._frames_scene = True
    return cameras


def single_view(scene: Scene, points: Array, options: Options) -> Camera:
    """What the options leave open is chosen to show the points."""
    # The options are in the file's coordinates, and `load` may have turned those.
    turn = world_from_upright("z" if (options.up, scene.up) == ("z", "y") else "y")
    position, target, up = (
        None if each is None else each @ turn for each in (options.position, options.target, options.view_up)
    )
    camera = OrthographicCamera() if options.view_height else PerspectiveCamera()
    if isinstance(camera, PerspectiveCamera):
        camera.fov_y = options.fov or camera.fov_y
    if up is not None:
        camera.up = up
    if position is None:
        around = points if target is None else np.concatenate([points, 2 * target - points])
        camera = camera._fitted(scene, around, options.size[0] / options.size[1], _direction(scene, options))
    else:
        camera.position, camera.target = position, (points.min(axis=0) + points.max(axis=0)) / 2
    if target is not None:
        camera.target = target
    if isinstance(camera, OrthographicCamera):
        camera.height = options.view_height
    return camera
