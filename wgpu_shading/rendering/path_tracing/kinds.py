"""The surfaces that paths can meet, grouped into the kinds that one dispatch can shade."""

from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder
from ...scene.values import Array
from ..batching.batches import SIDES, Batch
from ..batching.packed_scene import PackedScene
from ..geometry.streams import VertexFeatures
from ..rays.scene_bvh import is_path_traced
from ..rays.surfaces import Member


class _KindFeatures(Features):
    drawn_side: int
    has_volume: bool
    lit_points: int
    is_floor: bool = False


class Kind(NamedTuple):
    shader: str
    inputs: ShaderInputs  # for wgsl/path_tracing/hit.wgsl
    members: list[Member]
    is_floor: bool = False  # whether it is a shadow catcher, as paths meet it that do not see the background


def _vertex_features(batch: Batch) -> VertexFeatures:
    vertex = batch.vertex_features(material=True, lit=batch.lit)
    return replace(vertex, sagittas=batch.lit and not vertex.flat, vertex_normals=not vertex.flat)


def _features(batch: Batch) -> _KindFeatures:
    return _KindFeatures(
        SIDES[batch.key.cull], batch.key.kind.has_volume, 3 if batch.key.shading == "gouraud" else 1
    )


def require_streams(recorder: Recorder, scene: PackedScene) -> None:
    """Before the BVHs are made, since those hold places in the pool."""
    batches = filter(is_path_traced, scene.batches)
    needs = ((batch.geometry, _vertex_features(batch).streams) for batch in batches)
    scene.per_pool("traced streams", lambda: scene.pool.require(recorder, needs))


def _kind(recorder: Recorder, scene: PackedScene, members: list[Member], is_floor: bool) -> Kind:
    batch, part, _ = members[0]
    own = shader_inputs(
        replace(_features(batch), is_floor=is_floor),
        _vertex_features(batch),
        pool=part.page.readable(recorder),
        materials=scene.materials[batch.key.kind.model].readable(recorder),
    )
    name = "catcher" if batch.key.kind.catcher and not is_floor else "shade" if batch.lit else "unlit"
    inputs = scene.material_inputs(recorder, batch) | scene.clip_inputs(batch) | own
    return Kind(f"path_tracing/{name}.wgsl", inputs, members, is_floor)


def surface_kinds(
    recorder: Recorder, scene: PackedScene, members: list[Member], surfaces: Array
) -> list[Kind]:
    """This fills in the `kind` of the `surfaces`."""
    alike: dict[Hashable, list[Member]] = {}
    for member in members:
        batch = member.batch
        key = (
            member.part.page,
            batch.key.kind,
            batch.textures,
            batch.alpha_features,
            batch.scale,
            _vertex_features(batch),
        )
        alike.setdefault((key, _features(batch), batch.clipped and batch.key.planes), []).append(member)
    kinds: list[Kind] = []
    for own in alike.values():
        for member in own:
            surfaces["kind"][member.numbers] = len(kinds)
        kinds += [
            _kind(recorder, scene, own, floor) for floor in (False, True)[: 1 + own[0].batch.key.kind.catcher]
        ]
    return kinds
