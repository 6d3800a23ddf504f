"""A camera worked out for one frame: its matrices, its clip planes and the origin of float32 space."""

import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..gpu.structs import Struct
from ..scene.cameras import Camera, LookAtCamera, MatrixCamera, PerspectiveCamera, Size
from ..scene.scene import FOG_MODES, Fog, Scene
from ..scene.values import Array
from ..scene.vectors import dot, translation, unit
from .boxes import Boxes
from .packed_scene import PackedScene

FRAME = Struct(
    "Frame",
    {
        "clip_from_world": "mat4x4f",
        "camera_from_world": "mat4x4f",
        "eye": "vec4f",
        "depth_plane": "vec4f",
        "background": "vec4f",
        "size": "vec2f",
        "exposure": "f32",
        "listed_lights": "u32",
        "ambient": "vec3f",
        "grid_words": "u32",
        "grid_corner": "vec3f",
        "fog_start": "f32",
        "grid_scale": "vec3f",
        "fog_end": "f32",
        "fog_color": "vec3f",
        "fog_density": "f32",
        "studio": "vec3f",
        "parallel_eye": "f32",
    },
)
_DEFAULT_CAMERA = PerspectiveCamera()


@dataclass(frozen=True)
class View:
    size: Size
    view_from_world: Array
    clip_from_view: Array
    world_from_camera: Array  # rigid, looking along −Z
    reversed_depth: bool
    near: float
    far: float
    origin: Array

    @property
    def eye(self) -> Array:
        return self.world_from_camera[:3, 3]

    @property
    def forward(self) -> Array:
        return -self.world_from_camera[:3, 2]

    @property
    def perspective(self) -> bool:
        return bool(self.clip_from_view[3, 2])

    @cached_property
    def clip_from_world(self) -> Array:
        return self.clip_from_view @ self.view_from_world

    @cached_property
    def depth_plane(self) -> Array:
        return np.append(self.forward, -self.forward @ self.eye)

    @cached_property
    def mirrored(self) -> bool:
        return bool(np.linalg.det(np.vstack([self.clip_from_world[:2, :3], self.forward])) > 0)

    @property
    def nearer(self) -> str:
        """The depth comparison that passes what is nearer, or as near."""
        return "greater-equal" if self.reversed_depth else "less-equal"

    @property
    def farthest_depth(self) -> float:
        return 0.0 if self.reversed_depth else 1.0

    def with_depth_row(self, row: Array) -> "View":
        """This view with standard depth, where `row` gives clip z from a world position."""
        projection = self.clip_from_view.copy()
        projection[2] = row @ np.linalg.inv(self.view_from_world)
        return replace(self, clip_from_view=projection, reversed_depth=False)

    def rays(self, ndc: Array) -> tuple[Array, Array]:
        """For points of the picture: where their rays start, and the step per unit of depth."""
        x, y, _, w = self.clip_from_world @ translation(self.eye)
        across, down = x - ndc[:, :1] * w, y - ndc[:, 1:] * w
        inverse = np.linalg.inv(
            np.stack([across[:, :3], down[:, :3], np.broadcast_to(self.forward, (len(ndc), 3))], axis=1)
        )
        starts = self.eye - inverse[:, :, 0] * across[:, 3:] - inverse[:, :, 1] * down[:, 3:]
        return starts, inverse[:, :, 2]

    def uniforms(self) -> dict[str, Any]:
        shift = translation(self.origin)
        return {
            "clip_from_world": self.clip_from_view @ (self.view_from_world @ shift),
            "camera_from_world": self.world_from_camera.T,  # only its rotation is used
            "eye": (*(self.eye - self.origin), 1) if self.perspective else (*-self.forward, 0),
            "depth_plane": self.depth_plane @ shift,
            "size": self.size,
            "parallel_eye": 2 / np.linalg.norm(self.clip_from_world[1, :3]) - self.near,
        }


def as_stored(radiance: Array) -> Array:
    """Rounded to half floats, so that it is the same whether or not it passes through a texture."""
    return np.minimum(radiance, 65000).astype(np.float16).astype(float)


def fog_settings(fog: Fog | None) -> tuple[dict[str, Any], dict[str, Any]]:
    """The switches and the members of `FRAME`."""
    if fog is None:
        return {}, {}
    fog._check()
    end = fog.end if fog.mode == "linear" else fog.start + 1
    uniforms = {
        "fog_color": as_stored(fog.color),
        "fog_start": fog.start,
        "fog_end": end,
        "fog_density": fog.density,
    }
    return {"FOG": True, "FOG_EXPONENT": FOG_MODES.index(fog.mode)}, uniforms


