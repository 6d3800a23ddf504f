"""A ground that shows only its shadows."""

import numpy as np
import pytest
from helpers import CUBE_OBJ, matte, radiance, scene_of
from PIL import Image
from reference.formulas import assert_close

import wgpu_shading as ws
from wgpu_shading.cli import main

CAMERA, SIZE = ws.PerspectiveCamera((2, 3, 6), (0, 0.5, 0)), (96, 64)


def ball(lights, background=None):
    return scene_of(ws.shapes.sphere(segments=24), matte((1, 0, 0)), lights, background, position=(0, 1, 0))


@pytest.mark.slow
@pytest.mark.parametrize(
    "shadow",
    [ws.ShadowMap(), ws.ShadowMap(light_size=9), ws.ShadowVolume(), ws.PlanarShadow(), ws.RayShadow()],
)
def test_it_darkens_any_background_as_a_floor_is_darkened(renderer, shadow):
    sun = ws.DirectionalLight((1, -2, 0.5), color=(1, 0.8, 0.5), shadow=shadow)
    scene = ball([sun, ws.AmbientLight(0.2)])
    ground = scene.add_ground(matte())
    frame = renderer.render(scene, CAMERA, size=SIZE, outputs=("linear", "ids"))
    on_ground, lit = frame.ids == ground.id, frame.linear[..., :3] @ (0.2126, 0.7152, 0.0722)
    share = (lit / lit[-1, 0])[on_ground]
    scene.remove(ground)
    scene.add_ground()
    assert 0.02 < (share < 0.5).mean() < 0.5
    for scene.background, color in ((None, None), ("white", (1, 1, 1)), ((0.2, 0.4, 0.8), (0.2, 0.4, 0.8))):
        seen = renderer.render(scene, CAMERA, size=SIZE, outputs=("linear",)).linear[on_ground]
        expected = (
            np.outer(1 - share, (0, 0, 0, 1))
            if color is None
            else np.outer(share, (*color, 0)) + np.eye(4)[3]
        )
        assert (np.abs(seen - expected).max(axis=1) > 0.02).mean() < 0.005  # a volume is received from a map


def test_it_shows_the_environment_behind_it_and_has_a_strength(renderer):
    scene = ball([ws.EnvironmentLight(np.full((2, 4, 3), (0.2, 0.4, 0.8)), background=True, shadow=True)])
    catcher = scene.add_ground().material
    camera = ws.OrthographicCamera((0, 0.001, 0), (0, 0, 0), up=(0, 0, -1), height=1e-3)
    camera.position, camera.target = (1, 0.001, 0), (1, 0, 0)
    for catcher.strength in (1, 0.5, 0):
        expected = np.array([0.2, 0.4, 0.8]) * (1 - catcher.strength * 0.5**1.5)
        assert_close(radiance(renderer, scene, camera).mean(axis=(0, 1)), expected, 0.02)


def test_it_is_left_out_of_bounds_and_data_images(smooth_renderer):
    scene, outputs = ball([]), ("ids", "depth", "normal")
    bounds, before = scene.bounds, smooth_renderer.render(scene, CAMERA, size=SIZE, outputs=outputs)
    assert scene.add_ground().position[1] == bounds[0, 1]
    after = smooth_renderer.render(scene, CAMERA, size=SIZE, outputs=outputs)
    assert np.array_equal(scene.bounds, bounds) and np.array_equal(before.ids, after.ids)
    assert np.allclose(before.depth, after.depth, rtol=1e-4)
    # With no lights, the default rig casts on it.
    shadow = after.color[before.color[..., 3] == 0]
    assert shadow[:, 3].max() > 150 and not shadow[:, :3].any() and not after.color[0, :, 3].max() > 3
    assert scene.add_ground(matte(), height=-2).position[1] == -2 and np.array_equal(scene.bounds, bounds)


def border(picture):
    return np.concatenate([picture[0], picture[-1], picture[:, 0], picture[:, -1]])


@pytest.mark.slow
@pytest.mark.parametrize("tracing", [None, ws.Tracing(16)], ids=["rasterised", "traced"])
@pytest.mark.parametrize("size", [(96, 64), (64, 64)])
def test_a_framed_figure_has_its_whole_shadow_and_a_white_border(device, tracing, size):
    scene, renderer = (
        scene_of(ws.shapes.box((1, 1.4, 0.8)), background="white"),
        ws.Renderer(device, tracing=tracing),
    )
    scene.add_ground()
    lamp = ws.PointLight((2, 4, 1), intensity=15, shadow=True)
    for scene.lights in ([], [ws.DirectionalLight((-1, -0.7, 0.2), shadow=True)], [lamp]):
        frame = renderer.render(scene, size=size, outputs=("ids",))
        assert border(frame.color).min() >= 254 and (frame.color[frame.ids == 0, 0] < 200).sum() > 20


def test_it_has_no_edge(smooth_renderer):
    scene = ball([], "white")
    scene.add_ground()
    color = smooth_renderer.render(
        scene, ws.PerspectiveCamera((0, 300, 600), (0, 0, 0)), size=(256, 256)
    ).color
    assert color[124:132, 124:132].min() < 255
    color[116:140, 116:140] = 255
    assert color.min() == 255


def rendered(folder, *flags):
    (folder / "cube.obj").write_text(CUBE_OBJ)
    assert (
        main(["render", str(folder / "cube.obj"), "-o", str(folder / "a.png"), "--size", "96x64", *flags])
        == 0
    )
    return np.array(Image.open(folder / "a.png").convert("RGBA")).astype(int)


@pytest.mark.parametrize("flags", [(), ("--shadows", "map"), ("--shadows", "planar")])
def test_the_flag_turns_shadows_on(tmp_path, flags):
    picture = rendered(tmp_path, "--shadow-catcher", *flags)
    assert ((picture[..., 3] > 60) & ~picture[..., :3].any(axis=2)).sum() > 20
    assert not border(picture)[:, 3].any()


@pytest.mark.slow
def test_shadows_with_an_environment_are_its_own_and_add_no_light(tmp_path):
    Image.new("RGB", (8, 4), "grey").save(tmp_path / "sky.png")
    flags = ("--environment", str(tmp_path / "sky.png"), "--ground", "--exposure", "1")
    change = rendered(tmp_path, *flags, "--shadows") - rendered(tmp_path, *flags)
    assert change.max() <= 1 and change.min() < -15
