"""The screen's shadow mask: each volume or planar shadow marks the stencil, which sets its light's bit."""

from ..gpu.pipelines import ADD_CONSTANT, RenderState, Stencil
from ..gpu.recorder import color_attachment, depth_attachment
from ..scene.values import Array
from .job import Job
from .planar_shadows import mark_planar_shadow
from .shadow_records import TECHNIQUES
from .shadow_volumes import ShadowVolumes

_MASK_FORMAT = "rgba8unorm"
_STENCIL_FORMAT = "depth24plus-stencil8"


def draw_shadow_mask(job: Job, records: Array) -> None:
    """`records` are the `SHADOW`s to draw."""
    recorder = job.recorder
    mask, stencil = (
        job.screen_target("shadow mask", _MASK_FORMAT),
        job.screen_target("stencil", _STENCIL_FORMAT),
    )
    state = RenderState(samples=job.samples, depth_format=_STENCIL_FORMAT)
    with recorder.render_pass(
        "shadow mask", [color_attachment(mask, (0, 0, 0, 0))], depth_attachment(stencil, 1.0, "clear")
    ):
        pass
    is_volume = records["technique"] == TECHNIQUES["VOLUME"]
    volumes = ShadowVolumes(job, stencil, state) if is_volume.any() else None

    transfer = state._replace(
        formats=(_MASK_FORMAT,), blend=ADD_CONSTANT, stencil=Stencil("not-equal", on_pass="zero")
    )
    for index in range(len(records)):
        record = records[index : index + 1]
        shadow = recorder.upload("shadow", record)
        if volumes and is_volume[index]:
            volumes.mark(shadow)
        else:
            mark_planar_shadow(job, stencil, state, record[0], shadow)
        with recorder.render_pass(
            "shadow mask", [color_attachment(mask)], depth_attachment(stencil)
        ) as commands:
            recorder.use(commands, "passes/stencil_to_mask.wgsl", {}, transfer, {})
            commands.set_blend_constant([byte / 255 for byte in record["mask_bit"].tobytes()])
            commands.draw(3)
    job.resources["shadow_mask"] = mask
    job.switches["SHADOW_MASK"] = True
