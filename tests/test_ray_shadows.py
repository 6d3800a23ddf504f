"""Shadows by rays, against Mitsuba and closed forms. `pytest -rP` shows the errors."""

import numpy as np
import pytest
from helpers import FRONT, encode, matte, radiance, scene_of, sheet, texture
from reference.formulas import assert_close
from reference.mitsuba_scenes import converted, mitsuba_picture
from reference.rays import rotation
from stand_ins import STILL_LIFE_CAMERA, environment, generated_sky, still_life

import wgpu_shading as ws

DOWN = ws.OrthographicCamera((0, 0.01, 0), (0, 0, 0), up=(0, 0, -1), height=4)
SIZE = (200, 125)


def sky(**options):
    return ws.EnvironmentLight(np.ones((2, 4, 3)), shadow=True, **options)


def light_named(request, name):
    if name == "area":  # 4 wide, and from 2.5 to 3.2 above the casters
        return ws.AreaLight((-1, 4.5, 1), (0.2, -1, -0.2), 4, intensity=4, shadow=True)
    return (
        sky()
        if name == "uniform"
        else ws.EnvironmentLight(environment(request, name), rotation=40, shadow=True)
    )


@pytest.mark.parametrize(
    ("name", "glossy", "bounds"),
    [
        ("uniform", False, (0.014, 0.04)),
        ("area", False, (0.014, 0.055)),
        ("generated", False, (0.025, 0.085)),
        pytest.param("studio", False, (0.015, 0.21), marks=pytest.mark.slow),
        pytest.param("sunset", False, (0.018, 0.038), marks=pytest.mark.slow),
        pytest.param("warehouse", False, (0.022, 0.049), marks=pytest.mark.slow),
        pytest.param("area", True, (0.022, 0.07), marks=pytest.mark.slow),
        ("generated", True, (0.032, 0.105)),
    ],
)
def test_a_still_life_matches_mitsuba(smooth_renderer, request, name, glossy, bounds):
    scene = still_life(light := light_named(request, name), glossy)
    # The studio's shadows are thin and nearly black, so their error follows the size: this is the manual's.
    size = (400, 250) if name == "studio" else SIZE
    expected = mitsuba_picture(converted(scene, STILL_LIFE_CAMERA, size), 625 if name == "warehouse" else 144)
    errors = np.abs(radiance(smooth_renderer, scene, STILL_LIFE_CAMERA, size) - expected)
    light.shadow = None
    unshadowed = radiance(smooth_renderer, scene, STILL_LIFE_CAMERA, size)
    shadowed = expected.sum(axis=2) < 0.7 * unshadowed.sum(axis=2)
    found = errors.mean() / expected.mean(), errors[shadowed].mean() / expected[shadowed].mean()
    print(f"{100 * found[0]:.1f}%, and {100 * found[1]:.1f}% over the shadowed {100 * shadowed.mean():.0f}%")
    assert shadowed.mean() > 0.04 and found[0] < bounds[0] and found[1] < bounds[1]


def under_a_ball(light, floor=None, scale=1.0, offset=0.0):
    """From DOWN, a ball of radius r at height h hides (r/d)² · h/d of a uniform sky at the distance d."""
    placed = np.diag([scale, scale, scale, 1])
    scene = scene_of(
        ws.shapes.plane(8), floor or matte(), [light], transform=placed, position=np.full(3, offset)
    )
    scene.add(ws.shapes.sphere(0.9, 96), transform=placed, position=np.array([0, scale, 0]) + offset)
    x, z = np.meshgrid(*[(np.arange(96) + 0.5) / 24 - 2] * 2)
    return scene, 1 - 0.81 / (x**2 + z**2 + 1) ** 1.5


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-6, 0), (1e6, 0), (1, 1e7)])
def test_ambient_occlusion_is_right_and_smooth_at_any_scale_and_place(smooth_renderer, scale, offset):
    scene, expected = under_a_ball(ws.AmbientLight(shadow=True), scale=scale, offset=offset)
    eye = np.array([0, 0.01 * scale, 0]) + offset
    camera = ws.OrthographicCamera(eye, np.full(3, offset), up=(0, 0, -1), height=4 * scale)
    errors = radiance(smooth_renderer, scene, camera, (96, 96))[..., 0] - expected
    assert np.abs(errors).mean() < 0.004 and np.abs(errors).max() < 0.04
    assert np.abs(np.diff(errors)).mean() < 0.002  # grain


@pytest.mark.slow
def test_more_rays_come_closer_and_the_same_inputs_give_the_same_bytes(device, renderer):
    scene, expected = under_a_ball(sky())
    errors = []
    for scene.lights[0].shadow.rays in (1, 7, 256):
        picture = radiance(renderer, scene, DOWN, (96, 96))
        assert np.array_equal(picture, radiance(ws.Renderer(device, samples=1), scene, DOWN, (96, 96)))
        errors.append(np.abs(picture[..., 0] - expected).mean())
    assert errors[0] < 0.03 and errors[0] > errors[1] > errors[2] and errors[2] < 0.0015


@pytest.mark.slow
def test_encode_gives_what_render_does(smooth_renderer, device):
    scene = under_a_ball(sky())[0]
    encoded = encode(ws.Renderer(device), scene, DOWN, texture(device, (32, 32), "rgba16float", 4))
    assert_close(encoded[..., :3], radiance(smooth_renderer, scene, DOWN))


