"""Shades what the compute rasteriser finds: each surface once in a pixel."""

import itertools
from dataclasses import replace
from typing import NamedTuple

import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder, Textures, color_attachment, depth_attachment
from ..batching.batches import Batch
from ..batching.packed_scene import PackedScene
from ..compute_raster.choice import Projection, batches_for_compute
from ..compute_raster.visibility_buffer import VisibilityBuffer, list_buffer, rasterise_view, reversed_camera
from ..geometry.streams import VertexFeatures
from ..lighting.punctual import LEAST_FOR_GRID
from ..lighting.world_lights import LightSet
from ..output.canvas import RADIANCE, Canvas, SampleFormat
from ..output.resolve import DeferredFeatures
from ..shadows.shadows import Shadows
from ..view.view import View
from .illumination import Illumination

# What shading may need with many lights, or with both shadows and textures. Otherwise the default 16 will do.
_MOST_TEXTURES = 20
_FIND_TILE = 128, 16  # the pixels of a workgroup of wgsl/compute_raster/find.wgsl


class _ShadeFeatures(Features):
    many_materials: bool
    blended: bool = False
    blended_caster: bool = False


class _FindFeatures(Features):
    occluders: bool


class DeferredSurfaces(NamedTuple):
    visibility: VisibilityBuffer
    inputs: ShaderInputs  # for colors.wgsl and samples.wgsl in wgsl/compute_raster/

    def merge(self, recorder: Recorder, view: View, canvas: Canvas, frame: ShaderInputs) -> None:
        """Draw them into the canvas, with their depths."""
        inputs = frame | canvas.inputs | RADIANCE.reading | self.inputs
        colors, depth = [color_attachment(canvas.color)], depth_attachment(canvas.depth)
        with recorder.render_pass("dense shading", colors, depth) as commands:
            recorder.use(commands, "compute_raster/merge.wgsl", inputs, canvas.state(view))
            commands.set_scissor_rect(*self.visibility.rectangle)
            commands.draw(3)


def has_spare_textures(recorder: Recorder) -> bool:
    """Whether a shader can bind those of any lights, and the visibility buffer too."""
    return recorder.limits["max-sampled-textures-per-shader-stage"] >= _MOST_TEXTURES


def choose_deferred(
    recorder: Recorder, scene: PackedScene, view: View, lights: LightSet, shadows: Shadows
) -> frozenset[Batch]:
    """Stencil shadows and wireframes need the very depths that the hardware gives a surface."""
    if shadows.on_screen or scene.has_wireframe:
        return frozenset()

    def takes(batch: Batch) -> bool:
        crowded = lights.placed >= LEAST_FOR_GRID or bool(
            shadows.rasterised.shadow_count and batch.textures.textures
        )
        can_light = batch.key.shading != "gouraud" and (has_spare_textures(recorder) or not crowded)
        return can_light or not batch.lit

    return batches_for_compute(recorder, scene, Projection.of(view), takes)


def _vertex_features(batch: Batch, shadows: Shadows) -> VertexFeatures:
    vertex = batch.vertex_features(material=True, lit=batch.lit)
    return replace(
        vertex, sagittas=batch.key.receives and shadows.rasterised.shadow_count > 0 and not vertex.flat
    )


def _shading_inputs(
    recorder: Recorder, scene: PackedScene, batch: Batch, illumination: Illumination
) -> ShaderInputs:
    table, shadows = scene.materials[batch.key.kind.model], illumination.shadows
    own = shader_inputs(
        _vertex_features(batch, shadows),
        _ShadeFeatures(batch.many_materials),
        materials=table.readable(recorder) if batch.many_materials else None,
        shared_material=table.row_as_uniform(batch.material),
    )
    lights = illumination.lights | illumination.terms | (shadows if batch.key.receives else Shadows()).inputs
    return lights | scene.material_inputs(recorder, batch) | own


def _results(recorder: Recorder, view: View, samples: SampleFormat) -> ShaderInputs:
    """Textures for wgsl/compute_raster/colors.wgsl, in which no sample is won yet."""

    def make() -> tuple[wgpu.GPUTextureView, wgpu.GPUTextureView]:
        usage = Textures.RENDER_ATTACHMENT | Textures.STORAGE_BINDING
        colors = recorder.device.create_texture(
            size=(*view.size, view.samples), format=samples.texture_format, usage=usage
        )
        won = colors if view.samples == 1 else recorder.texture(view.size, "r32uint", usage=usage)
        return colors.create_view(dimension="2d-array"), won.create_view()

    colors, won = recorder.scratch.get(
        ("deferred colours", view.size, view.samples, samples.texture_format), make
    )
    recorder.clear("dense shading", won)
    return shader_inputs(DeferredFeatures(True), won_samples=won, deferred_colors=colors)


def draw_deferred(
    recorder: Recorder,
    scene: PackedScene,
    view: View,
    batches: frozenset[Batch],
    illumination: Illumination,
    hiding: wgpu.GPUTextureView | None,
    picture: ShaderInputs,
    samples: SampleFormat,
) -> DeferredSurfaces | None:
    """None if none of them is in view. What is behind the reversed depths of `hiding` is not shaded."""
    scene.pool.require(
        recorder, [(b.geometry, _vertex_features(b, illumination.shadows).streams) for b in batches]
    )
    if (visibility := rasterise_view(recorder, scene, batches, view)) is None:
        return None
    results = _results(recorder, view, samples)
    shared = reversed_camera(recorder, view) | picture | samples.writing | results | visibility.inputs
    hidden = shader_inputs(_FindFeatures(hiding is not None), hardware_depth=hiding)
    for each in visibility.runs:
        inputs = shared | _shading_inputs(recorder, scene, each.batch, illumination)
        inputs |= each.inputs(recorder, scene, visibility)
        # A pixel has at most one surface for each sample.
        lists = [list_buffer(recorder, view.size[0] * view.size[1], n) for n in range(view.samples + 1)]
        groups = -(-each.rectangle[2] // _FIND_TILE[0]), -(-each.rectangle[3] // _FIND_TILE[1])
        finding = inputs | hidden | shader_inputs(filled=lists[0])
        kernels = [recorder.dispatch("compute_raster/find.wgsl", "find", finding, groups)]
        for listed, filled in itertools.pairwise(lists):
            own = inputs | shader_inputs(listed=listed, filled=filled)
            kernels.append(recorder.dispatch("compute_raster/shade.wgsl", "shade", own, listed))
        recorder.compute("dense shading", kernels)
    return DeferredSurfaces(visibility, results | visibility.inputs)
