"""The surfaces that paths can meet, grouped into the kinds that one dispatch can shade."""

from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder
from ...gpu.structs import Struct
from ...scene.values import Array
from ..batching.batches import SIDES, Batch
from ..batching.packed_scene import PackedScene
from ..geometry.parts import Part
from ..geometry.streams import PART, PLACEMENT, VertexFeatures
from ..rays.tlas import SceneBvh, is_path_traced

PATH_SURFACE = Struct(
    "PathSurface",
    {
        "placement": (PLACEMENT, 1),
        "part": (PART, 1),
        "kind": "u32",
        "receives": "u32",
        "blended": "u32",
        "emissive_pdf": "f32",  # about how densely its points are chosen as lights, per area
    },
)


class _KindFeatures(Features):
    drawn_side: int
    has_volume: bool
    lit_points: int
    path_surface_struct: Struct = PATH_SURFACE


class Member(NamedTuple):
    batch: Batch
    part: Part
    numbers: Array  # of its instances' surfaces


class Kind(NamedTuple):
    shader: str
    inputs: ShaderInputs  # for wgsl/path_tracing/hit.wgsl
    members: list[Member]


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
    needs = ((batch.geometry, (*_vertex_features(batch).streams, "bvh")) for batch in batches)
    scene.per_pool("traced streams", lambda: scene.pool.require(recorder, needs))


def _kind(recorder: Recorder, scene: PackedScene, members: list[Member]) -> Kind:
    batch, part, _ = members[0]
    own = shader_inputs(
        _features(batch),
        _vertex_features(batch),
        pool=part.buffer,
        materials=scene.materials[batch.key.kind.model].buffer,
    )
    name = "catcher" if batch.key.kind.catcher else "shade" if batch.lit else "unlit"
    return Kind(
        f"path_tracing/{name}.wgsl",
        scene.material_inputs(recorder, batch) | scene.clip_inputs(batch) | own,
        members,
    )


def surface_kinds(recorder: Recorder, scene: PackedScene, bvhs: SceneBvh) -> tuple[list[Kind], Array]:
    """The kinds, and each surface's `PATH_SURFACE` with no emission yet."""
    rows = np.concatenate([np.zeros(0, int), *(group.rows for group in bvhs.groups)])
    records, first = PATH_SURFACE.zeros(max(len(rows), 1)), 0
    records["placement"][: len(rows), 0] = scene.instances.records[rows]
    members: dict[Hashable, list[Member]] = {}
    for batch, part in (member for group in bvhs.groups for member in group.members):
        key = (part.page, batch.key.kind, batch.textures, batch.alpha_features, _vertex_features(batch))
        numbers, first = first + np.arange(batch.count), first + batch.count
        members.setdefault((key, _features(batch), batch.clipped), []).append(Member(batch, part, numbers))
    for number, alike in enumerate(members.values()):
        for batch, part, numbers in alike:
            records["part"][numbers], records["kind"][numbers] = part.record(batch.geometry), number
            records["receives"][numbers] = batch.key.receives
            records["blended"][numbers] = batch.blended
    return [_kind(recorder, scene, alike) for alike in members.values()], records
