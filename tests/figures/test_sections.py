"""Caps, against trimesh's sections and against solids that were made in the cut shape; and edges."""

import numpy as np
import pytest
import trimesh
from helpers import FRONT, matte, scene_of, sheet, skinned
from hypothesis import given
from hypothesis import strategies as st
from reference.formulas import linear
from reference.rays import unit

import wgpu_shading as ws

RED, BLUE = ws.UnlitMaterial("red"), ws.UnlitMaterial("blue")
CAMERA = ws.PerspectiveCamera((3, 2.5, 4), (0, 0, 0))


def cap_area(renderer, scene, point, normal, height=4.0):
    """As it is seen from straight above the plane."""
    scene.clip_planes, scene.caps, scene.background = [(point, normal)], RED, "black"
    camera = ws.OrthographicCamera(point - 2 * height * unit(normal), point, height=height)
    return linear(renderer.render(scene, camera, size=(300, 300)).color[..., 0]).mean() * height**2


def section_area(mesh, transform, point, normal):
    solid = trimesh.Trimesh(mesh.positions, mesh.faces).apply_transform(transform)
    segments, faces = trimesh.intersections.mesh_plane(solid, normal, point, return_faces=True)
    a, b = (segments - point).transpose(1, 0, 2)
    return (
        0.5
        * np.cross(a, b)
        @ unit(normal)
        @ np.sign((np.cross(b - a, normal) * solid.face_normals[faces]).sum(axis=1))
    )


@given(st.integers(0, 10**6))
def test_a_cap_has_the_area_of_trimeshs_section(smooth_renderer, seed):
    random, ring = np.random.default_rng(seed), ws.shapes.torus(1, 0.45, 24, 12)
    scene = scene_of(
        ring, BLUE, rotation=random.uniform(-20, 20, 3), scale=random.uniform(0.7, 1.1, 3) * (seed % 2 or -1)
    )
    point, normal = random.uniform(-0.2, 0.2, 3), random.normal(size=3) * (1, 1 + seed % 7, 1)
    expected = section_area(ring, scene.instances[0].transform, point, normal)
    assert cap_area(smooth_renderer, scene, point, normal) == pytest.approx(expected, rel=0.01)


def test_a_machined_parts_cap(smooth_renderer, assets):
    scene = ws.load(assets / "models/fandisk.obj")
    (part,), point = scene.instances, scene.bounds.mean(axis=0)
    part.material = BLUE
    for normal in ((1, 0, 0), (0, 0, 1), (1, 2, 3)):
        assert cap_area(smooth_renderer, scene, point, normal, 8) == pytest.approx(
            section_area(part.mesh, np.eye(4), point, normal), rel=0.01
        )


def test_a_cavity_is_a_hole_an_island_in_it_is_capped_and_an_open_piece_is_not(smooth_renderer):
    boxes = [trimesh.creation.box([side] * 3) for side in (3, 2, 1)]
    boxes[1].invert()
    tube = ws.shapes.cylinder(0.2, 1, caps=False)
    joined = trimesh.util.concatenate(
        [*boxes, trimesh.Trimesh(tube.positions + np.array([1.75, 0, 0]), tube.faces)]
    )
    scene = scene_of(ws.Mesh(joined.vertices, joined.faces), BLUE)
    assert cap_area(smooth_renderer, scene, np.zeros(3), (0, 1, 0)) == pytest.approx(9 - 4 + 1, rel=0.005)


@pytest.mark.parametrize("inverted", [(1,), (0,), (1, 2), (0, 2)])
@pytest.mark.parametrize("stray_faces", [False, True])
def test_pieces_are_capped_however_they_are_wound(smooth_renderer, inverted, stray_faces):
    """A hollow box, and a solid one beside it."""
    boxes = [trimesh.creation.box([side] * 3) for side in (2, 1, 0.5)]
    boxes[2].apply_translation((1.5, 0, 0))
    for index in inverted:
        boxes[index].invert()
    joined = trimesh.util.concatenate(boxes)
    faces = np.array(joined.faces)
    if stray_faces:
        faces[::4] = faces[::4, ::-1]
    scene = scene_of(ws.Mesh(joined.vertices, faces), BLUE)
    assert cap_area(smooth_renderer, scene, np.zeros(3), (0, 1, 0)) == pytest.approx(4 - 1 + 0.25, rel=0.01)


