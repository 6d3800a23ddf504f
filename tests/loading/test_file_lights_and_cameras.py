"""A glTF's own lights and camera, in `render`, the command, batches and the viewer."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from model_files import CUBE, CUBE_TRIANGLES, Gltf, encoded, load, write
from PIL import Image
from rendercanvas.offscreen import RenderCanvas

import wgpu_shading as ws
from wgpu_shading.cli import main

SIZE = (64, 64)
# The default view shows these of the cube. The lights reach the first two.
TOP, FRONT, SIDE = (10, 30), (38, 22), (36, 51)
LIGHTS = {
    "sun": {"type": "directional", "intensity": 683},
    "noon": {"type": "directional", "intensity": 100_000},
    "moon": {"type": "directional", "intensity": 0.02},
    "bulb": {"type": "point", "intensity": 54_351},
    "candle": {"type": "spot", "intensity": 1, "spot": {"innerConeAngle": 0.5}},
}


def red_cube(folder, light=None, camera=False):
    gltf = Gltf(extensions={"KHR_lights_punctual": {"lights": [light or {}]}})
    paint = gltf.add(
        "materials", pbrMetallicRoughness={"baseColorFactor": [0.8, 0.05, 0.05, 1], "metallicFactor": 0}
    )
    gltf.show(np.float32(CUBE - 0.5), CUBE_TRIANGLES.ravel(), material=paint)
    if light:
        aim = {"translation": [0, 4, 4], "rotation": [-0.3827, 0, 0, 0.9239]}
        gltf.add("nodes", extensions={"KHR_lights_punctual": {"light": 0}}, **aim)
    if camera:
        gltf.add(
            "nodes",
            camera=gltf.add("cameras", type="perspective", perspective={"yfov": 1}),
            translation=[0, 0, 20],
        )
    return gltf.save(folder)


def command(path, *options):
    out = path.with_suffix(".png")
    assert main(["render", str(path), "-o", str(out), "--size", "64x64", *map(str, options)]) == 0
    return np.array(Image.open(out))


def assert_well_exposed(picture, filled):
    for red, green, _, _ in (picture[TOP], picture[FRONT]):
        assert 140 < red < 255 and green < 100
    assert 60 < picture[SIDE][0] < 0.75 * picture[FRONT][0] if filled else not picture[SIDE][:3].any()


@pytest.mark.parametrize("light", LIGHTS)
def test_any_lights_give_a_well_exposed_picture(tmp_path, light):
    path = red_cube(tmp_path, LIGHTS[light])
    assert_well_exposed(ws.render(load(path), size=SIZE).color, filled=False)
    assert_well_exposed(command(path), filled=True)


def test_lights_that_light_nothing_get_the_rig(tmp_path):
    picture = command(red_cube(tmp_path, {"type": "point", "range": 0.1}))
    assert min(picture[face][0] for face in (TOP, FRONT, SIDE)) > 100


@pytest.mark.parametrize("off", [{"intensity": 0}, {"color": [0, 0, 0]}])
def test_lights_that_are_off_are_kept_with_a_warning(tmp_path, off):
    scene = load(red_cube(tmp_path, LIGHTS["sun"] | off), "lights are all off")
    assert len(scene.lights) == 1 and ws.render(scene, size=SIZE).color[FRONT].tolist() == [0, 0, 0, 255]


def test_the_flags_choose_outright(tmp_path):
    path = red_cube(tmp_path / "sun", LIGHTS["sun"])
    assert np.array_equal(command(path, "--lights", "file"), ws.render(load(path), size=SIZE).color)
    assert np.array_equal(command(path, "--lights", "studio"), command(red_cube(tmp_path)))
    assert np.array_equal(command(path, "--exposure", "auto"), command(path))
    given = ws.render(load(path), size=SIZE, exposure=0.001).color
    assert np.array_equal(command(path, "--exposure", 0.001), given) and given[FRONT][0] < 110
    assert command(path, "--exposure", 1)[FRONT].tolist() == [255] * 4


def test_an_environment_shows_beside_a_sun(tmp_path):
    sky = write(tmp_path / "sky.png", encoded(np.full((4, 8, 3), 160, np.uint8)))
    picture = command(red_cube(tmp_path, LIGHTS["sun"]), "--environment", sky)
    assert_well_exposed(picture, filled=True)
    assert picture[0, 0, 0] > 60


def test_the_viewer_fills_without_changing_the_scene(tmp_path):
    scene, canvas = load(red_cube(tmp_path, LIGHTS["sun"])), RenderCanvas(size=SIZE)
    viewer = ws.Viewer(canvas, scene)
    for picture in (np.array(canvas.draw()), viewer.screenshot().color):
        assert_well_exposed(picture, filled=True)
    assert np.array(canvas.draw())[0, 0].tolist() == [0x20, 0x24, 0x28, 255] and len(scene.lights) == 1
    scene.lights = [ws.DirectionalLight((0, -1, -1))]
    assert_well_exposed(viewer.screenshot().color, filled=False)


def test_the_camera_is_the_files_or_frames_the_model(tmp_path, capsys):
    path, plain = red_cube(tmp_path / "far", camera=True), red_cube(tmp_path)
    assert np.array_equal(command(path), own := command(path, "--camera", "file")) and own[..., 3].mean() < 3
    assert np.array_equal(command(path, "--camera", "auto"), command(plain))
    with ThreadPoolExecutor(1) as executor:
        ws.render_batch(path, tmp_path / "out", size=SIZE, camera="auto", executor=executor, progress=False)
    assert np.array_equal(Image.open(tmp_path / "out/model.png"), command(plain))
    assert not capsys.readouterr().err
    command(plain, "--camera", "file", "--lights", "file")
    said = capsys.readouterr().err
    assert "no camera" in said and "no lights" in said
    for conflict in ("--azimuth", "--turntable"):
        assert (
            main(["render", str(path), "-o", str(tmp_path / "a.png"), "--camera", "file", conflict, "3"]) == 1
        )
