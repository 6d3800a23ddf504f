"""Runs every example, and checks its pixels."""

import runpy
from itertools import combinations

import numpy as np
import pytest
from helpers import ROOT
from PIL import Image
from reference.formulas import assert_close, linear

import wgpu_shading as ws

EXAMPLES = ROOT / "examples"
CHARTS = (
    "shading_modes",
    "light_kinds",
    "material_chart",
    "shadow_techniques",
    "layered_materials",
    "robot_arm",
)


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(EXAMPLES)
    monkeypatch.setenv("RENDERCANVAS_FORCE_OFFSCREEN", "1")
    return lambda name: runpy.run_path(str(EXAMPLES / f"{name}.py"))


def test_no_example_is_left_without_a_test():
    tests = "".join(path.read_text() for path in (ROOT / "tests").rglob("test_*.py"))
    for path in EXAMPLES.glob("*.py"):
        assert path.stem == "captions" or f'"{path.stem}"' in tests or f"examples/{path.name}" in tests


@pytest.mark.parametrize("name", CHARTS)
@pytest.mark.slow
def test_a_chart_shows_lit_pictures_that_differ(run, name):
    pictures = list(run(name)["pictures"].values())
    assert all(picture[..., :3].max() > 120 for picture in pictures)
    assert not any(np.array_equal(*pair) for pair in combinations(pictures, 2))
    saved = np.array(Image.open(f"{name}.png"))[: pictures[0].shape[0], : pictures[0].shape[1]]
    solid = pictures[0][..., 3] == 255
    assert np.array_equal(saved[solid], pictures[0][solid][:, :3])


@pytest.mark.slow
def test_the_catcher_shows_a_grey_shadow_on_white(run, monkeypatch):
    monkeypatch.setattr("sys.argv", ["shadow_catcher.py"])
    color = run("shadow_catcher")["frame"].color
    assert color[0, 0].min() > 252 and color[250, 400].max() == 255 and color[250, 400, 0] < 230


def test_the_waving_mesh_is_a_video_that_moves(run):
    run("waving_mesh")
    video = Image.open("waving_mesh.webp")
    first = np.array(video).astype(int)
    video.seek(12)
    assert video.n_frames == 24 and np.abs(np.array(video) - first).max() > 60


def test_the_lobes_peak_near_the_mirror_direction(run):
    for plot in run("brdf_lobes")["plots"]:
        angles, values = plot.lines[1].get_data()
        assert abs(np.degrees(angles[values.argmax()]) - 40) < 5
    assert Image.open("brdf_lobes.png").width == 1000


def test_the_custom_brdf_is_oren_nayar(run):
    clay = run("custom_brdf")["OrenNayar"](1.0, sigma=0.5)
    steep, shallow = np.radians([60, 30])
    expected = 1 - 0.5 * 0.25 / 0.58 + 0.45 * 0.25 / 0.34 * np.sin(steep) * np.tan(shallow)
    assert_close(clay.evaluate(*((np.sin(a), 0, np.cos(a)) for a in (steep, shallow))), expected / np.pi)


def test_closed_glass_has_layers_in_pairs(run):
    layers = run("glass")["frame"].layers
    assert layers.max() >= 8 and (layers % 2).mean() < 0.02


@pytest.mark.slow
def test_the_inverse_phong_example(run):
    assert run("inverse_phong")["median"] < 2


def test_the_raw_host_shares_its_depth(run):
    example = run("raw_wgpu_host")
    picture, camera = linear(np.array(example["canvas"].draw())[..., :3]), example["host_camera"](640 / 480)

    def seen_at(*point):
        x, y, _, w = camera.projection @ camera.view @ (*point, 1)
        return picture[int(240 - 240 * y / w), int(320 + 320 * x / w)]

    red, _, blue = seen_at(0.75, -0.6, 0)
    assert red > 5 * blue  # the ring, in front of the wall
    assert np.ptp(seen_at(-0.5, -0.6, -0.5)) == 0  # the wall, in front of the ring
    light, dark = seen_at(0, 0.37, 0), seen_at(0, 0.12, 0)
    assert light[2] > light[0] + 0.1 and abs(light[0] - dark[0] - 0.5 * (0.8 - 0.3)) < 0.02  # through glass


def test_the_imgui_slider_edits_the_material(run):
    example = run("imgui_panel")
    canvas, material = example["canvas"], example["material"]
    canvas.draw()
    for kind in ("pointer_move", "pointer_down", "pointer_up", "pointer_move"):
        canvas.submit_event({"event_type": kind, "x": 115, "y": 46, "button": 1, "buttons": ()})
        canvas._process_events()  # an offscreen canvas has no loop to do it
        picture = np.array(canvas.draw())
    assert 0.4 < material.opacity < 0.6
    differs = np.abs(picture - ws.render(example["scene"], size=(800, 500)).color.astype(int)).max(axis=2) > 1
    assert differs[10:140, 10:310].mean() > 0.9 and not differs[142:].any()


def test_pygfx_shows_our_picture(run):
    example = run("pygfx_texture")
    camera = example["gfx_camera"]
    camera.show_pos((0, 0, 0))
    camera.fov, camera.width, camera.height, camera.depth_range = 0, 2, 2, (0.1, 10)
    camera.local.position, camera.local.rotation = (0, 0, 5), (0, 0, 0, 1)
    shown = np.array(example["canvas"].draw())[:, 80:560, :3]
    expected = ws.render(example["scene"], size=(480, 480)).color[..., :3]
    assert np.abs(shown - expected.astype(int)).mean() < 1.5


@pytest.mark.slow
def test_the_cloth_is_drawn_where_it_is_with_no_vertex_passing_the_cpu(run, monkeypatch):
    from wgpu_shading.gpu.recorder import Recorder

    names, written, write = run("cloth"), [], Recorder.write
    for _ in range(3):
        names["canvas"].draw()
    monkeypatch.setattr(Recorder, "write", lambda *given: written.append(given[3].nbytes) or write(*given))
    for _ in range(20):
        names["canvas"].draw()
    assert 0 < sum(written) / 20 < names["positions"].size / 20
    points = np.frombuffer(names["device"].queue.read_buffer(names["positions"]), np.float32).reshape(-1, 3)
    hit = names["renderer"].pick(names["scene"], names["camera"], (320, 240), size=(640, 480))
    assert np.allclose(hit.barycentric @ points[names["faces"][hit.face]], hit.position, atol=1e-4)
    assert points[:, 1].min() < 0.8 and points[:, 1].max() == pytest.approx(1.32, abs=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["stress_field", "molecule", "streamlines", "lidar"])
def test_a_figure_has_colour_within_white_margins(run, name):
    run(name)
    picture = np.array(Image.open(f"{name}.png"))[..., :3].astype(int)
    assert picture[[0, -1]].min() > 245 and picture[:, [0, -1]].min() > 245
    assert (np.ptp(picture, axis=2) > 40).mean() > 0.04


@pytest.mark.slow
def test_both_lenses_blur_the_far_floor_and_keep_the_middle_sharp(run):
    for picture in run("depth_of_field")["pictures"].values():
        steps = np.abs(np.diff(picture[..., 1].astype(int), axis=1))[:, 400:].max(axis=1)
        assert steps[185:200].max() > 2 * steps[290:].max()
