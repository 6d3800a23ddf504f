"""The screen's shadow mask: each volume or planar shadow marks the stencil, which sets its light's bit."""

import wgpu

from ....gpu.inputs import ShaderInputs, shader_inputs
from ....gpu.pipelines import ADD_CONSTANT, RenderState, Stencil
from ....gpu.recorder import Recorder, color_attachment, depth_attachment
from ....scene.values import Array
from ...batching.packed_scene import PackedScene
from ...view.view import View
from ..records import ShadowConstants, Technique
from .planar import mark_planar_shadow
from .volumes import mark_shadow_volumes

_MASK_FORMAT = "rgba8unorm"
_STENCIL_FORMAT = "depth24plus-stencil8"


def draw_shadow_mask(
    recorder: Recorder, scene: PackedScene, view: View, records: Array
) -> wgpu.GPUTextureView:
    """`records` are the `SHADOW`s to draw."""
    mask = view.target(recorder, "shadow mask", _MASK_FORMAT)
    stencil = view.target(recorder, "stencil", _STENCIL_FORMAT)
    cleared = [color_attachment(mask, (0, 0, 0, 0))], depth_attachment(stencil, 1.0, "clear")
    with recorder.render_pass("shadow mask", *cleared):
        pass

    transfer = RenderState(
        (_MASK_FORMAT,),
        view.samples,
        ADD_CONSTANT,
        depth_format=_STENCIL_FORMAT,
        stencil=Stencil("not-equal", "zero"),
    )
    for index, record in enumerate(records):
        shadow = shader_inputs(
            ShadowConstants(), shadow=recorder.upload("shadow", records[index : index + 1])
        )
        if record["technique"] == Technique.VOLUME:
            mark_shadow_volumes(recorder, scene, view, stencil, shadow)
        else:
            mark_planar_shadow(recorder, scene, view, stencil, shadow, record["plane"], record["source"])
        with recorder.render_pass(
            "shadow mask", [color_attachment(mask)], depth_attachment(stencil)
        ) as commands:
            recorder.use(commands, "shadows/stencil/to_mask.wgsl", ShaderInputs(), transfer)
            commands.set_blend_constant([byte / 255 for byte in record["mask_bit"].tobytes()])
            commands.draw(3)
    return mask
