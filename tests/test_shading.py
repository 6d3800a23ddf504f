"""Pixels against the float64 formulas."""

import numpy as np
import pytest
from helpers import FRONT, matte, radiance, scene_of, sheet, triangles_of
from reference.formulas import assert_close, shade, srgb
from reference.pictures import opaque_picture
from reference.rays import camera_rays, rotation, unit

import wgpu_shading as ws

SIZE = (96, 72)
CAMERA = ws.PerspectiveCamera((0.5, 1, 4.5), (0, 0, 0))
MODES = ("flat", "gouraud", "phong")
TRANSFORMS = (
    np.eye(4),
    rotation((1, 2, 3), 40) @ np.diag([1.6, 0.6, 1.1, 1]),
    rotation((3, 1, 0), 70) @ np.diag([-1.3, 0.9, 0.6, 1]),
)


def each_light():
    own = {"ambient": (0.1, 0.05, 0.2), "specular": (0.3, 1, 0.6)}
    return [
        ws.AmbientLight(color=(0.1, 0.2, 0.3), intensity=0.7),
        ws.DirectionalLight((-1, -2, -2), color=(1, 0.8, 0.6), intensity=0.7, **own),
        ws.PointLight((-2, 1, 2.5), (0.5, 0.2, 0.1), 5.0, intensity=1.5, **own),
        ws.SpotLight((1, 1, 3), (-1, -1, -3), 14, 60, intensity=4, **own),
    ]


def assert_matches_formulas(renderer, scene, camera=CAMERA):
    expected, clear = opaque_picture(scene, camera, SIZE)
    assert clear.sum() > 500 and expected[clear].max() > 0.03
    assert_close(radiance(renderer, scene, camera, SIZE)[clear], expected[clear])


@pytest.mark.parametrize("shading", MODES)
@pytest.mark.parametrize("model", [ws.PhongMaterial, ws.BlinnPhongMaterial])
def test_phong_models_under_every_light_and_transform(renderer, model, shading):
    material = model(
        (0.7, 0.4, 0.2), (0.5, 0.6, 0.4), 20, (0.3, 0.2, 0.5), emissive=(0.02, 0, 0.01), double_sided=False
    )
    scene = scene_of(triangles_of(ws.shapes.sphere(segments=16)), material, each_light(), shading=shading)
    for transform in TRANSFORMS:
        scene.instances[0].transform = transform
        assert_matches_formulas(renderer, scene)
    for lit in range(4):
        for index, (light, original) in enumerate(zip(scene.lights, each_light(), strict=True)):
            light.intensity = original.intensity if index == lit else 1e-9
        assert_matches_formulas(renderer, scene)


@pytest.mark.slow
@pytest.mark.parametrize("shading", MODES)
def test_every_brdf_in_every_mode_in_one_scene(renderer, shading):
    materials = [
        ws.CookTorranceMaterial((0.2, 0.3, 0.1), 0.9, 0.4, ior=(0.2 + 3j, 0.9 + 2.4j, 1.1 + 2.2j)),
        ws.WardMaterial((0.2, 0.1, 0.4), 0.3, 0.3 if shading == "flat" else (0.2, 0.45)),
        ws.LafortuneMaterial(0.3, [(-1, -1, 0.9, 8), (0.6, 0.6, (0.5, 0.7, 0.9), 3)]),
        ws.PBRMaterial((0.8, 0.5, 0.2), 0.6, 0.55),
    ]
    scene = ws.Scene()
    scene.lights += each_light()
    for material, position in zip(
        materials, [(-0.8, 0.7, 0), (0.8, 0.7, 0), (-0.8, -0.7, 0), (0.8, -0.7, 0)], strict=True
    ):
        scene.add(triangles_of(ws.shapes.sphere(0.68, 16)), material, position=position, shading=shading)
    assert_matches_formulas(renderer, scene)


def test_modes_colours_and_back_materials_mix_in_one_scene(renderer):
    random, scene = np.random.default_rng(1), ws.Scene()
    scene.lights += each_light()
    ball = ws.shapes.sphere(0.6, 12)
    for index, shading in enumerate(MODES):
        colors = {
            "colors": random.uniform(0.4, 1, ball.positions.shape),
            "face_colors": random.uniform(0.4, 1, ball.faces.shape),
        }
        scene.add(
            triangles_of(ball, **colors),
            ws.BlinnPhongMaterial(0.9, 0.3, 10),
            position=(1.3 * index - 1.3, 0.6, 0),
            shading=shading,
        )
        turned = rotation((0, 1, 0), 180)
        scene.add(
            sheet(half=0.5),
            matte(0.9, back=matte((0.1, 0.8, 0.3))),
            transform=turned,
            position=(1.3 * index - 1.3, -0.7, 0),
            shading=shading,
        )
    assert_matches_formulas(renderer, scene)


