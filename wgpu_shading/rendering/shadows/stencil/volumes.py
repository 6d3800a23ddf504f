"""Stencil shadow volumes, with silhouettes found on the GPU."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import wgpu

from ....errors import ArgumentError
from ....gpu.inputs import Features, ShaderInputs, shader_inputs
from ....gpu.pipelines import RenderState, Stencil
from ....gpu.recorder import Buffers, Recorder, depth_attachment
from ....gpu.structs import Struct
from ....scene.mesh import Mesh
from ...batching.batches import Batch
from ...batching.packed_scene import PackedScene
from ...geometry.streams import VertexFeatures
from ...raster.draws import Draws
from ...raster.scene_pass import Needs, ScenePass, outline_needs, rasteriser_features
from ...raster.varyings import POSITION, SAGITTA
from ...view.view import View
from .volume_meshes import MOST_TRIANGLES, volume_meshes

VOLUME_CASTERS = Struct(
    "VolumeCasters",
    dict.fromkeys(("first_instance", "instances", "triangles", "edges", "positions"), "u32")
    # Its place among the pieces that share the buffers, and the number of their triangles before it.
    | {"number": "u32", "first_slot": "u32"},
)
_COUNT_HIDDEN_FACES = Stencil(on_front_hidden="decrement-wrap", on_back_hidden="increment-wrap")


class _VolumeFeatures(Features):
    caps: bool = False
    volume_casters_struct: Struct = VOLUME_CASTERS


@dataclass(frozen=True)
class _ReceiverPass(ScenePass):
    shader = "shadows/stencil/volume_receivers.wgsl"

    def includes(self, batch: Batch) -> bool:
        return batch.solid and not batch.blended

    def needs(self, batch: Batch) -> Needs:
        needs = outline_needs(batch, POSITION, SAGITTA)
        return needs._replace(vertex=replace(needs.vertex, sagittas=batch.key.shading != "flat"))


def _volume_camera(recorder: Recorder, scene: PackedScene, view: View) -> ShaderInputs:
    """No far plane, and a depth plane that runs from 0 at the near plane to below 1."""
    farthest = float(scene.instances.boxes.spans(view.depth_plane[None])[1].max())
    beyond_near = view.depth_plane - (0, 0, 0, view.near)
    share = beyond_near / (1.01 * max(farthest - view.near, 1e-30))
    clip_from_world = view.clip_from_world.copy()
    if view.perspective:
        clip_from_world[2] = beyond_near * (clip_from_world[3, :3] @ view.forward) * (1 - 2e-6)
    else:
        clip_from_world[2] = share * view.clip_from_view[3, 3]
    return view.inputs(recorder, "volumes' view", clip_from_world=clip_from_world, depth_plane=share)


class _Piece(NamedTuple):
    """Some instances of some triangles of a mesh."""

    inputs: ShaderInputs
    triangles: int
    edges: int


def _rounds(recorder: Recorder, scene: PackedScene) -> list[list[_Piece]]:
    """All the casters, with as many in each round as the buffers hold."""
    # A mesh with a material for each side casts once.
    batches = [
        b for b in scene.batches if b.key.casts and not (b.key.cull == "front" and b.key.other_side_casts)
    ]
    scene.pool.require(recorder, [(batch.geometry, ["position"]) for batch in batches])
    rounds, used = list[list[_Piece]](), MOST_TRIANGLES
    for batch in batches:
        if not isinstance(batch.geometry, Mesh):
            raise ArgumentError(
                "spheres and tubes have no edges to make shadow volumes of: use a ShadowMap or a RayShadow"
            )
        uses_alpha = batch.blended or batch.masked
        for mesh in volume_meshes(recorder, batch.geometry, scene.pool.parts(batch.geometry), uses_alpha):
            step = MOST_TRIANGLES // mesh.triangles
            for first in range(0, batch.count, step):
                instances = min(step, batch.count - first)
                if used + instances * mesh.triangles > MOST_TRIANGLES:
                    rounds, used = [*rounds, []], 0
                casters = VOLUME_CASTERS.pack(
                    first_instance=batch.first + first,
                    instances=instances,
                    triangles=mesh.triangles,
                    edges=mesh.edges,
                    positions=mesh.part.stream("position").offset // 4,
                    number=len(rounds[-1]),
                    first_slot=used,
                )
                own = mesh.inputs | shader_inputs(
                    pool=mesh.part.page.readable(recorder), casters=recorder.constant(casters)
                )
                rounds[-1].append(_Piece(own, instances * mesh.triangles, instances * mesh.edges))
                used += instances * mesh.triangles
    return rounds


def _count_volumes(
    recorder: Recorder,
    pieces: list[_Piece],
    inputs: ShaderInputs,
    stencil: wgpu.GPUTextureView,
    state: RenderState,
) -> None:
    room = 1 << max(sum(piece.triangles for piece in pieces) - 1, 4096).bit_length()
    usage = Buffers.STORAGE | Buffers.INDIRECT | Buffers.COPY_DST
    arguments = recorder.buffer("side arguments", 16 * len(pieces), usage)
    recorder.encoder.clear_buffer(arguments)
    inputs |= shader_inputs(
        facing=recorder.buffer("facing", 4 * room, Buffers.STORAGE),
        sides=recorder.buffer("sides", 3 * 16 * room, Buffers.STORAGE),
        arguments=arguments,
    )
    caps, sides = (inputs | shader_inputs(_VolumeFeatures(caps)) for caps in (True, False))
    kernels = [
        recorder.dispatch("shadows/stencil/silhouettes.wgsl", entry, sides | piece.inputs, -(-count // 64))
        for piece in pieces
        for entry, count in (("classify", piece.triangles), ("extract", piece.edges))
    ]
    recorder.compute("silhouettes", kernels)
    with recorder.render_pass("shadow volumes", [], depth_attachment(stencil)) as commands:
        for number, piece in enumerate(pieces):
            recorder.use(commands, "shadows/stencil/volume.wgsl", caps | piece.inputs, state)
            commands.draw(6 * piece.triangles)
            recorder.use(commands, "shadows/stencil/volume.wgsl", sides | piece.inputs, state)
            commands.draw_indirect(arguments, 16 * number)


def mark_shadow_volumes(
    recorder: Recorder, scene: PackedScene, view: View, stencil: wgpu.GPUTextureView, shadow: ShaderInputs
) -> None:
    """Draws the receivers' depth, and counts one light's volumes against it."""
    camera = _volume_camera(recorder, scene, view)
    state = RenderState(samples=view.samples, depth_format=stencil.texture.format, depth_compare="less")
    receiving = state._replace(writes_depth=True, front_face=view.front_face)
    draws = Draws(recorder, scene, _ReceiverPass(), receiving, camera | shadow)
    with recorder.render_pass("shadow volumes", [], depth_attachment(stencil, 1.0)) as commands:
        draws.record(commands, view.clip_from_world)

    inputs = camera | shadow | shader_inputs(rasteriser_features(recorder.quirks), VertexFeatures())
    inputs |= shader_inputs(placements=scene.instances.buffer)
    for pieces in _rounds(recorder, scene):
        _count_volumes(recorder, pieces, inputs, stencil, state._replace(stencil=_COUNT_HIDDEN_FACES))
