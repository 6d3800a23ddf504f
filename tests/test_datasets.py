"""A frame's camera, poses for NeRF tools, and EXR files."""

import json
import os
import pickle
from concurrent.futures import ThreadPoolExecutor

import cv2
import numpy as np
import OpenEXR
import pytest
import trimesh
from helpers import FRONT, python, release, scene_of, sheet
from PIL import Image
from reference.rays import rotation

import wgpu_shading as ws
from wgpu_shading.cli import main

EXTENTS = np.array([1.0, 2.0, 3.0])


def off_the_box(points):
    return np.abs((np.abs(points) - EXTENTS / 2).max(axis=1)).max() / EXTENTS.max()


@pytest.mark.parametrize(
    "camera",
    [
        None,
        ws.PerspectiveCamera((-4, 1, 3), up=(1, 1, 0), fov_y=70),
        ws.OpenCVCamera([[70, 3, 20], [0, 50, 30], [0, 0, 1]], rotation((1, 2, 3), 40)[:3, :3], (0.2, 0, 6)),
    ],
    ids=["automatic", "tilted", "calibrated"],
)
def test_a_frames_depth_and_its_own_camera_give_points_on_the_mesh(renderer, camera):
    scene = scene_of(ws.shapes.box(EXTENTS))
    frame = pickle.loads(pickle.dumps(renderer.render(scene, camera, size=(64, 48), outputs=["depth"])))
    used, (rows, columns) = frame.camera, np.nonzero(frame.depth)
    rays = np.column_stack([columns, rows, np.ones(len(rows))]) @ np.linalg.inv(used.K).T
    assert len(rows) > 200 and off_the_box((rays * frame.depth[rows, columns, None] - used.t) @ used.R) < 1e-4
    for again in (used, ws.OpenCVCamera(used.K, used.R, used.t)):
        assert np.abs(renderer.render(scene, again, size=(64, 48)).color - frame.color.astype(int)).max() <= 1


def test_a_parallel_projection_has_matrices_and_no_k(renderer):
    camera = renderer.render(scene_of(sheet()), FRONT, size=(16, 8)).camera
    assert np.allclose((camera.projection @ camera.view @ (2, 1, 0, 1))[[0, 1, 3]], 1) and not hasattr(
        camera, "K"
    )


def surface_points(lens, pose, depth):
    rows, columns = np.nonzero(depth)
    x, y = (columns + 0.5 - lens["cx"]) / lens["fl_x"], (lens["cy"] - rows - 0.5) / lens["fl_y"]
    points = np.column_stack([x, y, -np.ones(len(x))]) * depth[rows, columns, None]
    assert depth.shape == (lens["h"], lens["w"]) and len(points) > 20
    return points @ np.array(pose)[:3, :3].T + np.array(pose)[:3, 3]


def in_ngps_cube(stored, points):
    """Instant NGP scales the box evenly to a side of 1, and learns a cube of side `aabb_scale` around it."""
    box = np.array(stored["aabb"])
    return np.abs(points - box.mean(axis=0)).max() / np.ptp(box, axis=0).max() / (stored["aabb_scale"] / 2)


def assert_poses_fit(folder, views, scale=1, centre=0, has_bounds=True):
    """By the rules of each reader's source."""
    stored = json.loads((folder / "transforms.json").read_text())
    assert len(stored["frames"]) == views and stored["up"] == [0, 1, 0]
    for view in stored["frames"]:
        lens, path = stored | view, folder / view["file_path"]
        assert Image.open(path).size == (lens["w"], lens["h"])
        assert np.isclose(lens["fl_x"], lens["w"] / 2 / np.tan(lens["camera_angle_x"] / 2))
        steps = cv2.imread(str(folder / view["depth_path"]), cv2.IMREAD_ANYDEPTH)
        for its_lens, depth in (
            (lens, np.load(path.with_suffix(".depth.npy"))),
            (view | stored, 1e-3 * np.load(folder / view["depth_file_path"])),  # Nerfstudio: the top wins
            (lens, steps * stored["integer_depth_scale"]),  # Instant NGP: the frame wins
        ):
            points = surface_points(its_lens, view["transform_matrix"], depth)
            assert off_the_box((points - centre) / scale) < 1e-4
        assert not has_bounds or 0.8 < in_ngps_cube(stored, points) < 0.96


def batch_of_views(model, folder, views, **options):
    options |= {"size": (40, 30), "outputs": ["depth"], "transforms": True, "progress": False}
    with ThreadPoolExecutor(1) as executor:
        return ws.render_batch(model, folder, views=views, executor=executor, **options)


@pytest.mark.parametrize("scale", [0.002, 1, 700])
def test_each_reader_gets_each_views_lens_and_depth_and_the_bounds(tmp_path, scale):
    centre = scale * np.array([5, -7, 2])
    scene = scene_of(ws.shapes.box(scale * EXTENTS), position=centre)
    views = [ws.PerspectiveCamera(centre + scale * np.array([3, 3, 5]), centre, fov_y=y) for y in (40, 60)]
    views.append(ws.OpenCVCamera([[30, 0, 15], [0, 36, 12], [0, 0, 1]], t=(0, 0, 6 * scale) - centre))
    assert not batch_of_views(scene, tmp_path, views).warnings
    assert_poses_fit(tmp_path / "scene0", 3, scale, centre)