@pytest.mark.parametrize("mode", ["any", "all"])
def test_a_plane_that_is_given_twice_leaves_one_cap(renderer, mode):
    scene, normal = scene_of(ws.shapes.box(), BLUE), np.array([0.3, 0.2, -1])
    scene.clip_planes, scene.clip_mode, scene.caps = [((0, 0, 0), normal)], mode, RED
    once = renderer.render(scene, CAMERA, size=(64, 64)).color
    scene.clip_planes = [((0, 0, 0), normal), ((0, 0, 0), 3 * normal)]
    assert once[..., 0].any() and np.array_equal(renderer.render(scene, CAMERA, size=(64, 64)).color, once)


def test_a_caps_own_material_has_its_texture_laid_flat(renderer):
    scene = scene_of(ws.shapes.box(), BLUE)
    scene.clip_planes = [((0, 0, 0), (0, 0, -1))]
    stripes = ws.Texture(np.tile([0.0, 1.0], (1, 4)), filter="nearest")
    scene.caps = ws.UnlitMaterial(1.0, color_texture=stripes)
    camera = ws.OrthographicCamera((0, 0, 5), (0, 0, 0), height=1)
    picture = renderer.render(scene, camera, size=(64, 64)).color[..., 0]
    stripe = np.floor((np.arange(64) + 0.5) / 64 / np.sqrt(3) * 8)
    assert (picture == 255 * (stripe % 2)).all()


def test_spheres_caps_have_the_formulas_area(smooth_renderer):
    centres, radii = np.array([(-1, 0.3, 0), (1, -0.1, 0.4), (0, 1, -1)]), np.array([0.8, 0.5, 0.4])
    scene = scene_of(ws.Points(centres / 2, radius=radii / 2), BLUE, scale=2)
    expected = np.pi * (radii**2 - centres[:, 1] ** 2).clip(0).sum()
    assert cap_area(smooth_renderer, scene, np.zeros(3), (0, 1, 0)) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("tracing", [None, ws.Tracing(4, denoise=False)], ids=["rasterised", "traced"])
def test_overlapping_spheres_in_a_solid_show_their_own_values_in_its_cap(device, tracing):
    scene = scene_of(ws.shapes.box(3), ws.UnlitMaterial("lime"))
    spheres = ws.Points([(-0.3, 0, 0.1), (0.3, 0, 0.1)], radius=0.6, values=[0, 1])
    scene.add(spheres, ws.UnlitMaterial(1.0, color_map=["red", "blue"]))
    scene.clip_planes, scene.caps = [((0, 0, 0), (0, 0, -1))], True
    camera, renderer = (
        ws.OrthographicCamera((0, 0, 5), (0, 0, 0), height=2),
        ws.Renderer(device, tracing=tracing),
    )
    for spheres.values, left, right in (([0, 1], 0, 2), ([1, 0], 2, 0)):
        row = renderer.render(scene, camera, size=(40, 40)).color[20, :, :3].argmax(axis=1)
        assert row.tolist() == [1] * 2 + [left] * 18 + [right] * 18 + [1] * 2


