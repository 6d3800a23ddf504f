"""The depth, normal and id images: one sample per pixel, so that nothing is blended."""

from collections.abc import Mapping
from typing import Any

import wgpu

from ..gpu.pipelines import RenderState
from ..gpu.recorder import Textures, color_attachment, depth_attachment
from ..packing.batches import Batch
from .drawing import Draws, Style
from .job import DEPTH_FORMAT, Job

GEOMETRY_FORMATS = {"depth": "r32float", "normal": "rgba32float", "ids": "r32uint"}


def _switches(batch: Batch, frame: Mapping[str, Any]) -> dict[str, Any]:
    flat = batch.solid and batch.key.shading == "flat"
    return batch.shape_switches() | {"WORLD": True, "IDS": True, "NORMALS": batch.solid, "FLAT": flat}


_STYLE = Style("passes/geometry.wgsl", lambda batch: not batch.wireframe, _switches)


def draw_geometry(job: Job) -> dict[str, wgpu.GPUTexture]:
    recorder, view = job.recorder, job.view
    usage = Textures.RENDER_ATTACHMENT | Textures.COPY_SRC
    images = {
        name: recorder.target(name, view.size, format, usage=usage)
        for name, format in GEOMETRY_FORMATS.items()
    }
    depth = depth_attachment(recorder.target("depth", view.size, DEPTH_FORMAT), view.farthest_depth)
    state = RenderState(
        tuple(GEOMETRY_FORMATS.values()),
        depth_format=DEPTH_FORMAT,
        depth_compare=view.nearer,
        writes_depth=True,
    )
    draws = Draws(job, _STYLE, state, {}, {"frame": job.resources["frame"]}, view.mirrored)
    with recorder.render_pass(
        "geometry", [color_attachment(image, (0, 0, 0, 0)) for image in images.values()], depth
    ) as commands:
        draws.record(commands, view.clip_from_world)
    return {name: image.texture for name, image in images.items()}
