"""What the stages of a frame are given, and what they hand on."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import wgpu

from ..gpu.readback import read_words
from ..gpu.timer import PassTimer
from ..scene.cameras import Camera
from ..scene.scene import Scene
from ..scene.tracing import Tracing
from ..scene.values import Array
from .batching.packed_scene import PackedScene
from .compute_raster.visibility_buffer import VisibilityBuffer
from .lighting.generality import LightingHistory
from .output.canvas import Canvas
from .output.picture import Picture
from .output.resolve import Resolve
from .output.target import Target
from .stats import PassTimes, Stats
from .transparency.fragment_pool import Plan, Report
from .view.view import View
from .view_state import ViewState


class FrameSetup(NamedTuple):
    """What to draw, how, and where."""

    source: Scene
    camera: Camera
    scene: PackedScene
    view: View
    state: ViewState
    history: LightingHistory
    picture: Picture
    target: Target
    plan: Plan
    tracing: Tracing | None
    draft: bool
    shades: bool  # if not, it has only the outputs that describe the nearest surface

    @property
    def matrices(self) -> tuple[Array, Array, Array | None]:
        """The finished picture's view and projection, and the coefficients of its distortion."""
        view, projection = self.view.view_from_world, self.view.clip_from_view
        if (distortion := self.camera._distortion()) is None:
            return view, projection, None
        return view, np.vstack([self.camera._lens(self.target.size)[:2], projection[2:]]), distortion[1]


class Shaded(NamedTuple):
    """A frame's light as the rasteriser or the path tracer leaves it, in layers that are yet to be joined."""

    view: View
    canvas: Canvas | None
    resolve: Resolve
    composite: Callable[[Resolve], Report | None]  # draws all the layers into a resolve's target
    surfaces: wgpu.GPUTextureView | None = None  # their radiance with nothing behind, if one texture has it
    # Draws one of `TERMS`, premultiplied. It overwrites the layers, so it must follow `composite`.
    term: Callable[[str], wgpu.GPUTextureView] | None = None


class Drawn(NamedTuple):
    """What there is to learn from a frame. Some is still on the GPU, and is read only when asked for."""

    stats: Stats = Stats()
    ray_counts: wgpu.GPUBuffer | None = None
    fragments: Report | None = None
    exposure: float | wgpu.GPUBuffer = 1.0
    visibility: VisibilityBuffer | None = None
    fragments_on_top: Report | None = None
    has_aovs: bool = False  # whether they were written along with the colour
    timer: PassTimer | None = None
    read_tally: Callable[[wgpu.GPUDevice], dict[str, Any]] = lambda _: {}  # a traced picture's

    def read_exposure(self, device: wgpu.GPUDevice) -> float:
        if isinstance(self.exposure, wgpu.GPUBuffer):
            return float(read_words(device, self.exposure).view(np.float32)[0]) or 1.0
        return self.exposure

    def read_unfinished_rays(self, device: wgpu.GPUDevice) -> int:
        return 0 if self.ray_counts is None else int(read_words(device, self.ray_counts)[0])

    def read_stats(self, device: wgpu.GPUDevice) -> Stats:
        pass_ms = PassTimes(self.timer.milliseconds() if self.timer else {})
        stats = replace(self.stats, pass_ms=pass_ms, unfinished_rays=self.read_unfinished_rays(device))
        stats = replace(stats, **self.read_tally(device))
        if self.fragments is None:
            return stats
        usage = self.fragments.wait(device)
        stats = replace(stats, fragments=usage.fragments, fragment_capacity=usage.capacity)
        return replace(stats, tiles=len(usage.tiles), overflow=usage.overflow, too_deep=usage.too_deep)
