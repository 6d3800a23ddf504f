"""Emissive surfaces as lights: points on them by their power, for wgsl/path_tracing/emissive_tree.wgsl."""

from typing import NamedTuple

import numpy as np

from ...errors import ArgumentError
from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder
from ...gpu.structs import Struct
from ...gpu.texels import TexelLayout
from ...scene.host_data import is_host_texture
from ...scene.values import Array
from ...scene.vectors import cross
from ..batching.packed_scene import PackedScene
from ..geometry.locality import morton_order
from ..geometry.streams import centre_of, uv_sets
from ..rays.surfaces import Member
from .emissive_patches import Patches, bright_patches, brightness_levels, whole_triangles
from .kinds import Kind

# `radiance` is times the area that the point stands for. `pdf` is per area, and negative if both sides emit.
_POINT = Struct("EmissivePoint", {"position": "vec3f", "normal": "u32", "radiance": "vec3f", "pdf": "f32"})
# Where a point lies, the share of its triangle that it stands for, and its place among all the points.
_SEED = Struct(
    "EmissiveSeed", {"weights": "vec2f", "surface": "u32", "triangle": "u32", "share": "f32", "place": "u32"}
)
_CLUSTER = Struct("Cluster", {"centre": "vec3f", "radius": "f32"})
# There are 4ⁿ points, with n in this range: about 64 for each instance.
_LEVELS = 7, 9
_GOLDEN = (5**0.5 - 1) / 2


class _EmissiveFeatures(Features):
    has_emitters: bool
    emissive_point_struct: Struct = _POINT
    emissive_seed_struct: Struct = _SEED
    cluster_struct: Struct = _CLUSTER


class Emitters(NamedTuple):
    inputs: ShaderInputs
    points: int = 0
    run: int = 0  # the points in a cluster at the foot of the tree


class _Shape(NamedTuple):
    corners: Array  # of its triangles, from the mesh's centre
    patches: Patches
    spans: Array  # how much of its area faces along each axis
    lamps: float  # about how many separate ones it is


class _Source(NamedTuple):
    kind: int
    member: Member
    shape: _Shape
    powers: Array  # of its instances


def _count_lamps(centres: Array, area: float) -> float:
    """No more than the cells of a grid that they lie in, and one if they fill their box."""
    _, middle, longest = np.sort(np.ptp(centres, axis=0))
    cells = ((centres - centres.min(axis=0)) * (63 / (longest or 1))).astype(int) @ (1, 64, 4096)
    return float(np.clip(middle * longest / area, 1, len(np.unique(cells))))


def _shape(recorder: Recorder, member: Member) -> _Shape | None:
    (batch, part, _), mesh = member, member.batch.geometry
    texture = dict(batch.textures.textures).get("emissive")

    def make() -> _Shape | None:
        vertices = part.selection.vertices[part.selection.indices(mesh)]
        corners = mesh.positions[vertices] - centre_of(mesh)
        halves = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
        patches = whole_triangles(areas := np.linalg.norm(halves, axis=1))
        if texture is not None:
            if is_host_texture(texture.image):
                raise ArgumentError(
                    "path tracing needs an emissive texture on the CPU, but it is a GPUTexture"
                )
            levels = recorder.assets.get(texture.image, "levels", lambda: brightness_levels(texture.image))
            uvs = uv_sets(mesh)[min(texture.uv_set, batch.textures.uv_sets - 1)][vertices]
            patches = bright_patches(areas, uvs, texture, levels)
        if not patches.powers.sum():
            return None
        centres = _points_of(corners[patches.triangles], patches.corners.mean(axis=1))
        lamps = _count_lamps(centres, areas[patches.triangles] @ patches.shares)
        return _Shape(corners, patches, np.abs(halves).sum(axis=0), lamps)

    return recorder.cache.get(("patches", part, texture), make, (mesh._version, texture and texture._version))


def _source(recorder: Recorder, scene: PackedScene, kind: int, member: Member) -> _Source | None:
    brightness = member.materials(scene)["emissive"].max(axis=1)
    # Paths find the light of spheres and tubes only by hitting them.
    if (
        member.batch.key.kind.catcher
        or member.batch.mark_ends
        or not brightness.any()
        or (shape := _shape(recorder, member)) is None
    ):
        return None
    x, y, z = scene.instances.linear_parts(member.rows).transpose(1, 0, 2)
    # Exact for an even scale, and for a flat mesh along its axes. Only the noise depends on it.
    cofactors = np.stack([cross(y, z), cross(z, x), cross(x, y)], axis=1)
    stretches = np.linalg.norm(cofactors, axis=1) @ (shape.spans / shape.spans.sum())
    return _Source(kind, member, shape, shape.patches.powers.sum() * stretches * brightness)


def _points_of(corners: Array, weights: Array) -> Array:
    return corners[:, 0] + np.einsum("ni,nij->nj", weights, corners[:, 1:] - corners[:, :1])


