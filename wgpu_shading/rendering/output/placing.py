"""Copies by drawing, which needs no usage of a target but RENDER_ATTACHMENT."""

from typing import NamedTuple

import numpy as np
import wgpu

from ...gpu.inputs import Features, shader_inputs
from ...gpu.pipelines import OVER, RenderState
from ...gpu.recorder import Recorder, color_attachment, depth_attachment
from ...scene.boxes import Rectangle


class Image(NamedTuple):
    """How WGSL declares a texture, and the letter of its texels' type."""

    texture: str
    scalar: str

    @staticmethod
    def of(view: wgpu.GPUTextureView) -> "Image":
        scalar = {"uint": "u", "sint": "i"}.get(view.texture.format[-4:], "f")
        if view.texture.sample_count > 1:
            return Image(f"texture_multisampled_2d<{scalar}32>", scalar)
        return Image("UnfilteredTexture" if scalar == "f" else f"texture_2d<{scalar}32>", scalar)


class _PlaceFeatures(Features):
    images: tuple[Image]
    per_sample: bool
    is_depth: bool
    layered: bool


def place(
    recorder: Recorder,
    source: wgpu.GPUTextureView,
    result: wgpu.GPUTextureView,
    within: Rectangle,
    *,
    source_corner: tuple[int, int] = (0, 0),
    blends: bool = False,
    layer: wgpu.GPUTextureView | None = None,
) -> None:
    """Fill a rectangle of `result`, and leave the rest."""
    format, samples = result.texture.format, result.texture.sample_count
    is_depth, (x, y, width, height) = format.startswith("depth"), within
    placing = np.array(
        [x, y, x + width, y + height, source_corner[0] - x, source_corner[1] - y, 0, 0], np.int32
    )
    features = _PlaceFeatures((Image.of(source),), samples > 1, is_depth, layer is not None)
    inputs = shader_inputs(features, placing=recorder.constant(placing), source=source, layer=layer)
    if is_depth:
        colors, depth = [], depth_attachment(result)
        state = RenderState(samples=samples, depth_format=format, writes_depth=True)
    else:
        colors, depth = [color_attachment(result)], None
        state = RenderState((format,), samples, blend=OVER if blends else None)
    with recorder.render_pass("place", colors, depth) as commands:
        recorder.use(commands, "output/place.wgsl", inputs, state)
        commands.set_scissor_rect(*within)
        commands.draw(3)


def cleared(recorder: Recorder, view: wgpu.GPUTextureView) -> wgpu.GPUTextureView:
    recorder.clear("place", view)
    return view
