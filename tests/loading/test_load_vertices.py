"""What loading does to vertices: their numbers, normals and tangents, and the memory that they take."""

import copy
import tracemalloc

import numpy as np
import pytest
import trimesh
from model_files import (
    CUBE,
    CUBE_NORMALS,
    CUBE_QUADS,
    CUBE_TRIANGLES,
    RGB,
    SQUARE_VERTICES,
    XYZ,
    Gltf,
    ascii_stl,
    binary_stl,
    collada,
    encoded,
    is_faceted,
    lines,
    load,
    load_noting,
    only,
    ply,
    write,
)
from reference.rays import rotation

import wgpu_shading as ws
from wgpu_shading.scene.normals import vertex_tangents

CAN = trimesh.creation.cylinder(radius=1, height=2, sections=16)
TURN = rotation((1, 2, 3), 70)[:3, :3]


@pytest.mark.parametrize("suffix", ["obj", "ply", "off", "glb", "3mf", "dae", None])
def test_source_vertices_lead_back_to_the_file(tmp_path, suffix):
    vertices = np.vstack([(9, 9, 9), CAN.vertices])  # the first is not used
    source = trimesh.Trimesh(vertices, CAN.faces + 1, process=False)
    if suffix == "obj":
        source = write(tmp_path / "a.obj", lines(vertices, "v") + lines(CAN.faces + 2, "f"))
    elif suffix:
        source.export(tmp_path / f"a.{suffix}")
        source = tmp_path / f"a.{suffix}"
    mesh = only(source).mesh
    for each in (mesh, mesh.smoothed(0), copy.deepcopy(mesh)):
        assert np.array_equal(each.source_vertices[each.faces], CAN.faces + 1)


def test_source_vertices_count_through_the_whole_file(tmp_path):
    corners = CUBE[CUBE_TRIANGLES]
    parts = "".join(
        f"o {n}\nvt 0 {n}\nf {' '.join(f'{v + 1}/-1' for v in quad)}\n" for n, quad in enumerate(CUBE_QUADS)
    )
    for name, contents, vertices in (
        ("a.obj", lines(CUBE, "v") + parts, CUBE),
        ("a.stl", binary_stl(corners), corners.reshape(-1, 3)),
        ("b.stl", ascii_stl(corners[:5]) + ascii_stl(corners[5:]), corners.reshape(-1, 3)),
    ):
        for instance in load(write(tmp_path / name, contents)).instances:
            assert np.array_equal(vertices[instance.mesh.source_vertices], instance.mesh.positions)
    assert ws.shapes.box().source_vertices is None


def can_obj(vertices=CAN.vertices, between=""):
    return lines(vertices, "v") + lines(CAN.faces[:9] + 1, "f") + between + lines(CAN.faces[9:] + 1, "f")


def test_normals_that_we_made_follow_with_the_same_creases(tmp_path):
    mesh = only(write(tmp_path / "a.obj", can_obj())).mesh
    before, straight = mesh.normals, mesh.positions
    mesh.positions = straight @ TURN.T
    assert np.allclose(mesh.normals, before @ TURN.T, atol=1e-6)
    mesh.positions = straight * (1.3, 1, 3)
    fresh = only(write(tmp_path / "b.obj", can_obj(CAN.vertices * (1.3, 1, 3)))).mesh
    assert np.allclose(copy.deepcopy(mesh).normals[mesh.faces], fresh.normals[fresh.faces], atol=1e-6)
    mesh.faces = mesh.faces[:, ::-1]
    assert np.allclose(mesh.normals, -fresh.normals, atol=1e-6)


def test_a_seam_in_the_uvs_stays_smooth():
    mesh = ws.shapes.sphere(segments=12).smoothed(60, "area")
    before, mesh.positions = mesh.normals, mesh.positions @ TURN.T
    assert np.allclose(mesh.normals, before @ TURN.T, atol=1e-6)


