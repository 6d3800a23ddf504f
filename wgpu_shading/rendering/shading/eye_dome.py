"""The depths that eye-dome lighting compares, for wgsl/shading/modes/eye_dome.wgsl."""

from dataclasses import dataclass, replace

import wgpu

from ...gpu.recorder import Recorder, color_attachment, depth_attachment
from ..batching.batches import Batch
from ..batching.packed_scene import PackedScene
from ..raster.draws import Draws
from ..raster.scene_pass import Needs, ScenePass, outline_needs
from ..raster.varyings import POSITION
from ..view.view import DEPTH_FORMAT, View

_NO_POINT = (1e30, 0, 0, 0)


@dataclass(frozen=True)
class _PointDepthPass(ScenePass):
    shader = "shading/point_depths.wgsl"

    def includes(self, batch: Batch) -> bool:
        return batch.eye_dome

    def needs(self, batch: Batch) -> Needs:
        return outline_needs(batch, POSITION)


def draw_point_depths(recorder: Recorder, scene: PackedScene, view: View) -> wgpu.GPUTextureView | None:
    if not scene.has_eye_dome:
        return None
    view = replace(view, samples=1)
    image, depth = (
        view.target(recorder, "point depths", "r32float"),
        view.target(recorder, "depth", DEPTH_FORMAT),
    )
    draws = Draws(
        recorder, scene, _PointDepthPass(), view.nearest_first(("r32float",)), view.inputs(recorder)
    )
    attachments = [color_attachment(image, _NO_POINT)], depth_attachment(depth, view.farthest_depth)
    with recorder.render_pass("eye dome", *attachments) as commands:
        draws.record(commands, view.clip_from_world)
    return image
