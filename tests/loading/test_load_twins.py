"""Faces that lie back to back."""

import numpy as np
import pytest
import trimesh
from model_files import (
    CORNERS,
    CUBE,
    CUBE_QUADS,
    RGB,
    SQUARE,
    XYZ,
    Gltf,
    binary_stl,
    lines,
    load,
    only,
    ply,
    write,
)
from reference.rays import rotation

import wgpu_shading as ws

RED, BLUE = (1, 0, 0), (0, 0, 1)
TURN = rotation((1, 2, 3), 40)[:3, :3]
TILTED = (SQUARE @ TURN.T).round(6)


def obj(folder, vertices, red, blue, rest="", paint=""):
    write(folder / "a.mtl", f"newmtl red\nKd 1 0 0\n{paint}\nnewmtl blue\nKd 0 0 1\n{paint}\n")
    faces = f"usemtl red\n{lines(red, 'f')}{rest}usemtl blue\n{lines(blue, 'f')}"
    return write(folder / "a.obj", f"mtllib a.mtl\n{lines(vertices, 'v')}{faces}")


def seen(renderer, scene, side, turn=TURN, centre=(0.5, 0.5, 0)):
    """The middle of the unit square from one side, lit head on."""
    target, back = turn @ centre, turn @ (0, 0, side)
    scene.lights = [ws.DirectionalLight(-back)]
    camera = ws.OrthographicCamera(target + 3 * back, target, up=turn[:, 1], height=0.9)
    return renderer.render(scene, camera, size=(16, 16), outputs=("linear",)).linear


def assert_red_and_blue(renderer, scene, **view):
    for side, color in ((1, RED), (-1, BLUE)):
        assert np.allclose(seen(renderer, scene, side, **view), (*color, 1), atol=0.002)


