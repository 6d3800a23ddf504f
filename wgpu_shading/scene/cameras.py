"""Cameras."""

import copy
import math
from dataclasses import KW_ONLY
from typing import Any, Self

import numpy as np

from ..errors import ArgumentError, NoSuchAttribute
from . import values
from .boxes import Boxes
from .depth_range import boxes_of, depth_row, fitted_planes, nearest_scale
from .distortion import coefficients, distorted, undistorted
from .framing import (
    HasInstances,
    fit_orthographic,
    fit_perspective,
    looking_from,
    outline_points,
    with_ground_shadows,
)
from .nodes import SceneNode
from .rotations import rotation_matrix
from .tracking import Field, Tracked
from .values import Array, optional
from .vectors import length, look_rotation, plane_through, translation, unit, world_from_upright

Size = tuple[int, int]
_Y_UP = tuple([0, 1, 0])  # noqa: C409 (no equal tuple of the caller's can be this very one)


class Camera(Tracked):
    """The base of all cameras.

    Use a `PerspectiveCamera`, an `OrthographicCamera`, an `OpenCVCamera` or a `MatrixCamera`. Give it to
    `render`, or assign it to `Scene.camera`. With no camera at all, the whole scene is framed. In its own
    view space, a camera looks along −Z with +Y up.

    Args:
        attached_to: A `Node` or `Instance` that carries the camera, whose pose is then in that one's space.
            The node's scale moves the camera, but does not change its lens. The default, None, is the world.

    Examples:
        >>> import wgpu_shading as ws
        >>> scene = ws.Scene()
        >>> scene.camera = ws.PerspectiveCamera((0, 1, 5), (0, 0, 0))
        >>> isinstance(scene.camera, ws.Camera)
        True
    """

    _: KW_ONLY
    attached_to: Field[SceneNode | None] = Field(
        optional(values.instance_of(SceneNode, "a Node or an Instance")), None
    )

    _frames_scene = False  # whether its place was chosen to show the whole scene

    def matrices(self, scene: HasInstances, size: Size) -> "MatrixCamera":
        """Work out the matrices that `Renderer.encode` draws with, so that your own pass can use them too.

        Depth runs from 0 at the near plane to 1 at the far one, as it does in your `depth` texture, unless
        this camera's own matrices say otherwise. Give the result to `encode` in place of this camera.

        Args:
            scene: The `Scene`, to which all that the camera leaves open is fitted. Give the camera `near`
                and `far` if your own geometry reaches beyond it.
            size: The picture's (width, height) in pixels.

        Returns:
            A `MatrixCamera`. It also has `K`, `R`, `t` and `distortion`, as a frame's camera does.

        Examples:
            >>> import wgpu_shading as ws
            >>> drawn = ws.PerspectiveCamera().matrices(ws.load("model.glb"), (640, 480))
            >>> clip_from_world = drawn.projection @ drawn.view
        """
        if not hasattr(scene, "instances"):
            raise ArgumentError(f"scene must be a Scene, not {type(scene).__name__}")
        width, height = values.several(2, values.number(1))(size, "size").astype(int).tolist()
        camera, size = self._completed(scene, (width, height)), (width, height)
        view, projection = camera._view_from_world(), camera._lens(size).astype(float)
        if not isinstance(camera, MatrixCamera):
            boxes, perspective = boxes_of(scene.instances), bool(projection[3, 2])
            scale = nearest_scale(boxes, boxes.radii(), np.linalg.inv(view)[:3, 3])
            near, far = fitted_planes(camera._clip_planes(), boxes, -view[2], scale, perspective)
            projection[2] = depth_row(near, far, perspective, reversed_depth=False)
        drawn = FrameCamera(view, projection, size, (camera._distortion() or (None, None))[1])
        drawn._aperture_and_focus, drawn._frames_scene = camera._thin_lens(), camera._frames_scene
        return drawn

    def _view_from_world(self) -> Array:
        if self.attached_to is None:
            return self._view_from_parent()
        pose = self.attached_to.world_transform @ np.linalg.inv(view := self._view_from_parent())
        if np.linalg.matrix_rank(pose[:3, :3]) < 3:
            raise ArgumentError("the camera is attached to a node whose transform flattens it")
        rigid = np.eye(4)
        rigid[:3, :3] = look_rotation(-pose[:3, 2], pose[:3, 1])
        # A `MatrixCamera`'s own view may scale or mirror.
        rigid[:3] *= np.linalg.norm(view[:3, :3], axis=1)[:, None]
        rigid[0] *= np.sign(np.linalg.det(view))
        return rigid @ translation(-pose[:3, 3])

    def _completed(self, scene: HasInstances, size: Size) -> Self:
        """With all that is left to the scene filled in. It is a copy if there is any."""
        return self

    def _distortion(self) -> tuple[Array, Array] | None:
        """`K` and the coefficients, if its lens distorts."""
        return None

    def _thin_lens(self) -> tuple[float, float]:
        """Its aperture and the distance of its focus, once it is completed."""
        return 0.0, 1.0

    def _view_from_parent(self) -> Array:
        raise ArgumentError("use a PerspectiveCamera, OrthographicCamera, OpenCVCamera or MatrixCamera")

    def _lens(self, size: Size) -> Array:
        """A projection matrix whose x, y and w rows are right. The renderer fills in depth."""
        raise NotImplementedError

    def _ray_directions(self, size: Size, ndc: Array) -> Array:
        """The unit directions, in the world, in which these points (..., 2) of the picture are seen."""
        if (lens := self._distortion()) is not None:
            (intrinsics, given), scale = lens, np.array(size) * (0.5, -0.5)
            pixels = (ndc + np.array([1, -1])) * scale - 0.5 - intrinsics[:2, 2]
            seen = undistorted(pixels @ np.linalg.inv(intrinsics[:2, :2]).T, given)
            ndc = (seen @ intrinsics[:2, :2].T + intrinsics[:2, 2] + 0.5) / scale - (1, -1)
        x, y, _, w = self._lens(size)[:, :3]
        rays = np.cross(x - ndc[..., :1] * w, y - ndc[..., 1:] * w)
        rays *= np.sign(rays[..., 2:]) * (1 if w[2] > 0 else -1)
        return unit(rays @ np.linalg.inv(self._view_from_world())[:3, :3].T)

    def _clip_planes(self) -> tuple[float | None, float | None]:
        near, far = vars(self)["near"], vars(self)["far"]
        if near is not None and far is not None and far <= near:
            raise ArgumentError(f"far ({far:g}) must be beyond near ({near:g})")
        return near, far