def test_only_the_lights_that_cast_are_dimmed(renderer):
    scene, expected = under_a_ball(ws.AmbientLight((0.5, 0, 0), shadow=True))
    scene.lights += [
        ws.AmbientLight((0, 1, 0)),
        ws.AmbientLight((0.5, 0, 0), shadow=True),
        sky(color=(0, 0, 1)),
    ]
    picture = radiance(renderer, scene, DOWN, (96, 96))
    assert np.abs(picture - np.dstack([expected, 1 + 0 * expected, expected])).mean() < 0.004


@pytest.mark.slow
@pytest.mark.parametrize(
    "light", [sky(), ws.StudioLight(shadow=True), ws.AreaLight((3, 1, 2), (-3, -1, -2), 2, shadow=True)]
)
@pytest.mark.parametrize("shading", ["phong", "flat", "gouraud"])
def test_a_coarse_convex_shape_does_not_shade_itself(smooth_renderer, light, shading):
    pictures, shadow = [], light.shadow
    scene = scene_of(
        ws.shapes.sphere(0.9, 12), matte(), [light], transform=rotation((1, 2, 3), 40), shading=shading
    )
    for light.shadow in (None, shadow):
        pictures.append(radiance(smooth_renderer, scene, FRONT, (96, 96)))
    assert np.abs(pictures[0] - pictures[1]).max() < 0.05


def test_an_environments_sun_casts_a_crisp_shadow(smooth_renderer):
    image = np.full((256, 512, 3), 0.05)
    image[64, 128] = 3e4  # 45° up, toward −X
    scene = scene_of(ws.shapes.plane(8), matte(), [ws.EnvironmentLight(image, shadow=True)])
    scene.add(ws.shapes.plane((2, 8)), position=(-1.5, 0.5, 0))
    row = radiance(smooth_renderer, scene, DOWN, (96, 96))[48, 38:58, 0]
    assert row[:8].max() < 0.07 * row[-1] and row[12:].min() > 0.95 * row[-1]


def test_a_mirror_is_dark_only_where_it_faces_a_caster(renderer):
    scene = scene_of(ws.shapes.plane(8), ws.PBRMaterial(1, metallic=1, roughness=0), [sky()])
    scene.add(ws.shapes.plane((4, 8)), position=(-2, 1, 0))
    row = radiance(renderer, scene, DOWN)[16, :, 0]
    assert row[:14].max() < 0.01 and row[18:].min() > 0.99


def test_thin_things_before_a_dark_floor_leave_no_halo(smooth_renderer):
    """The floor gets no light. A wire above it gets all, so its pixels add up to its area."""
    scene = scene_of(sheet(-2), matte(), [ws.AreaLight((0, 0, 4), (0, 0, -1), 0.1, shadow=True)])
    scene.add(sheet(-1, 9), matte(opacity=0.9999), receives_shadow=False).material.diffuse = 0
    scene.add(sheet(), matte(), transform=rotation((0, 0, 1), 10) @ np.diag([0.01, 0.9, 1, 1]))
    shadowed = radiance(smooth_renderer, scene, FRONT, (64, 64))
    scene.lights[0].shadow, scene.instances[0].visible = None, False
    assert_close(shadowed, radiance(smooth_renderer, scene, FRONT, (64, 64)), 0.01, 1e-6)


def test_transparent_layers_each_cast_and_receive(smooth_renderer):
    scene = ws.Scene("black")
    scene.lights.append(ws.DirectionalLight((0, 0, -1), shadow=ws.RayShadow()))
    for index, opacity in enumerate((1, 0.5, 0.25, 0.5)):
        scene.add(sheet(index, 2), matte(np.eye(3)[index % 3], opacity=opacity))
    # Light passes each sheet above on its way in, and again on its way out.
    expected = np.array([0.1875**2 + 0.5, 0.5 * 0.375**2, 0.25 * 0.5**2])
    assert_close(radiance(smooth_renderer, scene), expected)


def test_alpha_from_colours_and_back_materials_dims_rays(renderer):
    scene = scene_of(sheet(), matte(), [ws.DirectionalLight((0, 0, -1), shadow=ws.RayShadow())])
    fading = sheet(9, colors=[(1, 1, 1, 0), (1, 1, 1, 1), (1, 1, 1, 1), (1, 1, 1, 0)])
    screen = scene.add(fading, matte(opacity=0.5, back=matte(opacity=0.25)))
    ramp = (np.arange(32) + 0.5) / 32
    assert_close(radiance(renderer, scene)[7, :, 0], 1 - 0.5 * ramp)
    screen.transform = np.diag([1, 1, -1, 1])
    screen.position = (0, 0, 18)
    assert_close(radiance(renderer, scene)[7, :, 0], 1 - 0.25 * ramp)


def test_a_scene_that_asks_for_no_rays_runs_none():
    renderer, scene = ws.Renderer(), under_a_ball(ws.AmbientLight())[0]
    renderer.render(scene, size=(8, 8))
    assert set(renderer.stats.pass_ms) == {"opaque", "resolve"}
    scene.lights[0].shadow = True
    for traced in (True, False):  # the second frame keeps the first's
        renderer.render(scene, size=(8, 8))
        assert ("shadow rays" in renderer.stats.pass_ms) == traced


def test_only_rays_suit_a_light_from_all_around():
    assert isinstance(ws.AreaLight(shadow=True).shadow, ws.RayShadow)
    with pytest.raises(ws.ArgumentError, match=r"None, True or RayShadow\(\), not ShadowMap\(\)"):
        ws.EnvironmentLight(generated_sky(), shadow=ws.ShadowMap())
    with pytest.raises(ws.ArgumentError, match="rays must be"):
        ws.RayShadow(0)
