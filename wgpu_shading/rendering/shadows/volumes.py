"""Stencil shadow volumes, with silhouettes found on the GPU."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.pipelines import RenderState, Stencil
from ...gpu.recorder import Buffers, Recorder, depth_attachment
from ...gpu.structs import Struct
from ...scene.mesh import Mesh
from ..batching.batches import Batch
from ..batching.packed_scene import PackedScene
from ..geometry.streams import VertexFeatures
from ..raster.draws import Draws
from ..raster.scene_pass import Needs, ScenePass, outline_needs, rasteriser_features
from ..raster.varyings import POSITION, SAGITTA
from ..view.view import View
from .volume_meshes import MOST_TRIANGLES, VolumeMesh, volume_meshes

VOLUME_CASTERS = Struct(
    "VolumeCasters",
    dict.fromkeys(("first_instance", "instances", "triangles", "edges", "positions"), "u32")
    | {"scene_size": "f32"},
)
_COUNT_HIDDEN_FACES = Stencil(on_front_hidden="decrement-wrap", on_back_hidden="increment-wrap")


class _VolumeFeatures(Features):
    caps: bool = False
    volume_casters_struct: Struct = VOLUME_CASTERS


@dataclass(frozen=True)
class _ReceiverPass(ScenePass):
    shader = "shadows/volume_receivers.wgsl"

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


def _casters(recorder: Recorder, scene: PackedScene) -> Iterator[tuple[VolumeMesh, int, int]]:
    """Pieces of meshes, each with the first and the count of as many instances as the buffers hold."""
    # A mesh with a material for each side casts once.
    batches = [
        b for b in scene.batches if b.key.casts and not (b.key.cull == "front" and b.key.other_side_casts)
    ]
    scene.pool.require(recorder, [(batch.geometry, ["position"]) for batch in batches])
    for batch in batches:
        assert isinstance(batch.geometry, Mesh)
        uses_alpha = batch.blended or batch.masked
        for piece in volume_meshes(recorder, batch.geometry, scene.pool.parts(batch.geometry), uses_alpha):
            step = MOST_TRIANGLES // piece.triangles
            for first in range(0, batch.count, step):
                yield piece, batch.first + first, min(step, batch.count - first)


def _find_silhouettes(
    recorder: Recorder,
    scene: PackedScene,
    shadow: ShaderInputs,
    piece: VolumeMesh,
    first: int,
    instances: int,
) -> tuple[ShaderInputs, wgpu.GPUBuffer]:
    """What drawing the volumes needs, and the arguments of the sides' draw."""
    triangles, part = instances * piece.triangles, piece.part
    room = 1 << max(triangles - 1, 4096).bit_length()
    casters = VOLUME_CASTERS.pack(
        first_instance=first,
        instances=instances,
        triangles=piece.triangles,
        edges=piece.edges,
        positions=part.stream("position").offset // 4,
        scene_size=1.1 * scene.per_shape("diagonal", scene.instances.boxes.diagonal),
    )
    arguments = recorder.buffer("side arguments", 16, Buffers.STORAGE | Buffers.INDIRECT | Buffers.COPY_DST)
    inputs = shadow | piece.inputs
    inputs |= shader_inputs(
        VertexFeatures(),
        pool=part.buffer,
        placements=scene.instances.buffer,
        casters=recorder.upload("volume casters", casters),
        facing=recorder.buffer("facing", 4 * room, Buffers.STORAGE),
        sides=recorder.buffer("sides", 3 * 16 * room, Buffers.STORAGE),
        arguments=arguments,
    )
    recorder.encoder.clear_buffer(arguments)
    with recorder.compute_pass("silhouettes") as commands:
        for entry, count in (("classify", triangles), ("extract", instances * piece.edges)):
            recorder.use_kernel(
                commands, "shadows/silhouettes.wgsl", entry, inputs | shader_inputs(_VolumeFeatures())
            )
            commands.dispatch_workgroups(-(-count // 64))
    return inputs, arguments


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

    counting = state._replace(stencil=_COUNT_HIDDEN_FACES)
    camera |= shader_inputs(rasteriser_features(recorder.quirks))
    for piece, first, instances in _casters(recorder, scene):
        inputs, arguments = _find_silhouettes(recorder, scene, shadow, piece, first, instances)
        caps, sides = (camera | inputs | shader_inputs(_VolumeFeatures(caps)) for caps in (True, False))
        with recorder.render_pass("shadow volumes", [], depth_attachment(stencil)) as commands:
            recorder.use(commands, "shadows/volume.wgsl", caps, counting)
            commands.draw(6 * instances * piece.triangles)
            recorder.use(commands, "shadows/volume.wgsl", sides, counting)
            commands.draw_indirect(arguments, 0)
