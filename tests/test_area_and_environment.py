"""Area and environment lights, against Mitsuba and integrals of the BRDF. `pytest -rP` shows the errors."""

import numpy as np
import pytest
from helpers import FRONT, matte, radiance, scene_of, sheet
from reference import formulas
from reference.formulas import assert_close
from reference.mitsuba_scenes import error_against_mitsuba
from reference.rays import camera_rays, dot, unit
from stand_ins import environment

import wgpu_shading as ws

ROUGHNESSES = (0.3, 0.5, 0.7)


def assert_errors_below(renderer, light, matte_bound, metal_bound):
    errors = {r: error_against_mitsuba(renderer, r, light) for r in (None, *ROUGHNESSES)}
    print({r: f"{100 * error:.1f}%" for r, error in errors.items()})
    assert errors.pop(None) < matte_bound and max(errors.values()) < metal_bound


def test_a_point_light_matches_mitsuba(renderer):
    assert_errors_below(renderer, ws.PointLight((2, 3, 4), intensity=20), 0.002, 0.006)


def test_an_area_light_matches_mitsuba(renderer):
    assert_errors_below(
        renderer, ws.AreaLight((2, 2, 2.5), (-2, -2, -2.5), (2.5, 1.5), intensity=4), 0.002, 0.06
    )


@pytest.mark.parametrize(
    ("name", "rotation", "bounds"),
    [
        ("generated", 0, (0.009, 0.045)),
        pytest.param("studio", 0, (0.012, 0.055), marks=pytest.mark.slow),
        pytest.param("sunset", 0, (0.007, 0.068), marks=pytest.mark.slow),
        pytest.param("warehouse", 70, (0.017, 0.09), marks=pytest.mark.slow),
    ],
)
def test_environments_match_mitsuba(renderer, request, name, rotation, bounds):
    assert_errors_below(renderer, ws.EnvironmentLight(environment(request, name), rotation=rotation), *bounds)


def test_area_diffuse_is_exact_also_where_the_horizon_cuts_the_light(renderer):
    light = ws.AreaLight((-1.2, 0, 0.2), (1, 0, 0), (1.0, 0.7), color=(1, 2, 3))
    points = camera_rays(FRONT, (8, 8))[0] * (1, 1, 0)
    z, y = np.meshgrid(*[(np.arange(300) + 0.5) / 300 - 0.5] * 2)
    offsets = (light.position + np.stack([0 * y, 0.7 * y, z], axis=-1).reshape(-1, 3)) - points[:, None]
    form = (
        (np.maximum(offsets[..., 2], 0) * -offsets[..., 0] / dot(offsets, offsets) ** 2).mean(axis=1)
        * 0.7
        / np.pi
    )
    scene = scene_of(sheet(), matte(), [light])
    assert_close(
        radiance(renderer, scene, size=(8, 8)).reshape(-1, 3), form[:, None] * (1, 2, 3), absolute=1e-4
    )
    light.direction = (-1, 0, 0)
    assert not radiance(renderer, scene).any()


def test_a_highlight_takes_the_lights_shape(renderer):
    scene = scene_of(sheet(), ws.PBRMaterial(1.0, 1, 0.05), [ws.AreaLight((0, 0, 1), (0, 0, -1), (1.5, 0.5))])
    expected = np.zeros((32, 32), bool)
    expected[12:20, 4:28] = True
    assert np.array_equal(radiance(renderer, scene)[..., 0] > 0.5, expected)


STAND_INS = {
    "phong": ws.PhongMaterial(0.2, 1, 10),
    "blinn-phong": ws.BlinnPhongMaterial(0.2, 1, 60),
    "cook-torrance": ws.CookTorranceMaterial.preset("copper", roughness=0.35),
    "ward": ws.WardMaterial(0.1, 0.8, (0.2, 0.3)),
    "lafortune": ws.LafortuneMaterial(0.1, [(-1.03, -1.03, 1.03, 20)]),
    "pbr": ws.PBRMaterial((0.8, 0.5, 0.2), 0.3, 0.5),
    "specular-glossiness": ws.SpecularGlossinessMaterial(0.5, 0.3, 0.6),
}


