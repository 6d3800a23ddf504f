"""The upper level: a BVH over some instances. Moving one costs a refit here, and nothing below."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...gpu.structs import Struct
from ...scene.values import Array
from ..batching.batches import Batch
from ..batching.packed_scene import PackedScene
from ..geometry.parts import Part
from ..geometry.streams import centre_of
from .bvh_builder import LEAF, Bvh, Neighbours, build_bvhs
from .ray_kinds import KINDS
from .refit import grid_scale, grid_scale_of
from .surfaces import Member

RAY_INSTANCE = Struct(
    "RayInstance",
    {
        # The rows of the transform from the world to the grid of its part's BVH; or a triangle's corners.
        "row_x": "vec4f",
        "row_y": "vec4f",
        "row_z": "vec4f",
        "link": "u32",  # see wgsl/rays/records.wgsl
        "flags": "u32",  # those of `RayKinds`, and in the upper half its opacity as a half float
        "surface": "u32",
        "priority": "u32",  # of two surfaces in one plane, the higher is seen
        "sides": "vec3u",  # of its box
    },
)
TLAS = Struct("Tlas", {"centre": "vec3f", "root": "u32", "grid_scale": "vec3f"})


_INSTANCE = 3 << 30
# To enter an instance takes two steps. So small meshes' triangles are a TLAS's own leaves, up to some number.
_SMALL_MESH, _MOST_OWN_TRIANGLES = 64, 2048


def is_partly_there(batch: Batch) -> bool:
    return batch.alpha_blends and not batch.key.kind.catcher


def _precedence(batch: Batch) -> int:
    """A decal lies on an opaque surface, which in turn is what a solid of glass stands on."""
    return 0 if batch.key.kind.has_volume else 2 if batch.blended else 1


def _inverses(linear: Array) -> Array:
    """An instance that is flattened is given a millionth of its size as thickness."""
    flat = np.abs(np.linalg.det(linear)) <= 1e-6 * np.abs(linear).max(axis=(1, 2)) ** 3
    if flat.any():
        left, sizes, right = np.linalg.svd(linear[flat])
        linear = linear.copy()
        linear[flat] = left * np.maximum(sizes, 1e-6 * sizes[:, :1] + 1e-25)[:, None] @ right
    return np.linalg.inv(linear)


def _corners_in_world(scene: PackedScene, member: Member) -> Array:
    """Of each triangle of each instance."""
    mesh, selection = member.batch.geometry, member.part.selection
    own = mesh.positions[selection.vertices[selection.indices(mesh)]].reshape(-1, 3) - centre_of(mesh)
    placed = own @ scene.instances.linear_parts(member.rows).transpose(0, 2, 1)
    return (placed + scene.instances.boxes.centres[member.rows, None]).reshape(-1, 3, 3)


class Fitted(NamedTuple):
    bvh: Bvh
    instances: Array
    record: Array  # a `TLAS`


class Tlas:
    """It lasts until the scene's layout changes. Each member comes with the kinds of ray that meet it."""

    def __init__(self, members: Mapping[Member, int]) -> None:
        self._members, self._counts = list(members), [member.batch.count for member in members]
        self._rows = np.concatenate([np.r_[member.rows] for member in members])
        self._built: tuple[Bvh, Neighbours] | None = None
        records = RAY_INSTANCE.zeros(len(members))
        for record, ((batch, *_), sides) in zip(records, members.items(), strict=True):
            casts = batch.key.casts or batch.key.kind.catcher
            record["flags"] = sides | KINDS.casts * casts | KINDS.clips * batch.clipped
            record["priority"] = _precedence(batch) << 30
        self._records = np.repeat(records, self._counts)
        self._records["surface"] = np.concatenate([np.r_[member.numbers] for member in members])
        sizes = np.array([len(member.part.selection.primitives) for member in members])
        order, totals = (
            np.argsort(sizes * self._counts, kind="stable"),
            np.sort(sizes * self._counts).cumsum(),
        )
        self._is_small = (sizes <= _SMALL_MESH) & (totals[np.argsort(order)] <= _MOST_OWN_TRIANGLES)
        self._is_small &= [not member.batch.mark_ends for member in members]
        self._leaf_counts = np.repeat(np.where(self._is_small, sizes, 1), self._counts)

    @property
    def most_records(self) -> int:
        return 2 * int(self._leaf_counts.sum())

    def fitted(
        self, scene: PackedScene, origin: Array, root: int, blas_roots: Mapping[Part, int], afresh: bool
    ) -> Fitted:
        leaves, low, high = self._leaves(scene, origin, blas_roots)
        least, most = low.min(axis=1, keepdims=True), high.max(axis=1, keepdims=True)
        centre, half = (least + most) / 2, (most - least)[:, 0] / 2
        low, high, size = low - centre, high - centre, half.max() or 1
        centres = (low + high).T / (2 * size)
        if afresh or self._built is None or self._built[1].have_drifted(centres[self._built[1].pairs]):
            (bvh,) = build_bvhs([(low / size, high / size)])
            self._built = bvh, Neighbours(bvh.leaves)
            self._built[1].have_drifted(centres[self._built[1].pairs])
        scale = grid_scale(half)
        first, last = (
            (ends.T * scale + pad).astype(np.uint32) for ends, pad in ((low, 32767), (high, 32770))
        )
        leaves["sides"] = first | last << 16
        record = TLAS.pack(centre=centre[:, 0] - origin, root=root, grid_scale=scale)
        return Fitted(self._built[0], leaves, record)

    def _leaves(
        self, scene: PackedScene, origin: Array, blas_roots: Mapping[Part, int]
    ) -> tuple[Array, Array, Array]:
        """With the low and high corners of their boxes, as columns."""
        instances = self._instances(scene, origin)
        instances["link"] = np.repeat(
            [_INSTANCE + blas_roots[each.part] for each in self._members], self._counts
        )
        leaves = np.repeat(instances, self._leaf_counts)
        spans = scene.instances.boxes.take(self._rows).spans(np.eye(4)[:3])
        low, high = (np.repeat(each, self._leaf_counts, axis=1) for each in spans)
        firsts = (np.cumsum(self._leaf_counts) - self._leaf_counts)[np.cumsum(self._counts) - self._counts]
        for number in np.flatnonzero(self._is_small):
            member = self._members[number]
            corners = _corners_in_world(scene, member)
            own = slice(firsts[number], firsts[number] + len(corners))
            low[:, own], high[:, own] = corners.min(axis=1).T, corners.max(axis=1).T
            for index, axis in enumerate("xyz"):
                leaves[f"row_{axis}"][own, :3] = corners[:, index] - origin
            leaves["row_x"][own, 3] = -0.0 if member.batch.key.mirrored else 0.0
            leaves["link"][own] = LEAF + np.arange(len(corners)) % len(member.part.selection.primitives)
        return leaves, low, high

    def _instances(self, scene: PackedScene, origin: Array) -> Array:
        records, table = self._records.copy(), scene.instances
        scales = np.array([grid_scale_of(member.batch.geometry) for member in self._members])
        inverse = (
            _inverses(table.linear_parts(self._rows)) * np.repeat(scales, self._counts, axis=0)[:, :, None]
        )
        shift = np.einsum("nij,nj->ni", inverse, origin - table.boxes.centres[self._rows])
        for index, axis in enumerate("xyz"):
            records[f"row_{axis}"] = np.column_stack([inverse[:, index], shift[:, index]])
        records["priority"] |= table.records["id"][self._rows] % (1 << 29)
        opacities = np.ones(len(records), np.float16)
        for member, end in zip(self._members, np.cumsum(self._counts), strict=True):
            if is_partly_there(member.batch):
                opacities[end - member.batch.count : end] = member.materials(scene)["opacity"]
        records["flags"] |= opacities.view(np.uint16).astype(np.uint32) << 16
        return records