def test_a_cap_follows_a_pose_and_a_move(smooth_renderer, tmp_path):
    scene = skinned(tmp_path, ws.shapes.box())
    scene.instances[0].material, areas = BLUE, []
    for scene.find("joint").scale, scene.instances[0].position in (
        (1, (0, 0, 0)),
        (2, (0, 0, 0)),
        (2, (0, 0, 5)),
    ):
        areas.append(cap_area(smooth_renderer, scene, np.zeros(3), (0, 0, -1)))
    assert np.allclose(areas, (1, 4, 0), atol=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("mode", ["any", "all"])
@pytest.mark.parametrize("way", ["map", "rays", "traced"])
def test_a_capped_box_is_lit_and_shadowed_as_a_solid_of_that_shape(device, mode, way):
    cut, made = (scene_of(ws.shapes.plane(8), matte(0.7), position=(0, -1, 0)) for _ in range(2))
    cut.instances[0].clip_planes = []
    cut.add(ws.shapes.box((2, 2, 2)), material := ws.PBRMaterial("tan", double_sided=False))
    cut.clip_planes, cut.clip_mode, cut.caps = [((0, 0, 0), (0, -1, 0)), ((0, 0, 0), (0, 0, -1))], mode, True
    for y, z in [(-0.5, -0.5), (0.5, -0.5), (-0.5, 0.5)][: 1 if mode == "any" else 3]:
        made.add(ws.shapes.box((2, 1, 1)), material, position=(0, y, z))
    renderer, pictures = ws.Renderer(device, tracing=ws.Tracing(32) if way == "traced" else None), []
    for scene in (cut, made):
        scene.lights = [
            ws.DirectionalLight((1, -2, 1), shadow=ws.RayShadow() if way == "rays" else True),
            ws.AmbientLight(intensity=0.2),
        ]
        pictures.append(renderer.render(scene, CAMERA, size=(96, 72)).color.astype(int))
    assert (np.abs(pictures[0] - pictures[1]).max(axis=2) > 12).mean() < 0.003


@pytest.mark.parametrize("tracing", [None, ws.Tracing(4)], ids=["rasterised", "traced"])
def test_an_instances_own_planes_replace_the_scenes(device, tracing):
    scene = ws.Scene("black")
    rows = [scene.add(sheet(0, 1), RED, position=(0, y, 0), scale=(1, 0.3, 1)) for y in (0.66, 0, -0.66)]
    scene.clip_planes, rows[1].clip_planes = [((0, 0, 0), (1, 0, 0))], []
    renderer = ws.Renderer(device, tracing=tracing)
    for x in (0.5, -0.5):
        rows[2].clip_planes = [((x, 0, 0), (-1, 0, 0))]
        red = renderer.render(scene, FRONT, size=(32, 32)).color[[5, 16, 27], :, 0] > 128
        assert red.sum(axis=1).tolist() == [16, 32, 16 + 16 * x] and red[:, 0].tolist() == [False, True, True]


def test_a_cap_is_picked_with_no_face_and_the_smaller_of_two_shows(renderer):
    scene = scene_of(ws.shapes.box((1.8,) * 3), BLUE)
    ball = scene.add(ws.shapes.sphere(0.5), RED)
    scene.clip_planes, scene.caps = [((0, 0, 0), (-0.3, -0.2, -1))], True
    hit = renderer.pick(scene, FRONT, (16, 16), size=(32, 32))
    assert (hit.instance, hit.face) == (ball, -1) and np.allclose(hit.normal, unit((0.3, 0.2, 1)), atol=1e-4)
    assert (renderer.render(scene, FRONT, size=(32, 32)).color[11:21, 11:21, 0] == 255).all()


def ink_length(renderer, scene, camera):
    """In pixels, for white lines of 1.5 on black."""
    scene.background = "black"
    for instance in scene.instances:
        instance.material, instance.edges = ws.UnlitMaterial(0), "white"
    return linear(renderer.render(scene, camera, size=(200, 200)).color[..., 0]).sum() / 1.5


@pytest.mark.slow
@pytest.mark.parametrize("tracing", [None, ws.Tracing(16)], ids=["rasterised", "traced"])
def test_edges_are_the_creases_borders_and_silhouettes_that_are_seen(device, tracing):
    renderer, corner = ws.Renderer(device, tracing=tracing), ws.OrthographicCamera((5, 5, 5), (0, 0, 0))
    stepped = scene_of(ws.shapes.box((1.6, 1.2, 1)), rotation=(0, 0, 20))
    stepped.add(ws.shapes.cylinder(0.4, 2), rotation=(90, 0, 0))
    for scene, camera, length in (
        (scene_of(ws.shapes.box()), corner, 9 * (2 / 3) ** 0.5),
        (scene_of(ws.shapes.sphere(0.8)), corner, 1.6 * np.pi),
        (scene_of(ws.shapes.sphere(0.8)), FRONT, 1.6 * np.pi),
        (scene_of(sheet(0, 0.6), rotation=(0, 0, 10)), FRONT, 4.8),
        (stepped, FRONT, 5.6 + 0.8 * np.pi),
    ):
        assert ink_length(renderer, scene, camera) == pytest.approx(100 * length, rel=0.06)


def test_edges_follow_a_new_shape_and_are_in_no_output(smooth_renderer):
    scene = scene_of(sheet(0, 0.4), rotation=(0, 0, 10))
    short = ink_length(smooth_renderer, scene, FRONT)
    for _ in range(2):
        scene.instances[0].mesh.positions = 1.4 * scene.instances[0].mesh.positions
        assert ink_length(smooth_renderer, scene, FRONT) == pytest.approx(short := 1.4 * short, rel=0.02)
    assert smooth_renderer.render(scene, FRONT, size=(200, 200), outputs=("ids",)).ids.sum() == pytest.approx(
        156.8**2, rel=0.002
    )


def test_a_coarse_cones_smooth_side_has_no_edges(renderer):
    scene = scene_of(ws.shapes.cone(0.5, 1.5, 12), BLUE)
    scene.instances[0].edges = "red"
    camera = ws.OrthographicCamera((0, 5, 0), (0, 0, 0), up=(0, 0, -1), height=1.1)
    inked = renderer.render(scene, camera, size=(64, 64)).color[..., 0] > 0
    assert inked.any() and np.hypot(*np.argwhere(inked).T - 31.5).min() > 25
