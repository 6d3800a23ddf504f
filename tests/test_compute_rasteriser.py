"""The compute rasteriser, beside the hardware's and a ray caster. `make portability` has more of this."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import FRONT, centred, matte, radiance, scene_of
from hypothesis import given
from hypothesis import strategies as st
from reference.formulas import assert_close
from reference.rays import Tracer, camera_rays, interior, rotation
from stand_ins import generated_models

import wgpu_shading as ws
from wgpu_shading.rendering.compute_raster import choice

CAMERA = ws.PerspectiveCamera((1.5, 2.5, 5), (0, 0.8, 0), fov_y=30)
SAMPLE_PLACES = [(0.375, 0.125), (0.875, 0.375), (0.125, 0.625), (0.625, 0.875)]


@pytest.fixture(scope="module")
def draw(device):
    """With all that it can take in compute, or with nothing. It checks which way the frame went."""

    def draw(scene, camera, size, dense, samples=4, **options):
        renderer = ws.Renderer(device, samples=samples, **options)
        context = renderer._context
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(context, "quirks", replace(context.quirks, slow_small_triangles=dense))
            patch.setattr(choice, "LEAST_TRIANGLES", 100)
            patch.setattr(choice, "worthwhile_edge", lambda *_: 1e9)
            frame = renderer.render(scene, camera, size=size, outputs=("linear", "depth", "normal", "ids"))
        assert (renderer._last.visibility is not None) == dense
        return frame

    return draw


def model(request, name):
    if name == "generated":
        return generated_models()[0]
    return centred(ws.load(request.getfixturevalue("assets") / "models" / name).instances[0].mesh)


@pytest.mark.parametrize("samples", [1, 4])
@pytest.mark.parametrize("name", ["generated", "stanford-bunny.obj", "teapot.obj", "fandisk.obj"])
def test_both_ways_give_one_picture_with_a_floor_glass_and_shadows(request, draw, name, samples):
    scene = scene_of(model(request, name), ws.PBRMaterial("tan", roughness=0.4), background="black")
    scene.add(ws.shapes.plane(9), matte(0.5), position=(0, 0.2, 0))
    scene.add(ws.shapes.sphere(0.5), matte("blue", opacity=0.4), position=(0.6, 0.8, 0.6))
    scene.lights += [ws.DirectionalLight((-1, -2, -1), shadow=ws.ShadowMap(256)), ws.AmbientLight(0.2)]
    hardware, dense = (draw(scene, CAMERA, (160, 120), way, samples) for way in (False, True))
    off = np.abs(hardware.color.astype(int) - dense.color).max(axis=2)
    same = hardware.ids == dense.ids
    print(f"{off.mean():.2f} {(off > 8).mean():.4f} {(~same).mean():.4f}")
    assert off.mean() < 0.5 and (off > 8).mean() < 0.012 and (~same).mean() < 0.0005
    assert np.quantile(np.abs(hardware.depth - dense.depth)[same], 0.999) < 5e-4


def test_depth_and_ids_match_a_ray_caster_for_mirrored_instances(draw):
    scene, mesh = ws.Scene(), generated_models()[0]
    for x in (-0.9, 0, 0.9):
        scene.add(mesh, matte(double_sided=False), transform=np.diag([-0.6, 0.8, 0.5, 1]), position=(x, 0, x))
    frame, tracer = draw(scene, CAMERA, (120, 90), True, 1), Tracer(scene.instances)
    hits = tracer.first_hits(*camera_rays(CAMERA, (120, 90)))
    ids, depth = np.zeros((2, 90 * 120))
    ids[hits.ray], depth[hits.ray] = tracer.ids[hits.face], hits.depth
    inside = interior(ids.reshape(90, 120))
    assert np.array_equal(frame.ids[inside], ids.reshape(90, 120)[inside]) and len(np.unique(frame.ids)) == 4
    assert np.quantile(np.abs(frame.depth.ravel() - depth)[hits.ray] / hits.depth, 0.995) < 1e-4


@given(st.integers(0, 2**32), st.sampled_from([1, 4]), st.sampled_from([0, 0.03]))
def test_no_sample_slips_between_triangles_even_on_their_very_edges(draw, seed, samples, jitter):
    """Without jitter, the grid's lines and corners go through the samples."""
    grid = ws.shapes.plane(2.25, 72)
    moved = grid.positions + np.random.default_rng(seed).uniform(-jitter, jitter, grid.positions.shape) * (
        0.3,
        9,
        0.3,
    )
    scene = scene_of(ws.Mesh(moved[:, [2, 0, 1]], grid.faces), ws.UnlitMaterial(1.0), background="black")
    assert draw(scene, FRONT, (8, 8), True, samples).linear.min() == 1


