"""Draws only the depth of some batches."""

from collections.abc import Callable
from dataclasses import dataclass

import wgpu

from ...gpu.recorder import Recorder, depth_attachment
from ..batching.batches import Batch
from ..batching.packed_scene import PackedScene
from ..view.view import View
from .draws import Draws
from .scene_pass import Needs, ScenePass, outline_needs


@dataclass(frozen=True)
class _DepthPass(ScenePass):
    takes: Callable[[Batch], bool]

    shader = "raster/depth.wgsl"
    shows_nearest = True

    def includes(self, batch: Batch) -> bool:
        return self.takes(batch)

    def needs(self, batch: Batch) -> Needs:
        return outline_needs(batch)


def draw_depth(
    recorder: Recorder,
    scene: PackedScene,
    view: View,
    takes: Callable[[Batch], bool],
    depth: wgpu.GPUTextureView,
    clear: bool = True,
) -> None:
    state = view.nearest_first((), depth.texture.format)
    draws = Draws(recorder, scene, _DepthPass(takes), state, view.inputs(recorder))
    attachment = depth_attachment(depth, view.farthest_depth if clear else None)
    with recorder.render_pass("depth", [], attachment) as commands:
        draws.record(commands, view.clip_from_world)
