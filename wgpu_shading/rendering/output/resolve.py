"""The last step of a frame that was not drawn straight into its target."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.pipelines import OVER, RenderState
from ...gpu.recorder import Recorder, color_attachment
from .canvas import Canvas, CanvasFeatures
from .picture import Picture
from .target import Target

Rectangle = tuple[int, int, int, int]
TRANSPARENT = (0.0, 0.0, 0.0, 0.0)


class DenseFeatures(Features):
    dense_samples: int = 0  # for each pixel, if the compute rasteriser has drawn anything


NOTHING_DENSE = shader_inputs(DenseFeatures())


class _ResolveFeatures(Features):
    occluders: bool
    per_sample: bool
    linear_output: bool


class Resolve(NamedTuple):
    """From the opaque surfaces' radiance, if there are any, into a target."""

    opaque: Canvas | None
    target: Target
    frame: ShaderInputs  # the camera and the picture's settings
    dense: ShaderInputs = NOTHING_DENSE  # for wgsl/dense/colors.wgsl

    @contextmanager
    def render_pass(
        self,
        recorder: Recorder,
        shader: str,
        inputs: ShaderInputs,
        clear: tuple[float, ...] | None,
        topology: str = "triangle-list",
    ) -> Iterator[wgpu.GPURenderPassEncoder]:
        """Set up for a shader that includes wgsl/output/composite.wgsl."""
        target, samples = self.target, self.target.color.texture.sample_count
        views = [target.color, *target.extras]
        formats = tuple(view.texture.format for view in views)
        state = RenderState(formats, samples, blend=None if target.clear else OVER, topology=topology)
        features = _ResolveFeatures(self.opaque is not None, samples > 1, bool(target.extras))
        own = shader_inputs(
            features, CanvasFeatures(), target.features, opaque_color=self.opaque and self.opaque.color
        )
        colors = [color_attachment(view, clear if target.clear else None) for view in views]
        with recorder.render_pass("resolve", colors) as commands:
            recorder.use(commands, shader, self.frame | self.dense | own | inputs, state)
            yield commands

    def draw(
        self, recorder: Recorder, picture: Picture | None = None, rectangle: Rectangle | None = None
    ) -> None:
        """For a frame with nothing transparent. Outside any `rectangle`, there is only the background."""
        plain = picture and picture.has_plain_background and not (picture.fog or self.target.extras)
        clear = (
            self.target.clear_value(picture.premultiplied_background) if picture and plain else TRANSPARENT
        )
        with self.render_pass(recorder, "output/resolve.wgsl", ShaderInputs(), clear) as commands:
            if plain and rectangle:
                commands.set_scissor_rect(*rectangle)
            commands.draw(3)
