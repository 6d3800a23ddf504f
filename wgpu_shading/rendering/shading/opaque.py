"""The opaque pass."""

from collections.abc import Mapping
from dataclasses import dataclass

import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder, color_attachment, depth_attachment
from ..batching.batches import Batch
from ..batching.packed_scene import PackedScene
from ..output.canvas import Canvas
from ..raster.aovs import AOV_VARYINGS, aov_features, cleared_aovs
from ..raster.draws import Draws
from ..raster.scene_pass import Needs, ScenePass
from ..view.view import View
from .illumination import Illumination


class _OpaqueFeatures(Features):
    smooth_cut_out: bool
    sharp_cut_out: bool
    per_sample: bool


@dataclass(frozen=True)
class _OpaquePass(ScenePass):
    illumination: Illumination
    skipped: frozenset[Batch]
    aovs: tuple[str, ...]

    shader = "shading/opaque.wgsl"
    shows_nearest = True

    def includes(self, batch: Batch) -> bool:
        return not batch.blended and self.illumination.covers(batch) and batch not in self.skipped

    def needs(self, batch: Batch) -> Needs:
        needs, multisampled = self.illumination.needs(batch), self.illumination.multisampled
        features = _OpaqueFeatures(
            smooth_cut_out=batch.cuts_out and multisampled,
            sharp_cut_out=batch.cuts_out and not multisampled,
            # A shadow volume's edge is exact for each sample.
            per_sample=multisampled and self.illumination.shadows.on_screen and batch.key.receives,
        )
        inputs = needs.inputs | shader_inputs(features, aov_features(self.aovs, first=1))
        return needs._replace(inputs=inputs, varyings=needs.varyings + AOV_VARYINGS * bool(self.aovs))


def draw_opaque(
    recorder: Recorder,
    scene: PackedScene,
    view: View,
    illumination: Illumination,
    canvas: Canvas,
    frame: ShaderInputs,
    skipped: frozenset[Batch],
    aovs: Mapping[str, wgpu.GPUTextureView],
) -> None:
    colors = [color_attachment(canvas.color, canvas.clear_color), *cleared_aovs(aovs, aovs)]
    state = view.nearest_first(
        tuple(each["view"].texture.format for each in colors), canvas.depth.texture.format
    )
    draws = Draws(
        recorder, scene, _OpaquePass(illumination, skipped, tuple(aovs)), state, frame | canvas.inputs
    )
    with recorder.render_pass(
        "opaque", colors, depth_attachment(canvas.depth, canvas.clear_depth)
    ) as commands:
        draws.record(commands, view.clip_from_world)
