import numpy as np
import pytest
import trimesh
from model_files import (
    CORNERS,
    CUBE,
    CUBE_TRIANGLES,
    RGB,
    SQUARE,
    TRIANGLE,
    XYZ,
    area,
    ascii_stl,
    at,
    binary_stl,
    encoded,
    is_faceted,
    lines,
    load,
    only,
    ply,
    refused,
    write,
)

import wgpu_shading as ws

VERTICES = (XYZ, SQUARE.tolist())


@pytest.fixture(params=["ascii", "binary_little_endian", "binary_big_endian"])
def ply_file(request, tmp_path):
    return lambda comment="", **elements: write(tmp_path / "model.ply", ply(request.param, elements, comment))


def test_ply_faces_of_mixed_sizes_keep_their_colours(ply_file):
    faces = [[7.5, [0, 1, 2], 255, 0, 0], [0.5, [0, 1, 2, 3], 0, 128, 0]]
    mesh = only(ply_file(vertex=VERTICES, face=(["double quality", *CORNERS, *RGB], faces))).mesh
    assert mesh.polygon_ids.tolist() == [0, 1, 1] and area(mesh) == 1.5
    assert np.allclose(mesh.face_colors[:, :3], [[1, 0, 0], [0, 0.21586, 0], [0, 0.21586, 0]], atol=1e-5)


def test_ply_vertex_attributes(ply_file):
    properties = [*XYZ, "float nx", "float ny", "float nz", "float s", "float t", *RGB, "uchar alpha"]
    rows = [[*position, 0, 1, 0, 0.25, 0.25, 1, 0, 1, 51] for position in TRIANGLE.tolist()]
    mesh = only(ply_file(vertex=(properties, rows), face=(CORNERS, [[[0, 1, 2]]]))).mesh
    assert np.allclose(mesh.normals, (0, 1, 0)) and np.allclose(mesh.uvs, (0.25, 0.75))
    assert np.allclose(mesh.colors, (0.000304, 0, 0.000304, 0.2), atol=1e-6)


def test_normals_of_zero_count_as_none(ply_file):
    vertices = ([*XYZ, "float nx", "float ny", "float nz"], np.hstack([CUBE, 0 * CUBE]).tolist())
    faces = (CORNERS, CUBE_TRIANGLES[:, None].tolist())
    assert is_faceted(only(ply_file(vertex=vertices, face=faces)).mesh)


def test_ply_textures_with_uvs_per_corner(ply_file, tmp_path):
    write(tmp_path / "my image.png", encoded())
    faces = ([*CORNERS, "list uchar float texcoord"], [[[0, 1, 2], [0, 0, 1, 0, 1, 0.25]]])
    instance = only(ply_file("TextureFile my image.png", vertex=VERTICES, face=faces))
    assert at(instance.mesh, "uvs", (1, 1, 0)).tolist() == [1, 0.75]
    assert instance.material.diffuse_texture.image.shape == (2, 2, 4)


def test_ply_strips_edges_and_unknown_elements(ply_file):
    path = ply_file(
        vertex=VERTICES,
        camera=(["float focal"], [[1]]),
        tristrips=(["list int int vertex_indices"], [[[0, 1, 3, 2, -1, 0, 1, 2]]]),
        edge=(["int vertex1", "int vertex2", *RGB], [[0, 2, 255, 0, 0]]),
    )
    strips, edges = (instance.mesh for instance in load(path, "'camera'").instances)
    assert area(strips) == 1.5 and np.allclose(strips.face_normals, (0, 0, 1))
    assert edges.positions.tolist() == [[0, 0, 0], [1, 1, 0]] and np.allclose(edges.colors, (1, 0, 0, 1))


def test_ply_point_clouds_as_scanners_write_them(ply_file):
    rows = [[1, 2, 3, 255, 0, 0, 0], [np.nan, 0, 0, 0, 0, 0, 0]]
    path = ply_file(vertex=([*XYZ, *RGB, "uchar alpha"], rows), face=(CORNERS, []))
    cloud = only(path, "1 points at NaN", "alpha of 0").mesh
    assert isinstance(cloud, ws.Points) and cloud.colors.tolist() == [[1, 0, 0, 1]]


def test_ply_errors(ply_file):
    refused(ply_file(vertex=VERTICES, face=(CORNERS, [[[0, 1, 4]]])), "vertex index 4 is out of range")
    refused(ply_file(vertex=VERTICES, face=(CORNERS, [[[0, 1, -1]]])), "vertex index -1 is out of range")
    path = ply_file(vertex=VERTICES, face=(CORNERS, [[[0, 1, 2]], [[0, 2, 3]]]))
    data = path.read_bytes()
    refused(write(path, data[:-3]), "truncated")
    refused(write(path, data[:60]), "truncated")
    refused(write(path, data.replace(b"float x", b"real x")), "line 5")


def test_a_binary_ply_body_may_start_with_a_line_feed(tmp_path):
    data = ply("binary_little_endian", {"vertex": (["uchar x", "uchar y", "uchar z"], [[10, 13, 32]])})
    assert only(write(tmp_path / "model.ply", data)).mesh.positions.tolist() == [[10, 13, 32]]


