"""Shades what the compute rasteriser finds: each surface once in a pixel."""

import itertools
from dataclasses import replace
from typing import NamedTuple

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Buffers, Recorder
from ..batching.batches import Batch
from ..batching.packed_scene import PackedScene
from ..compute_raster.choice import Projection, batches_for_compute
from ..compute_raster.visibility_buffer import VisibilityBuffer, list_buffer, rasterise
from ..geometry.streams import VertexFeatures
from ..lighting.punctual import LEAST_FOR_GRID
from ..lighting.world_lights import LightSet
from ..output.canvas import Canvas
from ..output.resolve import DeferredFeatures
from ..output.target import Target
from ..shadows.shadows import Shadows
from ..view.view import View
from .illumination import Illumination

# What shading may need with many lights, or with both shadows and textures. Otherwise the default 8 will do.
_MOST_STORAGE_BUFFERS = 11


class _ShadeFeatures(Features):
    many_materials: bool
    casts: bool
    blended: bool = False


class _FindFeatures(Features):
    occluders: bool


class DeferredSurfaces(NamedTuple):
    visibility: VisibilityBuffer
    inputs: ShaderInputs  # for wgsl/compute_raster/colors.wgsl


def has_room_for_any_lights(recorder: Recorder) -> bool:
    return recorder.limits["max-storage-buffers-per-shader-stage"] >= _MOST_STORAGE_BUFFERS


def choose_deferred(
    recorder: Recorder, scene: PackedScene, view: View, lights: LightSet, shadows: Shadows, target: Target
) -> frozenset[Batch]:
    """None where some pass needs every opaque surface in the hardware's own textures, or its very depths."""
    if not view.reversed_depth or target.depth or shadows.on_screen or scene.has_glass or scene.has_wireframe:
        return frozenset()

    def takes(batch: Batch) -> bool:
        crowded = lights.placed >= LEAST_FOR_GRID or bool(
            shadows.rasterised.shadow_count and batch.textures.textures
        )
        return not batch.lit or (
            batch.key.shading != "gouraud" and (has_room_for_any_lights(recorder) or not crowded)
        )

    return batches_for_compute(
        recorder, scene, Projection(view.clip_from_world, view.size, view.samples), takes
    )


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
        _ShadeFeatures(batch.many_materials, batch.key.casts),
        materials=table.buffer if batch.many_materials else table.row_as_uniform(batch.material),
    )
    lights = illumination.lights | illumination.terms | (shadows if batch.key.receives else Shadows()).inputs
    return lights | scene.material_inputs(recorder, batch) | own


def draw_deferred(
    recorder: Recorder,
    scene: PackedScene,
    view: View,
    batches: frozenset[Batch],
    illumination: Illumination,
    frame: ShaderInputs,
    hardware: Canvas | None,
) -> DeferredSurfaces:
    """After the `hardware` has drawn the other opaque surfaces, if there are any."""
    projection, samples = Projection(view.clip_from_world, view.size, view.samples), view.samples
    scene.pool.require(
        recorder, [(b.geometry, _vertex_features(b, illumination.shadows).streams) for b in batches]
    )
    visibility = rasterise(
        recorder, scene, batches, projection, view.inputs(recorder), mirrored=view.mirrored
    )
    colors = recorder.buffer("deferred colours", 2 * visibility.depths.size, Buffers.STORAGE)
    result = shader_inputs(
        DeferredFeatures(samples), visibility_depths=visibility.depths, deferred_colors=colors
    )
    hiding = shader_inputs(_FindFeatures(hardware is not None), hardware_depth=hardware and hardware.depth)
    for each in (each for each in visibility.runs if all(each.rectangle[2:])):
        inputs = frame | result | _shading_inputs(recorder, scene, each.batch, illumination)
        inputs |= each.inputs(recorder, scene, visibility) | visibility.inputs
        # A pixel has at most one surface for each sample.
        lists = [list_buffer(recorder, view.size[0] * view.size[1], n) for n in range(samples + 1)]
        groups = -(-each.rectangle[2] // 32), -(-each.rectangle[3] // 8)
        finding = inputs | hiding | shader_inputs(filled=lists[0])
        kernels = [recorder.dispatch("compute_raster/find.wgsl", "find", finding, groups)]
        for listed, filled in itertools.pairwise(lists):
            own = inputs | shader_inputs(listed=listed, filled=filled)
            kernels.append(recorder.dispatch("compute_raster/shade.wgsl", "shade", own, listed))
        recorder.compute("dense shading", kernels)
    return DeferredSurfaces(visibility, result)
