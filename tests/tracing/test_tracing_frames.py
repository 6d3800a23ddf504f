"""All that a rasterised frame has, in a traced one; and how a traced picture comes about."""

import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from helpers import CUBE_OBJ, FRONT, encode, matte, radiance, read, scene_of, sheet, texture
from PIL import Image
from reference.formulas import assert_close
from stand_ins import generated_sky
from test_embedding import depth_at, host_camera, host_draws
from test_viewer import Driver
from traced_scenes import clear_glass, cornell_box, glass_and_mirror, traced

import wgpu_shading as ws
from wgpu_shading.cli import main
from wgpu_shading.rendering.path_tracing import film, path_scene

DOWN = ws.OrthographicCamera((0, 0.01, 0), (0, 0, 0), up=(0, 0, -1), height=4)


def linear(tracer, scene, camera=FRONT, size=(32, 32), **options):
    tracer.tracing = ws.Tracing(**options)
    return tracer.render(scene, camera, size=size, outputs=["linear"]).linear


def test_the_same_seed_gives_the_same_bytes_however_the_picture_is_cut_up(device, tracer, monkeypatch):
    scene = cornell_box()
    first, other = (traced(tracer, scene, None, (40, 30), 16, seed=seed) for seed in (1, 2))
    monkeypatch.setattr(path_scene, "PATHS_PER_WAVEFRONT", 500)
    monkeypatch.setattr(film, "_BAND_PIXELS", 700)
    assert np.array_equal(first, traced(ws.Renderer(device), cornell_box(), None, (40, 30), 16, seed=1))
    assert not np.array_equal(first, other)


def test_transparent_surfaces_give_the_same_bytes_whatever_came_before(device, tracer):
    ball = ws.shapes.sphere(0.8, 16)
    scene = ws.Scene(background="white")
    near, far = (scene.add(ball, ws.PBRMaterial(0.8, opacity=0.4), position=(x, 0, x)) for x in (0.3, -0.3))
    options = {"rays": 4, "denoise": False}
    linear(tracer, scene, **options)
    for owner, name, value in (
        (ball, "positions", ball.positions * (1.4, 0.8, 1)),
        (ball, "positions", -ball.positions),
        (near, "position", far.position * 2),
    ):
        setattr(owner, name, value)
        assert np.array_equal(linear(tracer, scene, **options), linear(ws.Renderer(device), scene, **options))


def test_overlapping_triangles_in_one_plane_give_the_same_bytes_whatever_came_before(device, tracer):
    left = np.array([(-1.5, -1, 0), (0.5, -1, 0), (-0.5, 1, 0)])
    colors = np.repeat(np.eye(3)[:2], 3, axis=0)
    pair = ws.Mesh(np.vstack([left, left + np.eye(3)[0]]), [(0, 1, 2), (3, 4, 5)], colors=colors)
    scene, options = scene_of(pair, ws.UnlitMaterial(1)), {"rays": 4, "denoise": False}
    for positions in (pair.positions * 0.9, np.roll(pair.positions, 3, axis=0)):
        pair.positions = positions
        assert np.array_equal(linear(tracer, scene, **options), linear(ws.Renderer(device), scene, **options))


def test_encode_refines_while_nothing_changes(device, tracer, monkeypatch):
    monkeypatch.setattr(film, "PATHS_PER_WAVEFRONT", 4096)
    scene, target = cornell_box(), texture(device, (32, 32), "rgba8unorm")
    tracer.tracing, seen = ws.Tracing(12), []
    for _ in range(4):
        picture = encode(tracer, scene, None, target)
        seen.append((tracer.stats.traced_rays, round(tracer.stats.progress, 2)))
    assert seen == [(4, 0.33), (8, 0.67), (12, 1), (12, 1)]
    assert np.array_equal(
        picture, ws.render(scene, size=(32, 32), device=device, tracing=tracer.tracing).color
    )
    tracer.exposure = 2
    assert encode(tracer, scene, None, target).mean() > picture.mean() and tracer.stats.traced_rays == 12
    for owner, name, value in (
        (scene.camera, "fov_y", 30),
        (scene.instances[0].material, "diffuse", 0.5),
        (scene.instances[5], "position", (0, 0.6, 0)),
        (scene.lights[0], "intensity", 2),
        (scene, "fog", ws.Fog()),
        (tracer.tracing, "seed", 1),
    ):
        setattr(owner, name, value)
        assert [(encode(tracer, scene, None, target), tracer.stats.traced_rays)[1] for _ in "ab"] == [4, 8], (
            name
        )


