"""From a film's sums to a picture. wgsl/path_tracing/denoise/ filters each part by itself."""

from typing import NamedTuple

import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import WRITTEN_AND_READ, Dispatch, Recorder, in_tiles
from ...gpu.structs import Struct
from ..shadows.rays.filtering import PAIRS, Pair
from ..view.view import View
from .film import Film
from .queues import PARTS

_SEPARATE = "path_tracing/denoise/separate.wgsl"
SMOOTHING = Struct(
    "Smoothing",
    {
        "stride": "i32",
        # A neighbour's say is halved by a squared difference of this many variances,
        "tolerance": "f32",
        # or by a squared change of normal of `turn`, plus `mixed_turn` times the normal's own variance.
        "turn": "f32",
        "mixed_turn": "f32",
        # A firefly is dimmed by up to this many times its own noise, so that a highlight can stay.
        "firefly_sigmas": "f32",
    },
)


class _Treatment(NamedTuple):
    steps: int
    tolerance: float
    turn: float
    firefly_sigmas: float = 0


_ANY_SURFACE = 1e9
# Light is smoothed widely, within a surface. The other parts are noisy only where paths chose between layers.
_TREATMENTS = {
    "matte": _Treatment(5, 4, 0.05, 1000),
    "glossy": _Treatment(4, 4, 0.02, 1.5),
    "matte_albedo": _Treatment(2, 2, _ANY_SURFACE),
    "glossy_albedo": _Treatment(2, 2, _ANY_SURFACE),
    "seen": _Treatment(3, 2, _ANY_SURFACE, 1.5),
    "through": _Treatment(3, 2, _ANY_SURFACE),
    "caught": _Treatment(5, 9, _ANY_SURFACE, 1000),
}


class _DenoiseFeatures(Features):
    filter_pairs: tuple[Pair, ...] = PAIRS
    part_names: tuple[str, ...] = PARTS
    smoothing_struct: Struct = SMOOTHING


class Developed(NamedTuple):
    light: wgpu.GPUTextureView  # premultiplied radiance, with nothing behind it
    through: wgpu.GPUTextureView
    nearness: wgpu.GPUTextureView


def _image(recorder: Recorder, film: Film, name: str, format: str = "rgba32float") -> wgpu.GPUTextureView:
    return recorder.target(f"traced {name}", film.size, format, usage=WRITTEN_AND_READ)


def _over_pixels(recorder: Recorder, film: Film, shader: str, entry: str, inputs: ShaderInputs) -> Dispatch:
    return recorder.dispatch(f"path_tracing/denoise/{shader}.wgsl", entry, inputs, in_tiles(film.size))


def _filter_steps(treatment: _Treatment) -> list[tuple[str, dict[str, float]]]:
    steps, tolerance, turn, firefly_sigmas = treatment
    shared = {"tolerance": tolerance, "turn": turn, "mixed_turn": 1, "firefly_sigmas": firefly_sigmas}
    return [("clamp_fireflies", shared | {"stride": 1})] + [
        ("smooth_out", shared | {"stride": 1 << n}) for n in range(steps)
    ]


def develop(recorder: Recorder, film: Film, view: View, denoise: bool, has_catcher: bool) -> Developed:
    guides, nearness = (
        _image(recorder, film, "guides", "rgba32uint"),
        film.image(recorder, "nearness", "r32float"),
    )
    spare, features = film.image(recorder, "light", "rgba32float"), shader_inputs(_DenoiseFeatures())
    separating = features | shader_inputs(guides_out=guides, nearness_out=nearness)
    kernels = list(film.over_bands(recorder, _SEPARATE, "guides", separating | shader_inputs(part_out=spare)))
    parts = {name: _image(recorder, film, name) for name in PARTS}
    for number, name in enumerate(PARTS):
        steps = _filter_steps(_TREATMENTS[name]) if denoise and (has_catcher or name != "caught") else []
        images = [spare if left % 2 else parts[name] for left in range(len(steps), -1, -1)]
        kernels += film.over_bands(recorder, _SEPARATE, "part", separating | shader_inputs(part_out=images[0]), number)
        for (entry, step), source, result in zip(steps, images, images[1:], strict=False):
            smoothing = recorder.constant(SMOOTHING.pack(**step))
            own = shader_inputs(smoothing=smoothing, guides=guides, part=source, part_out=result)
            kernels.append(_over_pixels(recorder, film, "filter", entry, features | own))
    through = film.image(recorder, "through", "rgba16float")
    joined = view.inputs(recorder) | shader_inputs(**parts, light_out=spare, through_out=through)
    recorder.compute("denoise", [*kernels, _over_pixels(recorder, film, "join", "join", features | joined)])
    return Developed(spare, through, nearness)