class _UpField(Field[Array]):
    """It notes a (0, 1, 0) that was given, since the default gives way to the scene's own up."""

    def __set__(self, instance: Any, value: Any) -> None:
        super().__set__(instance, value)
        vars(instance).pop("_insists_on_y", None)
        if (
            value is not self.default
            and value is not self.converted_default
            and instance.up.tolist() == [0, 1, 0]
        ):
            vars(instance)["_insists_on_y"] = True


class LookAtCamera(Camera):
    """A camera at `position` that looks at `target`. Either is chosen to frame the scene if it is None."""

    position: Field[Array | None] = Field(optional(values.point), None)
    target: Field[Array | None] = Field(optional(values.point), None)
    up: Field[Array] = _UpField(values.direction, _Y_UP)

    def __post_init__(self) -> None:
        self._clip_planes()
        if self.position is not None and self.target is not None:
            self._view_from_parent()

    def framed(self, scene: HasInstances, size: Size = (1280, 720), direction: Any = None) -> Self:
        """Make a copy of this camera that shows the whole scene.

        Args:
            scene: The `Scene`. What is hidden does not count, and nor does the extent of a ground.
            size: The picture's (width, height) in pixels, of which only the ratio matters. The default is
                (1280, 720).
            direction: The way that the copy looks, as (x, y, z). With the default, None, it keeps this
                camera's direction. If that has none yet, it looks from the front right and a little above.

        Returns:
            A camera of the same kind, with a new `position` and `target`, and if orthographic a new `height`.

        Examples:
            >>> import wgpu_shading as ws
            >>> scene = ws.Scene()
            >>> ball = scene.add(ws.shapes.sphere(), position=(5, 0, 0))
            >>> side = ws.PerspectiveCamera(fov_y=30).framed(scene, (640, 480), direction=(-1, 0, 0))
            >>> round(float(side.target[0]), 3)
            5.0
        """
        if direction is not None:
            direction = values.direction(direction, "direction")
        elif self.position is not None and self.target is not None:
            direction = -self._view_from_world()[2, :3] if self.attached_to else self.target - self.position
        width, height = values.several(2, values.positive)(size, "size")
        return self._fitted(scene, outline_points(scene), width / height, direction)

    def _fitted(self, scene: HasInstances, points: Array, aspect: float, direction: Array | None) -> Self:
        camera = copy.copy(self._upright_in(scene))
        camera.attached_to = None
        if direction is None:
            # The default is for +Y up. This frame has `up` for its Y, and faces a Z-up model's −Y side.
            right, ahead, above = look_rotation(-camera.up)
            direction = looking_from() @ np.array([right, above, -ahead])
        rotation = look_rotation(direction, camera.up)
        camera._frames_scene = True
        covered = scene._covered_share()
        camera._fit(with_ground_shadows(points, scene, rotation), rotation, aspect * (1 - covered))
        if covered:  # by colour bars, on the right
            assert camera.position is not None and camera.target is not None
            x, _, _, w = camera._lens((1, 1)) @ (1, 0, -length(camera.target - camera.position), 1)
            shift = rotation[0] * (covered * aspect * w / x)
            camera.position, camera.target = camera.position + shift, camera.target + shift
        return camera

    def _upright_in(self, scene: HasInstances) -> Self:
        vars(self)["_derived"] = scene.up  # for a controller, which knows no scene
        if (up := self._up_as_drawn()) is self.up:
            return self
        camera = copy.copy(self)
        camera.up = up
        return camera

    def _up_as_drawn(self) -> Array:
        """In the scene that it was last used for."""
        axis = vars(self).get("_derived", "y")
        if axis == "y" or "_insists_on_y" in vars(self) or self.up.tolist() != [0, 1, 0]:
            return self.up
        return world_from_upright(axis)[:, 1]

    def _completed(self, scene: HasInstances, size: Size) -> Self:
        if self.position is not None and self.target is not None:
            return self._upright_in(scene)
        if self.attached_to is not None:
            raise ArgumentError("a camera that is attached to a node needs a position and a target")
        points = outline_points(scene)
        if self.position is None:
            if self.target is None:
                return self._fitted(scene, points, size[0] / size[1], None)
            points = np.concatenate([points, 2 * self.target - points])
            camera = self._fitted(scene, points, size[0] / size[1], None)
        else:
            camera = copy.copy(self._upright_in(scene))
        camera.target = (points.min(axis=0) + points.max(axis=0)) / 2 if self.target is None else self.target
        return camera

    def _fit(self, points: Array, rotation: Array, aspect: float) -> None:
        raise NotImplementedError

    def _view_from_parent(self) -> Array:
        assert self.position is not None and self.target is not None
        if not length(forward := self.target - self.position):
            raise ArgumentError("the camera's position and target must differ")
        rotation = look_rotation(forward, self.up)
        view = translation(rotation @ -self.position)
        view[:3, :3] = rotation
        return view


