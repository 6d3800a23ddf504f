"""Sorts instances into groups that one dispatch can trace. A ray goes through the groups in turn.

Most surfaces need nothing but their BVH, and are all one group. But a shader can bind only one page
of the pool and one material's textures, so those that must ask their material have a group for each pair.
So do those with clip planes of their own.
"""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder
from ..batching.batches import Batch
from ..batching.clipping import UNCLIPPED
from ..batching.packed_scene import PackedScene
from ..geometry.streams import VertexFeatures
from .ray_kinds import KINDS, on_sides, rays_by_side
from .surfaces import Member
from .tlas import Tlas, is_partly_there

_SHADOW_SIDES = on_sides(KINDS.shadow_rays, KINDS.shadow_rays)
# The sign of its opacity: see wgsl/rays/any_hit.wgsl.
_TINTS_LATER = 1 << 31


class Role(NamedTuple):
    """What a group's walks are for."""

    asks_material: bool = False
    for_paths: bool = True  # if not, only shadow rays go through it
    of_solids: bool = (
        False  # whether shadow rays cross it in order, with wgsl/path_tracing/through_solids.wgsl
    )


class _GroupFeatures(Features):
    asks_material: bool
    any_non_caster: bool
    any_blended: bool
    follows_media: bool
    most_mark_ends: int = 0


NO_GROUP = UNCLIPPED | shader_inputs(_GroupFeatures(False, False, False, False))


class Group(NamedTuple):
    role: Role
    members: list[Member]
    tlas: Tlas

    def inputs(self, recorder: Recorder, scene: PackedScene, follows_media: bool) -> ShaderInputs:
        """For wgsl/rays/occluder.wgsl."""
        (batch, part, _), batches = self.members[0], [member.batch for member in self.members]
        any_non_caster = any(not (each.key.casts or each.key.kind.catcher) for each in batches)
        features = _GroupFeatures(
            self.role.asks_material,
            any_non_caster,
            any(map(is_partly_there, batches)),
            follows_media,
            max(each.mark_ends for each in batches),
        )
        inputs = scene.clip_inputs(next((each for each in batches if each.clipped), batch)) | shader_inputs(
            features
        )
        if self.role.asks_material or self.role.of_solids:
            inputs |= shader_inputs(vertex_features(batch, self.role), pool=part.page.readable(recorder))
        if self.role.asks_material:
            materials = scene.materials[batch.key.kind.model].readable(recorder)
            inputs |= scene.material_inputs(recorder, batch) | shader_inputs(materials=materials)
        return inputs


def vertex_features(batch: Batch, role: Role) -> VertexFeatures:
    vertex = batch.vertex_features(material=role.asks_material)
    return replace(vertex, vertex_normals=role.of_solids or (role.asks_material and batch.glass))


def _varies(batch: Batch) -> bool:
    vertex = batch.vertex_features(material=True)
    return vertex.uvs or vertex.colored or vertex.mapped


def _has_own_alphas(batch: Batch) -> bool:
    return (batch.masked or batch.alpha_blends) and _varies(batch) and not batch.key.kind.catcher


def has_plain_tint(batch: Batch) -> bool:
    """Whether a solid's surface passes the same share of light all over, as its `tint` says."""
    layers = ("SECOND_LOBE", "SHEEN", "IRIDESCENT")
    return not (_varies(batch) or batch.alpha_blends or any(map(batch.key.kind.constants.has, layers)))


def roles_of(batch: Batch, for_paths: bool) -> Iterator[tuple[Role, int]]:
    """Each group that it belongs in, with the rays that meet it there."""
    sides, tints = rays_by_side(batch), batch.glass and batch.key.casts
    is_solid = for_paths and tints and batch.key.kind.has_volume
    if _has_own_alphas(batch) or (tints and not for_paths):
        yield Role(asks_material=True), sides
    elif not tints:
        yield Role(), sides
    else:
        stopped = on_sides(KINDS.direct_rays, KINDS.direct_rays) * (is_solid and not batch.alpha_blends)
        yield Role(), sides | _SHADOW_SIDES * is_solid | stopped | _TINTS_LATER
        if not (is_solid and has_plain_tint(batch)):
            yield (
                Role(asks_material=True, for_paths=False),
                _SHADOW_SIDES if is_solid else sides & _SHADOW_SIDES,
            )
    if is_solid:
        yield Role(for_paths=False, of_solids=True), _SHADOW_SIDES


def groups_of(members: list[Member], for_paths: bool) -> list[Group]:
    found: dict[tuple[Role, Hashable], dict[Member, int]] = {}
    for member in members:
        batch = member.batch
        for role, sides in roles_of(batch, for_paths):
            material = role.asks_material and (
                batch.key.kind,
                batch.textures,
                batch.scale,
                vertex_features(batch, role),
            )
            key = (role.asks_material or role.of_solids) and (member.part.page, batch.mark_ends, material)
            found.setdefault((role, (key, batch.key.planes or None)), {})[member] = sides
    # The quickest walk comes first, since it ends most shadow rays.
    ordered = sorted(
        found.items(),
        key=lambda item: (item[0][0].of_solids, not item[0][0].for_paths, item[0][0].asks_material),
    )
    return [Group(role, list(own), Tlas(own)) for (role, _), own in ordered]
