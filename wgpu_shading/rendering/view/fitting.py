"""Fits a camera to a scene: what was left to be chosen, the clip planes, and the origin of float32 space."""

import math
import warnings
from dataclasses import replace

import numpy as np

from ...gpu.caches import Kept
from ...scene.cameras import Camera, FrameCamera, LookAtCamera, MatrixCamera, OpenCVCamera, Size
from ...scene.depth_range import depth_row, fitted_planes, nearest_scale
from ...scene.scene import Scene
from ...scene.values import Array
from ...scene.vectors import length, plane_through, unit
from ..batching.packed_scene import PackedScene
from .lens import Lens, lens_of
from .view import View


def _origin(packed: PackedScene, eye: Array, scale: float) -> Array:
    """A point near the camera, on a coarse grid so that transforms seldom need uploading again."""
    low, high = packed.per_shape("bounds", packed.instances.boxes.bounds)
    cell = 2.0 ** math.ceil(math.log2(8 * min(scale, length(high - low) or scale)))
    return np.rint(np.minimum(np.maximum(eye, low), high) / cell) * cell


def warn_of_fitted_planes(camera: Camera) -> None:
    """For a frame that is tested against depths from elsewhere."""
    if not isinstance(camera, MatrixCamera) and None in camera._clip_planes():
        warnings.warn(
            "the clip planes are fitted to this scene alone, so its depths do not match those in `depth`: "
            "give the camera near and far, or use a MatrixCamera, such as camera.matrices(scene, size)",
            stacklevel=3,
        )


def _warn_if_flipped(packed: PackedScene, projection: Array, view_from_world: Array, ahead: Array) -> None:
    """OpenCV's cameras look along +Z with Y down, and OpenGL's along −Z with Y up."""
    scenery = np.repeat([b.key.scenery for b in packed.batches], [b.count for b in packed.batches])
    boxes = packed.instances.boxes.take(~scenery.astype(bool))

    def sees_any(side: int) -> bool:
        in_view = boxes.in_view(projection @ np.diag([1, side, side, 1]) @ view_from_world)
        return bool((in_view & (boxes.spans(side * ahead[None])[1][0] > 0)).any())

    if not sees_any(1) and sees_any(-1):
        warnings.warn(
            "the camera faces away from everything in the scene. If its pose is in the other convention "
            "(OpenCV's looks along +Z, OpenGL's along −Z), negate the second and third rows of its "
            "world-to-camera matrix",
            stacklevel=2,
        )


def _pinhole_of(camera: Camera, lens: Lens) -> OpenCVCamera:
    if isinstance(camera, OpenCVCamera):
        return replace(camera, K=lens.intrinsics, distortion=None)
    assert isinstance(camera, FrameCamera)
    near, far = camera._clip_planes()
    return OpenCVCamera(
        lens.intrinsics, camera.R, camera.t, near=near, far=far, attached_to=camera.attached_to
    )


def fit_view(
    kept: Kept[View],
    scene: Scene,
    camera: Camera,
    packed: PackedScene,
    size: Size,
    samples: int,
    standard_depth: bool = False,
    pixel_ratio: float = 1.0,
) -> View:
    # Framing takes in the shadows on a catcher.
    lights = [getattr(light, "_version", 0) for light in scene.lights] if packed.has_catcher else None
    version: tuple[object, ...] = (
        camera._version,
        size,
        samples,
        standard_depth,
        packed.shape_version,
        scene.fog and (scene.fog, scene.fog._version),
        lights,
    )
    pose = camera.attached_to and camera.attached_to.world_transform.tobytes()
    version += (isinstance(scene.background, np.ndarray), scene.up, pose, pixel_ratio, scene._covered_share())
    return kept.get(
        version, lambda: _fitted(scene, camera, packed, size, samples, standard_depth, pixel_ratio)
    )


def _fitted(
    scene: Scene,
    camera: Camera,
    packed: PackedScene,
    size: Size,
    samples: int,
    standard_depth: bool,
    pixel_ratio: float,
) -> View:
    """Depth is reversed, for its precision, unless the host's depth buffer or matrices say otherwise."""
    camera, lens = camera._completed(scene, size), None
    if packed.is_on_top and isinstance(camera, FrameCamera):  # whose planes were fitted without these
        camera = camera._around(packed.instances.boxes)
    if (distortion := camera._distortion()) is not None:
        lens = lens_of(*distortion, size)
        camera, size = _pinhole_of(camera, lens), lens.size
    view_from_world, projection = camera._view_from_world(), camera._lens(size).astype(float)
    perspective = bool(projection[3, 2])
    world_from_camera = np.linalg.inv(view_from_world)
    facing = (1, 1, -1 if projection[3, 2] > 0 else 1)
    world_from_camera[:3, :3] = unit(world_from_camera[:3, :3].T).T * facing
    eye, forward = world_from_camera[:3, 3], -world_from_camera[:3, 2]

    boxes = packed.instances.boxes
    scale = nearest_scale(boxes, packed.per_shape("radii", boxes.radii), eye)
    if isinstance(camera, MatrixCamera):
        reversed_depth = bool(projection[2, 3 if perspective else 2] > 0)
        # Clip z and w are linear in the distance along the view axis.
        (z0, z1), (w0, w1) = (projection @ view_from_world)[2:] @ np.array([[*eye, 1], [*forward, 0]]).T
        ends = [-z0 / z1 if z1 else np.inf, (w0 - z0) / (z1 - w1) if z1 != w1 else np.inf]
        near, far = ends[::-1] if reversed_depth else ends
        far = far if far > near else np.inf
    else:
        reversed_depth = not standard_depth
        near, far = fitted_planes(
            camera._clip_planes(), boxes, plane_through(eye, forward), scale, perspective
        )
        projection[2] = depth_row(near, far, perspective, reversed_depth)
    if not (isinstance(camera, LookAtCamera) or packed.is_on_top):
        _warn_if_flipped(packed, projection, view_from_world, plane_through(eye, forward))
    origin = _origin(packed, eye, scale) if len(boxes) else eye
    return View(
        size,
        samples,
        view_from_world,
        projection,
        world_from_camera,
        reversed_depth,
        near,
        far,
        origin,
        scene.fog,
        is_figure=camera._frames_scene or isinstance(scene.background, np.ndarray),
        z_up=scene.up == "z",
        lens=lens,
        pixel_ratio=pixel_ratio,
        aperture=0.0 if packed.is_on_top else camera._thin_lens()[0],
        focus_distance=camera._thin_lens()[1],
    )
