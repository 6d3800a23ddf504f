"""glTF's animations, against closed forms. tests/portability/check_poses.py compares them with three.js."""

import copy
import gc

import numpy as np
import psutil
import pytest
from helpers import matte, radiance
from model_files import SQUARE, TRIANGLE, Gltf, is_faceted
from PIL import Image
from reference.rays import rotation, unit

import wgpu_shading as ws
from wgpu_shading.cli import main

HALF = np.sqrt(0.5)
CAMERA = ws.PerspectiveCamera((2, 3, 7), (0, 0.8, 0))


def animate(gltf, node, path, times, keys, interpolation="LINEAR", name="move"):
    sampler = {"input": gltf.accessor(times), "output": gltf.accessor(keys), "interpolation": interpolation}
    channel = {"sampler": 0, "target": {"node": node, "path": path}}
    gltf.add("animations", name=name, samplers=[sampler], channels=[channel])
    return gltf


def corners(scene):
    return np.vstack(
        [i.mesh.positions @ i.world_transform[:3, :3].T + i.world_transform[:3, 3] for i in scene.instances]
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("hierarchy", [False, True])
@pytest.mark.parametrize(
    ("path", "keys", "interpolation", "time", "expected"),
    [
        ("translation", [(0, 0, 0), (8, 0, 0)], "LINEAR", 1.5, (2, 0, 0)),
        ("translation", [(4, 0, 0), (8, 0, 0)], "STEP", 2.9, (4, 0, 0)),
        ("translation", [(4, 0, 0), (8, 0, 0)], "LINEAR", -5, (4, 0, 0)),
        ("translation", [(4, 0, 0), (8, 0, 0)], "LINEAR", 99, (8, 0, 0)),
        # t³ along x and t along y, with t from 0 to 2
        (
            "translation",
            [(9, 9, 9), (0, 0, 0), (0, 1, 0), (12, 1, 0), (8, 2, 0), (9, 9, 9)],
            "CUBICSPLINE",
            1.5,
            (0.125, 0.5, 0),
        ),
        ("rotation", [(0, 0, 0, 1), (0, 0, -HALF, -HALF)], "LINEAR", 1.5, rotation((0, 0, 1), 22.5)),
        ("scale", [(0, 0, 0), (8, 4, 4)], "LINEAR", 1.5, np.diag([2, 1, 1, 1])),
    ],
)
def test_a_parents_channel_moves_its_child(tmp_path, hierarchy, path, keys, interpolation, time, expected):
    gltf = Gltf().show()
    gltf.add("nodes", children=[0], name="parent")
    scene = ws.load(animate(gltf, 1, path, [1, 3], keys, interpolation).save(tmp_path), hierarchy=hierarchy)
    assert np.allclose(corners(scene), TRIANGLE) and (scene.instances[0].parent is not None) == hierarchy
    assert [(clip.name, clip.duration) for clip in scene.animations] == [("move", 3)]
    scene.pose(time, "move")
    moved = np.add(TRIANGLE, expected) if path == "translation" else TRIANGLE @ expected[:3, :3].T
    assert np.allclose(corners(scene), moved, atol=1e-6) and np.allclose(
        scene.bounds[1], moved.max(axis=0), atol=1e-6
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("interpolation", ["STEP", "LINEAR", "CUBICSPLINE"])
@pytest.mark.parametrize("cut", [0.1, 0.7, 1.5])  # float32 rounds the first up and the second down
def test_two_keys_at_one_time_are_a_cut(tmp_path, interpolation, cut):
    # x = t up to the cut, and 10 + t from it on. The clip starts and ends with a cut too.
    times, xs = [0, 0, cut, cut, 2, 2], [-5, 0, cut, 10 + cut, 12, 30]
    slope = [(1, 0, 0)] * (interpolation == "CUBICSPLINE")
    keys = [row for x in xs for row in (*slope, (x, 0, 0), *slope)]
    scene = ws.load(animate(Gltf().show(), 0, "translation", times, keys, interpolation).save(tmp_path))
    steps = interpolation == "STEP"
    expected = {
        0: 0,
        cut - 0.01: 0 if steps else cut - 0.01,
        cut: 10 + cut,
        1.75: 10 + (cut if steps else 1.75),
        2: 30,
    }
    for time, x in expected.items():
        scene.pose(time)
        assert scene.instances[0].position[0] == pytest.approx(x, abs=1e-5)


@pytest.mark.parametrize("by", ["morph", "skin"])
def test_a_flat_mesh_without_normals_is_faceted_when_it_folds(renderer, tmp_path, by):
    gltf, lift, faces = Gltf(), np.float32([(0, 0, 0)] * 3 + [(0, 0, 1)]), [0, 1, 2, 0, 2, 3]
    if by == "morph":
        gltf.show(SQUARE, faces, targets=[{"POSITION": gltf.accessor(lift)}])
        animate(gltf, 0, "weights", [0, 1], [0, 1])
    else:
        bound = {"JOINTS_0": np.uint8(lift[:, [2, 0, 0, 0]]), "WEIGHTS_0": [(1, 0, 0, 0)] * 4}
        gltf.add("nodes", mesh=gltf.mesh(SQUARE, faces, bound), skin=0)
        gltf.add("skins", joints=[gltf.add("nodes"), gltf.add("nodes")])
        animate(gltf, 2, "translation", [0, 1], [(0, 0, 0), (0, 0, 1)])
    scene, camera = (
        ws.load(gltf.save(tmp_path)),
        ws.OrthographicCamera((0.5, 0.5, 5), (0.5, 0.5, 0), height=1),
    )
    above = np.add.outer(np.arange(16), np.arange(16)) - 15  # negative above the diagonal
    for height in (0.3, 0.8):
        scene.pose(height)
        normal = renderer.render(scene, camera, size=(16, 16), outputs=("normal",)).normal
        assert np.allclose(normal[above > 0], (0, 0, 1), atol=0.002)
        assert np.allclose(normal[above < 0], unit((height, -height, 1)), atol=0.002)
        assert is_faceted(scene.instances[0].mesh)


def bending_pipe(normals=True, **material):
    """Two joints in two influence sets, a morph target that thickens it, and a clip for each."""
    pipe, gltf = ws.shapes.cylinder(0.3, 2, 16), Gltf()
    positions = np.float32(pipe.positions + np.array([0, 1, 0]))
    upper, zeros = positions[:, 1:2] / 2, np.zeros((len(positions), 3), np.float32)
    attributes = {
        "JOINTS_0": np.zeros((len(positions), 4), np.uint8),
        "WEIGHTS_0": np.hstack([1 - upper, zeros]),
    }
    attributes |= {"JOINTS_1": np.ones((len(positions), 4), np.uint8), "WEIGHTS_1": np.hstack([zeros, upper])}
    attributes |= {"TEXCOORD_0": pipe.uvs} | ({"NORMAL": pipe.normals} if normals else {})
    targets = [{"POSITION": gltf.accessor(np.float32(positions * (1, 0, 1)))}]
    mesh = gltf.mesh(
        positions, pipe.faces.ravel(), attributes, targets=targets, material=gltf.add("materials", **material)
    )
    gltf.add("nodes", mesh=mesh, skin=0, translation=[50, 0, 0])
    gltf.add("nodes", children=[2], name="hip")
    gltf.add("nodes", translation=[0, 1, 0], name="knee")
    bound = np.float32([np.eye(4), np.eye(4)])
    bound[1, 3, 1] = -1
    gltf.add("skins", joints=[1, 2], inverseBindMatrices=gltf.accessor(bound))
    animate(gltf, 2, "rotation", [0, 1], [(0, 0, 0, 1), (0, 0, HALF, HALF)], name="bend")
    return animate(gltf, 0, "weights", [0, 1], [0, 1], name="swell")


def bent(rest, degrees):
    turned = (rest - (0, 1, 0)) @ rotation((0, 0, 1), degrees)[:3, :3].T + (0, 1, 0)
    return rest + rest[:, 1:2] / 2 * (turned - rest)


@pytest.mark.parametrize("hierarchy", [False, True])
@pytest.mark.parametrize("up", ["y", "z"])
def test_skins_and_morph_targets_and_a_clip_undoes_the_last(tmp_path, hierarchy, up):
    scene = ws.load(bending_pipe().save(tmp_path), hierarchy=hierarchy, up=up)
    upright = rotation((1, 0, 0), -90 * (up == "z"))[:3, :3]
    rest = corners(scene) @ upright
    scene.pose(0.5, "bend")
    assert np.allclose(corners(scene) @ upright, bent(rest, 45), atol=1e-6)
    scene.pose(0.5, 1)
    assert np.allclose(corners(scene) @ upright, rest * (1.5, 1, 1.5), atol=1e-6)


def test_a_joint_can_be_moved_by_hand_and_copies_are_posed_apart(tmp_path):
    model, scene = ws.load(bending_pipe().save(tmp_path), hierarchy=True), ws.Scene()
    rest = corners(model)
    for x in (0, 5):
        scene.add(model, position=(x, 0, 0))
    scene.pose(1, 2)
    for degrees in (30, 60):
        scene.find("knee").rotation = (0, 0, np.sin(np.radians(degrees / 2)), np.cos(np.radians(degrees / 2)))
        expected = np.vstack([bent(rest, degrees), bent(rest, 90) + np.array([5, 0, 0])])
        assert np.allclose(corners(scene), expected, atol=1e-6) and np.allclose(
            corners(copy.deepcopy(scene)), expected, atol=1e-6
        )
    assert np.allclose(corners(model), rest)


def on_a_floor(path, shadow, shading):
    scene = ws.load(path)
    scene.instances[0].shading = shading
    scene.add(ws.shapes.plane(9), matte())
    scene.lights += [ws.DirectionalLight((1, -2, -1), shadow=shadow), ws.AmbientLight(0.1)]
    return scene


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shadow", "normals", "shading"),
    [
        (ws.ShadowMap(), True, "phong"),
        (ws.RayShadow(), False, "phong"),
        (ws.ShadowVolume(), True, "gouraud"),
        (ws.PlanarShadow(), True, "flat"),
    ],
)
def test_a_pose_draws_as_a_mesh_of_that_shape_whatever_came_before(
    device, renderer, tmp_path, shadow, normals, shading
):
    path, outputs = bending_pipe(normals).save(tmp_path), ("linear", "depth", "normal", "ids")
    played, fresh, still = (on_a_floor(path, shadow, shading) for _ in range(3))
    for time, clip in ((0.2, 0), (1, 1), (0.9, 0), (0.6, 0)):
        played.pose(time, clip)
        last = renderer.render(played, CAMERA, size=(96, 96), outputs=outputs)
    fresh.pose(0.6)
    first = ws.Renderer(device, samples=1).render(fresh, CAMERA, size=(96, 96), outputs=outputs)
    assert all(np.array_equal(getattr(first, name), getattr(last, name)) for name in outputs)

    posed = played.instances[0].mesh
    still.instances[0].mesh = ws.Mesh(posed.positions, posed.faces, normals=posed.normals)
    expected = renderer.render(still, CAMERA, size=(96, 96), outputs=outputs)
    for name in outputs:
        assert (np.abs(getattr(last, name) - getattr(expected, name).astype(float)) > 0.01).mean() < 0.002, (
            name
        )


@pytest.mark.slow
def test_a_frame_moves_no_vertex_on_the_cpu_and_memory_is_flat(renderer, tmp_path):
    scene, used = on_a_floor(bending_pipe().save(tmp_path), True, "phong"), []
    scene.lights[0].shadow.size = 64
    for frame in range(1100):
        scene.pose(frame % 97 / 97, frame // 50 % 2)
        radiance(renderer, scene, CAMERA, (8, 8))
        if frame in (100, 1099):
            gc.collect()
            used.append(psutil.Process().memory_info().rss)
    assert used[1] - used[0] < 8 << 20 and "_unposed" in vars(scene.instances[0].mesh)


@pytest.mark.parametrize("hierarchy", [False, True])
def test_cameras_and_lights_move_with_their_nodes(renderer, tmp_path, hierarchy):
    gltf = Gltf(extensions={"KHR_lights_punctual": {"lights": [{"type": "point", "intensity": np.pi}]}})
    gltf.show([(-9, -9, 0), (9, -9, 0), (0, 9, 0)])
    camera = gltf.add("cameras", type="perspective", perspective={"yfov": 0.5, "znear": 0.1})
    gltf.add("nodes", camera=camera, extensions={"KHR_lights_punctual": {"light": 0}}, translation=[0, 0, 9])
    scene = ws.load(
        animate(gltf, 1, "translation", [0, 1], [(0, 0, 1), (0, 0, 3)]).save(tmp_path), hierarchy=hierarchy
    )
    scene.instances[0].material = matte()
    scene.pose(0.5)
    frame = renderer.render(scene, size=(1, 1), outputs=("depth", "linear"))
    assert frame.depth[0, 0] == pytest.approx(2) and frame.linear[0, 0, 0] == pytest.approx(0.25, rel=0.005)


def test_mistakes_are_named(tmp_path):
    with pytest.raises(ws.ArgumentError, match="no animation 'jump': the scene has 0 'bend', 1 'swell'"):
        ws.load(bending_pipe().save(tmp_path)).pose(0, "jump")
    with pytest.raises(ws.ArgumentError, match="the scene has none"):
        ws.Scene().pose(0)
    for times, keys, cause in (
        ([0, 2, 1], np.zeros((3, 3), "f4"), "times that do not increase"),
        ([0, 1], [(0, 0, 0)], "6 are needed"),
    ):
        with pytest.raises(ws.FileError, match=f"animation 'move' .*{cause}"):
            ws.load(animate(Gltf().show(), 0, "translation", times, keys).save(tmp_path))
    for joints, cause in (([1], "joint index 1"), ([1, 7], "index 7 into 'nodes'")):
        (gltf := bending_pipe()).json["skins"][0]["joints"] = joints
        with pytest.raises(ws.FileError, match=cause):
            ws.load(gltf.save(tmp_path))


def test_the_command_draws_a_moment_or_a_clip_in_one_framing(tmp_path):
    model = animate(Gltf().show(), 0, "translation", [0, 1], [(0, 0, 0), (6, 0, 0)]).save(tmp_path)

    def render(name, *flags):
        assert (
            main(
                [
                    "render",
                    str(model),
                    "-o",
                    str(tmp_path / name),
                    "--size",
                    "96x32",
                    "--azimuth",
                    "0",
                    *flags,
                ]
            )
            == 0
        )

    render("a.png", "--animation", "move", "--fps", "5")
    columns = [
        np.flatnonzero(np.array(Image.open(path))[..., 3].any(axis=0))
        for path in sorted(tmp_path.glob("a_*.png"))
    ]
    starts = np.array([each[0] for each in columns])
    assert len(columns) == 5 and starts[0] > 0 and columns[-1][-1] < 95 and np.diff(starts).min() > 10
    render("b.gif", "--fps", "10")
    render("c.png", "--time", "0.5", "--outputs", "depth")
    assert Image.open(tmp_path / "b.gif").n_frames == 10 and np.load(tmp_path / "c.depth.npy").any()
