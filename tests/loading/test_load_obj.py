import numpy as np
import pytest
from model_files import (
    CUBE,
    CUBE_NORMALS,
    CUBE_QUADS,
    SQUARE_OBJ,
    SQUARE_VERTICES,
    area,
    at,
    is_faceted,
    lines,
    load,
    only,
    refused,
    write,
)

import wgpu_shading as ws

# Two faces that bend by 20° along the edge from vertex 1 to vertex 2.
ROOF = "v 0 0 0\nv 0 1 0\nv -1 0 0\nv 1 0 0.36397\n"


@pytest.fixture
def obj(tmp_path):
    return lambda text: write(tmp_path / "model.obj", text)


@pytest.mark.parametrize("corner", ["{v}//{n}", "{v}/{t}/{n}"])
def test_a_cube_keeps_the_normals_of_its_file(obj, corner):
    tilted = CUBE_NORMALS + 0.1 * np.roll(CUBE_NORMALS, 1, axis=1)  # unlike any that could be computed
    faces = [
        [corner.format(v=v + 1, t=t + 1, n=n + 1) for t, v in enumerate(q)] for n, q in enumerate(CUBE_QUADS)
    ]
    text = lines(CUBE, "v") + lines(tilted, "vn") + "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n" + lines(faces, "f")
    mesh = only(obj(text)).mesh
    assert len(mesh.positions) == 24 and (mesh.uvs is not None) == ("{t}" in corner)
    assert np.allclose(mesh.normals[mesh.faces], tilted[mesh.polygon_ids][:, None])


def test_v_is_flipped_and_a_quad_is_one_face(obj):
    mesh = only(obj(SQUARE_OBJ)).mesh
    assert at(mesh, "uvs", (0, 1, 0)).tolist() == [0, 0]
    assert mesh.polygon_ids.tolist() == [0, 0]


def test_negative_indices_count_back_from_where_they_stand(obj):
    mesh = only(obj("v 0 0 0\nv 1 0 0\nv 0 1 0\nf -3 -2 -1\nv 0 0 5\nv 2 0 5\nv 0 2 5\nf -3 -2 -1\n")).mesh
    assert mesh.positions[mesh.faces][..., 2].tolist() == [[0, 0, 0], [5, 5, 5]]


def test_indices_and_line_numbers_hold_across_a_long_file(obj):
    count = 30_000
    text = "".join(f"v {i} 0 0\nv {i} 1 0\nv {i} 0 1\nf -3 -2 -1\n" for i in range(count))
    assert len(text) > 2**20
    mesh = only(obj(text)).mesh
    assert np.array_equal(mesh.positions[mesh.faces][..., 0], np.arange(count)[:, None].repeat(3, axis=1))
    refused(obj(text + "v 1 x 3\n"), f"line {4 * count + 1}: 'x' is not a number")


def test_corner_forms_may_be_mixed(obj):
    text = SQUARE_VERTICES + "vt 0.25 0.25\nvn 0 1 0\nf 1// 2// 3//\nf 1/1/1 3/1/1 4/1/1 # last\n"
    mesh = only(obj(text)).mesh
    assert np.allclose(mesh.normals[mesh.faces], [[[0, 0, 1]], [[0, 1, 0]]])
    assert np.allclose(mesh.uvs[mesh.faces[1]], (0.25, 0.75))


def test_continued_lines_indents_and_weights(obj):
    text = "# saved in C:\\models\\\n  v 0 0 0 1\n\tv 1 0 0\nv 1 1 \\\n 0\nv 0 1 0\nf 1 2 \\\n3 \\\n4\n"
    assert area(only(obj(text)).mesh) == 1
    refused(obj(text + "f 1 2 9\n"), "line 10")


@pytest.mark.parametrize(
    ("first", "second", "options", "faceted"),
    [
        ("", "", {}, False),
        ("", "", {"crease_angle": 10}, True),
        ("s off", "", {}, True),
        ("s 1", "", {"crease_angle": 10}, False),
        ("s 1", "s 2", {}, True),
    ],
)
def test_smoothing_groups_come_before_the_crease_angle(obj, first, second, options, faceted):
    assert is_faceted(only(obj(f"{ROOF}{first}\nf 1 2 3\n{second}\nf 2 1 4\n"), **options).mesh) == faceted


def test_a_change_of_material_leaves_no_seam(obj, tmp_path):
    write(tmp_path / "a.mtl", "newmtl a\nKd 1 0 0\nnewmtl b\nKd 0 1 0\n")
    left, right = load(obj(f"mtllib a.mtl\n{ROOF}usemtl a\nf 1 2 3\nusemtl b\nf 2 1 4\n")).instances
    assert left.material.diffuse.tolist() == [1, 0, 0] and right.material.diffuse.tolist() == [0, 1, 0]
    assert np.allclose(at(left.mesh, "normals", (0, 1, 0))[1], 0) and not is_faceted(left.mesh)
    assert np.allclose(at(left.mesh, "normals", (0, 1, 0)), at(right.mesh, "normals", (0, 1, 0)))


