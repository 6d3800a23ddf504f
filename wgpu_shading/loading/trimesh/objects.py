"""trimesh's meshes, point clouds, paths and scenes."""

from typing import Any

import numpy as np

from ...scene.cameras import PerspectiveCamera
from ...scene.geometry import Geometry, Lines
from ...scene.material import Material
from ...scene.mesh import Mesh
from ..attributes import point_cloud
from ..builder import SceneBuilder, check_size
from ..cameras import look_at_arguments
from ..primitives import polyline_corners
from ..surface import Indexed, Surface, meshes
from .materials import Materials

Parts = list[tuple[Geometry, Material | None]]


def add_trimesh_object(source: Any, builder: SceneBuilder) -> None:
    import trimesh

    materials = Materials(builder)
    if not isinstance(source, trimesh.Scene):
        for geometry, material in _parts(source, materials, builder):
            builder.add(geometry, material, name=source.metadata.get("name"))
        return
    nodes = source.graph.nodes_geometry
    check_size(instances=len(nodes))
    parts: dict[Any, Parts] = {}
    for node in nodes:
        transform, name = source.graph[node]
        if name not in parts:
            parts[name] = _parts(source.geometry[str(name)], materials, builder)
        for geometry, material in parts[name]:
            builder.add(geometry, material, transform=transform, name=node)
    # trimesh makes up a camera and lights for whoever asks, so only those it holds count.
    if source.has_camera:
        place = look_at_arguments(builder.world_from_model @ source.camera_transform, builder.scene)
        builder.add_camera(PerspectiveCamera(**place, fov_y=source.camera.fov[1]))
    if getattr(source, "_lights", None):
        builder.warn("its lights are left out")


def _parts(source: Any, materials: Materials, builder: SceneBuilder) -> Parts:
    import trimesh

    if isinstance(source, trimesh.voxel.VoxelGrid):
        check_size(triangles=12 * int(source.filled_count))
        source = source.as_boxes()
    if not isinstance(source, trimesh.Trimesh | trimesh.PointCloud | trimesh.path.path.Path):
        builder.warn("unsupported kinds of geometry are left out", type(source).__name__)
        return []
    if source.is_empty:
        return []
    builder.reserve(triangles=len(getattr(source, "faces", ())), vertices=len(source.vertices))
    if isinstance(source, trimesh.Trimesh):
        return _mesh_parts(source, materials, builder)
    if isinstance(source, trimesh.PointCloud):
        colors = source.colors if len(source.colors) else None
        return [(point_cloud(np.asarray(source.vertices), colors, builder), None)]
    return _path_parts(source, builder)


def _mesh_parts(source: Any, materials: Materials, builder: SceneBuilder) -> Parts:
    mesh, material = Mesh.from_trimesh(source), getattr(source.visual, "material", None)
    if not len(mesh.faces):
        return [(point_cloud(mesh.positions, mesh.colors, builder), None)]
    mesh._remember_sources(np.arange(len(mesh.positions)))
    has_normals = vars(mesh)["normals"] is not None
    choices = getattr(material, "materials", [material])
    chosen = getattr(source.visual, "face_materials", None)
    if chosen is None or len(choices) == 1:
        return [(mesh if has_normals else mesh.smoothed(builder.crease_angle), materials.convert(choices[0]))]
    arrays = {name: vars(mesh)[name] for name in ("normals", "uvs", "colors")}
    attributes = {name: Indexed(array) for name, array in arrays.items() if array is not None}
    counts = np.full(len(mesh.faces), 3)
    surface = Surface(mesh.positions, mesh.faces.ravel(), counts, attributes, parts=np.asarray(chosen))
    return [(part, materials.convert(choices[index])) for index, part in meshes(surface, builder).items()]


def _path_parts(path: Any, builder: SceneBuilder) -> Parts:
    entities = [entity for entity in path.entities if type(entity).__name__ != "Text"]
    if len(entities) < len(path.entities):
        builder.warn("the text of paths is left out")
    if not entities:
        return []
    curves = [np.asarray(entity.discrete(path.vertices)) for entity in entities]
    colors = [entity.color for entity in entities]
    points, counts = np.concatenate(curves), np.array([len(curve) for curve in curves])
    positions = np.pad(points, ((0, 0), (0, 3 - points.shape[1])))
    per_vertex = None
    if any(color is not None for color in colors):
        from trimesh.visual.color import to_rgba

        per_vertex = np.repeat([to_rgba([128] * 3 if c is None else c) for c in colors], counts, axis=0)
    lines = Lines(positions, polyline_corners(counts), colors=per_vertex)
    if all(type(entity).__name__ == "Line" for entity in entities):  # a curve's points are not the path's
        numbers = np.arange(len(path.vertices))
        lines._remember_sources(np.concatenate([entity.discrete(numbers) for entity in entities]))
    return [(lines, None)]
