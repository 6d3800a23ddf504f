"""Transparency against a ray caster that sorts every hit."""

import time

import numpy as np
import pytest
from helpers import FRONT, ROOT, encode, matte, python, radiance, read, scene_of, sheet, texture, triangles_of
from hypothesis import given
from hypothesis import strategies as st
from reference.formulas import assert_close, srgb
from reference.pictures import SAMPLES, layered_picture
from reference.rays import rotation

import wgpu_shading as ws

SIZE = (80, 60)
CAMERA = ws.PerspectiveCamera((1, 2, 4.5), (0, 0, 0))


def lit(background="#406080"):
    scene = ws.Scene(background)
    scene.lights += [ws.AmbientLight(0.2), ws.DirectionalLight((-1, -2, -2), intensity=0.7)]
    return scene


def spheres():
    scene, random, ball = lit(), np.random.default_rng(3), triangles_of(ws.shapes.sphere(0.8, 10))
    for _ in range(12):
        scene.add(
            ball,
            ws.BlinnPhongMaterial(random.random(3), opacity=random.uniform(0.2, 0.7)),
            position=random.uniform(-0.7, 0.7, 3),
        )
    return scene


def cyclic_sheets():
    scene = lit(None)
    for index, color in enumerate(np.eye(3)):
        transform = rotation((0, 0, 1), 120 * index) @ rotation((0, 1, 0), 15) @ np.diag([1.6, 0.35, 1, 1])
        scene.add(sheet(), matte(color, opacity=0.6), transform=transform, position=transform[:3, 1] * 1.6)
    return scene


def cube_in_a_box():
    scene, box = lit("white"), ws.shapes.box(2)
    scene.add(
        ws.Mesh(box.positions, box.faces[box.face_normals[:, 1] < 0.5]), matte((0.1, 0.3, 0.9), opacity=0.2)
    )
    scene.add(ws.shapes.box(), matte((0.9, 0.1, 0.1), opacity=0.5))
    return scene


def everything_at_once():
    scene, ball = lit((0.2, 0.4, 0.1, 0.5)), ws.shapes.sphere(0.9, 10)
    scene.fog = ws.Fog(0.4, "exp", density=0.1)
    alphas = np.column_stack([np.ones((len(ball.positions), 3)), ball.positions[:, 1] / 2 + 0.5])
    scene.add(triangles_of(ball, colors=alphas), matte((1, 1, 0)), position=(-0.7, 0, 0), shading="gouraud")
    scene.add(
        triangles_of(ball),
        ws.PBRMaterial((1, 0, 1), 0.3, 0.7, opacity=0.5, back=ws.UnlitMaterial("teal", opacity=0.8)),
        shading="flat",
    )
    scene.add(
        triangles_of(ball),
        ws.WardMaterial(roughness=0.4, opacity=0.4, double_sided=False),
        position=(0.8, 0, 0.3),
    )
    scene.add(ws.shapes.box((3, 0.3, 0.6)), matte())
    return scene


def as_bytes(premultiplied):
    alpha = premultiplied[..., 3:]
    return np.dstack([srgb(premultiplied[..., :3] / np.maximum(alpha, 1e-9)), 255 * alpha])


@pytest.mark.parametrize("make", [spheres, cyclic_sheets, cube_in_a_box, everything_at_once])
def test_within_one_level_of_the_ray_caster(renderer, make):
    scene = make()
    expected, layers, clear = layered_picture(scene, CAMERA, SIZE)
    frame = renderer.render(scene, CAMERA, size=SIZE, outputs=["layers"])
    assert clear.mean() > 0.9 and (layers > 1).sum() > 50
    assert np.abs(frame.color - as_bytes(expected))[clear].max() <= 1
    if make is not everything_at_once:
        assert np.array_equal(frame.layers[clear], layers[clear])