@pytest.mark.parametrize("keyword", ["o", "g"])
def test_objects_are_named_and_share_materials(obj, tmp_path, keyword):
    write(tmp_path / "a.mtl", "newmtl a\nKd 1 0 0\n")
    text = f"mtllib a.mtl\n{ROOF}usemtl a\n{keyword} left wing\nf 1 2 3\n{keyword} tail\nf 2 1 4\n"
    first, second = load(obj(text)).instances
    assert (first.name, second.name) == ("left wing", "tail") and first.material is second.material
    assert len(first.mesh.positions) == len(second.mesh.positions) == 3


@pytest.mark.parametrize("color", ["1 0.50196 0", "255 128 0"])
def test_vertex_colours_are_srgb(obj, color):
    instance = only(obj(f"v 0 0 0 {color}\nv 1 0 0 {color}\nv 0 1 0 {color}\nf 1 2 3\n"))
    assert np.allclose(instance.mesh.colors, (1, 0.21586, 0, 1), atol=1e-4)
    assert instance.material.diffuse.tolist() == [1, 1, 1]


def test_broken_colours_and_normals_are_replaced_with_a_warning(obj):
    text = "v 0 0 0 1 0 0\nv 1 0 0 1 0 0\nv 0 1 0 nan nan nan\nvn -1.#IND00 0 1.#QNAN0\nf 1//1 2//1 3//1\n"
    mesh = only(obj(text), "colours", "normals").mesh
    assert np.allclose(mesh.colors, (1, 0, 0, 1)) and np.allclose(mesh.normals, (0, 0, 1))


def test_lines_and_points(obj):
    polyline, points = (i.mesh for i in load(obj(SQUARE_VERTICES + "l 1 2 3\nl 4 1\np 2 4\n")).instances)
    assert polyline.segments.tolist() == [[0, 1], [1, 2], [3, 0]]
    assert isinstance(points, ws.Points) and points.positions.tolist() == [[1, 0, 0], [0, 1, 0]]
    assert isinstance(only(obj(SQUARE_VERTICES)).mesh, ws.Points)
    assert isinstance(only(obj(SQUARE_VERTICES[:-1]), "may be truncated").mesh, ws.Points)


def test_what_is_left_out_is_named(obj):
    text = SQUARE_OBJ + "curv 0 1 1 2\ncurv 0 1 2 3\nf 1 2\nusemtl gold\nf 1 2 3\n"
    assert len(load(obj(text), "'curv'", "fewer than three", "'gold'").instances) == 2


def test_a_model_without_area_says_so(obj):
    assert area(only(obj("v 0 0 0\nv 0 0 0\nv 0 0 0\nf 1 2 3\n"), "nothing will show").mesh) == 0


@pytest.mark.parametrize(
    ("ending", "cause"),
    [
        ("f 1 2 5\n", "line 5: 'v' index 5 is out of range"),
        ("f 0 1 2\n", "line 5: 'v' index 0 is out of range"),
        ("f 1 2 -5\n", "'v' index -5 is out of range"),
        ("f 1 2 99999999999999999999\n", "out of range"),
        ("f 1 2 3.5\n", "'3.5' is not a whole number"),
        ("f 1 - 2 3\n", "'-' is not a whole number"),
        ("f 1/1/1/1 2 3\n", "a corner is not"),
        ("f 1 2 3\nf 1 2", "truncated"),
        ("v 1 2", "line 5: 'v' has too few numbers"),
        ("v 0,5 1 1\n", "write decimals with a point"),
        ("v nan 0 0\nf 1 2 5\n", "NaN"),
        ("\0\1\2", "binary data"),
    ],
)
def test_errors_name_their_cause(obj, ending, cause):
    refused(obj(SQUARE_VERTICES + ending), cause)


def test_a_picture_of_the_model_is_not_taken_for_its_texture(obj, tmp_path):
    ws.Frame(color=np.zeros((2, 2, 4), np.uint8)).save(tmp_path / "model.png")
    assert only(obj(SQUARE_OBJ)).material.diffuse_texture is None
    (tmp_path / "model.png").rename(tmp_path / "model_texture.png")
    with pytest.warns(ws.LoadWarning, match="model_texture.png"):
        assert ws.load(obj(SQUARE_OBJ)).instances[0].material.diffuse_texture is not None
