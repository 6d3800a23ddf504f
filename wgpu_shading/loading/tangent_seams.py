"""Splitting the vertices that need more than one tangent, such as those where UVs are mirrored."""

import functools

from ..scene.mesh import Mesh
from ..scene.normals import tangent_groups
from ..scene.scene import Scene
from ..scene.topology import group_pairs


def split_tangent_seams(scene: Scene) -> None:
    """The tangents themselves are left to the renderer, so that they follow the positions."""
    split = functools.cache(_split)
    for instance in scene.instances:
        mesh, normal_map = instance.mesh, getattr(instance.material, "normal_texture", None)
        normal_map = normal_map or getattr(instance.material, "clearcoat_normal_texture", None)
        if normal_map is not None and isinstance(mesh, Mesh) and mesh.tangents is None:
            instance.mesh = split(mesh, normal_map.uv_set)  # type: ignore[arg-type]


def _split(mesh: Mesh, uv_set: int) -> Mesh:
    if (uvs := (mesh.uvs, mesh.uvs2)[uv_set]) is None:
        return mesh
    groups, _ = tangent_groups(mesh.positions, mesh.faces, mesh._unit_normals(), uvs)
    vertices, corners = group_pairs(mesh.faces.ravel(), groups.ravel())
    if len(corners) == len(mesh.positions):
        return mesh
    return mesh._rebuilt(mesh.faces.ravel()[corners], vertices.reshape(-1, 3))
