"""The depth, normal and id images: one sample per pixel, so that nothing is blended."""

from dataclasses import dataclass, replace

import wgpu

from ...gpu.recorder import Recorder, Textures, color_attachment, depth_attachment
from ..batching.batches import Batch
from ..batching.packed_scene import PackedScene
from ..view.view import DEPTH_FORMAT, View
from .draws import Draws
from .scene_pass import Needs, ScenePass, outline_needs
from .varyings import ID, NORMAL, POSITION

DATA_FORMATS = {"depth": "r32float", "normal": "rgba32float", "ids": "r32uint"}


@dataclass(frozen=True)
class _DataPass(ScenePass):
    shader = "raster/data_images.wgsl"
    shows_nearest = True

    def includes(self, batch: Batch) -> bool:
        return not (batch.wireframe or batch.key.kind.catcher)

    def needs(self, batch: Batch) -> Needs:
        needs, flat = outline_needs(batch, POSITION, NORMAL, ID), batch.solid and batch.key.shading == "flat"
        return needs._replace(
            vertex=replace(needs.vertex, vertex_normals=batch.has_normals and not flat, flat=flat)
        )


def draw_data_images(recorder: Recorder, scene: PackedScene, view: View) -> dict[str, wgpu.GPUTexture]:
    view, usage = replace(view, samples=1), Textures.RENDER_ATTACHMENT | Textures.COPY_SRC
    images = {
        name: recorder.target(name, view.size, format, usage=usage) for name, format in DATA_FORMATS.items()
    }
    draws = Draws(
        recorder, scene, _DataPass(), view.nearest_first(tuple(DATA_FORMATS.values())), view.inputs(recorder)
    )
    colors = [color_attachment(image, (0, 0, 0, 0)) for image in images.values()]
    depth = depth_attachment(view.target(recorder, "depth", DEPTH_FORMAT), view.farthest_depth)
    with recorder.render_pass("geometry", colors, depth) as commands:
        draws.record(commands, view.clip_from_world)
    return {name: image.texture for name, image in images.items()}
