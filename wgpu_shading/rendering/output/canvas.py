"""What the opaque surfaces are drawn into: the target itself, or a texture of radiance."""

from typing import NamedTuple

import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.pipelines import RenderState
from ...gpu.recorder import Recorder
from ..view.view import DEPTH_FORMAT, View
from .picture import Picture
from .target import RADIANCE_FORMAT, Target


class CanvasFeatures(Features):
    direct: bool = False


class Canvas(NamedTuple):
    color: wgpu.GPUTextureView
    depth: wgpu.GPUTextureView
    clear_color: tuple[float, ...] | None
    clear_depth: float | None
    direct: bool  # whether it is the target, and takes final values
    inputs: ShaderInputs

    def state(self, view: View) -> RenderState:
        return view.nearest_first((self.color.texture.format,), self.depth.texture.format)


def choose_canvas(
    recorder: Recorder, view: View, target: Target, picture: Picture, composited: bool
) -> Canvas:
    """It is the target unless something is to be `composited` over it, or worked out from its radiance."""
    direct = not (
        composited
        or target.extras
        or picture.exposure is None
        or picture.has_effects
        or not picture.has_plain_background
        or view.samples != target.color.texture.sample_count
    )
    return Canvas(
        target.color if direct else view.target(recorder, "radiance", RADIANCE_FORMAT),
        target.depth or view.target(recorder, "depth", DEPTH_FORMAT),
        target.clear_value(picture.premultiplied_background) if direct else (0.0, 0.0, 0.0, 0.0),
        view.farthest_depth if target.clear or target.depth is None else None,
        direct,
        shader_inputs(CanvasFeatures(direct), target.features),
    )
