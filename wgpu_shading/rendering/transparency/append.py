"""Shades the transparent surfaces of one tile into the pool of fragments."""

from dataclasses import dataclass, replace

import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.pipelines import ADD, RenderState
from ...gpu.recorder import Recorder, color_attachment
from ...scene.mesh import Mesh
from ..batching.batches import Batch
from ..batching.packed_scene import PackedScene
from ..geometry.edges import has_hard_edges
from ..output.target import readable_depth
from ..raster.draws import Draws
from ..raster.scene_pass import Needs, ScenePass
from ..raster.varyings import COVERED_NORMAL, FLAT, WEIGHTS, Varying
from ..shading.illumination import Illumination
from ..view.view import View
from .fragment_pool import Tile


class _AppendFeatures(Features):
    occluders: bool
    serial_pixels: bool


@dataclass(frozen=True)
class AppendPass(ScenePass):
    illumination: Illumination

    shader = "transparency/append.wgsl"

    def includes(self, batch: Batch) -> bool:
        return batch.blended and self.illumination.covers(batch)

    def needs(self, batch: Batch) -> Needs:
        needs, mesh = self.illumination.needs(batch), batch.geometry
        if not (self.illumination.multisampled and batch.solid and isinstance(mesh, Mesh)):
            return needs
        # Smooth normals tell where a surface folds. Failing those, each triangle must know its creases.
        if COVERED_NORMAL in needs.varyings and not needs.vertex.face_streams and not has_hard_edges(mesh):
            return needs
        if not batch.lit and batch.key.other_side_casts is None:  # its front and back look alike
            return needs
        varyings = (*needs.varyings, WEIGHTS, Varying("creases", None, FLAT))
        return needs._replace(vertex=replace(needs.vertex, creases=True), varyings=varyings)


def append_fragments(
    recorder: Recorder,
    scene: PackedScene,
    view: View,
    drawing: AppendPass,
    inputs: ShaderInputs,
    *,
    tile: Tile,
    opaque_depth: wgpu.GPUTextureView | None,
    spilled: wgpu.GPUTextureView,
    spills: bool,
) -> None:
    depth = opaque_depth and readable_depth(recorder, opaque_depth)
    features = _AppendFeatures(depth is not None, recorder.quirks.serial_pixels)
    inputs |= shader_inputs(features, opaque_depth=depth)
    # A pass needs an attachment even when nothing can spill into it.
    formats = (spilled.texture.format,)
    state = RenderState(formats, view.samples, ADD if spills else None, spills, front_face=view.front_face)
    draws = Draws(recorder, scene, drawing, state, inputs)
    with recorder.render_pass("append", [color_attachment(spilled, (0, 0, 0, 0))]) as commands:
        commands.set_scissor_rect(*tile)
        draws.record(commands, view.clip_from_world)
