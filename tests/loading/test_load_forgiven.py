"""Small defects that other programs forgive, and those that look like them but are not small."""

import numpy as np
import pytest
from model_files import (
    CORNERS,
    RGB,
    SQUARE,
    SQUARE_VERTICES,
    TRIANGLE,
    XYZ,
    Gltf,
    area,
    ascii_stl,
    binary_stl,
    collada,
    only,
    placed,
    ply,
    refused,
    write,
)

from wgpu_shading.scene.colors import linear_from_srgb

FORMS = ["ascii", "binary_little_endian", "binary_big_endian"]
ELEMENTS = {"vertex": (XYZ, SQUARE.tolist()), "face": (CORNERS, [[[0, 1, 2]], [[0, 2, 3]]])}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("before", [b"format", b"element vertex", b"property float y", b"end_header"])
def test_free_text_in_a_ply_header(tmp_path, form, before):
    data = ply(form, ELEMENTS).replace(before, b"Made by \xc9cole 3D\n" + before)
    assert area(only(write(tmp_path / "a.ply", data), "'Made by École 3D'").mesh) == 1


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"float z\n", b"float z\nproperty float nx\n"),
        (b"property float z\n", b""),
        (b"vertex 4", b"vertex 5"),
        (b"vertex 4", b"vertex 3"),
    ],
)
def test_ply_rows_that_do_not_match_the_header(tmp_path, form, old, new):
    path = write(tmp_path / "a.ply", ply(form, ELEMENTS).replace(old, new))
    refused(path, "^its rows do not match its header(?!.*truncated)")


def test_ply_rows_whose_errors_cancel(tmp_path):
    data = ply("ascii", ELEMENTS).replace(b" 0.0\n1.0 0.0", b"\n0.0 1.0 0.0")
    refused(write(tmp_path / "a.ply", data), "'vertex' row 1 has 2 numbers, where the header describes 3")


@pytest.mark.parametrize("form", FORMS)
def test_a_ply_that_is_cut_short_is_truncated(tmp_path, form):
    refused(write(tmp_path / "a.ply", ply(form, ELEMENTS)[:-3]), "truncated")


@pytest.mark.parametrize("form", FORMS[:2])
def test_gaussian_splats_have_their_base_colours(tmp_path, form):
    properties = [*XYZ, *(f"float {name}" for name in ("f_dc_0", "f_dc_1", "f_dc_2", "opacity"))]
    data = ply(form, {"vertex": (properties, [[0, 0, 0, 1, 0, -1, -2], [1, 0, 0, 9, -9, 0, 4]])})
    colors = only(write(tmp_path / "a.ply", data), "Gaussian splats").mesh.colors
    expected = linear_from_srgb(np.array([[0.7821, 0.5, 0.2179, 1], [1, 0, 0.5, 1]]))
    assert np.allclose(colors, expected, atol=1e-4)


@pytest.mark.parametrize(
    ("face", "named"),
    [("1/1 2/2 3/3", "'vt'"), ("1//1 2//1 3//1", "'vn'"), ("1/-1/-1 2/-1/-1 3/-1/-1", "'vn', 'vt'")],
)
def test_obj_indices_into_nothing(tmp_path, face, named):
    mesh = only(write(tmp_path / "a.obj", f"{SQUARE_VERTICES}f {face}\n"), named).mesh
    assert mesh.uvs is None and area(mesh) == 0.5 and np.allclose(mesh.normals, (0, 0, 1))


def test_obj_indices_past_the_last_normal(tmp_path):
    mesh = only(write(tmp_path / "a.obj", f"{SQUARE_VERTICES}vn 0 1 0\nf 1//1 2//2 3//3\n"), "'vn'").mesh
    assert np.allclose(mesh.normals[mesh.faces[0]], [(0, 1, 0), (0, 0, 1), (0, 0, 1)])