def test_the_result_does_not_depend_on_the_order_in_which_triangles_arrive(draw):
    """Each pixel has 2,000 layers, and the nearest two are in one plane: the later of those wins."""
    count, quad = 2000, np.array([(-1.1, -1.1), (1.1, -1.1), (1.1, 1.1), (-1.1, 1.1)])
    for seed in range(4):
        levels = np.random.default_rng(seed).permutation(count) // 2
        corners = np.dstack([np.tile(quad, (count, 1, 1)), np.repeat(levels[:, None] / count, 4, axis=1)])
        faces = (4 * np.arange(count)[:, None, None] + [(0, 1, 2), (0, 2, 3)]).reshape(-1, 3)
        colors = np.zeros((count, 3))
        colors[np.flatnonzero(levels == levels.max())[-1]] = 1
        mesh = ws.Mesh(corners.reshape(-1, 3), faces, face_colors=colors.repeat(2, axis=0))
        assert draw(scene_of(mesh, ws.UnlitMaterial(1.0)), FRONT, (12, 12), True).linear.min() == 1


def test_edges_between_surfaces_get_each_samples_own_colour(draw):
    """Two instances that cut through each other, and a fold within one, against four rays for each pixel."""
    scene, sheet = ws.Scene("black"), ws.shapes.plane(1.6, 24)
    folded = ws.Mesh(sheet.positions + np.abs(sheet.positions[:, :1]) * (0, 1, 0), sheet.faces).smoothed(30)
    for color, turn in (((1, 0, 0), 70), ((0, 1, 0), 115)):
        scene.add(folded, matte(color), transform=rotation((0, 0, 1), turn / 4) @ rotation((1, 0, 0), turn))
    scene.lights.append(ws.DirectionalLight(toward := np.array([-0.6, 0, -0.8])))
    tracer, expected = Tracer(scene.instances), np.zeros((48 * 48, 3))
    for place in SAMPLE_PLACES:
        hits = tracer.first_hits(*camera_rays(FRONT, (48, 48), place))
        normals = tracer.normals[hits.face] * np.sign(tracer.normals[hits.face, 2:])
        expected[hits.ray, tracer.ids[hits.face] - 1] += np.maximum(-normals @ toward, 0) / 4
    errors = [
        np.abs(draw(scene, FRONT, (48, 48), way).linear[..., :3].reshape(-1, 3) - expected)
        for way in (False, True)
    ]
    print(*(f"{each.mean():.5f} {(each > 0.02).sum()}" for each in errors))
    assert errors[1].mean() < 0.0004 and errors[1].max() < 0.26


def test_a_texture_an_environment_and_automatic_exposure_are_as_the_hardware_has_them(draw):
    texels = np.random.default_rng(0).random((32, 64, 3))
    material = ws.PBRMaterial(
        1.0, base_color_texture=texels, normal_texture=(texels - 0.5) * 0.3 + (0.5, 0.5, 1)
    )
    scene = scene_of(
        ws.shapes.sphere(1, 200), material, [ws.EnvironmentLight(9 * texels[:4, :8], background=True)]
    )
    hardware, dense = (
        draw(scene, None, (96, 96), way, exposure="auto").color.astype(int) for way in (False, True)
    )
    assert np.abs(hardware - dense).mean() < 0.4


def test_the_choice_follows_the_size_of_triangles_on_the_screen(smooth_renderer):
    scene = scene_of(ws.shapes.sphere(1, 256), ws.UnlitMaterial(1.0), background="black")
    chosen = []
    for distance in (6, 1.02, 0.5):  # far, with large triangles, and inside
        picture = radiance(
            smooth_renderer, scene, ws.PerspectiveCamera((0, 0, distance), (0, 0, 0)), (64, 64)
        )
        assert_close(picture[24:40, 24:40], 1.0)
        chosen.append(smooth_renderer._last.visibility is not None)
    assert chosen[1:] == [False, False] and chosen[0] == smooth_renderer._context.quirks.slow_small_triangles


@pytest.mark.parametrize(
    ("samples", "side", "with_slow_reads"), [(1, 64, False), (4, 64, True), (4, 512, False)]
)
def test_slow_storage_reads_leave_more_to_the_hardware(device, monkeypatch, samples, side, with_slow_reads):
    """The edges are about 0.5 pixels long in the small picture, and 3.7 in the large one."""
    renderer = ws.Renderer(device, samples=samples)
    scene, context = scene_of(ws.shapes.plane(2, 157), ws.UnlitMaterial(1.0)), renderer._context
    scene.instances[0].transform = rotation((1, 0, 0), 90)
    for slow, expected in ((False, True), (True, with_slow_reads)):
        quirks = replace(context.quirks, slow_small_triangles=True, slow_storage_reads=slow)
        monkeypatch.setattr(context, "quirks", quirks)
        assert_close(radiance(renderer, scene, FRONT, (side, side)), 1.0)
        assert (renderer._last.visibility is not None) == expected