@pytest.mark.parametrize("writer", [ascii_stl, binary_stl, lambda t: binary_stl(t, b"solid cube\nfacet")])
def test_an_stl_cube_is_hard_and_a_sphere_smooth(tmp_path, writer):
    cube = only(write(tmp_path / "cube.stl", writer(CUBE[CUBE_TRIANGLES]))).mesh
    assert is_faceted(cube) and area(cube) == 6 and len(cube.positions) == 24
    sphere = only(write(tmp_path / "ball.stl", writer(trimesh.creation.icosphere(2).triangles))).mesh
    assert np.allclose(sphere.normals, sphere.positions, atol=0.02) and len(sphere.positions) == 162


def test_stl_solids_are_named(tmp_path):
    text = ascii_stl([TRIANGLE], "Solid vertex holder") + ascii_stl([TRIANGLE + 1], "lid").upper()
    assert [i.name for i in load(write(tmp_path / "two.stl", text)).instances] == [
        "Solid vertex holder",
        "LID",
    ]


@pytest.mark.parametrize(
    ("header", "words", "colors"),
    [
        (b"", [0x8000 | 31, 0x8000 | 31 << 10], [[0, 0, 1], [1, 0, 0]]),
        (b"COLOR=\0\xff\0\xff", [31, 0x8000], [[1, 0, 0], [0, 1, 0]]),
    ],
)
def test_stl_colours(tmp_path, header, words, colors):
    mesh = only(write(tmp_path / "a.stl", binary_stl([TRIANGLE, TRIANGLE + 1], header, words))).mesh
    assert np.allclose(mesh.face_colors[:, :3], colors)


def test_stl_errors_and_miscounts(tmp_path):
    path, data = tmp_path / "a.stl", binary_stl([TRIANGLE, TRIANGLE + 1], b"solid")
    refused(write(path, data[:-1]), "truncated: its header counts 2")
    refused(write(path, ascii_stl([TRIANGLE])[:-20]), "truncated")
    refused(write(path, ascii_stl([TRIANGLE]).replace("vertex 1.0", "vertex")), "whole vertices")
    refused(write(path, binary_stl([TRIANGLE * np.nan])), "NaN")
    assert len(only(write(path, data[:80] + bytes(4) + data[84:]), "counts no triangles").mesh.faces) == 2
    assert len(only(write(path, data + data[84:]), "left out").mesh.faces) == 2


@pytest.mark.parametrize("header", ["OFF\n4 1 0", "OFF 4 1 0", " OFF4 1 # c", "# c\nOFF\n\n4 1 4", "4 1 0"])
@pytest.mark.parametrize("color", ["255 0 0", "1.0 0.0 0.0", "255 0 0 255"])
def test_off_headers_and_face_colours(tmp_path, header, color):
    mesh = only(write(tmp_path / "a.off", f"{header}\n{lines(SQUARE)}4 0 1 2 3 {color}")).mesh
    assert mesh.polygon_ids.tolist() == [0, 0] and mesh.face_colors.tolist() == [[1, 0, 0, 1]] * 2


def test_off_vertex_attributes(tmp_path):
    rows = [[*position, 0, 1, 0, 0, 255, 0, 255, 0.5, 0.25] for position in TRIANGLE]
    mesh = only(write(tmp_path / "a.off", f"STCNOFF\n3 1 0\n{lines(rows)}3 0 1 2 7\n"), "colour-map").mesh
    assert np.allclose(np.hstack([mesh.normals, mesh.colors, mesh.uvs]), [0, 1, 0, 0, 1, 0, 1, 0.5, 0.75])


@pytest.mark.parametrize(
    ("faces", "cause"),
    [("", "truncated"), ("3 0 1", "truncated"), ("3 0 1 4", "index 4"), ("3 0 1 x", "line 7")],
)
def test_off_errors(tmp_path, faces, cause):
    refused(write(tmp_path / "a.off", f"OFF\n4 1 0\n{lines(SQUARE)}{faces}"), cause)


@pytest.mark.parametrize(
    ("properties", "row"),
    [
        ("float rgb", np.array([0xFF0000], "<u4").tobytes()),
        ("uint rgba", np.array([0xFFFF0000], "<u4").tobytes()),
        ("uchar red,uchar green,uchar blue,float alpha", b"\xff\0\0" + np.float32(1).tobytes()),
    ],
)
def test_ply_colours_that_are_packed_or_of_mixed_types(tmp_path, properties, row):
    declared = "".join(f"property {p}\n" for p in f"float x,float y,float z,{properties}".split(","))
    header = f"ply\nformat binary_little_endian 1.0\nelement vertex 1\n{declared}end_header\n"
    (tmp_path / "a.ply").write_bytes(header.encode() + bytes(12) + row)
    assert ws.load(tmp_path / "a.ply").instances[0].mesh.colors.tolist() == [[1, 0, 0, 1]]


def test_ply_vertex_and_face_colours_are_not_multiplied(tmp_path):
    rgb = "property uchar red\nproperty uchar green\nproperty uchar blue\n"
    (tmp_path / "a.ply").write_text(
        f"ply\nformat ascii 1.0\nelement vertex 3\n"
        f"property float x\nproperty float y\nproperty float z\n{rgb}"
        f"element face 1\nproperty list uchar int vertex_indices\n{rgb}end_header\n"
        "0 0 0 255 0 0\n1 0 0 255 0 0\n0 1 0 255 0 0\n3 0 1 2 0 255 0\n"
    )
    with pytest.warns(ws.LoadWarning, match="vertex colours are left out"):
        mesh = ws.load(tmp_path / "a.ply").instances[0].mesh
    assert mesh.colors is None and mesh.face_colors.tolist() == [[0, 1, 0, 1]]