def test_given_normals_stay(tmp_path):
    text = SQUARE_VERTICES + "vn 0.6 0 0.8\nf 1//1 2//1 3//1\nf 1 3 4\n"
    mesh = only(write(tmp_path / "a.obj", text)).mesh
    mesh.positions = mesh.positions @ TURN.T
    assert np.allclose(mesh.normals[mesh.faces], [[(0.6, 0, 0.8)], [TURN[:, 2]]], atol=1e-6)
    mesh.normals = np.tile((0, 1, 0), (len(mesh.positions), 1))
    mesh.positions = -mesh.positions
    assert np.allclose(mesh.normals, (0, 1, 0))


def test_a_loaded_mesh_takes_another_number_of_vertices(tmp_path):
    mesh = only(write(tmp_path / "a.obj", can_obj())).mesh
    mesh.positions, mesh.faces = CUBE[CUBE_TRIANGLES].reshape(-1, 3), np.arange(36).reshape(-1, 3)
    assert is_faceted(mesh) and mesh.source_vertices is None


def test_the_light_follows_new_positions(renderer, tmp_path):
    scene = load(write(tmp_path / "a.obj", lines(CUBE, "v") + lines(CUBE_QUADS + 1, "f")))
    (instance,), scene.lights = scene.instances, [ws.DirectionalLight((0, 0, -1))]
    instance.material = ws.PhongMaterial(1, specular=0)
    camera = ws.OrthographicCamera((0, 0, 5), (0, 0, 0), height=0.01)
    for turn in (np.eye(3), rotation((0, 1, 0), 30)[:3, :3]):
        instance.mesh.positions = (CUBE[instance.mesh.source_vertices] - 0.5) @ turn.T
        pixels = renderer.render(scene, camera, size=(2, 2), outputs=("linear",)).linear
        assert np.allclose(pixels[..., :3], (turn @ CUBE_NORMALS[5])[2], atol=0.002)


def test_generated_tangents_are_mikktspaces(tmp_path):
    """An uneven fan whose left half has mirrored UVs. The values are from npm's `mikktspace` 1.1.1."""
    positions = [[0, 0, 0.3], [1, 0, 0], [0.2, 0.9, 0], [-1.5, 0.4, 0.1], [-0.1, -0.6, 0]]
    attributes = {
        "NORMAL": [[0, 0, 1], [0.6, 0, 0.8], [0, 0.6, 0.8], [-0.28, 0, 0.96], [0, -0.8, 0.6]],
        "TEXCOORD_0": [[0.5, 0.5], [0.9, 0.6], [0.5, 0.1], [0.8, 0.3], [0.45, 0.8]],
    }
    gltf = Gltf()
    material = gltf.add("materials", normalTexture={"index": gltf.texture(encoded())})
    gltf.show(positions, [0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 1], attributes, material=material)
    mesh = only(gltf.save(tmp_path)).mesh
    right, left = (0.9801, 0.1986, 0, 1), (-0.9999, -0.0149, 0, -1)
    east, west = (0.7827, 0.2067, -0.587, 1), (-0.9598, -0.0191, -0.2799, -1)
    expected = [
        [right, east, (0.933, 0.2879, -0.2159, 1)],
        [left, (-1, -0.005, 0.0037, -1), west],
        [left, west, (-0.9798, -0.1201, -0.1601, -1)],
        [right, (0.9993, -0.0232, -0.0309, 1), east],
    ]
    tangents = vertex_tangents(mesh.positions, mesh.faces, mesh.normals, mesh.uvs)
    assert np.allclose(tangents[mesh.faces], expected, atol=1e-4)