def test_multisampling_matches_four_rays_per_pixel(smooth_renderer):
    scene = ws.Scene()
    scene.add(ws.shapes.sphere(1.1, 12), ws.UnlitMaterial((1, 0.5, 0), opacity=0.4))
    scene.add(ws.shapes.box((3, 0.8, 0.8)), ws.UnlitMaterial((0, 0.2, 1)), transform=rotation((0, 0, 1), 20))
    expected = as_bytes(
        np.mean([layered_picture(scene, CAMERA, SIZE, offset)[0] for offset in SAMPLES], axis=0)
    )
    wrong = np.abs(smooth_renderer.render(scene, CAMERA, size=SIZE).color - expected).max(axis=2) > 1
    assert (
        wrong.sum() <= 4
    )  # samples within the rasteriser's 1/256 pixel of an edge; a seam would be hundreds


@given(st.randoms(use_true_random=False), st.sampled_from([1, 4]))
def test_any_order_of_objects_and_triangles_gives_the_same_bytes(renderer, smooth_renderer, random, samples):
    original, shuffled = spheres(), lit()
    for instance in random.sample(original.instances, 12):
        mesh = instance.mesh
        faces = np.random.default_rng(random.randrange(1000)).permutation(mesh.faces)
        shuffled.add(
            ws.Mesh(mesh.positions, faces, normals=mesh.normals),
            instance.material,
            transform=instance.transform,
        )
    pictures = (
        (renderer if samples == 1 else smooth_renderer).render(s, CAMERA, size=SIZE).color
        for s in (original, shuffled)
    )
    assert np.array_equal(*pictures)


@pytest.mark.parametrize("count", [2, 12])
def test_coplanar_sheets_never_flicker(renderer, smooth_renderer, count):
    scene, random = ws.Scene("black"), np.random.default_rng(0)
    for index in range(count):
        mesh = ws.shapes.plane(30 + index, 1 + index)
        scene.add(
            mesh, ws.UnlitMaterial(random.random(3), opacity=0.5), transform=rotation((0, 1, 0), 17 * index)
        )
    cameras = [ws.PerspectiveCamera((np.sin(turn), 2, np.cos(turn)), (0, 0, 0)) for turn in range(4)]
    pictures = np.array(
        [r.render(scene, camera, size=SIZE).color for camera in cameras for r in (renderer, smooth_renderer)]
    )
    assert np.ptp(pictures.reshape(-1, 4), axis=0).max() <= 1


def test_a_sheet_that_lies_on_an_opaque_surface_shows(renderer, smooth_renderer):
    scene = scene_of(ws.shapes.plane(30), ws.UnlitMaterial((1, 0, 0)))
    scene.add(
        ws.shapes.plane(25, 3), ws.UnlitMaterial((0, 1, 0), opacity=0.5), transform=rotation((0, 1, 0), 17)
    )
    for each in (renderer, smooth_renderer):
        assert_close(
            radiance(each, scene, ws.PerspectiveCamera((1, 2, 1), (0, 0, 0)), SIZE), np.array([0.5, 0.5, 0])
        )


def stack(count, opacity, half=2.0):
    """Sheets in a shuffled order, and the colour that they give over black."""
    scene, random, mesh, expected = (
        ws.Scene("black"),
        np.random.default_rng(count),
        sheet(half=half),
        np.zeros(3),
    )
    colors = random.random((count, 3))
    for index in random.permutation(count):
        scene.add(mesh, ws.UnlitMaterial(colors[index], opacity=opacity), position=(0, 0, index / count))
    for color in colors:
        expected = opacity * color + (1 - opacity) * expected
    return scene, expected


@pytest.mark.parametrize("count", [7, 8, 9, 17, 128, 129, 1000, 4096])
def test_no_fixed_layer_count(renderer, count):
    scene, expected = stack(count, min(0.5, 8 / count))
    assert_close(radiance(renderer, scene, size=(5, 4)), expected, relative=0.002, absolute=0)


def test_a_thousand_layers_with_multisampling(smooth_renderer):
    scene, expected = stack(1000, 0.01)
    assert_close(radiance(smooth_renderer, scene, size=(4, 4)), expected, relative=0.002, absolute=0)


def test_past_the_depth_limit_is_an_error(renderer):
    with pytest.raises(ws.ShadingError, match="more than 4,096 transparent layers"):
        renderer.render(stack(4097, 0.1, half=0.3)[0], FRONT, size=(5, 5))


