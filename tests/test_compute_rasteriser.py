"""The compute rasteriser, beside the hardware's and a ray caster. `make portability` has more of this."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import FRONT, centred, matte, radiance, read, scene_of, sheet, skinned, texture
from hypothesis import given
from hypothesis import strategies as st
from reference.formulas import assert_close
from reference.rays import Tracer, camera_rays, interior, rotation
from stand_ins import generated_models
from test_embedding import depth_at, host_camera, host_draws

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


@pytest.mark.slow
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


@given(st.integers(0, 2**32), st.sampled_from([1, 4]), st.sampled_from([0, 0.03]), st.booleans())
def test_no_sample_slips_between_triangles_even_on_their_very_edges(draw, seed, samples, jitter, shared):
    """Without jitter, the grid's lines and corners go through the samples."""
    grid = ws.shapes.plane(2.25, 72)
    moved = grid.positions + np.random.default_rng(seed).uniform(-jitter, jitter, grid.positions.shape) * (
        0.3,
        9,
        0.3,
    )
    mesh = ws.Mesh(moved[:, [2, 0, 1]], grid.faces)
    if not shared:
        mesh = ws.Mesh(mesh.positions[mesh.faces.ravel()], np.arange(mesh.faces.size).reshape(-1, 3))
    scene = scene_of(mesh, ws.UnlitMaterial(1.0), background="black")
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
    ("samples", "side", "layers", "expected"),
    [(1, 64, 1, True), (1, 512, 1, False), (4, 512, 1, True), (1, 512, 2, True)],
)
def test_anti_aliasing_or_overdraw_makes_larger_triangles_worth_it(
    device, monkeypatch, samples, side, layers, expected
):
    """The edges are about 0.5 pixels long in the small picture, and 3.7 in the large one."""
    renderer = ws.Renderer(device, samples=samples)
    scene, context = scene_of(ws.shapes.plane(2, 157), ws.UnlitMaterial(1.0)), renderer._context
    (front := scene.instances[0]).transform = rotation((1, 0, 0), 90)
    for layer in range(1, layers):
        scene.add(front.mesh, front.material, transform=front.transform, position=(0, 0, -layer))
    monkeypatch.setattr(context, "quirks", replace(context.quirks, slow_small_triangles=True))
    assert_close(radiance(renderer, scene, FRONT, (side, side)), 1.0)
    assert (renderer._last.visibility is not None) == expected


@pytest.mark.parametrize("samples", [1, 4])
@pytest.mark.parametrize("floor", [False, True])
@pytest.mark.parametrize("glass", [{"opacity": 0.5}, {"transmission": 1, "roughness": 0, "thickness": 1}])
def test_a_transparent_wall_is_hidden_only_where_a_moving_mesh_now_is(
    device, monkeypatch, samples, floor, glass
):
    scene = scene_of(ws.shapes.sphere(0.3, 48), ws.UnlitMaterial("red"), [ws.AmbientLight()], "white")
    scene.add(sheet(-1, 3), ws.PBRMaterial("blue", **glass))
    scene.add(sheet(-2, 3), ws.UnlitMaterial("white")).visible = floor
    renderer, (rows, columns) = ws.Renderer(device, samples=samples), (np.indices((64, 64)) + 0.5) / 32 - 1
    monkeypatch.setattr(
        renderer._context, "quirks", replace(renderer._context.quirks, slow_small_triangles=True)
    )
    monkeypatch.setattr(choice, "LEAST_TRIANGLES", 100)
    for height in (0.6, -0.6):
        scene.instances[0].position = (0, height, 0)
        picture = radiance(renderer, scene, FRONT, (64, 64))
        distances = np.hypot(columns, rows + height)
        assert renderer._last.visibility is not None
        assert_close(picture[distances < 0.25][:, :3], (1, 0, 0))
        assert np.ptp(picture[distances > 0.4], axis=0).max() < 0.01 and picture[0, 0, 0] < 0.7


@pytest.mark.parametrize("samples", [1, 4])
def test_it_keeps_its_meshes_beside_glass_a_cut_out_edges_and_a_skin(draw, tmp_path, samples):
    scene = scene_of(generated_models()[0], matte("tan"), [ws.DirectionalLight((-1, -2, -2))], "black")
    glass = ws.PBRMaterial(1.0, roughness=0.1, transmission=1, thickness=0.5)
    holes = matte(1.0, opacity_texture=np.indices((4, 4)).sum(axis=0) % 2.0, alpha_cutoff=0.5)
    scene.add(ws.shapes.sphere(0.5), glass, position=(0.5, 1.3, 1.6))
    scene.add(ws.shapes.plane(2), holes, position=(0, 0.7, 0))
    scene.add(ws.shapes.sphere(0.4, 16), matte("red"), position=(-0.9, 1, 0.6)).edges = True
    scene.add(posed := skinned(tmp_path, ws.shapes.torus(0.3, 0.1)), position=(1, 1, 0))
    posed.find("joint").rotation = (40, 0, 0)
    hardware, dense = (draw(scene, CAMERA, (160, 120), way, samples) for way in (False, True))
    off = np.abs(hardware.color.astype(int) - dense.color).max(axis=2)
    assert len(np.unique(dense.ids)) == 6 and off.mean() < 0.3 and (off > 8).mean() < 0.005


