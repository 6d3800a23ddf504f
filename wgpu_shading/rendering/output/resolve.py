"""The last step of a frame that was not drawn straight into its target."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.pipelines import OVER, RenderState
from ...gpu.recorder import Recorder, color_attachment
from ...gpu.tape import Tape
from ...scene.boxes import Rectangle
from ..batching.packed_scene import PackedScene
from ..view.view import View
from .canvas import RADIANCE, CanvasFeatures, SampleFormat
from .picture import Picture
from .target import Target

TRANSPARENT = (0.0, 0.0, 0.0, 0.0)


class DeferredFeatures(Features):
    deferred: bool = False  # whether the compute rasteriser has colours that are not on the canvas


NOTHING_DEFERRED = shader_inputs(DeferredFeatures())


class _ResolveFeatures(Features):
    occluders: bool
    per_sample: bool
    linear_output: bool


class _RowFeatures(Features):
    row_group: int = 128


_ROWS = _RowFeatures()


class Surround(NamedTuple):
    """The plain background around a scene. Clearing to it is far cheaper than resolving it."""

    color: tuple[float, ...]  # as the target stores it
    around: Rectangle


def surround_of(scene: PackedScene, view: View, picture: Picture, target: Target) -> Surround | None:
    if not picture.has_plain_background or picture.fog or target.extras:
        return None
    if (color := target.clear_value(picture.premultiplied_background)) is None:
        return None
    # Points and lines reach beyond their boxes.
    boxed = scene.per_layout("boxed", lambda: all(b.solid and not b.wireframe for b in scene.batches))
    boxes = scene.instances.boxes
    return Surround(color, boxes.rectangle(view.clip_from_world, view.size) if boxed else (0, 0, *view.size))


class Resolve(NamedTuple):
    """From the opaque surfaces' samples, if there are any, into a target."""

    opaque: wgpu.GPUTextureView | None
    target: Target
    frame: ShaderInputs  # the camera and the picture's settings
    deferred: ShaderInputs = NOTHING_DEFERRED  # for colors.wgsl and samples.wgsl in wgsl/compute_raster/
    surround: Surround | None = None
    samples: SampleFormat = RADIANCE

    @contextmanager
    def render_pass(
        self,
        recorder: Recorder,
        shader: str,
        inputs: ShaderInputs,
        clear: tuple[float, ...] | None,
        topology: str = "triangle-list",
    ) -> Iterator[Tape]:
        """Set up for a shader that includes wgsl/output/composite.wgsl."""
        target, samples = self.target, self.target.color.texture.sample_count
        views = [target.color, *target.extras]
        formats = tuple(view.texture.format for view in views)
        state = RenderState(formats, samples, blend=None if target.clear else OVER, topology=topology)
        colors = [color_attachment(view, clear if target.clear else None) for view in views]
        with recorder.render_pass("resolve", colors) as commands:
            recorder.use(commands, shader, self.inputs | inputs, state)
            yield commands

    def draw(self, recorder: Recorder) -> None:
        """For a frame with nothing transparent."""
        rectangle = self.part_of((0, 0, *self.target.size))
        if self.target.takes_kernels:
            self._write_rows(recorder, rectangle)
            return
        with self.render_pass(recorder, "output/resolve.wgsl", ShaderInputs(), self.clear_color) as commands:
            commands.set_scissor_rect(*rectangle)
            commands.draw(3)

    def _write_rows(self, recorder: Recorder, rectangle: Rectangle) -> None:
        color, (width, height) = self.target.color, rectangle[2:]
        if (width, height) != self.target.size:
            recorder.clear("resolve", color, self.clear_color)
        place = recorder.upload("resolved rectangle", np.array(rectangle, np.uint32))
        inputs = self.inputs | shader_inputs(_ROWS, resolved_color=color, rectangle=place)
        groups = -(-width // _ROWS.row_group), height
        recorder.compute(
            "resolve", [recorder.dispatch("output/resolve_rows.wgsl", "resolve", inputs, groups)]
        )

    @property
    def inputs(self) -> ShaderInputs:
        """For wgsl/output/composite.wgsl."""
        target, per_sample = self.target, self.target.color.texture.sample_count > 1
        features = _ResolveFeatures(self.opaque is not None, per_sample, bool(target.extras))
        own = shader_inputs(features, CanvasFeatures(), target.features, opaque_color=self.opaque)
        return self.frame | self.deferred | self.samples.reading | own

    @property
    def has_surfaces(self) -> bool:
        return self.opaque is not None or self.deferred is not NOTHING_DEFERRED

    @property
    def clear_color(self) -> tuple[float, ...]:
        return self.surround.color if self.surround else TRANSPARENT

    def part_of(self, tile: Rectangle) -> Rectangle:
        """What is left to draw of it after the clear."""
        corners, extents = np.hsplit(np.array([tile, self.surround.around if self.surround else tile]), 2)
        low, high = corners.max(axis=0), (corners + extents).min(axis=0)
        return (*low.tolist(), *(high - low).tolist()) if (low < high).all() else (0, 0, 0, 0)
