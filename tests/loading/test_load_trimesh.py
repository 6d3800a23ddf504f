import numpy as np
import pytest
import trimesh
from model_files import QUADRANTS, SQUARE, area, at, is_faceted, load, only
from PIL import Image
from trimesh.visual import TextureVisuals, material

import wgpu_shading as ws

RED = np.array([255, 0, 0, 255], np.uint8)


def square(**options):
    return trimesh.Trimesh(SQUARE, [[0, 1, 2], [0, 2, 3]], process=False, **options)


def test_a_box_is_hard_unless_it_has_normals():
    assert is_faceted(only(trimesh.creation.box()).mesh)
    assert np.allclose(only(square(vertex_normals=[[0, 1, 0]] * 4)).mesh.normals, (0, 1, 0))


def test_from_trimesh_keeps_the_vertices_and_the_kind_of_colour():
    mesh = ws.Mesh.from_trimesh(square(vertex_colors=RED))
    assert np.array_equal(mesh.positions, SQUARE) and mesh.face_colors is None
    assert np.allclose(mesh.colors, (1, 0, 0, 1))
    mesh = ws.Mesh.from_trimesh(square(face_colors=[RED, [0, 0, 0, 255]]))
    assert mesh.colors is None and mesh.face_colors[:, 0].tolist() == [1, 0]
    with pytest.raises(ws.ArgumentError, match="Trimesh"):
        ws.Mesh.from_trimesh("box.obj")


def test_a_texture_is_not_darkened_by_the_default_grey():
    instance = only(square(visual=TextureVisuals(SQUARE[:, :2], image=Image.fromarray(QUADRANTS))))
    assert instance.material.diffuse.tolist() == [1, 1, 1]
    assert np.array_equal(instance.material.diffuse_texture.image[..., :3], QUADRANTS)
    assert at(instance.mesh, "uvs", (0, 1, 0)).tolist() == [0, 0]


def test_materials_per_face():
    metal = material.PBRMaterial(baseColorFactor=[0.2, 0.4, 0.6, 0.8], roughnessFactor=0.3, alphaMode="BLEND")
    both = material.MultiMaterial([metal, material.SimpleMaterial(diffuse=RED)])
    first, second = load(square(visual=TextureVisuals(material=both, face_materials=[0, 1]))).instances
    assert np.allclose([*first.material.base_color, first.material.opacity], [0.2, 0.4, 0.6, 0.8])
    assert (first.material.roughness, first.material.alpha_mode) == (0.3, "blend")
    assert second.material.diffuse.tolist() == [1, 0, 0] and area(second.mesh) == 0.5


def test_a_scene_keeps_its_graph_and_its_camera():
    source = trimesh.Scene()
    shift = trimesh.transformations.translation_matrix((1, 2, 3))
    source.add_geometry(square(), node_name="parent", geom_name="tile", transform=shift)
    source.graph.update("child", "parent", matrix=shift, geometry="tile")
    scene = load(source)
    parent, child = sorted(scene.instances, key=lambda instance: instance.position[0])
    assert parent.mesh is child.mesh and child.name == "child" and child.position.tolist() == [2, 4, 6]
    assert scene.camera is None
    source.set_camera(fov=(40, 30))
    camera = load(source).camera
    assert camera.fov_y == pytest.approx(30) and np.allclose(camera.position, source.camera_transform[:3, 3])


def test_point_clouds_and_paths():
    cloud = only(trimesh.PointCloud(SQUARE, colors=RED)).mesh
    assert isinstance(cloud, ws.Points) and np.allclose(cloud.colors, (1, 0, 0, 1))
    assert only(trimesh.PointCloud(SQUARE)).mesh.colors is None
    line = trimesh.path.entities.Line([0, 1, 2], color=RED)
    path = only(trimesh.path.Path2D([line], SQUARE[:, :2], process=False)).mesh
    assert np.array_equal(path.positions[path.segments], SQUARE[[[0, 1], [1, 2]]])
    assert np.allclose(path.colors, (1, 0, 0, 1))


@pytest.mark.parametrize("source", [trimesh.Trimesh(), trimesh.Scene()])
def test_an_empty_object_is_an_error(source):
    with pytest.raises(ws.ArgumentError, match="no triangles"):
        ws.load(source)