def _nearest_scale(packed: PackedScene, eye: Array) -> float:
    """The distance within which one whole instance lies: the scale of the finest thing in view."""
    boxes = packed.instances.boxes
    offsets = boxes.centres - eye
    return float((np.sqrt(dot(offsets, offsets)) + packed.per_shape("radii", boxes.radii)).min()) or 1.0


def _origin(packed: PackedScene, eye: Array, scale: float) -> Array:
    """A point near the camera, on a coarse grid so that transforms seldom need uploading again."""
    low, high = packed.per_shape("bounds", packed.instances.boxes.bounds)
    cell = 2.0 ** np.ceil(np.log2(8 * min(scale, float(np.linalg.norm(high - low)) or scale)))
    return np.round(np.clip(eye, low, high) / cell) * cell


def _fitted_planes(
    camera: Camera, boxes: Boxes, plane: Array, scale: float, perspective: bool
) -> tuple[float, float]:
    near, far = camera._clip_planes()
    nearest, farthest = (1.0, 2.0)
    if len(boxes):
        low, high = boxes.spans(plane[None])
        nearest, farthest = float(low.min()), float(high.max())
    margin = 0.01 * (farthest - nearest) + 1e-5 * abs(farthest) or 1.0
    if near is None:
        near = max(0.9 * nearest, 1e-4 * scale) if perspective else max(nearest - margin, 0.0)
        if far is not None and near >= far:
            near = far / 2 if perspective else far - margin
    if far is None:
        far = max(farthest, near) + margin + 0.01 * abs(near) * perspective
    return near, far


def warn_of_fitted_planes(camera: Camera | None) -> None:
    """For a frame that is tested against depths from elsewhere."""
    if not isinstance(camera, MatrixCamera) and (camera is None or None in camera._clip_planes()):
        warnings.warn(
            "the clip planes are fitted to this scene alone, so its depths do not match those in `depth`: "
            "give the camera near and far, or use a MatrixCamera",
            stacklevel=3,
        )


def _depth_row(near: float, far: float, perspective: bool, reversed_depth: bool) -> Array:
    at_zero, at_one = (far, near) if reversed_depth else (near, far)
    scale = (at_one if perspective else 1) / (at_one - at_zero)
    return np.array([0, 0, -scale, -scale * at_zero])


def resolve_view(
    scene: Scene, camera: Camera | None, packed: PackedScene, size: Size, standard_depth: bool
) -> View:
    chosen = camera or scene.camera or _DEFAULT_CAMERA
    version = (chosen._version, size, standard_depth, packed.shape_version)
    return packed.cache.get("view", lambda: _resolved(scene, chosen, packed, size, standard_depth), version)


def _resolved(scene: Scene, camera: Camera, packed: PackedScene, size: Size, standard_depth: bool) -> View:
    """Depth is reversed, for its precision, unless the host's depth buffer or matrices say otherwise."""
    if isinstance(camera, LookAtCamera) and (camera.position is None or camera.target is None):
        camera = camera._completed(scene, size)
    view_from_world, projection = camera._view_from_world(), camera._lens(size).astype(float)
    perspective = bool(projection[3, 2])
    world_from_camera = np.linalg.inv(view_from_world)
    world_from_camera[:3, :3] = unit(world_from_camera[:3, :3].T).T * (
        1,
        1,
        -1 if projection[3, 2] > 0 else 1,
    )
    eye, forward = world_from_camera[:3, 3], -world_from_camera[:3, 2]

    boxes = packed.instances.boxes
    scale = _nearest_scale(packed, eye) if len(boxes) else 1.0
    if isinstance(camera, MatrixCamera):
        reversed_depth = bool(projection[2, 3 if perspective else 2] > 0)
        # Clip z and w are linear in the distance along the view axis.
        (z0, z1), (w0, w1) = (projection @ view_from_world)[2:] @ np.array([[*eye, 1], [*forward, 0]]).T
        ends = [-z0 / z1 if z1 else np.inf, (w0 - z0) / (z1 - w1) if z1 != w1 else np.inf]
        near, far = ends[::-1] if reversed_depth else ends
        far = far if far > near else np.inf
    else:
        reversed_depth = not standard_depth
        near, far = _fitted_planes(camera, boxes, np.append(forward, -forward @ eye), scale, perspective)
        projection[2] = _depth_row(near, far, perspective, reversed_depth)
    origin = _origin(packed, eye, scale) if len(boxes) else eye
    return View(size, view_from_world, projection, world_from_camera, reversed_depth, near, far, origin)