class PerspectiveCamera(LookAtCamera):
    """A camera in whose picture far things are smaller: a pinhole, or with an `aperture` a thin lens.

    Args:
        position: Where it is, as (x, y, z). The default, None, backs away until the whole scene fits.
        target: The point in the middle of the picture. The default, None, is the middle of the scene.
        up: The direction that is up in the picture. The default is (0, 1, 0), or +Z in a scene with that up.
        fov_y: The angle from the picture's bottom to its top, in degrees, between 0 and 180. The default is
            40. The horizontal angle follows from the picture's size.
        near: The distance along the view before which nothing is drawn, in world units. The default, None,
            fits the scene.
        far: The distance beyond which nothing is drawn. The default, None, fits the scene.
        aperture: The lens's diameter in world units, which blurs what is out of focus. The outputs that
            describe the nearest surface stay sharp. The default is 0.
        focus_distance: How far along the view things are sharp. The default, None, is the target's distance.
        attached_to: A `Node` or `Instance` that carries it: see `Camera`. The default is None.

    Raises:
        ArgumentError: `position` equals `target`, or `far` is not beyond `near`.

    Examples:
        >>> import wgpu_shading as ws
        >>> camera = ws.PerspectiveCamera(position=(3, 2, 5), target=(0, 0, 0), fov_y=30)
        >>> camera.position = (0, 2, 6)
    """

    fov_y: Field[float] = Field(values.number(0, 180, open_ends=True), 40.0)
    near: Field[float | None] = Field(optional(values.positive), None)
    far: Field[float | None] = Field(optional(values.positive), None)
    _: KW_ONLY
    aperture: Field[float] = Field(values.non_negative, 0.0)
    focus_distance: Field[float | None] = Field(optional(values.positive), None)

    def _thin_lens(self) -> tuple[float, float]:
        assert self.position is not None and self.target is not None
        return self.aperture, self.focus_distance or length(self.target - self.position)

    def _fit(self, points: Array, rotation: Array, aspect: float) -> None:
        slope = math.tan(math.radians(self.fov_y) / 2)
        self.position, self.target = fit_perspective(points, rotation, np.array([slope * aspect, slope]))

    def _lens(self, size: Size) -> Array:
        focal = 1 / math.tan(math.radians(self.fov_y) / 2)
        return np.array([[focal * size[1] / size[0], 0, 0, 0], [0, focal, 0, 0], [0, 0, 0, 0], [0, 0, -1, 0]])


