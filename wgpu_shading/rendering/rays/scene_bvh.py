"""Keeps a scene's two-level BVH up to date, in one texture of records."""

from collections.abc import Callable, Container
from typing import NamedTuple

import numpy as np
import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder
from ...gpu.structs import Struct
from ...scene.geometry import Geometry
from ...scene.values import Array
from ..batching.batches import Batch
from ..batching.packed_scene import PackedScene
from ..geometry.page import Page
from ..geometry.parts import Part
from ..geometry.streams import VertexFeatures, mark_ends
from .blas import blases_of
from .groups import NO_GROUP, Group, Role, groups_of, roles_of, vertex_features
from .refit import RecordLayout, Refit, grid_scale_of, record_texture, refit
from .surfaces import Member, members_of, surface_inputs, surface_records
from .tlas import RAY_INSTANCE, TLAS, is_partly_there


class _BvhFeatures(Features):
    ray_instance_struct: Struct = RAY_INSTANCE
    tlas_struct: Struct = TLAS


class SceneBvh(NamedTuple):
    members: list[Member]
    groups: list[tuple[Role, ShaderInputs]]  # for wgsl/rays/traversal.wgsl


class _Records:
    """The texture. The BLASes come first, and keep their places for as long as their lengths stay."""

    def __init__(self) -> None:
        self.view: wgpu.GPUTextureView | None = None
        self._lengths: list[int] = []
        self._written: dict[int, tuple[Array, int]] = {}  # by root: the links, and the mesh's version

    def place_blases(
        self, recorder: Recorder, members: list[Member], afresh: Container[Geometry], spare: int
    ) -> tuple[dict[Part, int], int]:
        """Returns their roots, and the first of the `spare` records."""
        meshes = {member.part: member.batch.geometry for member in members}
        bvhs = blases_of(recorder, [(mesh, part) for part, mesh in meshes.items()], afresh)
        lengths = [*(len(bvh.links) for bvh in bvhs), 1 << spare.bit_length()]
        if self.view is None or lengths != self._lengths:
            self.view, self._lengths, self._written = None, lengths, {}
            self.view = record_texture(recorder, sum(lengths))
        *roots, end = np.cumsum([0, *lengths[:-1]]).tolist()
        stale: dict[tuple[Page, int], list[Refit]] = {}
        for (part, mesh), bvh, root in zip(meshes.items(), bvhs, roots, strict=True):
            links, version = self._written.get(root, (None, 0))
            if links is not bvh.links or version != mesh._version:
                self._written[root] = bvh.links, mesh._version
                indices, position, radius = (
                    int(part.record(mesh)[name][0]) for name in ("indices", "position", "radius")
                )
                own = Refit(bvh, root, indices, position, radius, grid_scale_of(mesh))
                stale.setdefault((part.page, mark_ends(mesh)), []).append(own)
        for (page, ends), refits in stale.items():
            pool = shader_inputs(VertexFeatures(mark_ends=ends), pool=page.readable(recorder))
            refit(recorder, self.view, refits, pool, of_triangles=True)
        return dict(zip(meshes, roots, strict=True)), end


def _grouped(
    recorder: Recorder, scene: PackedScene, batches: list[Batch], for_paths: bool
) -> tuple[list[Member], list[Group]]:
    needs = [
        (b.geometry, vertex_features(b, role).streams) for b in batches for role, _ in roles_of(b, for_paths)
    ]
    scene.pool.require(recorder, needs)
    members = members_of(scene, batches)
    return members, groups_of(members, for_paths)


def _order_shows_in(scene: PackedScene) -> set[Geometry]:
    """The meshes whose BVH's order can change a picture: by the rounding of tints, or by random layers."""
    at_random = any(batch.solid and is_partly_there(batch) for batch in scene.batches)
    return {batch.geometry for batch in scene.batches if at_random or batch.glass}


def _bvh(
    recorder: Recorder,
    scene: PackedScene,
    origin: Array,
    takes: Callable[[Batch], bool],
    version: int,
    for_paths: bool,
) -> SceneBvh:
    for batch in filter(takes, scene.batches):
        batch.geometry._require_arrays("path tracing" if for_paths else "a ray-traced shadow", "positions")
    members, groups = grouping = scene.per_pool(
        ("ray groups", takes),
        lambda: _grouped(recorder, scene, list(filter(takes, scene.batches)), for_paths),
    )
    records = scene.cache.get(("BVH records", takes), _Records)

    def fit() -> SceneBvh:
        # A refitted BVH's order depends on earlier frames, and a traced picture must not.
        afresh = _order_shows_in(scene) if for_paths else ()
        lengths = [group.tlas.most_records for group in groups]
        blas_roots, end = records.place_blases(recorder, members, afresh, sum(lengths))
        roots = np.cumsum([end, *lengths]).tolist()
        fitted = [
            g.tlas.fitted(scene, origin, r, blas_roots, for_paths)
            for g, r in zip(groups, roots, strict=False)
        ]
        shared = shader_inputs(_BvhFeatures(), RecordLayout(), bvh_records=records.view)
        if not groups:  # a record of zeros is a node with no children
            return SceneBvh(
                [], [(Role(), shared | NO_GROUP | shader_inputs(tlas=recorder.constant(TLAS.zeros(1))))]
            )
        assert records.view is not None
        firsts = np.cumsum([0, *(len(each.instances) for each in fitted)]).tolist()
        instances = np.concatenate([each.instances for each in fitted], dtype=RAY_INSTANCE.dtype)
        leaves = shared | shader_inputs(instances=recorder.table(RAY_INSTANCE, instances))
        refits = [Refit(each.bvh, *places) for each, *places in zip(fitted, roots, firsts, strict=False)]
        refit(recorder, records.view, refits, leaves, of_triangles=False)
        if not for_paths and any(group.role.asks_material for group in groups):
            shared |= surface_inputs(recorder, surface_records(scene, members))
        inputs = (
            group.inputs(recorder, scene, for_paths) | shader_inputs(tlas=recorder.constant(each.record))
            for group, each in zip(groups, fitted, strict=True)
        )
        return SceneBvh(members, [(g.role, shared | own) for g, own in zip(groups, inputs, strict=True)])

    return scene.cache.get(("ray bvhs", takes), fit, (grouping, records, version, origin.tobytes()))


def _casts(batch: Batch) -> bool:
    return batch.key.casts


def is_path_traced(batch: Batch) -> bool:
    return batch.solid and (batch.key.kind.catcher or not batch.key.kind.invisible)


def caster_bvh(recorder: Recorder, scene: PackedScene, origin: Array) -> SceneBvh:
    """The BVHs of all that casts shadows."""
    return _bvh(recorder, scene, origin, _casts, scene.casters.version, for_paths=False)


def surface_bvh(recorder: Recorder, scene: PackedScene, origin: Array) -> SceneBvh:
    """The BVHs of all that a path can meet. The path tracer adds its own table of surfaces."""
    return _bvh(recorder, scene, origin, is_path_traced, scene.version, for_paths=True)
