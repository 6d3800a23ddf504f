"""A frame's camera, poses for NeRF tools, and EXR files."""

import json
import pickle

import numpy as np
import OpenEXR
import pytest
import trimesh
from helpers import FRONT, scene_of, sheet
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


def assert_poses_fit(folder, views):
    """As a NeRF loader makes its rays."""
    stored = json.loads((folder / "transforms.json").read_text())
    assert len(stored["frames"]) == views
    for view in stored["frames"]:
        lens, path, pose = stored | view, folder / view["file_path"], np.array(view["transform_matrix"])
        assert Image.open(path).size == (lens["w"], lens["h"])
        assert np.isclose(lens["fl_x"], lens["w"] / 2 / np.tan(lens["camera_angle_x"] / 2))
        rows, columns = np.nonzero(depth := np.load(path.with_suffix(".depth.npy")))
        x, y = (columns + 0.5 - lens["cx"]) / lens["fl_x"], (lens["cy"] - rows - 0.5) / lens["fl_y"]
        points = np.column_stack([x, y, -np.ones(len(x))]) * depth[rows, columns, None]
        assert off_the_box(points @ pose[:3, :3].T + pose[:3, 3]) < 1e-4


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
