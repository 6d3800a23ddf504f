"""A camera's matrices and the fog before it for one frame, and the uniform that wgsl/camera.wgsl reads."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import wgpu

from ...gpu.inputs import Features, ShaderInputs
from ...gpu.pipelines import RenderState
from ...gpu.recorder import Recorder
from ...gpu.structs import Struct
from ...scene.cameras import Size
from ...scene.fog import FOG_MODES, Fog
from ...scene.values import Array
from ...scene.vectors import cross, length, plane_through, translation
from .lens import Lens

DEPTH_FORMAT = "depth32float"
CAMERA = Struct(
    "Camera",
    {
        "clip_from_world": "mat4x4f",
        "eye": "vec4f",
        "depth_plane": "vec4f",
        "size": "vec2f",
        "parallel_eye": "f32",
        "pixel_size": "f32",
        # These share the buffer because kernels have few safe slots: see gpu/quirks/uniform_slots.py.
        "fog_start": "f32",
        "fog_end": "f32",
        "fog_density": "f32",
        "fog_color": "vec3f",
        "fog_exponent": "u32",  # 0 for linear fog
        "is_figure": "f32",
        "winding": "f32",  # −1 for a mirrored view, or else 1
        "origin": "vec3f",
        "pixel_ratio": "f32",  # what multiplies the sizes that are given in pixels
    },
)
_NO_FOG = Fog()


class CameraFeatures(Features):
    multisampled: bool = False
    sample_count: int = 1
    reversed_depth: bool = False
    fog: bool = False
    camera_struct: Struct = CAMERA


def as_stored(radiance: Array) -> Array:
    """Rounded to half floats, so that it is the same whether or not it passes through a texture."""
    return np.minimum(radiance, 65000).astype(np.float16).astype(float)


@dataclass(frozen=True, eq=False)
class View:
    size: Size
    samples: int
    view_from_world: Array
    clip_from_view: Array
    world_from_camera: Array  # rigid, looking along −Z
    reversed_depth: bool
    near: float
    far: float
    origin: Array  # what shaders call the world is shifted by this, so that float32 is precise near the eye
    fog: Fog | None
    is_figure: bool  # framed for the user, or before a plain colour: see wgsl/output/veil.wgsl
    z_up: bool
    lens: Lens | None = None  # if there is one, all the rest is of its pinhole
    pixel_ratio: float = 1.0  # of the finished picture
    aperture: float = 0.0
    focus_distance: float = 1.0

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
        return plane_through(self.eye, self.forward)

    @cached_property
    def mirrored(self) -> bool:
        return bool(cross(self.clip_from_world[0, :3], self.clip_from_world[1, :3]) @ self.forward > 0)

    @cached_property
    def reversed(self) -> "View":
        """The same, with a depth that is greater for what is nearer."""
        if self.reversed_depth:
            return self
        x, y, z, w = self.clip_from_view
        return replace(self, clip_from_view=np.array([x, y, w - z, w]), reversed_depth=True)

    @property
    def finished_size(self) -> Size:
        return (self.lens.places.shape[1], self.lens.places.shape[0]) if self.lens else self.size

    @property
    def pinhole_pixel_ratio(self) -> float:
        return self.pixel_ratio * (self.lens.pixel_ratio if self.lens else 1)

    @property
    def far_blur(self) -> float:
        """The radius in pixels of a point at infinity. At the depth z, it is 1 − focus/z of that."""
        return self.aperture / self.focus_distance * self.clip_from_view[1, 1] * self.size[1] / 4

    @property
    def front_face(self) -> str:
        return "cw" if self.mirrored else "ccw"

    @property
    def farthest_depth(self) -> float:
        return 0.0 if self.reversed_depth else 1.0

    def rays(self, ndc: Array) -> tuple[Array, Array]:
        """For points of the picture: where their rays start, and the step per unit of depth."""
        x, y, _, w = self.clip_from_world @ translation(self.eye)
        across, down = x - ndc[:, :1] * w, y - ndc[:, 1:] * w
        inverse = np.linalg.inv(
            np.stack([across[:, :3], down[:, :3], np.broadcast_to(self.forward, (len(ndc), 3))], axis=1)
        )
        starts = self.eye - inverse[:, :, 0] * across[:, 3:] - inverse[:, :, 1] * down[:, 3:]
        return starts, inverse[:, :, 2]

    def nearest_first(self, formats: tuple[str, ...], depth_format: str = DEPTH_FORMAT) -> RenderState:
        """The state that keeps the nearest surface. Of two as near, the later wins."""
        compare = "greater-equal" if self.reversed_depth else "less-equal"
        state = RenderState(formats, self.samples, front_face=self.front_face)
        return state._replace(depth_format=depth_format, depth_compare=compare, writes_depth=True)

    def target(self, recorder: Recorder, name: str, format: str) -> wgpu.GPUTextureView:
        """A texture of the view's size and sample count, to draw into and to read."""
        return recorder.target(name, self.size, format, self.samples)

    def inputs(
        self,
        recorder: Recorder,
        name: str = "camera",
        *,
        clip_from_world: Array | None = None,
        depth_plane: Array | None = None,
    ) -> ShaderInputs:
        """For wgsl/camera.wgsl. A pass that replaces a matrix or a plane takes a buffer of another `name`."""
        record = self._record
        if clip_from_world is not None or depth_plane is not None:
            record = self._packed(clip_from_world, depth_plane)
        return ShaderInputs((self._features,), (("camera", recorder.upload(name, record)),))

    @cached_property
    def _features(self) -> CameraFeatures:
        return CameraFeatures(self.samples > 1, self.samples, self.reversed_depth, self.fog is not None)

    @cached_property
    def _record(self) -> Array:
        return self._packed(None, None)

    def _packed(self, clip_from_world: Array | None, depth_plane: Array | None) -> Array:
        shift, fog = translation(self.origin), self.fog or _NO_FOG
        fog._check()
        own_clip = self.clip_from_view @ (self.view_from_world @ shift)
        upward = self.clip_from_view[1, :2] @ self.view_from_world[:2, :3]
        return CAMERA.pack(
            clip_from_world=own_clip if clip_from_world is None else clip_from_world @ shift,
            eye=[*(self.eye - self.origin).tolist(), 1] if self.perspective else (*-self.forward, 0),
            depth_plane=(self.depth_plane if depth_plane is None else depth_plane) @ shift,
            size=self.size,
            parallel_eye=2 / length(self.clip_from_world[1, :3]) - self.near,
            pixel_size=2 / (self.size[1] * length(upward)),
            fog_start=fog.start,
            fog_end=fog.end if fog.mode == "linear" else fog.start + 1,
            fog_density=fog.density,
            fog_exponent=FOG_MODES.index(fog.mode),
            origin=self.origin,
            pixel_ratio=self.pinhole_pixel_ratio,
            is_figure=self.is_figure,
            winding=-1 if self.mirrored else 1,
            fog_color=as_stored(fog.color) if self.fog else 0,
        )
