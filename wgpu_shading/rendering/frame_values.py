"""What a frame is given, and what it gives back, whether it is rasterised or traced."""

from typing import NamedTuple

import wgpu

from ..scene.lights import Light
from .batching.packed_scene import PackedScene
from .compute_raster.visibility_buffer import VisibilityBuffer
from .output.picture import Picture
from .output.target import Target
from .transparency.fragment_pool import Plan, Report
from .view.view import View


class FrameSetup(NamedTuple):
    """What to draw, and where."""

    scene: PackedScene
    lights: list[Light]
    view: View
    picture: Picture
    target: Target
    plan: Plan


class Drawn(NamedTuple):
    """What there is to learn from a frame, in part still on the GPU."""

    shadow_maps: int
    ray_counts: wgpu.GPUBuffer | None
    fragments: Report | None
    metered_exposure: wgpu.GPUBuffer | None
    traced_rays: int = 0
    progress: float = 1.0
    visibility: VisibilityBuffer | None = None  # what the compute rasteriser found
