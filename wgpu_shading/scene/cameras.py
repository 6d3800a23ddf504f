"""Cameras."""

import copy
import math
from dataclasses import KW_ONLY
from typing import Any, Self

import numpy as np

from ..errors import ArgumentError, NoSuchAttribute
from . import values
from .framing import HasInstances, fit_orthographic, fit_perspective, looking_from, outline_points
from .rotations import rotation_matrix
from .tracking import Field, Tracked
from .values import Array, optional
from .vectors import look_rotation, translation, unit

Size = tuple[int, int]


class Camera(Tracked):
    """Base of all cameras. In view space a camera looks along −Z, with +Y up."""

    def _view_from_world(self) -> Array:
        raise ArgumentError("use a PerspectiveCamera, OrthographicCamera, OpenCVCamera or MatrixCamera")

    def _lens(self, size: Size) -> Array:
        """A projection matrix whose x, y and w rows are right. The renderer fills in depth."""
        raise NotImplementedError

    def _ray_directions(self, size: Size, ndc: Array) -> Array:
        """The unit directions, in the world, in which these points (..., 2) of the picture are seen."""
        x, y, _, w = self._lens(size)[:, :3]
        rays = np.cross(x - ndc[..., :1] * w, y - ndc[..., 1:] * w)
        rays *= np.sign(rays[..., 2:]) * (1 if w[2] > 0 else -1)
        return unit(rays @ np.linalg.inv(self._view_from_world())[:3, :3].T)

    def _clip_planes(self) -> tuple[float | None, float | None]:
        near, far = vars(self)["near"], vars(self)["far"]
        if near is not None and far is not None and far <= near:
            raise ArgumentError(f"far ({far:g}) must be beyond near ({near:g})")
        return near, far


class LookAtCamera(Camera):
    """A camera at `position` that looks at `target`. Either is chosen to frame the scene if it is None."""

    position: Field[Array | None] = Field(optional(values.point), None)
    target: Field[Array | None] = Field(optional(values.point), None)
    up: Field[Array] = Field(values.direction, (0, 1, 0))

    def __post_init__(self) -> None:
        self._clip_planes()
        if self.position is not None and self.target is not None:
            self._view_from_world()

    def framed(self, scene: HasInstances, size: Size = (1280, 720), direction: Any = None) -> Self:
        """A copy that looks along `direction` and shows the whole scene in a picture of this size.

        By default it keeps its direction, or looks from the front right and a little above.
        """
        if direction is not None:
            direction = values.direction(direction, "direction")
        elif self.position is not None and self.target is not None:
            direction = self.target - self.position
        width, height = values.several(2, values.positive)(size, "size")
        return self._fitted(outline_points(scene), width / height, direction)

    def _fitted(self, points: Array, aspect: float, direction: Array | None) -> Self:
        if direction is None:
            # The default is for +Y up. This frame has `up` for its Y, and faces a Z-up model's −Y side.
            right, ahead, above = look_rotation(-self.up)
            direction = looking_from() @ np.array([right, above, -ahead])
        camera = copy.copy(self)
        camera._fit(points, look_rotation(direction, self.up), aspect)
        return camera

    def _completed(self, scene: HasInstances, size: Size) -> Self:
        """A copy with what was left as None filled in."""
        points = outline_points(scene)
        if self.position is None:
            if self.target is None:
                return self._fitted(points, size[0] / size[1], None)
            points = np.concatenate([points, 2 * self.target - points])
            camera = self._fitted(points, size[0] / size[1], None)
        else:
            camera = copy.copy(self)
        camera.target = (points.min(axis=0) + points.max(axis=0)) / 2 if self.target is None else self.target
        return camera

    def _fit(self, points: Array, rotation: Array, aspect: float) -> None:
        raise NotImplementedError

    def _view_from_world(self) -> Array:
        assert self.position is not None and self.target is not None
        if np.array_equal(self.position, self.target):
            raise ArgumentError("the camera's position and target must differ")
        view = np.eye(4)
        view[:3, :3] = look_rotation(self.target - self.position, self.up)
        return view @ translation(-self.position)


class PerspectiveCamera(LookAtCamera):
    """A pinhole camera with a vertical field of view in degrees. Clip planes of None fit the scene."""

    fov_y: Field[float] = Field(values.number(0, 180, open_ends=True), 40.0)
    near: Field[float | None] = Field(optional(values.positive), None)
    far: Field[float | None] = Field(optional(values.positive), None)

    def _fit(self, points: Array, rotation: Array, aspect: float) -> None:
        slope = math.tan(math.radians(self.fov_y) / 2)
        self.position, self.target = fit_perspective(points, rotation, np.array([slope * aspect, slope]))

    def _lens(self, size: Size) -> Array:
        focal = 1 / math.tan(math.radians(self.fov_y) / 2)
        return np.array([[focal * size[1] / size[0], 0, 0, 0], [0, focal, 0, 0], [0, 0, 0, 0], [0, 0, -1, 0]])


