"""Stencil shadow volumes, with silhouettes found on the GPU."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import wgpu

from ..gpu.pipelines import RenderState, Stencil
from ..gpu.recorder import Buffers, depth_attachment
from ..gpu.structs import Struct
from ..packing.batches import Batch
from ..packing.vertices import PART_TRIANGLES
from ..packing.view import FRAME, View
from ..packing.volume_meshes import VolumeMesh, volume_meshes
from ..scene.mesh import Mesh
from ..scene.vectors import translation
from .drawing import Draws, Style
from .job import Job
from .shadow_records import SHADOW

VOLUME_JOB = Struct(
    "VolumeJob",
    {"first_instance": "u32", "instances": "u32", "triangles": "u32", "edges": "u32", "scene_size": "f32"},
)
_COUNT_HIDDEN_FACES = Stencil(on_front_hidden="decrement-wrap", on_back_hidden="increment-wrap")


def _switches(batch: Batch, frame: Mapping[str, Any]) -> dict[str, Any]:
    smooth = batch.key.shading != "flat"
    own = {"WORLD": True, "NORMALS": smooth, "BULGE": smooth, "SHADOW_STRUCT": SHADOW}
    return batch.shape_switches() | own


_RECEIVERS = Style("passes/volume_receivers.wgsl", lambda batch: batch.solid and not batch.blended, _switches)


def _volume_frame(view: View, farthest: float) -> dict[str, Any]:
    """Members of `FRAME`: no far plane, and a depth plane that runs from 0 at the near plane to below 1."""
    beyond_near = view.depth_plane - (0, 0, 0, view.near)
    share = beyond_near / (1.01 * max(farthest - view.near, 1e-30))
    if view.perspective:
        row = beyond_near * (view.clip_from_world[3, :3] @ view.forward) * (1 - 2e-6)
    else:
        row = share * view.clip_from_view[3, 3]
    return {
        "clip_from_world": view.with_depth_row(row).uniforms()["clip_from_world"],
        "depth_plane": share @ translation(view.origin),
    }


class ShadowVolumes:
    """`mark` draws the receivers' depth, and counts one light's volumes against it."""

    def __init__(self, job: Job, stencil: wgpu.GPUTextureView, state: RenderState) -> None:
        self._job, self._stencil, self._state = job, stencil, state._replace(depth_compare="less")
        self._view_switches = {name: job.switches[name] for name in ("PERSPECTIVE", "MULTISAMPLED")}
        boxes = job.scene.instances.boxes
        self._frame = _volume_frame(job.view, float(boxes.spans(job.view.depth_plane[None])[1].max()))
        self._scene_size = 1.1 * job.scene.per_shape("diagonal", boxes.diagonal)

    def mark(self, shadow: wgpu.GPUBuffer) -> None:
        job = self._job
        shared = {"frame": job.upload_frame(**self._frame), "shadow": shadow}
        draws = Draws(
            job,
            _RECEIVERS,
            self._state._replace(writes_depth=True),
            self._view_switches,
            shared,
            job.view.mirrored,
        )
        with job.recorder.render_pass("shadow volumes", [], depth_attachment(self._stencil, 1.0)) as commands:
            draws.record(commands, job.view.clip_from_world)

        shared = shared | {"placements": job.scene.instances.buffer}
        for batch in job.scene.batches:
            mesh = batch.key.geometry
            if batch.key.casts and batch.key.cull != "front" and isinstance(mesh, Mesh):
                for part in volume_meshes(job.recorder, mesh):
                    step = PART_TRIANGLES // part.triangles
                    for first in range(0, batch.count, step):
                        self._mark_part(part, batch.first + first, min(step, batch.count - first), shared)

    def _mark_part(self, part: VolumeMesh, first: int, instances: int, shared: dict[str, Any]) -> None:
        recorder = self._job.recorder
        triangles = instances * part.triangles
        room = 1 << max(triangles - 1, 4096).bit_length()
        description = np.array(
            [(first, instances, part.triangles, part.edges, self._scene_size)], VOLUME_JOB.dtype
        )
        arguments = recorder.buffer(
            "side arguments", 16, Buffers.STORAGE | Buffers.INDIRECT | Buffers.COPY_DST
        )
        resources = (
            shared
            | part.buffers
            | {
                "job": recorder.upload("volume job", description),
                "facing": recorder.buffer("facing", 4 * room, Buffers.STORAGE),
                "sides": recorder.buffer("sides", 3 * 16 * room, Buffers.STORAGE),
                "arguments": arguments,
            }
        )
        switches: dict[str, Any] = {
            "FRAME_STRUCT": FRAME,
            "SHADOW_STRUCT": SHADOW,
            "VOLUME_JOB_STRUCT": VOLUME_JOB,
        }
        recorder.encoder.clear_buffer(arguments)
        with recorder.compute_pass("silhouettes") as commands:
            for entry, count in (("classify", triangles), ("extract", instances * part.edges)):
                recorder.use_kernel(commands, "passes/silhouettes.wgsl", entry, switches, resources)
                commands.dispatch_workgroups(-(-count // 64))

        state = self._state._replace(stencil=_COUNT_HIDDEN_FACES)
        switches |= self._view_switches
        with recorder.render_pass("shadow volumes", [], depth_attachment(self._stencil)) as drawing:
            recorder.use(drawing, "passes/shadow_volume.wgsl", switches | {"CAPS": True}, state, resources)
            drawing.draw(6 * triangles)
            recorder.use(drawing, "passes/shadow_volume.wgsl", switches, state, resources)
            drawing.draw_indirect(arguments, 0)
