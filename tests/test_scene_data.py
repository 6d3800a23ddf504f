"""Meshes, shapes and colours, without a GPU."""

import copy
import pickle

import numpy as np
import pytest
from helpers import python, scene_of, sheet
from hypothesis import given
from hypothesis import strategies as st
from reference.rays import rotation, unit

import wgpu_shading as ws


def test_newell_normals():
    mesh = ws.Mesh.from_polygons([(6, 1, 4), (7, 0, 9), (1, 1, 2)], [(0, 1, 2)])
    np.testing.assert_allclose(mesh.face_normals[0], unit((2, -23, -5)))
    bent = np.array([(0, 0, 0), (1, 0, 0.3), (1, 1, 0), (0, 1.5, 0.1)])
    newell = np.cross(bent, np.roll(bent, -1, axis=0)).sum(axis=0)
    np.testing.assert_allclose(ws.Mesh.from_polygons(bent, [range(4)]).face_normals, [unit(newell)] * 2)


@given(radii=st.lists(st.floats(0.1, 1), min_size=4, max_size=30), angle=st.floats(0, 360))
def test_triangles_cover_any_star_polygon_exactly(radii, angle):
    turns = np.linspace(0, 2 * np.pi, len(radii), endpoint=False)
    flat = np.column_stack([np.cos(turns), np.sin(turns), 0 * turns]) * np.array(radii)[:, None]
    turn = rotation((1, 2, 3), angle)[:3, :3]
    mesh = ws.Mesh.from_polygons(flat @ turn.T, [range(len(radii))])
    a, b, c = mesh.positions[mesh.faces].transpose(1, 0, 2)
    areas = np.cross(b - a, c - a) @ turn[:, 2]
    assert areas.min() > -1e-12 and areas.sum() == pytest.approx(
        np.cross(flat, np.roll(flat, -1, axis=0))[:, 2].sum()
    )


@pytest.mark.parametrize(
    ("weighting", "expected"), [("equal", (0, 1, 1)), ("area", (0, 1, 4)), ("angle", (0, 1, 2))]
)
def test_vertex_normal_weightings(weighting, expected):
    mesh = ws.Mesh([(0, 0, 0), (1, 0, 0), (0, 4, 0), (1, 0, 1)], [(0, 1, 2), (1, 0, 3)]).smoothed(
        180, weighting
    )
    np.testing.assert_allclose(mesh.normals[mesh.faces[0, 0]], unit(expected), atol=1e-6)


def soup(mesh):
    return ws.Mesh(mesh.positions[mesh.faces].reshape(-1, 3), np.arange(mesh.faces.size).reshape(-1, 3))


def test_creases_keep_a_cube_hard_and_a_sphere_smooth():
    cube, ball = soup(ws.shapes.box()).smoothed(), soup(ws.shapes.sphere(segments=24)).smoothed()
    np.testing.assert_allclose(
        cube.normals[cube.faces], np.repeat(cube.face_normals[:, None], 3, axis=1), atol=1e-6
    )
    assert (ball.normals * ball.positions).sum(axis=1).min() > 0.999


def test_shapes_have_analytic_normals_and_face_outward():
    sphere, torus = ws.shapes.sphere(2, 8), ws.shapes.torus(1, 0.25, 8, 5)
    np.testing.assert_allclose(sphere.normals, sphere.positions / 2, atol=1e-6)
    np.testing.assert_allclose(
        torus.normals, (torus.positions - unit(torus.positions * (1, 0, 1))) / 0.25, atol=1e-6
    )
    saddle = ws.shapes.parametric(lambda u, v: (u, v, u * v), (-1, 1), (-1, 1), 2)
    np.testing.assert_allclose(
        saddle.normals, unit(saddle.positions[:, [1, 0, 2]] * (-1, -1, 0) + (0, 0, 1)), atol=1e-5
    )
    globe = ws.shapes.parametric(
        lambda u, v: (np.cos(u) * np.cos(v), np.sin(u) * np.cos(v), np.sin(v)),
        (0, 2 * np.pi),
        (-np.pi / 2, np.pi / 2),
        6,
    )
    np.testing.assert_allclose(globe.normals, globe.positions, atol=1e-3)
    for mesh, volume in (
        (ws.shapes.sphere(), 4.18879),
        (ws.shapes.box((1, 2, 3)), 6),
        (ws.shapes.cylinder(1, 2), 6.28319),
        (ws.shapes.torus(1, 0.5), 4.9348),
    ):
        assert np.linalg.det(mesh.positions[mesh.faces]).sum() / 6 == pytest.approx(volume, rel=0.005)


def test_floats_are_linear_and_strings_and_bytes_are_srgb():
    for given_as, expected in (
        (0.5, 0.5),
        ((1, 1, 1), 1),
        ("#808080", 0.21586),
        (np.uint8([128] * 3), 0.21586),
    ):
        np.testing.assert_allclose(ws.PhongMaterial(given_as).diffuse, expected, rtol=1e-4)


@pytest.mark.parametrize(
    "duplicate", [lambda scene: scene, copy.deepcopy, lambda scene: pickle.loads(pickle.dumps(scene))]
)
def test_no_array_can_be_edited_in_place(duplicate):
    scene = duplicate(
        scene_of(sheet(), ws.PBRMaterial(base_color_texture=np.ones((1, 1))), [ws.PointLight()])
    )
    instance = scene.instances[0]
    mesh, material = instance.mesh, instance.material
    for array in (
        mesh.positions,
        mesh.faces,
        mesh.normals,
        instance.transform,
        instance.position,
        material.base_color,
        material.base_color_texture.image,
        scene.lights[0].position,
    ):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
        with pytest.raises(ValueError):
            array.flags.writeable = True


def test_bounds_are_tight_and_skip_what_is_hidden():
    scene = scene_of(ws.shapes.sphere(), transform=rotation((0, 1, 0), 45), position=(5, 0, 0))
    scene.add(ws.shapes.box(100)).visible = False
    np.testing.assert_allclose(scene.bounds, [(4, -1, -1), (6, 1, 1)], atol=1e-9)
    assert ws.Scene().bounds is None


def test_building_a_scene_imports_nothing_heavy():
    code = "import sys, wgpu_shading as ws; ws.Scene().add(ws.shapes.box());"
    code += "print({'wgpu', 'trimesh', 'PIL', 'cmap'} & set(sys.modules))"
    assert python("-c", code).stdout.strip() == "set()"


@pytest.mark.parametrize("wireframe", [True, np.True_, "red", (0, 0, 0)])
def test_whatever_takes_true_can_be_toggled(wireframe):
    instance = ws.Scene().add(sheet(), wireframe=wireframe)
    switches = [(instance, name) for name in ("wireframe", "visible", "casts_shadow", "receives_shadow")]
    switches += [(ws.PointLight(shadow=True), "shadow"), (ws.AmbientLight(shadow=True), "shadow")]
    switches += [(pickle.loads(pickle.dumps(instance)), "wireframe"), (instance.material, "double_sided")]
    for owner, name in switches:
        for expected in (False, True, False, True):
            setattr(owner, name, not getattr(owner, name))
            assert bool(getattr(owner, name)) is expected
    assert instance.wireframe is True


def test_a_wireframes_colour_reads_back_as_an_ordinary_array():
    color = ws.Scene().add(sheet(), wireframe=(1, 0, 0)).wireframe
    assert color.tolist() == [1, 0, 0] and not (color == 5).any() and not color.min() and not color[1]
    assert type(color * 2) is np.ndarray and not color.flags.writeable
