"""The upper level: BVHs over instances. Moving one costs a refit here, and nothing below.

A shader can bind only one page of the pool and one material's textures, so there is a BVH for each such
group of instances, and a ray goes through them in turn.
"""

from collections.abc import Callable, Hashable
from dataclasses import replace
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
from ..geometry.parts import Part
from ..geometry.streams import PART, VertexFeatures, half_extent_of
from .blas import update_blases
from .bvh_builder import LEAF, Neighbours, bvh_links
from .ray_kinds import RayKinds, rays_by_side
from .refit import REFIT, grid_scale, refit

RAY_INSTANCE = Struct(
    "RayInstance",
    {
        # The rows of the transform from the world to the grid of the part's bvh.
        "row_x": "vec4f",
        "row_y": "vec4f",
        "row_z": "vec4f",
        # Its BVH's first node and end, and where its indices and positions start.
        "offsets": "vec4u",
        "grid_scale": "vec3f",
        "opacity": "f32",
        # The kinds of ray that meet each side.
        "front_rays": "u32",
        "back_rays": "u32",
        "material": "u32",
        "casts": "u32",
        "clips": "u32",
        # Its place among the instances of all the groups.
        "number": "u32",
        # Of two surfaces in one plane, the higher is seen.
        "priority": "u32",
        "part": (PART, 1),
    },
)
TLAS = Struct("Tlas", {"centre": "vec3f", "nodes": "u32", "grid_scale": "vec3f"})


class _GroupFeatures(Features):
    own_alphas: bool
    any_non_caster: bool
    any_blended: bool
    ray_instance_struct: Struct = RAY_INSTANCE
    tlas_struct: Struct = TLAS


def _has_own_alphas(batch: Batch) -> bool:
    """Whether it is tinted or varies over the surface, so that each hit must ask the material."""
    if batch.key.kind.catcher:
        return False
    vertex = batch.vertex_features(material=True)
    varies = vertex.uvs or vertex.vertex_colors or vertex.face_colors
    return batch.glass or ((batch.masked or batch.blended) and varies)


def _is_partly_there(batch: Batch) -> bool:
    return batch.alpha_blends and not batch.key.kind.catcher


def _vertex_features(batch: Batch) -> VertexFeatures:
    vertex = batch.vertex_features(material=_has_own_alphas(batch))
    return replace(vertex, vertex_normals=batch.glass)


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


class Group:
    """Instances that one dispatch can trace. It lasts until the scene's layout changes."""

    def __init__(self, members: list[tuple[Batch, Part]], first_number: int) -> None:
        self.members, self._counts = members, [batch.count for batch, _ in members]
        self.rows = np.concatenate([batch.first + np.arange(batch.count) for batch, _ in members])
        self._tlas: tuple[Array, Neighbours] | None = None
        records = RAY_INSTANCE.zeros(len(members))
        for record, (batch, part) in zip(records, members, strict=True):
            (offsets,) = record["part"] = part.record(batch.geometry)
            root, triangles = offsets["bvh"] // 4, len(part.selection.primitives)
            record["offsets"] = root, root + 2 * triangles - 1, offsets["indices"], offsets["position"]
            record["front_rays"], record["back_rays"] = rays_by_side(batch.key)
            record["casts"], record["clips"] = batch.key.casts, batch.clipped
            record["priority"] = _precedence(batch) << 30
        self._records = np.repeat(records, self._counts)
        self._records["number"] = first_number + np.arange(len(self.rows))

    def inputs(
        self, recorder: Recorder, scene: PackedScene, origin: Array, *, afresh: bool
    ) -> tuple[ShaderInputs, tuple[wgpu.GPUBuffer, Array]]:
        """With its BVH, which is yet to be refitted."""
        (batch, part), name = self.members[0], id(self)
        if afresh:
            self._tlas = None
        top, nodes = self._nodes(scene, origin)
        buffer = recorder.upload((name, "top nodes"), nodes)
        bvh = REFIT.pack(grid_scale=0, root=0, nodes=len(nodes), indices=0, position=0)
        own_alphas = _has_own_alphas(batch)
        inputs = shader_inputs(
            _GroupFeatures(
                own_alphas,
                any_non_caster=any(not (b.key.casts or b.key.kind.catcher) for b, _ in self.members),
                any_blended=any(_is_partly_there(b) for b, _ in self.members),
            ),
            RayKinds(),
            _vertex_features(batch),
            pool=part.buffer,
            blas_nodes=part.buffer,
            tlas=recorder.upload((name, "top"), top),
            tlas_nodes=buffer,
            instances=recorder.upload((name, "instances"), self._instances(scene, origin)),
        )
        inputs |= scene.clipping
        if own_alphas:
            materials = scene.materials[batch.key.kind.model].buffer
            inputs |= scene.material_inputs(recorder, batch) | shader_inputs(materials=materials)
        return inputs, (buffer, bvh)

    def _instances(self, scene: PackedScene, origin: Array) -> Array:
        records, table = self._records, scene.instances
        halves = np.array([half_extent_of(batch.geometry) for batch, _ in self.members])
        records["grid_scale"] = np.repeat(grid_scale(halves), self._counts, axis=0)
        linear = np.stack([table.records[f"row_{axis}"][self.rows, :3] for axis in "xyz"], axis=1)
        inverse = _inverses(linear.astype(float)) * records["grid_scale"][:, :, None]
        shift = np.einsum("nij,nj->ni", inverse, origin - table.boxes.centres[self.rows])
        for index, axis in enumerate("xyz"):
            records[f"row_{axis}"] = np.column_stack([inverse[:, index], shift[:, index]])
        records["material"], records["opacity"] = table.records["material"][self.rows], 1
        records["priority"] |= table.records["id"][self.rows] % (1 << 30)
        for (batch, _), end in zip(self.members, np.cumsum(self._counts), strict=True):
            if _is_partly_there(batch):
                own = records[end - batch.count : end]
                own["opacity"] = scene.materials[batch.key.kind.model].records["opacity"][own["material"]]
        return records

    def _nodes(self, scene: PackedScene, origin: Array) -> tuple[Array, Array]:
        """The `TLAS`, and the BVH with its leaves' boxes."""
        low, high = scene.instances.boxes.take(self.rows).spans(np.eye(4)[:3])
        least, most = low.min(axis=1, keepdims=True), high.max(axis=1, keepdims=True)
        centre, half = (least + most) / 2, (most - least)[:, 0] / 2
        low, high, size = low - centre, high - centre, half.max() or 1
        centres = (low + high).T / (2 * size)
        if self._tlas is None or self._tlas[1].have_drifted(centres[self._tlas[1].pairs]):
            (links,) = bvh_links([(low / size, high / size)])
            self._tlas = links, Neighbours(links)
            self._tlas[1].have_drifted(centres[self._tlas[1].pairs])
        links, scale = self._tlas[0], grid_scale(half)
        first, last = (
            (ends.T * scale + pad).astype(np.uint32) for ends, pad in ((low, 32767), (high, 32770))
        )
        nodes = np.zeros((len(links), 4), np.uint32)
        nodes[:, 3], nodes[links >= LEAF, :3] = links, (first | last << 16)[links[links >= LEAF] - LEAF]
        return TLAS.pack(centre=centre[:, 0] - origin, nodes=len(nodes), grid_scale=scale), nodes


