"""Shadows by rays: the exact unshadowed light, times a filtered share that rays bring through.

Receivers are drawn a layer at a time. A layer gives a sheet of its nearest surface in each pixel, and with 4
samples the opaque layer gives a second, of the samples that remain. wgsl/shadows/rays/ has the kernels.
"""

from dataclasses import dataclass
from typing import Any

import wgpu

from ....errors import ArgumentError
from ....gpu.caches import Kept
from ....gpu.inputs import Features, ShaderInputs, shader_inputs
from ....gpu.recorder import WRITTEN_AND_READ, Buffers, Recorder, in_tiles
from ....limits import MAX_SHADOW_BYTES
from ....scene.cameras import Size
from ...batching.packed_scene import PackedScene
from ...lighting.generality import stand_in_size
from ...lighting.world_lights import LightSet
from ...rays.scene_bvh import caster_bvh
from ...rays.traversal import COUNT_USAGE, RAYS_PER_WAVE, Traversal, unfinished_counter
from ...view.view import View
from .emitters import RAY_WEIGHTS, Emitter, emitter_of
from .filtering import Image, filter_inputs, filter_steps
from .receivers import count_layers, draw_receivers

_FORMAT, _TEXEL_BYTES = "rgba32uint", 16
# Where next_wave.wgsl writes each dispatch's arguments, after those over the rays.
_OVER_ENTRIES, _OVER_LIST = 16, 32


class RayShadowFeatures(Features):
    ray_shadow_count: int = 0
    ray_sheets: int = 0
    opaque_sheets: int = 0


def _results(recorder: Recorder, size: Size, layers: int) -> list[wgpu.GPUTextureView]:
    """The array as a whole, and then each of its layers."""
    (width, height), most_pixels = size, recorder.limits["max-storage-buffer-binding-size"] // 4
    if width * height > most_pixels:
        raise ArgumentError(
            f"a picture with shadow rays has at most {most_pixels:,} pixels, and {width}×{height} has more"
        )
    if (total := width * height * layers * _TEXEL_BYTES) > MAX_SHADOW_BYTES:
        raise ArgumentError(
            f"shadow rays at {width}×{height} would take {total >> 20:,} MiB, and the limit is "
            f"{MAX_SHADOW_BYTES >> 20:,} MiB: let fewer lights cast with rays, or draw a smaller picture"
        )

    array = recorder.device.create_texture(
        size=(width, height, layers), format=_FORMAT, usage=WRITTEN_AND_READ
    )
    each = (array.create_view(dimension="2d", base_array_layer=n, array_layer_count=1) for n in range(layers))
    return [array.create_view(dimension="2d-array"), *each]


