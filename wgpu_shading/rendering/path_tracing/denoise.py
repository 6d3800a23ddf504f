"""From a film's sums to a picture. wgsl/path_tracing/denoise/ filters each part by itself."""

import itertools
import warnings
from collections.abc import Container
from typing import NamedTuple

import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import WRITTEN_AND_READ, Dispatch, Recorder, in_tiles
from ...gpu.structs import Struct
from ...outputs import TERMS
from ...scene.values import Array
from ..lighting.terms import term_inputs
from ..shadows.rays.filtering import PAIRS, Pair
from ..view.view import View
from .film import Film
from .oidn import denoise_in_place

_FOLDER = "path_tracing/denoise"
SMOOTHING = Struct(
    "Smoothing",
    {
        "stride": "i32",
        # A neighbour's say is halved by a squared difference of this many variances,
        "tolerance": "f32",
        "borrowed": "f32",  # in which the neighbour's own variance counts this much,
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
    borrowed: float
    turn: float
    mixed_turn: float
    firefly_sigmas: float

    def kernels(self) -> list[tuple[str, Array]]:
        """Each one's entry point and its `SMOOTHING`."""
        shared = dict(zip(self._fields[1:], self[1:], strict=True))
        strides = [("clamp_fireflies", 1), *(("smooth_out", 1 << n) for n in range(self.steps))]
        return [(entry, SMOOTHING.pack(stride=stride, **shared)) for entry, stride in strides]


_ANY_SURFACE = 1e9
# In the order of wgsl/path_tracing/sums.wgsl. Light is smoothed within a surface, and most if it has bounced.
_TREATMENTS = {
    "matte": _Treatment(5, 4, 2, 0.05, 1, 1000),
    "bounced": _Treatment(5, 10, 1, 0.05, 1, 0),
    "glossy": _Treatment(4, 4, 0.16, 0.008, 1, 1.5),
    "caught": _Treatment(5, 16, 0, _ANY_SURFACE, 0, 1000),
}
_OF_LAYERS = _Treatment(3, 3, 0.1, _ANY_SURFACE, 0, 1.5)


class _DenoiseFeatures(Features):
    has_catcher: bool
    filter_pairs: tuple[Pair, ...] = PAIRS
    smoothing_struct: Struct = SMOOTHING


class _FilterFeatures(Features):
    takes_fireflies: bool


class Developed(NamedTuple):
    light: wgpu.GPUTextureView  # premultiplied radiance, with nothing behind it
    through: wgpu.GPUTextureView
    nearness: wgpu.GPUTextureView


class _Darkroom:
    """Lists the kernels. Each writes to images that nothing needs any more, so that few are taken."""

    def __init__(self, recorder: Recorder, film: Film, has_catcher: bool) -> None:
        self._recorder, self._film, self.kernels = recorder, film, list[Dispatch]()
        self._inputs = shader_inputs(_DenoiseFeatures(has_catcher))
        self._spare: list[wgpu.GPUTextureView] = []
        self._numbers = itertools.count()

    def image(self, format: str = "rgba32float") -> wgpu.GPUTextureView:
        if self._spare and format == "rgba32float":
            return self._spare.pop()
        name = f"traced {next(self._numbers)}"
        return self._recorder.target(name, self._film.size, format, usage=WRITTEN_AND_READ)

    def release(self, *images: wgpu.GPUTextureView) -> None:
        self._spare += images

    def over_bands(self, shader: str, entry: str, part: int = 0, **images: wgpu.GPUTextureView) -> None:
        inputs = self._inputs | shader_inputs(**images)
        self.kernels += self._film.over_bands(self._recorder, f"{_FOLDER}/{shader}.wgsl", entry, inputs, part)

    def over_pixels(self, shader: str, entry: str, inputs: ShaderInputs) -> None:
        tiles = in_tiles(self._film.size)
        self.kernels.append(
            self._recorder.dispatch(f"{_FOLDER}/{shader}.wgsl", entry, self._inputs | inputs, tiles)
        )

    def filter(
        self, shader: str, step: tuple[str, Array], inputs: ShaderInputs, **images: wgpu.GPUTextureView
    ) -> list[wgpu.GPUTextureView]:
        results = {f"{name}_out": self.image() for name in images}
        own = shader_inputs(smoothing=self._recorder.constant(step[1]), **images, **results)
        self.over_pixels(shader, step[0], inputs | own)
        return list(results.values())


def _light_over_albedos(
    room: _Darkroom, nearness: wgpu.GPUTextureView, names: list[str], filtered: Container[str]
) -> dict[str, wgpu.GPUTextureView]:
    guides, parts = room.image("rgba32uint"), {name: room.image() for name in names}
    fireflies: dict[str, wgpu.GPUTextureView] = {}
    outputs = {"guides_out": guides, "nearness_out": nearness}
    room.over_bands("separate", "guides", 0, part_out=parts["matte"], **outputs)
    for number, name in enumerate(names):
        room.over_bands("separate", "part", number, part_out=parts[name], **outputs)
    # All are clamped first, so that what the direct light loses can go to the bounced.
    kernels = {name: _TREATMENTS[name].kernels() for name in names if name in filtered}
    for name, (clamping, *_) in kernels.items():
        inputs = shader_inputs(_FilterFeatures(name == "bounced"), guides=guides, **fireflies)
        before, (parts[name],) = parts[name], room.filter("filter", clamping, inputs, part=parts[name])
        if name == "matte":
            fireflies = {"with_fireflies": before, "without_fireflies": parts[name]}
        else:
            room.release(before, *[fireflies["with_fireflies"]] if name == "bounced" else ())
    inputs = shader_inputs(_FilterFeatures(False), guides=guides)
    for name, step in ((name, step) for name, steps in kernels.items() for step in steps[1:]):
        before, (parts[name],) = parts[name], room.filter("filter", step, inputs, part=parts[name])
        room.release(before)
    return parts


def develop(recorder: Recorder, film: Film, view: View, denoise: bool | str, has_catcher: bool) -> Developed:
    if denoise == "oidn" and recorder.for_host:
        problem = "Open Image Denoise must wait for the picture, which `encode` and the viewer never do"
        warnings.warn(f"{problem}, so they use the built-in denoiser", stacklevel=2)
    by_oidn, room = denoise == "oidn" and not recorder.held, _Darkroom(recorder, film, has_catcher)
    formats = {"light": "rgba32float", "through": "rgba16float", "nearness": "r32float"}
    developed = Developed(*(film.image(recorder, name, format) for name, format in formats.items()))
    names = [name for name in _TREATMENTS if has_catcher or name != "caught"]
    parts = _light_over_albedos(
        room, developed.nearness, names, ["caught"] if by_oidn else names * bool(denoise)
    )

    unfiltered = light, through = room.image(), room.image()
    room.over_bands("join", "join", light_out=light, through_out=through, **parts)
    room.release(parts["matte"], parts["bounced"], parts["glossy"])
    for step in _OF_LAYERS.kernels() if denoise else ():
        before, (light, through) = (
            (light, through),
            room.filter("layers", step, ShaderInputs(), light=light, through=through),
        )
        room.release(*(each for each in before if not (by_oidn and each is unfiltered[0])))
    images = shader_inputs(
        light=unfiltered[0] if by_oidn else light, through=through, caught=parts.get("caught", through)
    )
    outputs = shader_inputs(light_out=developed.light, through_out=developed.through)
    room.over_pixels("finish", "finish", view.inputs(recorder) | images | outputs)
    recorder.compute("denoise", room.kernels)
    if by_oidn:
        denoise_in_place(recorder, film, developed.light)
    return developed


def split_into_terms(
    recorder: Recorder, film: Film, whole: wgpu.GPUTextureView, denoise: bool, lacks_ambient: bool
) -> dict[str, wgpu.GPUTextureView]:
    """`whole` is the developed light, of this film or of one that has the ambient lights too."""
    room, names = _Darkroom(recorder, film, False), ["matte", "bounced", "glossy"]
    parts = _light_over_albedos(room, room.image("r32float"), names, names * denoise)
    terms = {name: film.image(recorder, name, "rgba16float") for name in TERMS}
    for name, image in terms.items():
        inputs = shader_inputs(
            lacks_ambient=recorder.number(lacks_ambient), whole=whole, term_out=image, **parts
        )
        room.kernels += film.over_bands(
            recorder, f"{_FOLDER}/term.wgsl", "term", inputs | term_inputs(recorder, name)
        )
    recorder.compute("denoise", room.kernels)
    return terms