def test_gouraud_is_the_same_at_vertices_and_with_a_texture(renderer):
    ball = ws.shapes.sphere(segments=12)
    mesh = triangles_of(ball, colors=np.random.default_rng(2).uniform(0.2, 1, ball.positions.shape))
    material = ws.PhongMaterial(0.8, 0.5, 12, diffuse_texture=np.ones((2, 2)))
    assert_matches_formulas(renderer, scene_of(mesh, material, each_light(), shading="gouraud"))


def test_only_phong_shading_finds_a_spot_between_vertices(renderer):
    scene = scene_of(sheet(), matte(), [ws.SpotLight((0.5, 0.5, 1), (0, 0, -1), 10)])
    peaks = {}
    for scene.instances[0].shading in MODES:
        peaks[scene.instances[0].shading] = radiance(renderer, scene).max()
    assert peaks["flat"] == peaks["gouraud"] == 0 and peaks["phong"] > 0.98


def test_a_concave_polygon_is_one_face_lit_at_its_centroid(renderer):
    outline = [(1, 0, 0), (0, 0, 0), (0, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0)]
    light = ws.PointLight((0.3, 0.2, 0.5), intensity=0.5)
    frame = renderer.render(
        scene_of(ws.Mesh.from_polygons(outline, [range(6)]), matte(), [light], shading="flat"),
        FRONT,
        size=(32, 32),
        outputs=["linear"],
    )
    expected = shade(
        matte(), [light], np.array([[-1 / 6, -1 / 6, 0]]), np.array([[0, 0, 1.0]]), FRONT.position
    )
    assert not frame.color[:16, 16:].any() and (frame.color[..., 3] == 255).sum() == 3 * 256
    assert_close(frame.linear[frame.color[..., 3] > 0, :3], expected)


def test_single_sided_faces_vanish_from_behind(renderer):
    scene = scene_of(sheet(), ws.UnlitMaterial(double_sided=False))
    assert renderer.render(scene, FRONT, size=(4, 4)).color[..., 3].all()
    assert not renderer.render(scene, ws.OrthographicCamera((0, 0, -5), (0, 0, 0)), size=(4, 4)).color.any()


@pytest.mark.parametrize("mode", ["linear", "exp", "exp2"])
def test_fog(renderer, mode):
    scene = scene_of(triangles_of(ws.shapes.sphere(1.5, 16)), ws.UnlitMaterial((1, 0.2, 0)))
    scene.fog = ws.Fog((0.1, 0.3, 0.9), mode, start=3.2, end=4, density=0.25)
    assert_matches_formulas(renderer, scene)


@pytest.mark.parametrize("count", [6, 70, 1500])
@pytest.mark.slow
def test_any_number_of_lights(renderer, count):
    random = np.random.default_rng(count)
    lights = [ws.DirectionalLight((1, -1, -1), intensity=0.1)]
    for index in range(count):
        options = {
            "range": random.uniform(0.6, 1.5) if index % 5 else None,
            "color": random.random(3),
            "intensity": 2 / count,
        }
        position = random.uniform((-2, -2, 0.3), (2, 2, 0.8))
        lights.append(
            ws.PointLight(position, **options)
            if index % 3
            else ws.SpotLight(position, (0, 0.2, -1), 90, 2, **options)
        )
    assert_matches_formulas(renderer, scene_of(sheet(half=1.5), ws.BlinnPhongMaterial(0.8, 0.4, 8), lights))


def test_lights_follow_an_instance_and_the_camera(renderer):
    scene = scene_of(sheet(), matte())
    carrier = scene.add(ws.shapes.box(0.01), position=(9, 9, 0))
    scene.lights = [
        ws.SpotLight((0, 1, 0), (0, -1, 0), 80, attached_to=carrier),
        ws.DirectionalLight((0, 0, -1), intensity=0.3, attached_to="camera"),
    ]
    radiance(renderer, scene)
    carrier.transform = rotation((1, 0, 0), 90)
    carrier.position = (0.4, 0, -0.2)
    camera = ws.OrthographicCamera((3, 0, 4), (0, 0, 0), height=1)
    origins, directions = camera_rays(camera, (32, 32))
    points = origins - directions * origins[:, 2:] / directions[:, 2:]
    fixed = [ws.SpotLight((0.4, 0, 0.8), (0, 0, -1), 80), ws.DirectionalLight((-3, 0, -4), intensity=0.3)]
    assert_close(
        radiance(renderer, scene, camera).reshape(-1, 3),
        shade(matte(), fixed, points, unit(points * 0 + (0, 0, 1)), camera.position),
    )


