"""Planar shadows: the casters, flattened onto a plane (Blinn 1988)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import wgpu

from ..gpu.pipelines import RenderState, Stencil
from ..gpu.recorder import depth_attachment
from ..packing.batches import Batch
from .drawing import Draws, Style
from .job import Job
from .shadow_records import SHADOW


def _switches(batch: Batch, frame: Mapping[str, Any]) -> dict[str, Any]:
    return batch.shape_switches() | {"WORLD": True, "SHADOW_STRUCT": SHADOW}


_STYLE = Style("passes/planar_shadow.wgsl", lambda batch: batch.key.casts, _switches, both_sides=True)


def mark_planar_shadow(
    job: Job, stencil: wgpu.GPUTextureView, state: RenderState, record: np.void, shadow: wgpu.GPUBuffer
) -> None:
    plane, source = record["plane"].astype(float), record["source"].astype(float)
    if plane @ source <= 0:  # the light is below the plane
        return
    flattened = np.eye(4) - np.outer(source, plane) / (plane @ source)
    clip_from_world = job.uniforms["clip_from_world"] @ flattened
    # Depth plays no part: the receiver's own shading reads the mask, so nothing can z-fight.
    clip_from_world[2] = 0.5 * clip_from_world[3]
    resources = {"frame": job.upload_frame(clip_from_world=clip_from_world), "shadow": shadow}
    draws = Draws(job, _STYLE, state._replace(stencil=Stencil(on_pass="replace")), {}, resources)
    with job.recorder.render_pass("planar shadows", [], depth_attachment(stencil)) as commands:
        commands.set_stencil_reference(1)
        draws.record(commands, None)
