"""Takes a wave of paths from the camera to their ends. Each step is a kernel of wgsl/tracing/."""

import warnings
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import wgpu

from ...gpu.bindings import Slice
from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Buffers, Dispatch, Recorder
from ...gpu.structs import Struct
from ...scene.lights import EnvironmentLight
from ...scene.tracing import Tracing
from ...scene.values import Array
from ..batching.packed_scene import PackedScene
from ..materials.models import ggx_table_inputs
from ..rays.queues import QueryFeatures, RayQueues
from ..rays.tlas import surface_bvh
from ..shading.backdrop import backdrop_inputs
from ..shadows.shadows import Shadows
from ..view.view import View
from .emissive import emissive_kinds
from .surfaces import PATH_SURFACE, Kind, require_streams, surface_kinds

PATHS_PER_WAVEFRONT = 1 << 18
_GLASS_CROSSINGS, _CATCHER_CROSSINGS = 16, 2
# The sizes of the structs in path.wgsl and sums.wgsl.
_PATH_BYTES, SUMS_BYTES = 384, 176
PARTS = ("matte", "glossy", "caught", "matte_albedo", "glossy_albedo", "through", "seen")

WAVE = Struct(
    "Wave",
    dict.fromkeys(("first_pixel", "pixels", "width", "first_sample", "samples", "bounces", "seed"), "u32")
    | {
        "stride": "u32",  # a power of two that holds all of a pixel's samples
        "block": "u32",  # the bit of a sample's number that gives its sign
        "caustic_pdf": "f32",
        "least_scattered_alpha": "f32",
        "least_highlight_alpha": "f32",
    },
)
# From a place in the picture, to where its ray starts and to its direction. `spread` is a pixel's angle.
LENS = Struct(
    "Lens", {"origin_from_ndc": "mat4x4f", "step_from_ndc": "mat4x4f", "far": "f32", "spread": "f32"}
)
# Its stride lets any one be bound as a uniform.
SPAN = Struct("Span", {"groups": "vec3u", "first": "u32", "end": "u32", "hits": "u32"}, stride=256)

# What would be fireflies is softened where the picture is denoised. A light that is seen under less than
# 1/20 steradian goes straight through glass, a mirror blurs the light that it throws on other surfaces, and
# it shows a point light as a small blur. Otherwise, only punctual lights go straight through glass.
_SOFTENED = {"caustic_pdf": 20, "least_scattered_alpha": 0.15, "least_highlight_alpha": 0.01}
_EXACT = {"caustic_pdf": 1e9, "least_scattered_alpha": 0, "least_highlight_alpha": 0}


class _PathFeatures(Features):
    has_backdrop: bool
    has_overlay: bool
    has_catcher: bool
    has_glass: bool
    has_emitters: bool
    parts: int = len(PARTS) + 1  # `OFFERED` has no image
    wave_struct: Struct = WAVE
    lens_struct: Struct = LENS
    span_struct: Struct = SPAN
    path_surface_struct: Struct = PATH_SURFACE


class Wave(NamedTuple):
    """Some samples of a run of pixels."""

    first_pixel: int
    pixels: int
    first_sample: int
    samples: int


def _lens(view: View) -> Array:
    starts, steps = view.rays(np.array([[1.0, 0], [0, 1], [0, 0]]))
    matrices = np.zeros((2, 4, 4))
    for matrix, (right, up, centre) in zip(
        matrices, (starts + steps * view.near - view.origin, steps), strict=True
    ):
        matrix[:3, [0, 1, 3]] = np.column_stack([right - centre, up - centre, centre])
    spread = 2 * np.linalg.norm(steps[1] - steps[2]) / view.size[1]
    return LENS.pack(
        origin_from_ndc=matrices[0], step_from_ndc=matrices[1], far=min(view.far, 1e24), spread=spread
    )


@dataclass(frozen=True)
class PathScene:
    """All that the kernels read of a scene."""

    tracer: RayQueues
    inputs: ShaderInputs
    kinds: list[Kind]
    emitters: list[ShaderInputs]
    crossings: int  # how many further surfaces a path may go through, or be turned by from within


def path_scene(
    recorder: Recorder,
    scene: PackedScene,
    view: View,
    lights: ShaderInputs,
    backdrop: EnvironmentLight | None,
    overlay: ShaderInputs,
    given_up: wgpu.GPUBuffer,
) -> PathScene:
    require_streams(recorder, scene)
    bvh = surface_bvh(recorder, scene, view.origin)

    def surfaces() -> tuple[list[Kind], list[ShaderInputs], ShaderInputs]:
        if any(batch.key.kind.constants.has("DISPERSIVE") for batch in scene.batches):
            warnings.warn("dispersion shows only in rasterised pictures, and is left out here", stacklevel=2)
        kinds, records = surface_kinds(recorder, scene, bvh)
        emitters = emissive_kinds(recorder, scene, kinds, records)
        return kinds, emitters, shader_inputs(surfaces=recorder.constant_buffer(records, Buffers.STORAGE))

    kinds, emitters, inputs = scene.cache.get("path surfaces", surfaces, (bvh, scene.version))
    has = backdrop is not None, overlay != ShaderInputs(), scene.has_catcher, scene.has_glass, bool(emitters)
    inputs |= view.inputs(recorder) | shader_inputs(_PathFeatures(*has)) | overlay | Shadows().inputs
    inputs |= lights | ggx_table_inputs(recorder)
    if backdrop:
        inputs |= backdrop_inputs(recorder, view, backdrop)
    crossings = _GLASS_CROSSINGS * scene.has_glass + _CATCHER_CROSSINGS * scene.has_catcher
    return PathScene(RayQueues(recorder, bvh, given_up), inputs, kinds, emitters, crossings)


