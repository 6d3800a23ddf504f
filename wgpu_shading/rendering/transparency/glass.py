"""What the fragment lists need beyond plain opacity, in a scene with glass."""

import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.mipmaps import level_views, mipmap_kernels
from ...gpu.pipelines import RenderState
from ...gpu.recorder import DRAWN_AND_READ, Buffers, Recorder, Textures, color_attachment
from ..batching.packed_scene import PackedScene
from ..output.canvas import Canvas
from ..output.resolve import Resolve
from ..output.target import RADIANCE_FORMAT
from ..view.view import View
from .append import readable_depth
from .fragment_pool import FRAGMENT_BYTES


class _StackFeatures(Features):
    stack: str
    any_glass: bool


class RefractionFeatures(Features):
    refracts: bool = False
    disperses: bool = False
    bends_layers: bool = False  # whether what glass looks up has the transparent layers behind it too
    only_behind_glass: bool = False  # whether it is those that are being composited


def has_layers_behind_glass(scene: PackedScene) -> bool:
    """Whether glass that bends or blurs may have a transparent surface behind it that does not."""
    ranks = {batch.glass + batch.key.kind.has_volume for batch in scene.batches if batch.blended}
    return len(ranks) > 1


def stack_inputs(recorder: Recorder, slots: int, any_glass: bool) -> ShaderInputs:
    """For the files in wgsl/transparency/stacks/, and for appending to them."""
    features = _StackFeatures(f"transparency/stacks/{'glass' if any_glass else 'plain'}.wgsl", any_glass)
    buffer = (
        recorder.buffer("glass fragments", FRAGMENT_BYTES * slots, Buffers.STORAGE) if any_glass else None
    )
    return shader_inputs(features, glass_fragments=buffer)


class BehindGlass:
    """The picture that glass looks up, with mipmaps for rough glass. Draw into `sharp`, and then `blur`."""

    def __init__(self, recorder: Recorder, view: View) -> None:
        def make() -> list[wgpu.GPUTextureView]:
            usage, levels = DRAWN_AND_READ | Textures.STORAGE_BINDING, max(view.size).bit_length()
            texture = recorder.device.create_texture(
                size=(*view.size, 1), format=RADIANCE_FORMAT, mip_level_count=levels, usage=usage
            )
            return [texture.create_view(), *level_views(texture)]

        self._recorder, self._view = recorder, view
        self._whole, *self._levels = recorder.scratch.get(("behind glass", view.size), make)
        self.sharp = self._levels[0]

    def draw_opaque(self, resolve: Resolve) -> None:
        recorder, state = self._recorder, RenderState((RADIANCE_FORMAT,))
        with recorder.render_pass("mipmaps", [color_attachment(self.sharp, (0, 0, 0, 0))]) as commands:
            recorder.use(commands, "transparency/mean_of_samples.wgsl", resolve.inputs, state)
            commands.set_scissor_rect(*resolve.part_of((0, 0, *self._view.size)))
            commands.draw(3)

    def blur(self, scene: PackedScene, opaque: Canvas | None) -> ShaderInputs:
        """Returns the inputs of wgsl/transparency/refraction.wgsl."""
        recorder = self._recorder
        recorder.compute("mipmaps", mipmap_kernels(recorder, self._levels))
        disperses = any(batch.key.kind.constants.has("DISPERSIVE") for batch in scene.batches)
        return shader_inputs(
            RefractionFeatures(True, disperses, has_layers_behind_glass(scene)),
            behind_glass=self._whole,
            levels_sampler=recorder.sampler(mag_filter="linear", min_filter="linear"),
            opaque_depth=opaque and readable_depth(recorder, opaque.depth),
        )