@pytest.mark.parametrize("samples", [1, 4])
def test_every_srgb_level_reads_back_exactly(device, samples):
    levels = np.stack([np.arange(256), np.arange(256)[::-1], np.full(256, 200)], axis=1).astype(np.uint8)
    scene = ws.Scene("#00c800")
    for index, level in enumerate(levels):
        scene.add(sheet(half=0.5), ws.UnlitMaterial(level), position=(index - 128, 0, 0))
    row = ws.render(
        scene,
        ws.OrthographicCamera((0, 0, 1), (0, 0, 0), height=1),
        size=(257, 1),
        device=device,
        samples=samples,
    ).color[0]
    assert np.array_equal(row[:256, :3], levels) and tuple(row[256]) == (0, 200, 0, 255)


def test_edges_are_smooth_and_have_no_dark_fringe(smooth_renderer):
    color = smooth_renderer.render(
        scene_of(ws.shapes.sphere(0.8), ws.UnlitMaterial("#ffd040")), FRONT, size=(64, 64)
    ).color
    assert set(np.unique(color[..., 3])) == {0, 64, 128, 191, 255}
    assert (color[color[..., 3] > 0, :3] == (255, 208, 64)).all()
    assert color[..., 3].sum() / 255 == pytest.approx(np.pi * (0.8 * 32) ** 2, rel=0.005)


def neutral(color):
    color = color - (min(color) - 6.25 * min(color) ** 2 if min(color) < 0.08 else 0.04)
    if (peak := max(color)) < 0.76:
        return color
    new_peak = 1 - 0.24**2 / (peak + 0.24 - 0.76)
    g = 1 - 1 / (0.15 * (peak - new_peak) + 1)
    return color * new_peak / peak * (1 - g) + new_peak * g


def aces(color):
    v = np.array([[0.59719, 0.35458, 0.04823], [0.076, 0.90834, 0.01566], [0.0284, 0.13383, 0.83777]]) @ color
    v = (v * (v + 0.0245786) - 0.000090537) / (v * (0.983729 * v + 0.432951) + 0.238081)
    return (
        np.array(
            [[1.60475, -0.53108, -0.07367], [-0.10208, 1.10813, -0.00605], [-0.00327, -0.07276, 1.07602]]
        )
        @ v
    )


@pytest.mark.parametrize(("name", "curve"), [(None, np.asarray), ("neutral", neutral), ("aces", aces)])
def test_exposure_and_tone_mapping(device, name, curve):
    renderer = ws.Renderer(device, samples=1, tone_mapping=name, exposure=2)
    for color in np.array([(0.01, 0.02, 0.1), (0.2, 0.3, 0.1), (3.0, 1.0, 0.25)]):
        scene = scene_of(sheet(half=0.5), ws.UnlitMaterial(color), background="#202428")
        for outputs in (["color"], ["linear"]):
            frame = renderer.render(scene, FRONT, size=(8, 8), outputs=outputs)
            assert np.abs(frame.color[4, 4, :3] - srgb(curve(2 * color))).max() < 0.7
            assert tuple(frame.color[0, 0]) == (32, 36, 40, 255)
        assert_close(frame.linear[4, 4, :3], color)


def test_fog_meets_a_background_of_its_colour_under_tone_mapping(device):
    scene = scene_of(sheet(half=0.5), ws.UnlitMaterial(), background=(0.03, 0.05, 0.9))
    scene.fog = ws.Fog((0.03, 0.05, 0.9), end=1)
    color = ws.render(scene, FRONT, size=(8, 8), device=device, samples=1, tone_mapping="neutral").color
    assert np.ptp(color.reshape(-1, 4), axis=0).max() <= 1


@pytest.mark.parametrize("shading", ["phong", "gouraud"])
def test_an_anti_aliased_pixel_is_no_brighter_than_what_it_covers(renderer, smooth_renderer, shading):
    light = ws.DirectionalLight((0, -1, 0))
    scene = scene_of(ws.shapes.torus(), matte(double_sided=False), [light], "black", shading=shading)
    for x in np.linspace(0, 1, 8):
        camera = ws.PerspectiveCamera((x, 3, 5), (0, 0, 0))
        brightest = radiance(renderer, scene, camera, (640, 640)).reshape(80, 8, 80, 8, 3).max(axis=(1, 3))
        assert (radiance(smooth_renderer, scene, camera, (80, 80)) - brightest).max() < 0.02
