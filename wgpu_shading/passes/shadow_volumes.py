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
from .drawing import Draws, Style
from .job import Job
from .shadow_records import SHADOW

VOLUME_JOB = Struct(
    "VolumeJob",
    {"first_instance": "u32", "instances": "u32", "triangles": "u32", "edges": "u32", "scene_size": "f32"},
)
_COUNT_HIDDEN_FACES = Stencil(on_front_hidden="decrement-wrap", on_back_hidden="increment-wrap")
# A caster's near cap lies in its own surface. Receivers move this far toward the camera to hide it.
_RECEIVER_BIAS = (-16, -1 / 64)


def _switches(batch: Batch, frame: Mapping[str, Any]) -> dict[str, Any]:
    return batch.shape_switches()


_RECEIVERS = Style("passes/volume_receivers.wgsl", lambda batch: batch.solid and not batch.blended, _switches)


def _without_far_plane(view: View, farthest: float) -> View:
    beyond_near = view.depth_plane - (0, 0, 0, view.near)
    if not view.perspective:  # the shader clamps depth instead
        return view.with_depth_row(
            beyond_near * view.clip_from_view[3, 3] / (1.01 * max(farthest - view.near, 1e-30))
        )
    return view.with_depth_row(beyond_near * (view.clip_from_world[3, :3] @ view.forward) * (1 - 2e-6))


class ShadowVolumes:
    """Draws the receivers' depth once; `mark` then counts one light's volumes against it."""

    def __init__(self, job: Job, stencil: wgpu.GPUTextureView, state: RenderState) -> None:
        self._job, self._stencil, self._state = job, stencil, state._replace(depth_compare="less")
        boxes = job.scene.instances.boxes
        view = _without_far_plane(job.view, float(boxes.spans(job.view.depth_plane[None])[1].max()))
        self._clip_from_world = view.uniforms()["clip_from_world"]
        self._scene_size = 1.1 * job.scene.per_shape("diagonal", boxes.diagonal)
        frame = {"frame": job.upload_frame(clip_from_world=self._clip_from_world)}
        biased = self._state._replace(writes_depth=True, depth_bias=_RECEIVER_BIAS)
        draws = Draws(job, _RECEIVERS, biased, {}, frame, view.mirrored)
        with job.recorder.render_pass("shadow volumes", [], depth_attachment(stencil)) as commands:
            draws.record(commands, view.clip_from_world)

    def mark(self, shadow: wgpu.GPUBuffer) -> None:
        job = self._job
        shared = {
            "frame": job.upload_frame(clip_from_world=self._clip_from_world),
            "shadow": shadow,
            "placements": job.scene.instances.buffer,
        }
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
        switches = {"FRAME_STRUCT": FRAME, "SHADOW_STRUCT": SHADOW, "VOLUME_JOB_STRUCT": VOLUME_JOB}
        recorder.encoder.clear_buffer(arguments)
        with recorder.compute_pass("silhouettes") as commands:
            for entry, count in (("classify", triangles), ("extract", instances * part.edges)):
                recorder.use_kernel(commands, "passes/silhouettes.wgsl", entry, switches, resources)
                commands.dispatch_workgroups(-(-count // 64))

        state = self._state._replace(stencil=_COUNT_HIDDEN_FACES)
        clamp = {"CLAMP_DEPTH": not self._job.view.perspective}
        with recorder.render_pass("shadow volumes", [], depth_attachment(self._stencil)) as drawing:
            recorder.use(
                drawing, "passes/shadow_volume.wgsl", {**switches, **clamp, "CAPS": True}, state, resources
            )
            drawing.draw(6 * triangles)
            recorder.use(drawing, "passes/shadow_volume.wgsl", {**switches, **clamp}, state, resources)
            drawing.draw_indirect(arguments, 0)