@pytest.mark.slow
def test_deep_and_large_stacks_are_exact_in_under_a_gibibyte():
    code = """
import resource, numpy as np, wgpu_shading as ws
from test_transparency import FRONT, srgb, stack
for count, size in ((300, (256, 256)), (40, (1920, 1080))):
    scene, expected = stack(count, 4 / count)
    picture = ws.render(scene, FRONT, size=size, samples=1).color[..., :3]
    print(np.abs(picture - srgb(expected).astype("f")).max())
print([int(line.split()[1]) / 2**20 for line in open("/proc/self/status") if "VmHWM" in line][0])
"""
    result = python("-c", code, cwd=ROOT / "tests")
    print(result.stdout, result.stderr)
    deep, large, gibibytes = map(float, result.stdout.split())
    assert deep <= 1 and large <= 1 and gibibytes < 1


def test_a_small_budget_draws_tiles_with_the_same_result(device, smooth_renderer):
    small = ws.Renderer(device, transparency_memory=1 << 20)
    pictures = [r.render(spheres(), CAMERA, size=(320, 240)).color for r in (small, smooth_renderer)]
    assert (
        small.stats.tiles > 2 and small.stats.overflow == 0 and small.stats.fragment_capacity * 16 <= 1 << 20
    )
    assert np.array_equal(*pictures)


@pytest.mark.parametrize("budget", [1 << 20, 1 << 27])
def test_encode_blends_an_overflow_reports_it_and_mends_it(device, budget):
    renderer, target = (
        ws.Renderer(device, samples=1, transparency_memory=budget),
        texture(device, (512, 32), "rgba16float"),
    )
    scene, expected = stack(40, 0.05, half=20)
    scene.background = None
    first = encode(renderer, scene, FRONT, target)
    assert renderer.stats.overflow == 40 * 512 * 32 - renderer.stats.fragment_capacity > 0
    assert_close(first[..., 3], 1 - 0.95**40, relative=0.01)
    for _ in range(4):
        time.sleep(0.05)  # wgpu delivers mappings on a thread of its own
        picture = encode(renderer, scene, FRONT, target)
    assert renderer.stats.overflow == 0
    assert_close(picture[..., :3] * picture[..., 3:], expected)


def test_counts_are_not_mapped_while_their_commands_wait_for_a_submit(device):
    renderer, (scene, expected) = ws.Renderer(device, samples=1), stack(3, 0.5)
    targets, finished = [texture(device, (8, 8), "rgba16float") for _ in range(4)], []
    for target in targets:
        encoder = device.create_command_encoder()
        renderer.encode(encoder, scene, FRONT, target)
        finished.append(encoder.finish())
    device.queue.submit(finished)
    for target in targets:
        assert_close(read(device, target)[..., :3], expected)


def test_hidden_fragments_are_not_stored(renderer):
    scene, _ = stack(10, 0.5)
    scene.add(sheet(0.75, 2), ws.UnlitMaterial())
    renderer.render(scene, FRONT, size=(10, 10))
    assert renderer.stats.fragments == 200


def test_colours_keep_half_float_precision(renderer):
    scene = scene_of(sheet(), ws.UnlitMaterial((1000.0, 0.0007, 0.3), opacity=0.003), background="black")
    assert_close(radiance(renderer, scene), 0.003 * np.array([1000, 0.0007, 0.3]), relative=0.002, absolute=0)


def test_a_scene_without_transparency_pays_nothing():
    with ws.Renderer(samples=1) as renderer:
        scene = scene_of(ws.shapes.box(), ws.UnlitMaterial(alpha_mode="blend"))
        renderer.render(scene, size=(8, 8))
        assert list(renderer.stats.pass_ms) == ["opaque"] and renderer.stats.fragment_capacity == 0
        scene.instances[0].material.opacity = 0.5
        renderer.render(scene, size=(8, 8))
        assert min(renderer.stats.pass_ms[name] for name in ("append", "resolve")) > 0
        assert renderer.stats.pass_ms["link"] == 0  # which programs for earlier releases read


