"""The depth, normal and id images: one sample per pixel, so that nothing is blended."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import wgpu

from ...gpu.inputs import Features, shader_inputs
from ...gpu.recorder import Recorder, Textures, color_attachment, depth_attachment
from ..batching.batches import Batch
from ..batching.packed_scene import PackedScene
from ..compute_raster.choice import Projection, batches_for_compute
from ..compute_raster.visibility_buffer import VisibilityBuffer, rasterise
from ..view.view import DEPTH_FORMAT, View
from .draws import Draws
from .scene_pass import Needs, ScenePass, outline_needs
from .varyings import ID, NORMAL, POSITION

DATA_FORMATS = {"depth": "r32float", "normal": "rgba32float", "ids": "r32uint"}
_WGSL_TYPES = {"depth": "f32", "normal": "vec4f", "ids": "u32"}


class _Image(NamedTuple):
    number: int
    name: str
    wgsl_type: str


class _DataFeatures(Features):
    data_images: tuple[_Image, ...]


@dataclass(frozen=True)
class _DataPass(ScenePass):
    normals: bool = False
    skipped: frozenset[Batch] = frozenset()

    shader = "raster/aovs.wgsl"
    shows_nearest = True

    def includes(self, batch: Batch) -> bool:
        return not (batch.wireframe or batch.key.kind.catcher or batch in self.skipped)

    def needs(self, batch: Batch) -> Needs:
        if not self.normals:
            return outline_needs(batch, POSITION, ID)
        needs, flat = outline_needs(batch, POSITION, NORMAL, ID), batch.solid and batch.key.shading == "flat"
        return needs._replace(
            vertex=replace(needs.vertex, vertex_normals=batch.has_normals and not flat, flat=flat)
        )


def _dense_surfaces(recorder: Recorder, scene: PackedScene, view: View) -> VisibilityBuffer | None:
    projection = Projection(view.clip_from_world, view.size, 1)
    if not view.reversed_depth or not (
        batches := batches_for_compute(recorder, scene, projection, _DataPass().includes)
    ):
        return None
    return rasterise(recorder, scene, batches, projection, view.inputs(recorder), mirrored=view.mirrored)


def draw_data_images(
    recorder: Recorder, scene: PackedScene, view: View, wanted: list[str], drawn: VisibilityBuffer | None
) -> dict[str, wgpu.GPUTexture]:
    """`drawn` is the colour picture's, which serves here too if that has one sample."""
    view, usage = replace(view, samples=1), Textures.RENDER_ATTACHMENT | Textures.COPY_SRC
    formats = {name: format for name, format in DATA_FORMATS.items() if name in wanted}
    images = {name: recorder.target(name, view.size, format, usage=usage) for name, format in formats.items()}
    members = tuple(_Image(place, name, _WGSL_TYPES[name]) for place, name in enumerate(formats))
    shared = view.inputs(recorder) | shader_inputs(_DataFeatures(members))
    dense = drawn if drawn and drawn.projection.samples == 1 else _dense_surfaces(recorder, scene, view)
    drawing, state = (
        _DataPass("normal" in wanted, dense.batches if dense else frozenset()),
        view.nearest_first(tuple(formats.values())),
    )
    draws = Draws(recorder, scene, drawing, state, shared)
    colors = [color_attachment(image, (0, 0, 0, 0)) for image in images.values()]
    depth = view.target(recorder, "depth", DEPTH_FORMAT)
    with recorder.render_pass("geometry", colors, depth_attachment(depth, view.farthest_depth)) as commands:
        draws.record(commands, view.clip_from_world)
    for run in (run for run in dense.runs if all(run.rectangle[2:])) if dense else ():
        assert dense is not None
        vertex = drawing.needs(run.batch).vertex
        scene.pool.require(recorder, [(run.batch.geometry, vertex.streams)])
        inputs = shared | run.inputs(recorder, scene, dense)
        inputs |= shader_inputs(vertex, visibility_depths=dense.depths, visibility_ids=dense.ids)
        kept = [color_attachment(image) for image in images.values()], depth_attachment(depth)
        with recorder.render_pass("geometry", *kept) as commands:
            recorder.use(commands, "compute_raster/aovs.wgsl", inputs, state._replace(front_face="ccw"))
            commands.set_scissor_rect(*run.rectangle)
            commands.draw(3)
    return {name: image.texture for name, image in images.items()}