@pytest.mark.slow
def test_memory_does_not_grow_with_rays_or_bounces(device, monkeypatch):
    make, totals = device.create_buffer, []

    def counted(**options):
        totals[-1] += 0 if options.get("mapped_at_creation") else options["size"]
        return make(**options)

    monkeypatch.setattr(device, "create_buffer", counted)
    for tracing in (ws.Tracing(1, 1), ws.Tracing(600, 64)):
        totals.append(0)
        ws.render(scene_of(sheet()), FRONT, size=(32, 32), device=device, tracing=tracing)
    assert totals[1] < totals[0] + 4096 and totals[0] < 150 << 20


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-6, 0), (1e6, 0), (1, 1e7)])
def test_a_catcher_shows_the_share_of_the_sky_that_a_ball_hides_at_any_scale(tracer, scale, offset):
    placed, place = np.diag([scale, scale, scale, 1]), np.full(3, float(offset))
    scene = scene_of(
        ws.shapes.plane(8), ws.ShadowCatcher(0.8), [ws.AmbientLight(3)], transform=placed, position=place
    )
    scene.add(ws.shapes.sphere(0.9), matte(), transform=placed, position=place + np.array([0, scale, 0]))
    camera = ws.OrthographicCamera(place + scale * DOWN.position, place, up=DOWN.up, height=4 * scale)
    x, z = np.meshgrid(*[(np.arange(32) + 0.5) / 8 - 2] * 2)
    picture = linear(tracer, scene, camera)
    assert np.abs(picture[..., 3] - 0.8 * 0.81 / (x**2 + z**2 + 1) ** 1.5).mean() < 0.005
    assert not picture[..., :3].any()


@pytest.mark.parametrize(
    "light",
    [ws.DirectionalLight((0, -1, 0)), ws.AreaLight((0, 9, 0), (0, -1, 0), 0.1, up=(0, 0, 1), intensity=25e3)],
    ids=["sun", "area"],
)
@pytest.mark.slow
def test_shadows_honour_opacity_cut_outs_glass_and_the_instances_flags(tracer, light):
    scene, tile = scene_of(ws.shapes.plane(8), matte(), [light]), ws.shapes.plane((0.5, 9))
    casters = [
        (matte(0), {}, 0),
        (matte(0), {"casts_shadow": False}, 1),
        (matte(0, opacity=0.25), {}, 0.75),
        (matte(0, diffuse_texture=np.zeros((1, 1, 4)), alpha_cutoff=0.5), {}, 1),
        (clear_glass(base_color=0.5, thickness=0), {}, 0.48),
    ]
    lit = traced(tracer, scene, DOWN, (32, 32), bounces=0)
    for n, (material, options, _) in enumerate(casters):
        scene.add(tile, material, position=(n / 2 - 1.25, 0.05, 0), **options)
    shares = (traced(tracer, scene, DOWN, (32, 32), bounces=0, denoise=False) / lit).mean(axis=(0, 2))
    assert_close(shares[6:26:4], np.array([share for *_, share in casters]), 0.01)
    scene.instances[0].receives_shadow = False
    assert_close(traced(tracer, scene, DOWN, (32, 32), bounces=0)[:, :20], lit[:, :20], 0.01)


@pytest.mark.slow
def test_layers_lines_points_and_fog_are_composited_as_they_are_rasterised(tracer, smooth_renderer):
    scene = scene_of(sheet(-1, 0.75), ws.UnlitMaterial("navy"), wireframe="white")
    scene.add(sheet(-1, 0.5), ws.UnlitMaterial("lime", opacity=0.5))  # a decal
    scene.add(sheet(0.5, 0.5), ws.UnlitMaterial("red", opacity=0.5), position=(0.5, 0, 0))
    scene.add(sheet(1, 0.25), ws.UnlitMaterial("cyan"), position=(-0.5, 0, 0))
    scene.add(sheet(2), ws.UnlitMaterial(1, double_sided=False), transform=np.diag([1, 1, -1, 1]))
    scene.add(ws.Lines([(-1, 0, 0), (1, 0, 0)], [(0, 1)], width=4), ws.UnlitMaterial("yellow"))
    scene.add(ws.Points([(0.25, -0.3, 0), (0.9, -0.9, 1)], size=5), ws.UnlitMaterial("white", opacity=0.5))
    for scene.fog in (None, ws.Fog(0.5, start=3, end=8)):
        expected = smooth_renderer.render(scene, FRONT, size=(32, 32), outputs=["linear"]).linear
        assert_close(linear(tracer, scene, rays=1024, denoise=False), expected, absolute=0.04)


