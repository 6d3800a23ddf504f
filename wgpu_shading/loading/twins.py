"""Back-to-back faces, which would fight over their pixels, made to show only their fronts."""

import copy
from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import NamedTuple

import numpy as np

from ..scene.instance import Instance
from ..scene.material import Material
from ..scene.mesh import Mesh
from ..scene.nodes import SceneNode
from ..scene.normals import face_areas, triangle_areas
from ..scene.scene import Scene
from ..scene.topology import compacted, group_pairs, row_hashes, scrambled
from ..scene.values import Array
from ..scene.vectors import dot, transform_points
from .twin_search import find_twins

# Repeated meshes are searched copy by copy up to these totals, and past them only within each node.
_MOST_COPIES, _MOST_COPIED_TRIANGLES = 4096, 1_000_000


class _Part(NamedTuple):
    mesh: Mesh
    material: Material
    transform: Array | None  # None where all the parts that are searched together have the same


class _Sides(NamedTuple):
    """A mesh's faces that need both of their sides, and those that need only the front."""

    both: Mesh | None
    front: Mesh | None


def separate_twins(scene: Scene, toggled: set[SceneNode]) -> dict[Material, Material]:
    """Give twins single-sided materials. Those that are only a part of a mesh become an instance.

    What is hidden, or `toggled` by a clip, has twins only within itself. Returns each material's copy.
    """
    placed = [
        i
        for i in scene.instances
        if isinstance(i.mesh, Mesh) and len(i.mesh.faces) and i.mesh._motion is None
    ]
    if not any(instance.material.double_sided for instance in placed):
        return {}
    alone = {instance: None for instance in placed if instance in toggled or not instance._is_shown()}
    together = _searched_together([instance for instance in placed if instance not in alone])
    searched: dict[Hashable, list[_Sides | None]] = {}
    divided: dict[Hashable, _Sides] = {}
    single_sided: dict[Material, Material] = {}
    for instances in filter(None, (*together, *([instance] for instance in alone))):
        moved = any(
            not np.array_equal(i.world_transform, instances[0].world_transform) for i in instances[1:]
        )
        key = tuple((i.mesh, i.material) for i in instances)
        if key not in searched:
            parts = [_Part(_mesh(i), i.material, i.world_transform if moved else None) for i in instances]
            searched[key] = _sides(parts, divided)
        for instance, sides in zip(instances, searched[key], strict=True):
            if sides is None:
                continue
            material = instance.material
            if sides.front is not None and material not in single_sided:
                single_sided[material] = copy.copy(material)
                single_sided[material].double_sided = False
            if sides.both is None:
                instance.mesh, instance.material = sides.front, single_sided[material]
                continue
            instance.mesh = sides.both
            if sides.front is not None:
                scene.add(
                    sides.front,
                    single_sided[material],
                    transform=instance.transform,
                    name=instance.name,
                    parent=instance.parent,
                ).visible = instance.visible
    return single_sided


def _mesh(instance: Instance) -> Mesh:
    assert isinstance(instance.mesh, Mesh)
    return instance.mesh


def _searched_together(placed: list[Instance]) -> Iterable[list[Instance]]:
    meshes = [_mesh(instance) for instance in placed]
    distinct = set(meshes)
    copied = sum(len(mesh.faces) for mesh in meshes) - sum(len(mesh.faces) for mesh in distinct)
    if len(meshes) - len(distinct) <= _MOST_COPIES and copied <= _MOST_COPIED_TRIANGLES:
        return [placed]
    by_place = defaultdict(list)
    for instance in placed:
        by_place[instance.world_transform.tobytes()].append(instance)
    return by_place.values()


def _joined(parts: list[_Part]) -> tuple[Array, Array, Array | None]:
    """The positions, faces and polygon ids of all the parts, where they stand."""
    if len(parts) == 1:
        return parts[0].mesh.positions, parts[0].mesh.faces, parts[0].mesh.polygon_ids
    columns, vertices, triangles = [], 0, 0
    for mesh, _, transform in parts:
        positions, faces = mesh.positions, mesh.faces
        if transform is not None:
            positions = transform_points(transform, positions)
            faces = faces[:, ::-1] if np.linalg.det(transform) < 0 else faces
        polygons = np.arange(len(faces), dtype=np.int32) if mesh.polygon_ids is None else mesh.polygon_ids
        columns.append((positions, faces + vertices, polygons + triangles))
        vertices, triangles = vertices + len(positions), triangles + len(faces)
    positions, faces, polygons = map(np.concatenate, zip(*columns, strict=True))
    return positions, faces, polygons if any(part.mesh.polygon_ids is not None for part in parts) else None