@pytest.mark.parametrize("samples", [1, 4])
@pytest.mark.parametrize("reversed_depth", [False, True], ids=["standard", "reversed"])
def test_it_is_hidden_by_a_hosts_depth_and_writes_to_that(device, monkeypatch, reversed_depth, samples):
    """A dense sheet leans through the host's two planes, at z = 0 and 0.25."""
    renderer, grid, camera = ws.Renderer(device), ws.shapes.plane(4, 160), host_camera(reversed_depth)
    monkeypatch.setattr(
        renderer._context, "quirks", replace(renderer._context.quirks, slow_small_triangles=True)
    )
    scene = scene_of(
        ws.Mesh(grid.positions[:, [0, 2, 0]] * (1, 1, 0.5), grid.faces), ws.UnlitMaterial("blue")
    )
    target, depth = (texture(device, (32, 32), each, samples) for each in ("rgba16float", "depth32float"))
    x = (np.arange(32) + 0.5) / 16 - 1
    z = 0.5 * x / (1 + 0.1 * x)  # where each column's ray meets the sheet
    for level, color in ((0, (1.0, 0.0, 0.0)), (0.25, (0.0, 1.0, 0.0))):
        encoder = device.create_command_encoder()
        host_draws(device, encoder, target, depth, depth_at(camera, level), color, reversed_depth, not level)
        if not level:
            renderer.encode(encoder, scene, camera, target, depth=depth, clear=False)
        device.queue.submit([encoder.finish()])
        expected, whole = np.where((z > level)[:, None], (0, 0, 1), color), np.abs(z - level) > 0.013
        assert np.abs(read(device, target)[..., :3] - expected)[:, whole].max() == 0
    assert renderer._last.visibility is not None


@given(st.integers(0, 2**32))
def test_instances_show_their_own_colours_in_whatever_order_they_stand(draw, seed):
    random, scene, grid = np.random.default_rng(seed), ws.Scene(), ws.shapes.plane(2.2, 6)
    mesh, levels = ws.Mesh(grid.positions[:, [2, 0, 1]], grid.faces), random.permutation(37) / 37
    for level in levels:
        scene.add(mesh, ws.UnlitMaterial((level, 0.5, 1 - level)), position=(0, 0, level))
    frame = draw(scene, FRONT, (12, 12), True)
    assert (frame.ids == levels.argmax() + 1).all()
    assert_close(frame.linear[..., :3], np.array([36 / 37, 0.5, 1 / 37]))


@given(st.integers(0, 2**32), st.booleans())
def test_no_chunk_that_is_left_out_would_have_shown(draw, seed, parallel):
    """An open, wavy sheet with one side, under any transform, is seen where its front faces are."""
    random, grid = np.random.default_rng(seed), ws.shapes.plane(2, 64)
    mesh = ws.Mesh(grid.positions + np.sin(3 * grid.positions[:, :1]) * (0, 0.4, 0), grid.faces)
    transform = np.eye(4)
    transform[:3, :3] = np.linalg.qr(random.normal(size=(3, 3)))[0] * random.choice([-1, 0.6, 1], 3)
    scene = scene_of(mesh, matte(double_sided=False), transform=transform)
    camera = FRONT if parallel else ws.PerspectiveCamera((0.3, 0.2, 3), (0, 0, 0), fov_y=60)
    hardware, dense = (draw(scene, camera, (48, 48), way, 1) for way in (False, True))
    assert (np.abs(hardware.depth - dense.depth) > 0.02).sum() <= 2


@pytest.mark.parametrize("samples", [1, 4])
@pytest.mark.parametrize("reversed_depth", [False, True], ids=["standard", "reversed"])
def test_the_hardwares_nearer_surface_hides_it(draw, reversed_depth, samples):
    scene = scene_of(ws.shapes.sphere(0.9, 64), ws.UnlitMaterial("red"), background="black")
    scene.add(sheet(1, 0.4), ws.UnlitMaterial("lime"))
    row = draw(scene, host_camera(reversed_depth), (32, 32), True, samples).linear[16, :, :3]
    assert row[[0, 5, 16]].tolist() == [[0, 0, 0], [1, 0, 0], [0, 1, 0]]


@pytest.mark.parametrize(("name", "value"), [("outline", "blue"), ("on_top", True)])
def test_an_overlay_that_it_draws_too_leaves_the_outputs_whole(draw, name, value):
    scene = scene_of(ws.shapes.sphere(0.45, 48), matte(), position=(-0.5, 0, 0))
    setattr(scene.add(ws.shapes.torus(0.3, 0.1), matte(), position=(0.5, 0, 0)), name, value)
    hardware, dense = (draw(scene, FRONT, (48, 48), way, 1) for way in (False, True))
    assert (dense.ids == 1).sum() > 300 and (hardware.ids != dense.ids).sum() <= 2
    assert (np.abs(hardware.depth - dense.depth) > 0.01).sum() <= 2
