"""The opaque pass."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import wgpu

from ..gpu.pipelines import RenderState
from ..gpu.recorder import color_attachment, depth_attachment
from ..packing.batches import Batch
from .background import draw_background
from .drawing import Draws, Style
from .job import DEPTH_FORMAT, RADIANCE_FORMAT, Job


class Opaque(NamedTuple):
    color: wgpu.GPUTextureView
    depth: wgpu.GPUTextureView


def _switches(batch: Batch, frame: Mapping[str, Any]) -> dict[str, Any]:
    switches = batch.shading_switches(frame)
    return switches | {
        "SMOOTH_CUT_OUT": batch.cuts_out and frame["MULTISAMPLED"],
        # A shadow volume's edge is exact for each sample.
        "PER_SAMPLE": frame["MULTISAMPLED"] and "SHADOW_MASK" in frame and batch.key.receives,
    }


_STYLE = Style("passes/opaque.wgsl", lambda batch: not batch.blended, _switches)


def draw_opaque(job: Job, background: dict[str, Any] | None, direct: bool) -> Opaque | None:
    """Draw final values into the target if `direct`, and otherwise radiance. None if there was no need."""
    target, view = job.target, job.view
    color_format = target.color.texture.format if direct else RADIANCE_FORMAT
    depth_format = DEPTH_FORMAT if target.depth is None else target.depth.texture.format
    state = RenderState(
        (color_format,), job.samples, depth_format=depth_format, depth_compare=view.nearer, writes_depth=True
    )
    switches = job.switches | {"DIRECT": direct}
    draws = Draws(job, _STYLE, state, switches, job.resources, view.mirrored)
    if not (direct or draws or background or target.depth):
        return None

    if direct:
        color, clear_color = target.color, target.clear_value(job.uniforms["background"])
    else:
        color, clear_color = job.screen_target("radiance", RADIANCE_FORMAT), (0.0, 0.0, 0.0, 0.0)
    depth = target.depth or job.screen_target("depth", DEPTH_FORMAT)
    clear_depth = view.farthest_depth if target.clear or target.depth is None else None
    with job.recorder.render_pass(
        "opaque", [color_attachment(color, clear_color)], depth_attachment(depth, clear_depth)
    ) as commands:
        draws.record(commands, view.clip_from_world)
        if background:
            draw_background(job, commands, state, switches, background)
    return Opaque(color, depth)