def test_every_model_reflects_about_its_albedo_in_a_uniform_environment(renderer):
    z, azimuth = np.meshgrid((np.arange(400) + 0.5) / 400, (np.arange(200) + 0.5) * np.pi / 100)
    l = np.stack(
        [np.sqrt(1 - z) * np.cos(azimuth), np.sqrt(1 - z) * np.sin(azimuth), np.sqrt(z)], axis=-1
    ).reshape(-1, 3)
    scene = scene_of(sheet(), matte(), [ws.EnvironmentLight(np.ones((1, 1)))])
    assert_close(radiance(renderer, scene), 1)
    for name, scene.instances[0].material in STAND_INS.items():
        for v in unit([(0, 0, 1), (1, 0, 1)]):
            expected = np.pi * sum(formulas.brdf(STAND_INS[name], l, v + 0 * l)).mean(axis=0)
            found = radiance(renderer, scene, ws.OrthographicCamera(5 * v, (0, 0, 0)), (1, 1))[0, 0]
            print(name, f"{100 * np.abs(found / expected - 1).max():.0f}%")
            assert_close(found, expected, relative=0.1)


@pytest.mark.slow
@pytest.mark.parametrize("shading", ["flat", "gouraud"])
def test_area_and_environment_lights_follow_the_shading_mode(renderer, shading):
    lights = [
        ws.AreaLight((0.5, 0, 1), (0, 0, -1), 1),
        ws.EnvironmentLight(np.full((1, 1), 0.1)),
        ws.EnvironmentLight(np.ones((1, 1)), intensity=0.2),
    ]
    quad = ws.Mesh.from_polygons(sheet().positions, [range(4)])
    per_pixel = scene_of(sheet(half=2), matte(), lights[:1])
    sites = [(0, 0)] if shading == "flat" else [(-1, -1), (1, 1)]  # the centre lies on the diagonal
    at_sites = [
        radiance(renderer, per_pixel, ws.OrthographicCamera((x, y, 5), (x, y, 0)), (1, 1)) for x, y in sites
    ]
    assert_close(
        radiance(renderer, scene_of(quad, matte(), lights, shading=shading), size=(1, 1)),
        np.mean(at_sites) + 0.3,
    )


def test_the_background_and_a_mirror_show_the_turned_environment(renderer):
    image = np.zeros((32, 64, 3), np.float32)
    image[:, 24:40], image[:, 40:56], image[:, :8], image[:, 56:] = (
        (2, 0, 0),
        (0, 1e6, 0),
        (0, 0, 3),
        (0, 0, 3),
    )  # −Z, +X, +Z
    light = ws.EnvironmentLight(image, background=True)
    scene, camera = (
        scene_of(sheet(half=0.3), ws.PBRMaterial(1.0, 1, 0), [light]),
        ws.PerspectiveCamera((0, 0, 5), (0, 0, 0)),
    )
    picture = radiance(renderer, scene, camera, (9, 9))
    assert_close(picture[[0, 4], 4], np.array([(2, 0, 0), (0, 0, 3)]))
    light.rotation, light.intensity = 90, 1e-6
    assert_close(radiance(renderer, scene, camera, (9, 9))[0, 4], np.array([0, 1, 0]))


def test_the_default_rig_makes_metal_look_like_metal(renderer):
    for gold in (ws.CookTorranceMaterial.preset("gold"), ws.PBRMaterial((1, 0.71, 0.29), 1, 0.1)):
        color = renderer.render(scene_of(ws.shapes.sphere(), gold), size=(64, 64)).color
        red, _, blue = color[color[..., 3] > 0, :3].T
        assert np.percentile(red, 5) > 60 and red.max() == 255 and np.median(red) > 1.4 * np.median(blue)


def test_image_formats_give_the_same_radiance(tmp_path):
    import cv2
    import OpenEXR
    from PIL import Image

    image = np.random.default_rng(0).uniform(0.4, 1, (8, 16, 3)).astype(np.float32)
    image[:, 4:12] = 0.5  # a run, for the run-length coding
    cv2.imwrite(str(tmp_path / "a.hdr"), 100 * image[..., ::-1])
    OpenEXR.File({}, {"RGB": image}).write(str(tmp_path / "a.exr"))
    Image.fromarray(formulas.srgb(image).round().astype(np.uint8)).save(tmp_path / "a.png")
    assert_close(ws.EnvironmentLight(tmp_path / "a.hdr").image[..., :3], 100 * image, relative=0.02)
    assert np.array_equal(ws.EnvironmentLight(tmp_path / "a.exr").image[..., :3], image)
    assert_close(
        formulas.linear(ws.EnvironmentLight(tmp_path / "a.png").image[..., :3]), image, relative=0.01
    )
    for path in tmp_path.iterdir():
        path.write_bytes(path.read_bytes()[: path.stat().st_size * 3 // 4])
        with pytest.raises(ws.ShadingError, match=f"{path.name}: unreadable image"):
            ws.EnvironmentLight(path)