class WavefrontTracer:
    def __init__(self, recorder: Recorder, scene: PathScene, view: View, tracing: Tracing, rays: int) -> None:
        self._recorder, self._scene = recorder, scene
        self._settings = (_SOFTENED if tracing.denoise else _EXACT) | {
            "width": view.size[0],
            "bounces": tracing.bounces,
            "seed": tracing.seed * 0x9E3779B1 % 2**32,
            "stride": 1 << (rays - 1).bit_length(),
            "block": 4 if rays >= 8 else 1,
        }
        kinds, indirect = max(len(scene.kinds), 1), Buffers.UNIFORM | Buffers.INDIRECT | Buffers.COPY_DST
        self._paths = recorder.buffer(
            "paths", _PATH_BYTES * PATHS_PER_WAVEFRONT, Buffers.STORAGE | Buffers.COPY_DST
        )
        self._wave = recorder.buffer("wave", WAVE.dtype.itemsize, Buffers.UNIFORM | Buffers.COPY_DST)
        self._lists = [
            recorder.buffer(("listed paths", n), 4 * PATHS_PER_WAVEFRONT, Buffers.STORAGE) for n in (0, 1)
        ]
        self._spans = [
            recorder.buffer(("spans", n), SPAN.dtype.itemsize * (kinds + 1), Buffers.STORAGE | indirect)
            for n in (0, 1)
        ]
        self._inputs = scene.inputs | scene.tracer.inputs
        self._inputs |= shader_inputs(
            paths=self._paths,
            wave=self._wave,
            lens=recorder.upload("lens", _lens(view)),
            counts=recorder.buffer("hits of each kind", 4 * kinds, Buffers.STORAGE),
        )
        shadows = [scene.tracer.any_hit(spans) for spans in self._spans]
        vertices = [self._next_vertex(side) for side in (0, 1)]
        later = range(1, tracing.bounces + 2 + scene.crossings)
        self._steps = vertices[0] + [step for n in later for step in shadows[n % 2] + vertices[n % 2]]

    def trace(self, wave: Wave, sums: wgpu.GPUBuffer) -> None:
        """Adds to the `sums` of the wave's pixels."""
        recorder, count = self._recorder, wave.pixels * wave.samples
        groups, inputs = -(-count // 64), self._at(0)
        recorder.write(self._wave, 0, WAVE.pack(**wave._asdict(), **self._settings))
        recorder.write(self._spans[0], 0, SPAN.pack(groups=(groups, 1, 1), first=0, end=count, hits=0))
        recorder.encoder.clear_buffer(self._paths, 0, _PATH_BYTES * count)
        start = recorder.dispatch("path_tracing/start.wgsl", "start", inputs, groups)
        collect = recorder.dispatch(
            "path_tracing/collect.wgsl", "collect", inputs | shader_inputs(pixels=sums), -(-wave.pixels // 64)
        )
        recorder.compute("paths", [start, *self._steps, collect])

    def _at(self, side: int, span: int = 0) -> ShaderInputs:
        """With one of the two lists, and its whole or one kind's span of it."""
        size = SPAN.dtype.itemsize
        return self._inputs | shader_inputs(
            listed=self._lists[side],
            span=Slice(self._spans[side], size * span, size),
        )

    def _next_vertex(self, side: int) -> list[Dispatch]:
        """Traces each listed path, lists those that met something, and shades them."""
        dispatch, tracer = self._recorder.dispatch, self._scene.tracer
        other = 1 - side
        inputs, spans, next_spans = self._at(side), self._spans[side], self._spans[other]
        sorting = inputs | shader_inputs(next_spans=next_spans, next_listed=self._lists[other])
        steps = [
            *tracer.walk(inputs | shader_inputs(QueryFeatures("path_tracing/closest_hit.wgsl", True)), spans),
            dispatch("path_tracing/arrive.wgsl", "arrive", inputs, spans),
            dispatch("path_tracing/divide.wgsl", "divide", sorting, 1),
            dispatch("path_tracing/sort.wgsl", "sort", sorting, spans),
        ]
        for emitters in self._scene.emitters:
            steps.append(
                dispatch("path_tracing/emissive.wgsl", "choose", self._at(other) | emitters, next_spans)
            )
        for span, kind in enumerate(self._scene.kinds, 1):
            own = self._at(other, span) | kind.inputs
            steps.append(dispatch(kind.shader, "shade", own, next_spans, SPAN.dtype.itemsize * span))
        return steps