def _groups(recorder: Recorder, scene: PackedScene, batches: list[Batch]) -> list[Group]:
    scene.pool.require(recorder, [(b.geometry, (*_vertex_features(b).streams, "bvh")) for b in batches])
    members: dict[Hashable, list[tuple[Batch, Part]]] = {}
    for batch in batches:
        shader = (batch.key.kind, batch.textures, _vertex_features(batch)) if _has_own_alphas(batch) else None
        for part in scene.pool.parts(batch.geometry):
            members.setdefault((part.page, shader), []).append((batch, part))
    groups, first = [], 0
    for each in members.values():
        groups.append(Group(each, first))
        first += len(groups[-1].rows)
    return groups


class SceneBvh(NamedTuple):
    groups: list[Group]
    inputs: list[ShaderInputs]  # each one's, for wgsl/rays/traversal.wgsl


def _bvh(
    recorder: Recorder,
    scene: PackedScene,
    origin: Array,
    takes: Callable[[Batch], bool],
    version: int,
    *,
    afresh: bool = False,
) -> SceneBvh:
    def grouped() -> list[Group]:
        return _groups(recorder, scene, list(filter(takes, scene.batches)))

    def fitted() -> SceneBvh:
        meshes = dict.fromkeys(batch.geometry for group in groups for batch, _ in group.members)
        update_blases(recorder, scene.pool, list(meshes), _order_shows_in(scene) if afresh else ())
        made = [group.inputs(recorder, scene, origin, afresh=afresh) for group in groups]
        refit(recorder, [bvh for _, bvh in made], triangles=False)
        return SceneBvh(groups, [inputs for inputs, _ in made])

    groups = scene.per_pool(("ray groups", takes), grouped)
    return scene.cache.get(("ray bvhs", takes), fitted, (groups, version, origin.tobytes()))


def _casts(batch: Batch) -> bool:
    return batch.key.casts


def is_path_traced(batch: Batch) -> bool:
    return batch.solid and (batch.key.kind.catcher or not batch.key.kind.invisible)


def caster_bvh(recorder: Recorder, scene: PackedScene, origin: Array) -> SceneBvh:
    """The BVHs of all that casts shadows."""
    return _bvh(recorder, scene, origin, _casts, scene.casters.version)


def _order_shows_in(scene: PackedScene) -> set[Geometry]:
    """The meshes whose BVH's order can change a picture: by the rounding of tints, or by random layers."""
    at_random = any(
        batch.solid and batch.alpha_blends and not batch.key.kind.catcher for batch in scene.batches
    )
    return {batch.geometry for batch in scene.batches if at_random or batch.glass}


def surface_bvh(recorder: Recorder, scene: PackedScene, origin: Array) -> SceneBvh:
    """The BVHs of all that a path can meet."""
    # A refitted BVH's order depends on earlier frames, and a picture must not.
    return _bvh(recorder, scene, origin, is_path_traced, scene.version, afresh=True)