def _seeds(scene: PackedScene, source: _Source, counts: Array, expected: Array) -> tuple[Array, Array]:
    """`counts` stratified points on each instance, and their positions."""
    patches, owners = source.shape.patches, np.repeat(np.arange(len(counts)), counts)
    ranks = np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]
    probabilities = patches.powers / patches.powers.sum()
    ends, u = np.cumsum(probabilities), (ranks + 0.5) / counts[owners]
    chosen = np.minimum(ends.searchsorted(u), len(ends) - 1)
    along = np.sqrt(np.clip(1 - (ends[chosen] - u) / probabilities[chosen], 0, 1))
    across = (np.arange(len(owners)) + 0.5) * _GOLDEN % 1
    weights = np.einsum(
        "in,nij->nj", [1 - along, along * across, along * (1 - across)], patches.corners[chosen]
    )

    seeds = _SEED.zeros(len(owners))
    seeds["weights"], seeds["surface"] = weights, source.member.first + owners
    seeds["triangle"] = patches.triangles[chosen]
    # An instance that is due less than one point has one by chance, which stands for others too.
    shared_by = np.where(expected < 1, expected, counts)[owners]
    seeds["share"] = patches.shares[chosen] / (probabilities[chosen] * shared_by)
    own = _points_of(source.shape.corners[seeds["triangle"]], weights)
    placements = scene.instances.records[source.member.rows][owners]
    rows = np.stack([placements[f"row_{axis}"] for axis in "xyz"], axis=1)
    return seeds, np.einsum("nij,nj->ni", rows[..., :3], own) + rows[..., 3]


def _clusters(positions: Array, levels: int) -> Array:
    records = []
    for level in range(1, levels + 1):
        runs = positions.T.reshape(3, 4**level, -1)
        low, high = runs.min(axis=2), runs.max(axis=2)
        records.append(own := _CLUSTER.zeros(4**level))
        own["centre"], own["radius"] = (low + high).T / 2, np.linalg.norm(high - low, axis=0) / 2
    return np.concatenate(records, dtype=_CLUSTER.dtype)


class EmissivePoints:
    """Making it fills in the `emissive_scale` of the `surfaces`."""

    def __init__(self, recorder: Recorder, scene: PackedScene, kinds: list[Kind], surfaces: Array) -> None:
        found = (
            _source(recorder, scene, n, member) for n, kind in enumerate(kinds) for member in kind.members
        )
        self._kinds, self._sources = kinds, [each for each in found if each and each.powers.any()]
        if not self._sources:
            return
        powers = np.concatenate([source.powers for source in self._sources])
        counts_of_instances = [len(source.powers) for source in self._sources]
        lamps = np.repeat([source.shape.lamps for source in self._sources], counts_of_instances) * (
            powers > 0
        )
        self._levels = int(np.clip(np.ceil(np.log2(64 * lamps.sum()) / 2), *_LEVELS))
        expected = powers / powers.sum() * 4**self._levels
        counts = np.diff(np.floor(np.cumsum(expected) + 0.5), prepend=0).astype(int)
        numbers = np.concatenate([np.r_[source.member.numbers] for source in self._sources])
        # MIS weighs each lamp as if it had been chosen, and leaves to paths those that have no point.
        surfaces["emissive_scale"][numbers] = np.minimum(expected, lamps) / np.maximum(powers, 1e-30)
        ends = np.cumsum(counts_of_instances)[:-1]
        each = zip(self._sources, np.split(counts, ends), np.split(expected, ends), strict=True)
        self._seeds, positions = zip(*(_seeds(scene, *own) for own in each), strict=True)
        order = morton_order(everywhere := np.concatenate(positions))
        places = np.split(np.argsort(order), np.cumsum([len(seeds) for seeds in self._seeds])[:-1])
        for seeds, own in zip(self._seeds, places, strict=True):
            seeds["place"] = own
        self._depth = int(np.clip(np.ceil(np.log2(4 * lamps.sum()) / 2), 1, self._levels - 2))
        self._clusters = _clusters(everywhere[order], self._depth)

    def evaluate(self, recorder: Recorder, surfaces: ShaderInputs) -> Emitters:
        """Record the kernels that find each point's light."""
        count, clusters = (4**self._levels, self._clusters) if self._sources else (1, _CLUSTER.zeros(1))
        points = TexelLayout.of(_POINT).create(recorder.device, count)
        inputs = shader_inputs(_EmissiveFeatures(bool(self._sources)), emissive_points=points)
        kernels = []
        for number, kind in enumerate(self._kinds if self._sources else ()):
            seeds = [each for s, each in zip(self._sources, self._seeds, strict=True) if s.kind == number]
            if groups := -(-sum(map(len, seeds)) // 64):
                table = recorder.table(
                    _SEED, np.resize(np.concatenate(seeds), 64 * groups).astype(_SEED.dtype)
                )
                own = inputs | surfaces | kind.inputs | shader_inputs(seeds=table)
                kernels.append(recorder.dispatch("path_tracing/emissive.wgsl", "evaluate", own, groups))
        if kernels:
            recorder.compute("paths", kernels)
        inputs |= shader_inputs(clusters=recorder.table(_CLUSTER, clusters))
        return Emitters(inputs, count, count >> 2 * self._depth) if self._sources else Emitters(inputs)