@pytest.mark.parametrize("crease_angle", [None, 10])
def test_smoothing_in_slabs_changes_nothing(monkeypatch, crease_angle):
    torus = ws.shapes.torus(segments=40, sides=20)
    bumps = 0.02 * np.sin(50 * torus.positions.round(6))
    mesh = ws.Mesh(torus.positions + bumps, torus.faces, polygon_ids=np.arange(len(torus.faces)) // 2)
    whole = mesh.smoothed(crease_angle)
    monkeypatch.setattr("wgpu_shading.scene.smoothing._SLAB_TRIANGLES", 100)
    sliced = mesh.smoothed(crease_angle)
    assert np.array_equal(sliced.faces, whole.faces) and np.array_equal(sliced.normals, whole.normals)


@pytest.mark.parametrize("roughness", [0, 1.5])
def test_a_binary_ply_takes_under_150_bytes_a_triangle(tmp_path, monkeypatch, roughness):
    # The working arrays are scaled down with the mesh: this stands for 10 million triangles.
    monkeypatch.setattr("wgpu_shading.scene.smoothing._SLAB_TRIANGLES", 2**12)
    monkeypatch.setattr("wgpu_shading.scene.topology._BLOCK_ROWS", 2**11)
    grid = ws.shapes.plane(segments=300)
    positions = grid.positions.copy()  # creases split a rough surface into 2.6 times the vertices
    positions[:, 1] += np.random.default_rng(0).random(len(positions)) * roughness * np.ptp(positions) / 300
    trimesh.Trimesh(positions, grid.faces, process=False).export(tmp_path / "a.ply")
    tracemalloc.start()
    try:
        load(tmp_path / "a.ply")
        assert tracemalloc.get_traced_memory()[1] < 150 * len(grid.faces)
    finally:
        tracemalloc.stop()


def test_points_and_lines_have_source_vertices(tmp_path):
    holed, ends = np.vstack([CUBE[:2], np.full(3, np.nan), CUBE[3:]]), [[6, 1], [1, 4]]
    edges = ["int vertex1", "int vertex2"]
    cases = [
        ("a.obj", lines(CUBE, "v") + "l 7 2 5\n", ends),
        ("a.obj", lines(CUBE, "v") + "p 8 -5\n", [7, 3]),
        ("a.ply", ply("ascii", {"vertex": (XYZ, CUBE), "edge": (edges, ends)}), ends),
        (
            "a.ply",
            ply("ascii", {"vertex": (XYZ, CUBE), "edge": (edges + RGB, [[*e, 9, 9, 9] for e in ends])}),
            ends,
        ),
        ("a.dae", collada(primitive="linestrips", indices="<p>6 1 4</p>", positions=CUBE), ends),
        ("a.glb", Gltf().show(np.float32(CUBE), [6, 1, 4], mode=3).glb(), ends),
        ("a.glb", Gltf().show(np.float32(CUBE), [3, 7], mode=0).glb(), [3, 7]),
        ("a.glb", Gltf().show(np.float32(CUBE), [3, 7], {"NORMAL": np.float32(CUBE)}, mode=0).glb(), [3, 7]),
        ("a.xyz", lines(holed), [0, 1, 3, 4, 5, 6, 7]),
        ("a.ply", ply("ascii", {"vertex": (XYZ, holed)}), [0, 1, 3, 4, 5, 6, 7]),
        ("a.off", "OFF\n8 0 0\n" + lines(CUBE), range(8)),
        (None, trimesh.PointCloud(CUBE), range(8)),
        (None, trimesh.path.Path3D([trimesh.path.entities.Line([6, 1, 4])], CUBE, process=False), ends),
    ]
    for name, contents, expected in cases:
        (instance,) = load_noting(write(tmp_path / name, contents) if name else contents)[0].instances
        geometry, sources = instance.mesh, instance.mesh.source_vertices
        assert np.array_equal(sources[getattr(geometry, "segments", ...)], expected), name
        assert np.array_equal(CUBE[sources], geometry.positions), name
    arc = trimesh.path.Path3D([trimesh.path.entities.Arc([0, 1, 3])], CUBE, process=False)
    assert only(arc).mesh.source_vertices is None and ws.Points(CUBE).source_vertices is None