@dataclass(frozen=True)
class _Sheet:
    """One sheet's list, for the dispatches that go through it."""

    recorder: Recorder
    view: View
    tracer: Traversal
    inputs: ShaderInputs
    arguments: wgpu.GPUBuffer

    def trace(self, emitter: Emitter, estimates: wgpu.GPUTextureView) -> None:
        dispatch, (width, height) = self.recorder.dispatch, self.view.size
        inputs = self.inputs | emitter.inputs | self.tracer.inputs
        inputs |= shader_inputs(estimates_out=estimates)
        starts = [dispatch("shadows/rays/next_wave.wgsl", e, inputs, 1) for e in ("first_wave", "next_wave")]
        steps = [
            dispatch("shadows/rays/generate.wgsl", "generate", inputs, self.arguments),
            *self.tracer.any_hit(self.arguments, self.tracer.inputs),
            dispatch("shadows/rays/gather.wgsl", "gather", inputs, self.arguments, _OVER_ENTRIES),
        ]
        # Only the GPU knows the list's length, so the last waves may be empty.
        waves = range(-(-width * height // emitter.entries_per_wave))
        self.recorder.compute_in_pieces("shadow rays", [[starts[wave > 0], *steps] for wave in waves])

    def trace_and_filter(self, emitter: Emitter, result: Image, nearest: Image | None) -> None:
        """`nearest` is for a remainder: the finished sheet of the same layer."""
        steps = filter_steps(emitter.rays)[: 1 if nearest else None] if emitter.is_soft else []
        spare = [
            self.recorder.target(f"estimates {n}", self.view.size, _FORMAT, usage=WRITTEN_AND_READ)
            for n in (0, 1)
        ]
        images = [*(spare[n % 2] for n in range(len(steps))), result.estimates]
        self.trace(emitter, images[0])
        kernels = []
        for step, source, filtered in zip(steps, images, images[1:], strict=False):
            own = Image(result.points, source)
            inputs = self.inputs | filter_inputs(self.recorder, step, own, nearest or own, filtered)
            kernels.append(
                self.recorder.dispatch(
                    "shadows/rays/filter.wgsl", "smooth_out", inputs, self.arguments, _OVER_LIST
                )
            )
        self.recorder.compute("shadow filter", kernels)


def _list_sheet(
    recorder: Recorder,
    view: View,
    tracer: Traversal,
    receivers: ShaderInputs,
    points: wgpu.GPUTextureView,
    remainder: bool,
) -> _Sheet:
    width, height = view.size
    progress = recorder.buffer("sheet's progress", 16, Buffers.STORAGE | Buffers.UNIFORM | Buffers.COPY_DST)
    arguments = recorder.buffer("wave's arguments", 48, COUNT_USAGE)
    inputs = view.inputs(recorder) | receivers
    inputs |= shader_inputs(
        progress=progress,
        arguments=arguments,
        listed=recorder.buffer("sheet's list", 4 * width * height, Buffers.STORAGE),
        ray_weights=recorder.texels("rays' weights", RAY_WEIGHTS, RAYS_PER_WAVE),
    )
    recorder.encoder.clear_buffer(progress)
    own = inputs | shader_inputs(remainder=recorder.number(remainder), points_out=points)
    kernel = recorder.dispatch("shadows/rays/list.wgsl", "list", own, in_tiles(view.size))
    recorder.compute("receivers", [kernel])
    return _Sheet(recorder, view, tracer, inputs, arguments)


def _features(scene: PackedScene, view: View, count: int) -> RayShadowFeatures:
    opaque, transparent = scene.per_layout("receiver layers", lambda: count_layers(scene))
    opaque_sheets = opaque * (2 if view.samples > 1 else 1)
    return RayShadowFeatures(count, opaque_sheets + transparent, opaque_sheets)


def no_ray_shadows(recorder: Recorder, scene: PackedScene, view: View) -> ShaderInputs:
    """What a general shader binds when no light casts by rays."""
    size = stand_in_size(view.size)
    nothing = recorder.assets.get(recorder.device, ("no rays", size), lambda: _results(recorder, size, 2)[0])
    return shader_inputs(_features(scene, view, 0), ray_shadows=nothing)


def trace_shadows(
    recorder: Recorder, scene: PackedScene, view: View, lights: LightSet, kept: Kept[Any], draft: bool
) -> tuple[ShaderInputs, wgpu.GPUBuffer]:
    """The inputs of wgsl/shadows/rays/look_up.wgsl, and the count of unfinished rays, kept until a change."""
    layers = scene.per_layout("receiver layers", lambda: count_layers(scene))
    features = _features(scene, view, count := len(lights.ray_shadowed))
    shape = view.size, features.ray_sheets * (count + 1)
    (array, *images), traced = kept.get(shape, lambda: (_results(recorder, *shape), Kept()))
    bvhs = caster_bvh(recorder, scene, view.origin)

    def trace() -> wgpu.GPUBuffer:
        tracer = Traversal(recorder, bvhs, RAYS_PER_WAVE, given_up := unfinished_counter(recorder))
        sheets = (images[n : n + count + 1] for n in range(0, len(images), count + 1))
        emitters = [emitter_of(recorder, each, view, n, draft) for n, each in enumerate(lights.ray_shadowed)]
        for layer, receivers in enumerate(draw_receivers(recorder, scene, view, layers)):
            nearest: list[Image] = []
            for remainder in (False, True)[: features.opaque_sheets if layer < layers[0] else 1]:
                points, *estimates = next(sheets)
                sheet = _list_sheet(recorder, view, tracer, receivers, points, remainder)
                results = [Image(points, each) for each in estimates]
                for n, emitter in enumerate(emitters):
                    sheet.trace_and_filter(emitter, results[n], nearest[n] if remainder else None)
                nearest = results
        return given_up

    counts = traced.get((view, scene.version, lights, draft), trace)
    return shader_inputs(features, ray_shadows=array), counts