def test_instant_ngp_gets_room_for_a_ground(tmp_path):
    assert batch_of_views(scene_of(ws.shapes.box()), tmp_path, 1, ground=True).ok
    stored = json.loads((tmp_path / "scene0/transforms.json").read_text())
    depth = np.load(tmp_path / "scene0/scene0_000.depth.npy")
    points = surface_points(stored, stored["frames"][0]["transform_matrix"], depth)
    assert 1 / stored["aabb_scale"] < in_ngps_cube(stored, points) < 1


def test_a_skew_that_the_file_cannot_hold_is_reported(tmp_path):
    camera = ws.OpenCVCamera([[30, 2, 20], [0, 30, 15], [0, 0, 1]], t=(0, 0, 6))
    assert "skew" in batch_of_views(scene_of(ws.shapes.box()), tmp_path, [camera]).warnings["scene 0"][0]


@pytest.mark.slow
def test_a_dataset_of_the_second_release_is_kept_and_completed(tmp_path):
    trimesh.creation.box(EXTENTS).export(model := tmp_path / "box.stl")
    flags = "batch box.stl -o out -q -j 1 --turntable 3 --size 40x30 --outputs depth --transforms"
    variables = os.environ | {"PYTHONPATH": str(release("d4d4859", tmp_path / "released"))}
    assert python("-m", "wgpu_shading", *flags.split(), cwd=tmp_path, env=variables).returncode == 0
    folder = tmp_path / "out/box"
    before = {path: path.read_bytes() for path in folder.iterdir()}
    old = json.loads(before.pop(folder / "transforms.json"))
    assert "up" not in old and len(batch_of_views(model, tmp_path / "out", 3).skipped) == 3
    assert before == {path: path.read_bytes() for path in before}
    new = json.loads((folder / "transforms.json").read_text())
    for was, now in zip([old, *old.pop("frames")], [new, *new["frames"]], strict=True):
        assert was.items() <= now.items()
    assert_poses_fit(folder, 3, has_bounds=False)
    (folder / "box_001.png").unlink()
    assert len(batch_of_views(model, tmp_path / "out", 3).written) == 1
    assert_poses_fit(folder, 3)


@pytest.mark.slow
def test_the_command_and_a_resumed_batch_write_poses_that_fit_their_depths(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    trimesh.creation.box(EXTENTS).export("box.stl")
    flags = ["--turntable", "3", "--size", "40x30", "--outputs", "depth", "--transforms"]
    assert main(["render", "box.stl", "-o", "new/folder/view.png", *flags]) == 0
    assert_poses_fit(tmp_path / "new/folder", 3)
    views = [ws.PerspectiveCamera((3, 3, 5), (0, 0, 0), fov_y=degrees) for degrees in (40, 60)]
    options = {"views": views, "size": (40, 30), "outputs": ["depth"], "transforms": True, "workers": 1}
    assert len(ws.render_batch("box.stl", "out", progress=False, **options).written) == 2
    for name in ("transforms.json", "box_001.png"):
        (tmp_path / "out/box" / name).unlink()
    assert len(ws.render_batch("box.stl", "out", progress=False, **options).skipped) == 1
    assert_poses_fit(tmp_path / "out/box", 2)


def test_an_exr_file_holds_premultiplied_radiance_and_the_data_images(renderer, tmp_path):
    scene, path = scene_of(sheet(1), ws.UnlitMaterial((8.0, 2, 0.5), opacity=0.25)), tmp_path / "frame.exr"
    renderer.render(scene, FRONT, size=(6, 4), outputs=("linear", "depth", "normal", "ids")).save(path)
    channels = OpenEXR.File(str(path), separate_channels=True).channels()
    found = {name: channel.pixels[2, 3].item() for name, channel in channels.items()}
    assert found == pytest.approx(
        {"R": 2, "G": 0.5, "B": 0.125, "A": 0.25, "Z": 4, "id": 1, "N.X": 0, "N.Y": 0, "N.Z": 1}
    )
    with pytest.raises(ws.ArgumentError, match="render with outputs"):
        renderer.render(scene, FRONT, size=(6, 4)).save(path)
    assert OpenEXR.File(str(path)).channels()["Z"].pixels.shape == (4, 6)


def test_the_command_and_batches_write_exr(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    trimesh.creation.box().export("box.stl")
    assert main(["render", "box.stl", "-o", "box.exr", "--size", "16x16"]) == 0
    assert main(["batch", "box.stl", "-o", "out", "--size", "16x16", "--format", "exr", "-j", "1"]) == 0
    first, second = (OpenEXR.File(name).channels()["RGBA"].pixels for name in ("box.exr", "out/box.exr"))
    assert np.array_equal(first, second) and 0.1 < first[8, 8, 0] < 1