class OrthographicCamera(LookAtCamera):
    """A camera with a parallel projection, in whose picture size does not depend on distance.

    Args:
        position: Where it is, as (x, y, z). The default, None, frames the whole scene, and sets `height` too.
        target: The point in the middle of the picture. The default, None, is the middle of the scene.
        up: The direction that is up in the picture. The default is (0, 1, 0), or +Z in a scene with that up.
        height: How much the picture shows from its bottom to its top, in world units. The default is 2. The
            width follows from the picture's size.
        near: The distance along the view before which nothing is drawn, in world units. It may be negative.
            The default, None, fits the scene.
        far: The distance beyond which nothing is drawn. The default, None, fits the scene.
        attached_to: A `Node` or `Instance` that carries it: see `Camera`. The default is None.

    Raises:
        ArgumentError: `position` equals `target`, or `far` is not beyond `near`.

    Examples:
        >>> import wgpu_shading as ws
        >>> plan = ws.OrthographicCamera((0, 10, 0), (0, 0, 0), up=(0, 0, -1), height=8)
    """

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
    """A calibrated camera in OpenCV's convention, for pictures that must line up with photographs.

    The world point X lands on the pixel K(RX + t), divided by its third coordinate. The camera looks along
    its +Z, with x to the right and y down. Whole numbers are the centres of pixels.

    Args:
        K: The intrinsic matrix [[fx, skew, cx], [0, fy, cy], [0, 0, 1]], in pixels of the picture that you
            draw.
        R: The 3×3 rotation from the world to the camera. The default is the identity.
        t: The translation from the world to the camera, in world units. The default is (0, 0, 0).
        near: The depth before which nothing is drawn, in world units. The default, None, fits the scene.
        far: The depth beyond which nothing is drawn. The default, None, fits the scene.
        distortion: OpenCV's 4, 5, 8, 12 or 14 coefficients, which start (k1, k2, p1, p2, k3). They bend every
            output as `cv2.projectPoints` says, but leave a background picture as it is. The frame then takes
            about three times as long. The default is None, for a pinhole.
        attached_to: A `Node` or `Instance` that carries it: see `Camera`. The default is None.

    Raises:
        ArgumentError: `K` does not have that form, or `R` is not a rotation.

    Examples:
        >>> import wgpu_shading as ws
        >>> K = [[500, 0, 319.5], [0, 500, 239.5], [0, 0, 1]]  # for 640×480 pixels
        >>> camera = ws.OpenCVCamera(K, R=[[1, 0, 0], [0, -1, 0], [0, 0, -1]], t=(0, 0, 5))
    """

    K: Field[Array] = Field(_intrinsics)
    R: Field[Array] = Field(rotation_matrix, ((1, 0, 0), (0, 1, 0), (0, 0, 1)))
    t: Field[Array] = Field(
        lambda value, name: values.point(values.numeric(value, name).ravel(), name), (0, 0, 0)
    )
    _: KW_ONLY
    near: Field[float | None] = Field(optional(values.positive), None)
    far: Field[float | None] = Field(optional(values.positive), None)
    distortion: Field[Array | None] = Field(coefficients, None)

    def _distortion(self) -> tuple[Array, Array] | None:
        return None if self.distortion is None or not self.distortion.any() else (self.K, self.distortion)

    def _view_from_parent(self) -> Array:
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
    """A camera made of your own view and projection matrices, to match another renderer's.

    Both act on column vectors. A frame's `camera` is one of these, which also has OpenCV's `R` and `t`, and
    in perspective its `K`.

    Args:
        view: The 4×4 matrix from the world to view space.
        projection: The 4×4 matrix from view space to WebGPU's clip space, where depth runs between 0 and 1.
            It may run either way: reversed depth is detected.
        attached_to: A `Node` or `Instance` that carries it: see `Camera`. The default is None.

    Raises:
        ArgumentError: A matrix has no inverse, or seems to be transposed.

    Examples:
        >>> import numpy as np
        >>> import wgpu_shading as ws
        >>> view = np.eye(4)
        >>> view[2, 3] = -5  # the camera is at z = 5
        >>> camera = ws.MatrixCamera(view, np.diag([0.5, 0.5, -0.1, 1]))  # 4 by 4 units, and 10 deep
    """

    view: Field[Array] = Field(_invertible(values.affine))
    projection: Field[Array] = Field(_invertible(values.matrix))

    def __post_init__(self) -> None:
        self._lens((1, 1))

    def _view_from_parent(self) -> Array:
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
    """The camera that a frame was drawn with. `K`, `R`, `t` and `distortion` are as in `OpenCVCamera`."""

    size: Field[Size] = Field(lambda value, name: tuple(value))
    distortion: Field[Array | None] = Field(coefficients, None)

    _aperture_and_focus = (0.0, 1.0)

    def _distortion(self) -> tuple[Array, Array] | None:
        return None if self.distortion is None else (self.K, self.distortion)

    def _thin_lens(self) -> tuple[float, float]:
        return self._aperture_and_focus

    def _completed(self, scene: HasInstances, size: Size) -> Self:
        """Its matrices show the same at any size, so `K` must follow that."""
        if size == self.size:
            return self
        camera = copy.copy(self)
        camera.size = size
        return camera

    def _clip_planes(self) -> tuple[float | None, float | None]:
        """In perspective, for a view that does not scale."""
        slope, offset = self.projection[2, 2:].tolist()
        near, *far = sorted(abs(offset / each) for each in (slope, slope - self.projection[3, 2]) if each)
        return near, far[0] if far else None

    def _around(self, boxes: Boxes) -> Self:
        """A copy whose near and far planes are fitted to these."""
        view, perspective = self._view_from_world(), bool(self.projection[3, 2])
        world_from_view = np.linalg.inv(view)
        eye, forward = world_from_view[:3, 3], unit(view[2, :3]) * (1 if self.projection[3, 2] > 0 else -1)
        plane, scale = plane_through(eye, forward), nearest_scale(boxes, boxes.radii(), eye)
        near, far = fitted_planes((None, None), boxes, plane, scale, perspective)
        *_, slope, offset = depth_row(near, far, perspective, reversed_depth=True)
        # Its matrices may scale, so that w is some multiple of the depth, or of 1.
        w = self.projection[3] @ view @ np.append(forward, 1 - perspective)
        row = w * (np.array([0, 0, 0, offset]) - slope * plane) @ world_from_view
        camera = copy.copy(self)
        camera.projection = np.vstack([self.projection[:2], row, self.projection[3]])
        return camera

    def _pixels_of(self, points: Array) -> Array:
        """Whole numbers are pixels' centres. What lies behind the camera is NaN."""
        matrix = (self.projection @ self.view)[[0, 1, 3]]
        clips = points @ matrix[:, :3].T + matrix[:, 3]
        ndc = clips[:, :2] / np.where(clips[:, 2:] > 0, clips[:, 2:], np.nan)
        pixels = (ndc * (0.5, -0.5) + 0.5) * self.size - 0.5
        if self.distortion is None:
            return pixels
        focal, centre = self.K[:2, :2], self.K[:2, 2]
        return distorted((pixels - centre) @ np.linalg.inv(focal).T, self.distortion) @ focal.T + centre

    @property
    def R(self) -> Array:
        """The 3×3 rotation from the world to a camera that looks along +Z, with y down."""
        _, up, back = unit(self.view[:3, :3])
        forward = back if self.projection[3, 2] > 0 else -back
        return np.array([np.cross(-up, forward), -up, forward])

    @property
    def t(self) -> Array:
        """The translation that follows `R`, in world units."""
        return -self.R @ np.linalg.inv(self.view)[:3, 3]

    @property
    def K(self) -> Array:
        """The 3×3 intrinsic matrix, in pixels of the frame. A parallel projection has none."""
        if not self.projection[3, 2]:
            raise NoSuchAttribute("a parallel projection has no K: use the camera's view and projection")
        width, height = self.size
        to_pixels = np.array([[width, 0, 0, width - 1], [0, -height, 0, height - 1], [0, 0, 0, 2]])
        intrinsics = (to_pixels @ self.projection @ self.view)[:, :3] @ self.R.T
        return np.triu(intrinsics / intrinsics[2, 2])
