"""What the opaque surfaces are drawn into: the target itself, or a texture for the resolve to read."""

from typing import NamedTuple

import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.pipelines import RenderState
from ...gpu.recorder import Recorder
from ..view.view import DEPTH_FORMAT, View
from .picture import Picture
from .target import RADIANCE_FORMAT, Target, TargetFeatures


class CanvasFeatures(Features):
    developed: bool = False  # whether it takes colours that are exposed, tone mapped and encoded


class _ReadingFeatures(Features):
    samples_are_developed: bool


class SampleFormat(NamedTuple):
    """How shaded samples are kept until the resolve."""

    texture_format: str
    writing: ShaderInputs  # for `opaque_output` in wgsl/output/picture.wgsl
    reading: ShaderInputs


def _sample_format(texture_format: str, developed: bool) -> SampleFormat:
    target = TargetFeatures(encode_srgb=developed, float_target=not developed, straight_alpha=False)
    writing = shader_inputs(CanvasFeatures(developed), target)
    return SampleFormat(texture_format, writing, shader_inputs(_ReadingFeatures(developed)))


RADIANCE = _sample_format(RADIANCE_FORMAT, developed=False)
# Lavapipe writes and reads these far faster. A pixel that one surface covers gets the very same value.
_DEVELOPED = _sample_format("rgba8unorm", developed=True)


class Canvas(NamedTuple):
    color: wgpu.GPUTextureView
    depth: wgpu.GPUTextureView
    clear_color: tuple[float, ...] | None
    clear_depth: float | None
    direct: bool  # whether it is the target
    inputs: ShaderInputs

    def state(self, view: View) -> RenderState:
        return view.nearest_first((self.color.texture.format,), self.depth.texture.format)


def _needs_radiance(target: Target, picture: Picture) -> bool:
    return bool(target.extras) or picture.exposure is None or picture.has_effects


def opaque_sample_format(target: Target, picture: Picture) -> SampleFormat:
    """For a frame in which nothing is blended over the opaque surfaces."""
    is_plain = not target.features.float_target and target.color.texture.sample_count == 1
    return _DEVELOPED if is_plain and not _needs_radiance(target, picture) else RADIANCE


def choose_canvas(
    recorder: Recorder,
    view: View,
    target: Target,
    picture: Picture,
    composited: bool,
    samples: SampleFormat = RADIANCE,
) -> Canvas:
    """It is the target unless something is to be `composited` over it, or worked out from its `samples`."""
    direct = not (
        composited
        or _needs_radiance(target, picture)
        or not picture.has_plain_background
        or view.samples != target.color.texture.sample_count
    )
    return Canvas(
        target.color if direct else view.target(recorder, "canvas", samples.texture_format),
        target.depth or view.target(recorder, "depth", DEPTH_FORMAT),
        target.clear_value(picture.premultiplied_background) if direct else (0.0, 0.0, 0.0, 0.0),
        view.farthest_depth if target.clear or target.depth is None else None,
        direct,
        shader_inputs(CanvasFeatures(True), target.features) if direct else samples.writing,
    )