def _sides(parts: list[_Part], divided: dict[Hashable, _Sides]) -> list[_Sides | None]:
    """What becomes of each part, or None if it stays. `divided` lets copies go on sharing their meshes."""
    signatures, pairs = find_twins(*_joined(parts))
    results: list[_Sides | None] = [None] * len(parts)
    if not pairs.any():
        return results
    ends = np.cumsum([len(part.mesh.faces) for part in parts])[:-1]
    masks, outlines = np.split(pairs != 0, ends), np.split(signatures, ends)
    having = [number for number, mask in enumerate(masks) if mask.any()]
    counts = [np.count_nonzero(masks[number]) for number in having]
    pairs = np.unique(pairs[pairs != 0], return_inverse=True)[1]

    # A mesh is not divided for twins that look alike, nor for those buried where two solids touch.
    looks = np.concatenate([_looks(parts[number], masks[number]) for number in having])
    opaque = np.repeat([_is_opaque(parts[number]) for number in having], counts)
    solid = np.repeat([_is_solid(parts[number].mesh, outlines[number]) for number in having], counts)
    buried = _differ(pairs, np.repeat(having, counts)) & ~_any(pairs, ~solid)
    fighting = _any(pairs, ~opaque) | (_differ(pairs, looks) & ~buried)

    for number, fights in zip(having, np.split(fighting, np.cumsum(counts)[:-1]), strict=True):
        (mesh, material, _), twins = parts[number], masks[number]
        if material.double_sided:
            key = (mesh, twins.tobytes(), bool(fights.any()))
            if key not in divided:
                divided[key] = _divided(_facing_forward(mesh, twins), twins, key[2])
            results[number] = divided[key]
    return results


def _any(pairs: Array, flags: Array) -> Array:
    """Per triangle, whether any in its pair has the flag."""
    return np.bincount(pairs, flags)[pairs] > 0


def _differ(pairs: Array, values: Array) -> Array:
    sample = np.empty(len(pairs), values.dtype)
    sample[pairs] = values
    return _any(pairs, values != sample[pairs])


def _looks(part: _Part, chosen: Array) -> Array:
    """A hash of each chosen triangle's material, colours and UVs."""
    mesh, material, _ = part
    faces = mesh.faces[chosen]
    looks = scrambled(np.full(len(faces), id(material)))
    if mesh.face_colors is not None:
        looks += row_hashes(mesh.face_colors[chosen])
    varying = [mesh.colors, *((mesh.uvs, mesh.uvs2) if material._textures() else ())]
    if tables := [table for table in varying if table is not None]:
        for corner in faces.T:
            looks += row_hashes(*(table[corner] for table in (mesh.positions, *tables)))
    return looks


def _is_opaque(part: _Part) -> bool:
    mesh, material, _ = part
    textures = material._textures()
    has_holes = "opacity" in textures or ("base" in textures and textures["base"]._has_alpha())
    if getattr(material, "transmission", 0):
        return False
    return material.alpha_mode == "opaque" or not (material.opacity < 1 or has_holes or mesh._translucent())


def _is_solid(mesh: Mesh, signatures: Array) -> bool:
    """Whether the mesh is closed, and faces outward."""
    if signatures.sum():
        return False
    volumes = dot(
        triangle_areas(mesh.positions, mesh.faces), mesh.positions[mesh.faces[:, 0]] - mesh.positions[0]
    )
    return bool(volumes.sum() > 1e-6 * np.abs(volumes).sum())


def _facing_forward(mesh: Mesh, twins: Array) -> Mesh:
    """The mesh with its twins' normals on their own sides. Exporters leave them those of the other."""
    faces = mesh.faces[twins]
    areas = face_areas(mesh.positions, mesh.faces, mesh.polygon_ids)[twins]
    backward = np.zeros(len(mesh.faces), bool)
    backward[twins] = sum(dot(mesh.normals[corner], areas) for corner in faces.T) < 0
    if not backward.any():
        return mesh
    turned = np.repeat(backward, 3)
    vertices, corners = group_pairs(mesh.faces.ravel(), turned)
    sources, signs = mesh.faces.ravel()[corners], np.where(turned[corners], -1, 1)[:, None]
    arrays = {"normals": mesh.normals[sources] * signs}
    if mesh.tangents is not None:  # the bitangent stays as it is
        arrays["tangents"] = np.hstack([mesh.tangents[sources, :3], mesh.tangents[sources, 3:] * signs])
    result = mesh._rebuilt(sources, vertices.reshape(-1, 3), None, **arrays)
    if (creases := vars(mesh).get("_creases")) is not None:
        result._remember_creases(2 * creases.groups[sources] + turned[corners], creases.weighting)
    return result


def _divided(mesh: Mesh, twins: Array, fights: bool) -> _Sides:
    if twins.all():
        return _Sides(None, mesh)
    if not fights:
        return _Sides(mesh, None)
    both, front = (
        mesh._rebuilt(*compacted(mesh.faces[chosen], len(mesh.positions)), chosen)
        for chosen in (~twins, twins)
    )
    return _Sides(both, front)
