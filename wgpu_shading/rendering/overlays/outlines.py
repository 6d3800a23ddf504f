"""Lines of one width around the instances that have an `outline`."""

import math
from dataclasses import dataclass, replace

import numpy as np
import wgpu

from ...gpu.inputs import Features, shader_inputs
from ...gpu.pipelines import RenderState
from ...gpu.recorder import Recorder, color_attachment, depth_attachment
from ...outputs import OUTPUTS
from ...scene.boxes import Rectangle
from ..batching.batches import Batch
from ..batching.packed_scene import PackedScene
from ..output.distortion import distort_light
from ..output.target import RADIANCE_FORMAT, Target
from ..raster.aovs import draw_aovs
from ..raster.draws import Draws
from ..raster.scene_pass import Needs, ScenePass, outline_needs
from ..raster.varyings import CENTROID, POSITION
from ..view.view import DEPTH_FORMAT, View

_WIDTH = 2.5  # in pixels
_MASK_FORMATS = RADIANCE_FORMAT, "r8unorm"


class _OutlineFeatures(Features):
    along_rows: bool


@dataclass(frozen=True)
class _MaskPass(ScenePass):
    colors: tuple[tuple[tuple[float, ...], wgpu.GPUBuffer], ...]
    shader = "overlays/outline_mask.wgsl"

    def includes(self, batch: Batch) -> bool:
        return batch.key.outline is not None

    def needs(self, batch: Batch) -> Needs:
        color = next(buffer for color, buffer in self.colors if color == batch.key.outline)
        # Clipping finds each sample by the position's derivatives, which a centroid's are not.
        needs = outline_needs(batch, POSITION if batch.clipped else POSITION._replace(interpolation=CENTROID))
        return needs._replace(inputs=shader_inputs(outline_color=color))


def _hides(batch: Batch) -> bool:
    return not (batch.key.outline or batch.blended or batch.is_ink)


def _draw_masks(recorder: Recorder, scene: PackedScene, view: View) -> list[wgpu.GPUTextureView]:
    occluders = recorder.target("outline's occluders", view.size, OUTPUTS["depth"].format)
    draw_aovs(recorder, scene, view, {"depth": occluders}, takes=_hides)
    view = replace(view, samples=4)
    colors = dict.fromkeys(batch.key.outline for batch in scene.batches if batch.key.outline)
    drawing = _MaskPass(tuple((c, recorder.constant(np.array([*c, 1], np.float32))) for c in colors))
    inputs = view.inputs(recorder) | shader_inputs(occluders=occluders)
    draws = Draws(recorder, scene, drawing, view.nearest_first(_MASK_FORMATS), inputs)
    masks = [recorder.target("outline's mask", view.size, format) for format in _MASK_FORMATS]
    attachments = [
        color_attachment(view.target(recorder, "outline's mask", format), (0, 0, 0, 0))
        | {"resolve_target": mask}
        for format, mask in zip(_MASK_FORMATS, masks, strict=True)
    ]
    depth = depth_attachment(view.target(recorder, "depth", DEPTH_FORMAT), view.farthest_depth)
    with recorder.render_pass("outline", attachments, depth) as commands:
        draws.record(commands, view.clip_from_world)
    return [
        distort_light(recorder, mask, view=view, name=mask.texture.format) if view.lens else mask
        for mask in masks
    ]


def _reach(scene: PackedScene, view: View, margin: int) -> Rectangle:
    """The part of the picture that can have an outline."""
    outlined = [batch for batch in scene.batches if batch.key.outline]
    if view.lens or not all(batch.solid for batch in outlined):  # points and lines reach beyond their boxes
        return 0, 0, *view.finished_size
    rows = np.concatenate([np.arange(batch.first, batch.first + batch.count) for batch in outlined])
    return scene.instances.boxes.take(rows).rectangle(view.clip_from_world, view.size, margin)


def draw_outlines(recorder: Recorder, scene: PackedScene, view: View, target: Target) -> None:
    width = _WIDTH * view.pixel_ratio
    within = _reach(scene, view, steps := math.ceil(width + 0.5))
    if not all(within[2:]):
        return
    mask, seen = _draw_masks(recorder, scene, view)
    rows = recorder.target("outline's rows", target.size, "rg16float")
    inputs = shader_inputs(
        target.features, width=recorder.constant(np.array([width, steps, 0, 0], np.float32)), mask=mask
    )
    with recorder.render_pass("outline", [color_attachment(rows, (0, 0, 0, 0))]) as commands:
        own = shader_inputs(_OutlineFeatures(along_rows=True))
        recorder.use(commands, "overlays/outline.wgsl", inputs | own, RenderState((rows.texture.format,)))
        commands.set_scissor_rect(*within)
        commands.draw(3)
    with recorder.render_pass("outline", [color_attachment(target.color)]) as commands:
        own = shader_inputs(_OutlineFeatures(along_rows=False), rows=rows, seen=seen)
        recorder.use(commands, "overlays/outline.wgsl", inputs | own, target.blending)
        commands.set_scissor_rect(*within)
        commands.draw(3)