def test_a_finely_divided_transparent_ball_has_no_specks(tracer):
    scene = scene_of(ws.shapes.sphere(1.5, 256), ws.UnlitMaterial(0, opacity=0.4), background="white")
    error = np.abs(linear(tracer, scene, size=(64, 64), rays=16)[..., 0] - 0.6**2)
    print(error.mean(), error.max())
    assert error.mean() < 0.003 and error.max() < 0.02


@pytest.mark.parametrize("count", [3, 3000])
def test_each_layer_of_one_mesh_has_a_chance_of_its_own(tracer, count):
    """A walk through thousands of them is resumed several times."""
    corners = [(x, y, -level / count) for level in range(count) for x, y in ((-4, -2), (4, -2), (0, 5))]
    stack = ws.Mesh(corners, np.arange(3 * count).reshape(-1, 3))
    scene = scene_of(stack, ws.UnlitMaterial(0, opacity=1 / count), background="white")
    seen = linear(tracer, scene, size=(8, 8), rays=128, denoise=False)[..., 0].mean()
    print(seen)
    assert seen == pytest.approx((1 - 1 / count) ** count, abs=0.015)


def test_a_clear_background_stays_clear_and_shows_through_glass(tracer):
    scene = scene_of(ws.shapes.sphere(0.8), clear_glass(), [ws.AmbientLight()])
    picture = linear(tracer, scene)
    assert not picture[0, 0].any() and 0.06 < picture[16, 16, 3] < 0.1
    scene.background = (0.5, 0.25, 0)
    assert_close(linear(tracer, scene)[16, 16, :3], np.array([0.5, 0.25, 0]) * 12 / 13 + 1 / 13, 0.03, 0.01)


def test_depth_normals_and_ids_are_those_of_the_rasterised_frame(tracer, renderer):
    scene, outputs, tracer.tracing = cornell_box(), ("depth", "normal", "ids"), ws.Tracing(1)
    frames = [each.render(scene, size=(32, 32), outputs=outputs) for each in (tracer, renderer)]
    assert all(np.array_equal(*(getattr(frame, name) for frame in frames)) for name in outputs)


def test_the_cameras_planes_cut_what_it_sees_and_an_empty_scene_is_its_background(tracer):
    scene = ws.Scene("blue")
    assert_close(traced(tracer, scene, FRONT, (4, 4)), np.array([0, 0, 1]))
    for z, color in ((3, "red"), (0, "lime"), (-3, "white")):
        scene.add(sheet(z), ws.UnlitMaterial(color))
    for near, far, color in ((3, 9, (0, 1, 0)), (6, 7, (0, 0, 1))):
        camera = ws.PerspectiveCamera((0, 0, 5), (0, 0, 0), fov_y=5, near=near, far=far)
        assert_close(traced(tracer, scene, camera, (4, 4)), np.array(color))


def test_automatic_exposure_meters_the_traced_light(tracer):
    tracer.exposure, scene = "auto", scene_of(sheet(), matte(0.5), [ws.AmbientLight(400)])
    tracer.tracing = True
    assert abs(tracer.render(scene, FRONT, size=(8, 8)).color[4, 4, 0] - 160.0) < 3  # 0.35


@pytest.mark.parametrize(("reversed_depth", "samples"), [(False, 1), (True, 4)])
def test_a_traced_picture_interleaves_with_the_hosts(tracer, device, reversed_depth, samples):
    camera, tracer.tracing = host_camera(reversed_depth), ws.Tracing(4)
    target, depth = (texture(device, (16, 16), format, samples) for format in ("rgba16float", "depth32float"))
    scene = ws.Scene()
    for x, z, half in ((-2, 2, 1.6), (0, 0.5, 0.25), (2, -1, 1.6)):
        scene.add(sheet(z, half), ws.UnlitMaterial("lime"), position=(x, 0, 0))
    encoder = device.create_command_encoder()
    host_draws(device, encoder, target, depth, depth_at(camera, 0), (1.0, 0.0, 0.0), reversed_depth, True)
    tracer.encode(encoder, scene, camera, target, depth=depth, clear=False)
    device.queue.submit([encoder.finish()])
    assert read(device, target)[8, [0, 8, 15], :3].tolist() == [[0, 1, 0], [0, 1, 0], [1, 0, 0]]
    encoder = device.create_command_encoder()
    host_draws(device, encoder, target, depth, depth_at(camera, 1), (0.0, 0.0, 1.0), reversed_depth, False)
    device.queue.submit([encoder.finish()])
    assert read(device, target)[8, [0, 8, 15], :3].tolist() == [[0, 1, 0], [0, 0, 1], [0, 0, 1]]


