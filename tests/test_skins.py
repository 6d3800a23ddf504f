"""Skins whose joints mirror and scale."""

import numpy as np
import pytest
from helpers import FRONT, matte, radiance, scene_of, skinned
from loading.model_files import Gltf
from reference.formulas import assert_close

import wgpu_shading as ws

CAMERA, SUN = ws.PerspectiveCamera((2, 3, 6), (0, 0, 0)), [ws.DirectionalLight((-1, -2, -3))]
BUMPY = {"normal_texture": [[(0.7, 0.8, 0.85)]], "double_sided": False}


@pytest.mark.parametrize("normals", [True, False])
@pytest.mark.parametrize("shading", ["phong", "flat"])
def test_a_mirroring_joint_draws_what_a_mirroring_transform_does(renderer, tmp_path, normals, shading):
    scene = skinned(tmp_path, box := ws.shapes.box((1, 1.5, 2)), normals, scale=(-1, 1, 1))
    scene.instances[0].material, scene.instances[0].shading, scene.lights = matte(**BUMPY), shading, SUN
    for scale in ((-1, 1, 1), (1, 2, 1), (1, -0.5, 1), (-1, -1, 1), (-1, -1, -1)):
        scene.find("joint").scale = scale
        expected = radiance(renderer, scene_of(box, matte(**BUMPY), SUN, scale=scale), CAMERA)
        assert expected.max() > 0.3
        assert_close(radiance(renderer, scene, CAMERA), expected, absolute=0.01)


def test_only_the_faces_of_the_mirroring_joint_are_wound_the_other_way(tmp_path):
    gltf, corners = Gltf(), np.float32([(1, 0, 0), (2, 0, 0), (1, 1, 0)] * 2)
    bound = {"JOINTS_0": np.uint8([(0, 0, 0, 0)] * 3 + [(1, 0, 0, 0)] * 3), "WEIGHTS_0": [(1, 0, 0, 0)] * 6}
    gltf.add("nodes", mesh=gltf.mesh(corners, np.arange(6), bound), skin=0)
    gltf.add("skins", joints=[gltf.add("nodes"), gltf.add("nodes", scale=(-1, 1, 1))])
    mesh = ws.load(gltf.save(tmp_path)).instances[0].mesh
    assert sorted(mesh.bounds[:, 0]) == [-2, 2]
    assert np.allclose(mesh.face_normals, (0, 0, 1)) and np.allclose(mesh.normals, (0, 0, 1))


@pytest.mark.parametrize("unit", [1e-3, 0.5, 40])
def test_skinned_glass_is_as_thick_as_its_joint_makes_it(renderer, tmp_path, unit):
    scene = skinned(tmp_path, ws.shapes.box((4 * unit, 4 * unit, unit)), scale=(1 / unit,) * 3)
    tint, scene.background, scene.lights = np.array([0.2, 0.5, 0.8]), "white", [ws.AmbientLight(0)]
    scene.instances[0].material = ws.PBRMaterial(
        1.0, 0, 0, transmission=1, ior=1, thickness=unit, attenuation_color=tint, attenuation_distance=1
    )
    for depth in (1, 2.5):
        scene.find("joint").scale = np.array([1, 1, depth]) / unit
        assert_close(radiance(renderer, scene, FRONT), tint**depth)