FRONT = [[1, 2, 3], [1, 3, 4]]
FAN = np.vstack([TILTED, TURN @ (0.3, 0.6, 0)])
FORMS = {
    "shared vertices": (TILTED, FRONT, [[3, 2, 1], [4, 3, 1]]),
    "own vertices": (np.vstack([TILTED, TILTED]), FRONT, [[7, 6, 5], [8, 7, 5]]),
    "rounded apart": (np.vstack([TILTED, TILTED + 2e-7]), FRONT, [[7, 6, 5], [8, 7, 5]]),
    "quads": (TILTED, [[1, 2, 3, 4]], [[4, 3, 2, 1]]),
    "other diagonal": (TILTED, FRONT, [[4, 3, 2], [4, 2, 1]]),
    "quad and fan": (FAN, [[1, 2, 3, 4]], [[2, 1, 5], [3, 2, 5], [4, 3, 5], [1, 4, 5]]),
    "two objects": (TILTED, FRONT, [[3, 2, 1], [4, 3, 1]], "o back\n"),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_side_shows_its_own_face(renderer, tmp_path, form):
    assert_red_and_blue(renderer, load(obj(tmp_path, *FORMS[form])))


def test_a_bent_quad_and_its_twin(tmp_path):
    bent = SQUARE + np.outer([0, 0.3, 0, 0.3], (0, 0, 1))
    scene = load(obj(tmp_path, bent, [[1, 2, 3, 4]], [[4, 3, 2, 1]]))
    assert [instance.material.double_sided for instance in scene.instances] == [False, False]


def test_a_face_without_a_twin_keeps_both_sides(renderer, tmp_path):
    vertices = np.vstack([TILTED, (SQUARE + np.array([2, 0, 0])) @ TURN.T])
    scene = load(obj(tmp_path, vertices, [[1, 2, 3, 4], [5, 6, 7, 8]], [[4, 3, 2, 1]]))
    assert_red_and_blue(renderer, scene)
    assert np.allclose(seen(renderer, scene, -1, centre=(2.5, 0.5, 0)), (*RED, 1), atol=0.002)
    for instance in scene.instances:
        assert np.allclose(instance.mesh.positions, vertices[instance.mesh.source_vertices])


def test_twins_in_one_mesh_that_share_the_fronts_normals(renderer, tmp_path):
    vertices = np.column_stack([TILTED, np.tile(TURN[:, 2], (4, 1))]).tolist()
    elements = {
        "vertex": ([*XYZ, "float nx", "float ny", "float nz"], vertices),
        "face": ([*CORNERS, *RGB], [[[0, 1, 2, 3], 255, 0, 0], [[3, 2, 1, 0], 0, 0, 255]]),
    }
    scene = load(write(tmp_path / "a.ply", ply("ascii", elements)))
    scene.instances[0].material.specular = 0
    assert_red_and_blue(renderer, scene)


@pytest.mark.parametrize(
    "back",
    [{"rotation": [0, 1, 0, 0], "translation": [1, 0, 0]}, {"scale": [1, 1, -1]}],
    ids=["turned", "mirrored"],
)
def test_twins_that_only_their_nodes_bring_together(renderer, tmp_path, back):
    gltf, unlit = Gltf(), {"KHR_materials_unlit": {}}
    for color in (RED, BLUE):
        gltf.show_square(
            pbrMetallicRoughness={"baseColorFactor": [*color, 1]}, doubleSided=True, extensions=unlit
        )
    gltf.json["nodes"][1] |= back
    assert_red_and_blue(renderer, load(gltf.save(tmp_path)), turn=np.eye(3))


def test_a_much_repeated_pair_stays_shared(tmp_path, monkeypatch):
    monkeypatch.setattr("wgpu_shading.loading.twins._MOST_COPIES", 2)
    gltf = Gltf()
    for order in ([0, 1, 2], [2, 1, 0]):
        mesh = gltf.mesh(indices=order, material=gltf.add("materials", doubleSided=True))
        for step in range(5):
            gltf.add("nodes", mesh=mesh, translation=[0, 0, step])
    instances = load(gltf.save(tmp_path)).instances
    assert len({i.mesh for i in instances}) == 2 and not any(i.material.double_sided for i in instances)


def test_a_pane_with_two_sides_is_one_layer(renderer, tmp_path):
    scene = load(obj(tmp_path, *FORMS["quads"], paint="d 0.5"))
    assert np.allclose(seen(renderer, scene, -1)[..., 3], 0.5, atol=0.002)


@pytest.mark.parametrize("crease_angle", [None, 180])
def test_both_sides_of_a_dome_are_as_smooth_as_one(tmp_path, crease_angle):
    ball = trimesh.creation.icosphere(2)
    faces = ball.faces[ball.triangles_center[:, 1] > 0] + 1
    alone = only(write(tmp_path / "b.obj", lines(ball.vertices, "v") + lines(faces, "f"))).mesh
    outer, inner = load(
        obj(tmp_path, ball.vertices, faces, faces[:, ::-1]), crease_angle=crease_angle
    ).instances
    expected = alone.normals[alone.faces]
    assert np.allclose(outer.mesh.normals[outer.mesh.faces], expected, atol=1e-6)
    assert np.allclose(inner.mesh.normals[inner.mesh.faces[:, ::-1]], -expected, atol=1e-6)


def test_twins_that_cannot_show_do_not_divide_a_mesh(tmp_path):
    two = np.vstack([CUBE, CUBE + np.array([1, 0, 0])])
    assert len(load(obj(tmp_path, two, CUBE_QUADS + 1, CUBE_QUADS + 9)).instances) == 2
    alike = SQUARE[[[0, 1, 2], [2, 1, 0], [0, 2, 3]]]
    assert only(write(tmp_path / "a.stl", binary_stl(alike))).material.double_sided


def test_a_thin_plate_and_a_repeated_face_are_not_twins(tmp_path):
    plate = np.vstack([SQUARE, SQUARE - np.array([0, 0, 1e-4])])
    for blue in ([[8, 7, 6, 5]], [[1, 2, 3, 4]]):
        assert all(
            i.material.double_sided for i in load(obj(tmp_path, plate, [[1, 2, 3, 4]], blue)).instances
        )
