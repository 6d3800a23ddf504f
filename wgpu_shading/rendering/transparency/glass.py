"""What the fragment lists need beyond plain opacity, in a scene with glass."""

import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.mipmaps import draw_mipmaps, level_views
from ...gpu.pipelines import RenderState
from ...gpu.recorder import DRAWN_AND_READ, Buffers, Recorder, color_attachment
from ..output.canvas import Canvas
from ..output.target import RADIANCE_FORMAT
from ..view.view import View
from .append import readable_depth
from .fragment_pool import FRAGMENT_BYTES


class _StackFeatures(Features):
    stack: str
    any_glass: bool
    sample_count: int


def _opaque_levels(
    recorder: Recorder, view: View, opaque: Canvas, features: _StackFeatures
) -> wgpu.GPUTextureView:
    def make() -> list[wgpu.GPUTextureView]:
        texture = recorder.device.create_texture(
            size=(*view.size, 1),
            format=RADIANCE_FORMAT,
            mip_level_count=max(view.size).bit_length(),
            usage=DRAWN_AND_READ,
        )
        return [texture.create_view(), *level_views(texture)]

    whole, *levels = recorder.scratch.get(("opaque levels", view.size), make)
    inputs = view.inputs(recorder) | shader_inputs(features, opaque_color=opaque.color)
    with recorder.render_pass("mipmaps", [color_attachment(levels[0], (0, 0, 0, 0))]) as commands:
        recorder.use(commands, "transparency/mean_of_samples.wgsl", inputs, RenderState((RADIANCE_FORMAT,)))
        commands.draw(3)
    draw_mipmaps(recorder, levels)
    return whole


def stack_inputs(
    recorder: Recorder, view: View, opaque: Canvas | None, slots: int, any_glass: bool
) -> ShaderInputs:
    """For the files in wgsl/transparency/stacks/, and for appending to them."""
    features = _StackFeatures(
        f"transparency/stacks/{'glass' if any_glass else 'plain'}.wgsl", any_glass, view.samples
    )
    if not any_glass:
        return shader_inputs(features)
    return shader_inputs(
        features,
        glass_fragments=recorder.buffer("glass fragments", FRAGMENT_BYTES * slots, Buffers.STORAGE),
        opaque_levels=opaque and _opaque_levels(recorder, view, opaque, features),
        levels_sampler=recorder.sampler(mag_filter="linear", min_filter="linear"),
        opaque_depth=opaque and readable_depth(recorder, opaque.depth),
    )