def test_decimal_commas_in_collada(tmp_path):
    effect = "<lambert><diffuse><color>0,25 0,5 1 1</color></diffuse></lambert>"
    text = collada(positions=SQUARE * 1.5, effect=effect).replace(".5", ",5").replace("0.0", "0,0")
    text = text.replace('name="tile">', 'name="1,5"><translate>0 0 -2,5e-1</translate>')
    instance = only(write(tmp_path / "a.dae", text), "decimal commas")
    assert np.allclose(placed(instance), SQUARE * 1.5 - (0, 0, 0.25)) and instance.name == "1,5"
    assert instance.material.diffuse.tolist() == [0.25, 0.5, 1]
    refused(write(tmp_path / "a.dae", text.replace("0 0 -2,5e-1", "0,0,2")), "'0,0,2' is not a number")


@pytest.mark.parametrize("name", ["part\0", "part".ljust(74, "\0"), "\0part"])
def test_a_nul_in_the_name_of_a_text_stl(tmp_path, name):
    instance = only(write(tmp_path / "a.stl", ascii_stl([TRIANGLE], name)), "NUL")
    assert instance.name == "part" and area(instance.mesh) == 0.5


def test_a_binary_stl_named_solid_is_still_binary(tmp_path):
    data = binary_stl([TRIANGLE] * 2, b"solid part".ljust(80, b"\0"))
    refused(write(tmp_path / "a.stl", data[:-50]), "counts 2 triangles")


@pytest.mark.parametrize("before", [b"format", b"end_header"])
@pytest.mark.parametrize("text", ["Property of ACME", "Format converted by X", "Element count is unknown"])
def test_free_text_that_starts_with_a_ply_keyword(tmp_path, text, before):
    data = ply("ascii", ELEMENTS).replace(before, text.encode() + b"\n" + before)
    assert area(only(write(tmp_path / "a.ply", data), text).mesh) == 1


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("old", "new"),
    [(b"property uchar blue\n", b""), (b"float z\n", b"float z\nproperty float nx\n")],
)
def test_points_that_do_not_match_the_header(tmp_path, form, old, new):
    data = ply(form, {"vertex": (XYZ + RGB, [[*point, 7, 8, 9] for point in SQUARE.tolist()])})
    refused(write(tmp_path / "a.ply", data.replace(old, new)), "^its rows do not match its header")


@pytest.mark.parametrize("form", FORMS[1:])
@pytest.mark.parametrize("new", [b"int int", b"uchar ushort", b"uchar double"])
def test_binary_faces_of_other_types_than_the_header_says(tmp_path, form, new):
    path = write(tmp_path / "a.ply", ply(form, ELEMENTS).replace(b"uchar int", new))
    refused(path, "^its rows do not match its header, which describes 2 'face' rows")


@pytest.mark.parametrize("color_ranges", [False, True])
def test_compressed_gaussian_splats(tmp_path, color_ranges):
    names = [f"float {end}_{name}" for name in "xyzrgb"[: 3 + 3 * color_ranges] for end in ("min", "max")]
    chunks = [[low, low + 2] * 3 + [0, 0.5] * 3 * color_ranges for low in (0, 10)]
    splats = [[0x7FF, 0x00FF0000]] * 256 + [[0x3FF << 11, 0x0000FF80]]
    elements = {"chunk": (names, chunks), "vertex": (["int packed_position", "int packed_color"], splats)}
    points = only(write(tmp_path / "a.ply", ply(FORMS[1], elements)), "Gaussian splats").mesh
    assert points.positions[255:].tolist() == [[0, 0, 2], [10, 12, 10]]
    full = 0.5 if color_ranges else 1
    assert np.allclose(points.colors[255:], linear_from_srgb(np.array([[0, full, 0, 1], [0, 0, full, 1.0]])))


@pytest.mark.parametrize(("cutoff", "warnings"), [(0, ()), (0.5, ("nothing will show",))])
def test_a_cutoff_of_0_shows_what_has_no_alpha(tmp_path, cutoff, warnings):
    clear = {"baseColorFactor": [0, 1, 0, 0]}
    gltf = Gltf().show_square(alphaMode="MASK", alphaCutoff=cutoff, pbrMetallicRoughness=clear)
    only(gltf.save(tmp_path), *warnings)


def test_binary_vertices_without_properties(tmp_path):
    data = ply(FORMS[1], ELEMENTS).replace(b"property float", b"comment float")
    refused(write(tmp_path / "a.ply", data), "no x, y and z")