def test_blended_texels_of_alpha_one_match_the_opaque_render(renderer):
    image = np.full((8, 8, 4), 255, np.uint8)
    image[4, 4, 3] = 0  # never sampled, but it sends the surface through the lists
    scene, ball = spheres(), ws.shapes.sphere(0.8, 10)
    for instance in scene.instances:
        instance.mesh, instance.material.opacity = (
            ws.Mesh(ball.positions, ball.faces, normals=ball.normals, uvs=0 * ball.uvs),
            1,
        )
    opaque = renderer.render(scene, CAMERA, size=SIZE).color.astype(int)
    picture = ws.Texture(image)
    for instance in scene.instances:
        instance.material.diffuse_texture = picture
    assert (
        np.abs(renderer.render(scene, CAMERA, size=SIZE).color - opaque).max() <= 1
        and renderer.stats.fragments > 0
    )


def test_leaves_show_the_leaves_behind_them(renderer):
    scene = ws.Scene()
    for z, color, alphas in ((1, (1, 0, 0), (1, 0, 0.5, 0)), (0, (0, 1, 0), (1, 1, 1, 0))):
        leaf = ws.Texture([[(*color, float(alpha)) for alpha in alphas]], filter="nearest")
        scene.add(sheet(z), ws.UnlitMaterial(1.0, color_texture=leaf))
    frame = renderer.render(scene, FRONT, size=(4, 4), outputs=["linear", "ids"])
    assert_close(frame.linear[0], np.array([(1, 0, 0, 1), (0, 1, 0, 1), (0.5, 0.5, 0, 1), (0, 0, 0, 0)]))
    assert frame.ids[0].tolist() == [1, 2, 1, 0]


def test_the_lit_inside_does_not_sparkle_through_a_dark_rim(smooth_renderer):
    ball = ws.PhongMaterial(0.8, 0, opacity=0.99)
    scene = scene_of(ws.shapes.sphere(), ball, [ws.DirectionalLight((-1, -1, 0))], "black")
    camera = ws.PerspectiveCamera((0, 0, 4), (0, 0, 0))
    dark = smooth_renderer.render(scene, camera, size=(200, 200), outputs=("linear",)).linear[110:, :90, 0]
    assert (dark > 0.03).sum() <= 2


def test_a_vast_floor_does_not_blur_the_order_in_a_parallel_view(renderer):
    for front, back in (((1.0, 0, 0), (0, 0, 1.0)), ((0, 0, 1.0), (1.0, 0, 0))):
        scene = scene_of(ws.shapes.plane(1e4), ws.UnlitMaterial(0), background="black", position=(0, -2, 0))
        for z, color in ((0, front), (-0.001, back)):
            scene.add(sheet(z), ws.UnlitMaterial(color, opacity=0.8))
        assert_close(radiance(renderer, scene), 0.8 * np.array(front) + 0.16 * np.array(back))


@pytest.mark.parametrize("height", [0.15, 0.5, 2])
@pytest.mark.parametrize("floor_opacity", [1, 0.5], ids=["decal", "two sheets"])
def test_coplanar_surfaces_keep_their_order_at_a_slant(renderer, smooth_renderer, height, floor_opacity):
    """`make portability` runs this with vertices snapped as on a GPU, which tilts each triangle."""
    scene = scene_of(ws.shapes.plane(30, 23), ws.UnlitMaterial((1, 0, 0), opacity=floor_opacity), (), "black")
    sheet_on_it = ws.UnlitMaterial((0, 1, 0), opacity=0.5)
    scene.add(ws.shapes.plane(20, 17), sheet_on_it, transform=rotation((0, 1, 0), 17))
    camera = ws.PerspectiveCamera((0.3, height, 2), (0, 0, 1.7 - height), fov_y=24)
    for each in (renderer, smooth_renderer):
        colors = radiance(each, scene, camera, (320, 240)).reshape(-1, 3)
        assert colors[:, :2].min() > 0.2 and np.ptp(colors, axis=0).max() < 0.01