class OrthographicCamera(LookAtCamera):
    """A parallel projection that shows `height` world units. Framing sets `height` too."""

    height: Field[float] = Field(values.positive, 2.0)
    near: Field[float | None] = Field(optional(values.real), None)
    far: Field[float | None] = Field(optional(values.real), None)

    def _fit(self, points: Array, rotation: Array, aspect: float) -> None:
        self.position, self.target, self.height = fit_orthographic(points, rotation, aspect)

    def _lens(self, size: Size) -> Array:
        return np.diag([2 / self.height * size[1] / size[0], 2 / self.height, 0, 1])


def _intrinsics(value: Any, name: str) -> Array:
    k = values.shaped(3, 3)(value, name)
    if k[0, 0] <= 0 or k[1, 1] <= 0 or not np.allclose([k[1, 0], *k[2]], (0, 0, 0, 1)):
        raise ArgumentError(f"{name} must be [[fx, skew, cx], [0, fy, cy], [0, 0, 1]] with fx and fy above 0")
    return k


class OpenCVCamera(Camera):
    """A calibrated camera: the point X lands on pixel K(RX + t), where whole numbers are pixel centres."""

    K: Field[Array] = Field(_intrinsics)
    R: Field[Array] = Field(rotation_matrix, ((1, 0, 0), (0, 1, 0), (0, 0, 1)))
    t: Field[Array] = Field(
        lambda value, name: values.point(values.numeric(value, name).ravel(), name), (0, 0, 0)
    )
    _: KW_ONLY
    near: Field[float | None] = Field(optional(values.positive), None)
    far: Field[float | None] = Field(optional(values.positive), None)

    def _view_from_world(self) -> Array:
        view = translation(self.t)
        view[:3, :3] = self.R
        return np.diag([1, -1, -1, 1]) @ view

    def _lens(self, size: Size) -> Array:
        (fx, skew, cx), (_, fy, cy), _ = self.K
        x = np.array([fx, -skew, size[0] / 2 - cx - 0.5, 0]) * 2 / size[0]
        y = np.array([0, fy, cy + 0.5 - size[1] / 2, 0]) * 2 / size[1]
        return np.array([x, y, [0, 0, 0, 0], [0, 0, -1, 0]])


def _invertible(convert: values.Converter[Array]) -> values.Converter[Array]:
    def checked(value: Any, name: str) -> Array:
        matrix = convert(value, name)
        if np.linalg.det(matrix) == 0:
            raise ArgumentError(f"{name} must be an invertible matrix")
        return matrix

    return checked


class MatrixCamera(Camera):
    """A host's own matrices, for column vectors and WebGPU clip space. Depth may run either way."""

    view: Field[Array] = Field(_invertible(values.affine))
    projection: Field[Array] = Field(_invertible(values.matrix))

    def __post_init__(self) -> None:
        self._lens((1, 1))

    def _view_from_world(self) -> Array:
        return self.view

    def _lens(self, size: Size) -> Array:
        x, y, z, w = self.projection[3]
        if x or y or (z and w):
            raise ArgumentError(
                "projection must end in the row (0, 0, ±1, 0) or (0, 0, 0, 1): "
                "it acts on column vectors, so try its transpose"
            )
        return self.projection


class FrameCamera(MatrixCamera):
    """The camera that a frame was drawn with. `K`, `R` and `t` are as in `OpenCVCamera`."""

    size: Field[Size] = Field(lambda value, name: tuple(value))

    @property
    def R(self) -> Array:
        _, up, back = unit(self.view[:3, :3])
        forward = back if self.projection[3, 2] > 0 else -back
        return np.array([np.cross(-up, forward), -up, forward])

    @property
    def t(self) -> Array:
        return -self.R @ np.linalg.inv(self.view)[:3, 3]

    @property
    def K(self) -> Array:
        if not self.projection[3, 2]:
            raise NoSuchAttribute("a parallel projection has no K: use the camera's view and projection")
        width, height = self.size
        to_pixels = np.array([[width, 0, 0, width - 1], [0, -height, 0, height - 1], [0, 0, 0, 2]])
        intrinsics = (to_pixels @ self.projection @ self.view)[:, :3] @ self.R.T
        return np.triu(intrinsics / intrinsics[2, 2])