@pytest.mark.slow
def test_a_small_sun_on_glass_and_a_mirror_throws_no_fireflies(tracer):
    scene = glass_and_mirror(generated_sky())
    picture = traced(tracer, scene, None, (160, 100), 16).mean(axis=2)
    floor = inner_ids(tracer, scene) == scene.instances[0].id
    around = np.lib.stride_tricks.sliding_window_view(np.pad(picture, 1, "edge"), (3, 3))
    assert floor.mean() > 0.3 and (picture / np.median(around, axis=(2, 3)))[floor].max() < 1.3


def test_a_rough_metal_in_a_polished_floor_has_no_specks(tracer):
    scene = scene_of(ws.shapes.plane(40), ws.PBRMaterial(0.3, roughness=0.1), [ws.AmbientLight()])
    scene.add(ws.shapes.sphere(1, 32), ws.PBRMaterial((1, 0.66, 0.22), 1, 0.3), position=(0, 1, 0))
    camera = ws.PerspectiveCamera((0, 2.5, 7), (0, 0, 3), fov_y=20)
    picture = traced(tracer, scene, camera, (128, 96), 8)[..., 0]
    around = np.lib.stride_tricks.sliding_window_view(picture, (3, 3)).reshape(-1, 9)
    assert picture.mean() > 0.3 and (around[:, 4] - np.sort(around)[:, -2]).max() < 0.06


def inner_ids(tracer, scene):
    """With 0 within a pixel of an edge."""
    tracer.tracing = None
    ids = tracer.render(scene, size=(160, 100), outputs=["ids"]).ids
    around = np.lib.stride_tricks.sliding_window_view(np.pad(ids, 1), (3, 3))
    return np.where(np.ptp(around, axis=(2, 3)) == 0, ids, 0)


def test_the_viewer_rasterises_while_it_is_dragged_and_traces_at_rest(device):
    driver = Driver(device, cornell_box(), None, tracing=ws.Tracing(4))
    lit = driver.picture()
    assert "4 rays traced" in driver.title
    moving = driver.send("pointer_down", x=50, y=50, button=1, buttons=(1,))
    assert "traced" not in driver.title and moving[50, 50, :3].max() == 0 < lit[50, 50, 0]
    assert np.array_equal(driver.send("pointer_up", button=1, buttons=()), lit)
    assert np.array_equal(driver.press("l"), moving) and np.array_equal(driver.press("l"), lit)


@pytest.mark.slow
def test_the_command_and_batches_trace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cube.obj").write_text(CUBE_OBJ)
    shared = ["cube.obj", "--size", "32x32", "--shadow-catcher"]
    assert (
        main(["render", *shared, "--trace", "-o", "traced.png"])
        == main(["render", *shared, "-o", "plain.png"])
        == 0
    )
    options = {"size": (32, 32), "shadow_catcher": True, "workers": 1, "progress": False}
    assert ws.render_batch("cube.obj", "out", trace=True, **options).written
    assert ws.render_batch("cube.obj", "out", tracing=True, **options).skipped
    pictures = [
        np.array(Image.open(name)).astype(int) for name in ("out/cube.png", "traced.png", "plain.png")
    ]
    assert np.array_equal(*pictures[:2]) and 0 < np.abs(pictures[1] - pictures[2])[..., 3].mean() < 6


@pytest.mark.slow
def test_an_interrupt_ends_a_picture_that_would_take_hours(tmp_path):
    code = """
import signal, sys, wgpu_shading.cli as cli
from wgpu_shading.rendering.path_tracing.film import Film
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits it as ignored
expose = Film.expose
Film.expose = lambda *arguments: print(expose(*arguments), flush=True)
sys.exit(cli.main(["render", "cube.obj", "--rays", "60000", "-o", "cube.png"]))
"""
    (tmp_path / "cube.obj").write_text(CUBE_OBJ)
    with subprocess.Popen([sys.executable, "-c", code], cwd=tmp_path, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        time.sleep(0.1)
        process.send_signal(signal.SIGINT)
        waves = process.communicate(timeout=120)[0].count(b"\n")
    assert process.returncode == 130 and waves < 4 and not (tmp_path / "cube.png").exists()


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda _: ws.Tracing(0), "rays must be"),
        (lambda _: ws.Tracing(bounces=65), "bounces must be"),
        (lambda _: ws.Renderer(tracing=16), "tracing must be None, True or Tracing"),
        (lambda tracer: tracer.render(ws.Scene(), outputs=["layers"]), "no layers"),
        (lambda tracer: radiance(tracer, ws.Scene(), size=(4096, 4096)), "past the limit"),
    ],
)
def test_bad_settings_are_refused(tracer, act, message):
    with pytest.raises(ws.ArgumentError, match=message):
        act(tracer)
