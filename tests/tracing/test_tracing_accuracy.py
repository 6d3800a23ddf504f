"""Traced pictures against Mitsuba's path tracer, and against what physics says."""

import numpy as np
import pytest
from helpers import FRONT, matte, radiance, scene_of, sheet
from reference.formulas import assert_close, fresnel_exact
from reference.mitsuba_scenes import converted, mitsuba_picture
from reference.rays import rotation
from traced_scenes import TRACED_SCENES, blocks, clear_glass, traced

import wgpu_shading as ws

UNIFORM = ws.EnvironmentLight(np.ones((8, 16, 3), "f4"), background=True)


@pytest.mark.parametrize(
    ("name", "bounds"),
    [
        pytest.param("Cornell box", (0.022, 0.008), marks=pytest.mark.slow),
        ("coloured wall", (0.029, 0.012)),
        pytest.param("glass and mirror", (0.028, 0.012), marks=pytest.mark.slow),
    ],
)
def test_scenes_match_mitsuba(tracer, name, bounds):
    """Without denoising, squares of 16 pixels stand for 16 times the rays."""
    scene, size = TRACED_SCENES[name](), (64, 48)
    expected = mitsuba_picture(converted(scene, scene.camera, size, bounces=8), 841)
    default, exact = (traced(tracer, scene, None, size, **options) for options in ({}, {"denoise": False}))
    errors = np.abs(default - expected).mean(), np.abs(blocks(exact - expected)).mean()
    print(*(f"{100 * error / expected.mean():.2f}%" for error in errors))
    assert errors[0] < bounds[0] * expected.mean() and errors[1] < bounds[1] * expected.mean()


@pytest.mark.slow
@pytest.mark.parametrize("denoise", [True, False])
@pytest.mark.parametrize(
    "material", [matte(), clear_glass(), clear_glass(thickness=0), ws.PBRMaterial(1, 1, 0)], ids=range(4)
)
def test_white_and_clear_objects_vanish_in_a_furnace(tracer, material, denoise):
    for mesh in (ws.shapes.sphere(1.2, 24), ws.shapes.torus(0.9, 0.35, 32, 16)):
        scene = scene_of(mesh, material, [UNIFORM], transform=rotation((1, 0, 0), 50))
        camera = ws.OrthographicCamera((0, 0, 5), (0, 0, 0), height=2.6)
        off = np.abs(blocks(traced(tracer, scene, camera, (24, 24), denoise=denoise), 2) - 1)
        print(f"{off.mean():.4f} {off.max():.4f}")
        assert off.mean() < 0.006 and off.max() < 0.03


@pytest.mark.parametrize("bounces", [0, 1, 8, 64])
def test_a_glowing_room_sums_one_term_for_each_bounce(tracer, bounces):
    albedo = np.array([0.2, 0.5, 0.8])
    scene = scene_of(ws.shapes.box(20), matte(albedo, emissive=0.25), [ws.AmbientLight(0)])
    picture = traced(tracer, scene, FRONT, (16, 16), bounces=bounces, denoise=False)
    assert_close(picture.mean(axis=(0, 1)), 0.25 * (1 - albedo ** (bounces + 2)) / (1 - albedo), 0.01)


@pytest.mark.parametrize("ior", [1, 1.5, 2.4])
def test_a_slab_shifts_reflects_and_absorbs_as_snell_fresnel_and_beer_say(tracer, ior):
    tint, angle = np.array([0.9, 0.5, 0.2]), np.radians(50)
    glass = clear_glass(ior=ior, attenuation_color=tint, attenuation_distance=1)
    scene = scene_of(
        ws.shapes.box((9, 9, 1)), glass, [ws.AmbientLight(0)], "black", transform=rotation((0, 1, 0), 50)
    )
    scene.add(ws.shapes.box((0.25, 9, 0.01)), ws.UnlitMaterial(1), position=(0, 0, -8))
    camera = ws.OrthographicCamera((0, 0, 9), (0, 0, 0), height=0.25)
    inside, x = np.arcsin(np.sin(angle) / ior), (np.arange(64) - 31.5) / 32
    shift = np.sin(angle - inside) / np.cos(inside)
    # Further off lie the images that were reflected within.
    row = (
        traced(tracer, scene, camera, (64, 8), denoise=False).mean(axis=0)
        * (np.abs(x - shift) < 0.2)[:, None]
    )
    passing = (1 - fresnel_exact(ior, np.cos(angle))) ** 2 * tint ** (1 / np.cos(inside))
    assert_close(row.sum(axis=0) / 8, passing, 0.015)
    assert abs(row[:, 0] @ x / row[:, 0].sum() - shift) < 0.003


def test_a_prism_turns_all_the_light_by_total_internal_reflection(tracer):
    corners = [(x, y, z) for y in (-2, 2) for x, z in ((-2, 2), (2, 2), (2, -2))]
    prism = ws.Mesh.from_polygons(corners, [(2, 1, 0), (3, 4, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)])
    scene = scene_of(prism, clear_glass(), [ws.AmbientLight(0)], "black", shading="flat")
    scene.add(ws.shapes.box((0.1, 4, 4)), ws.UnlitMaterial(1), position=(5, 0, 0))
    # The sum over all the passes between the two square faces.
    assert_close(traced(tracer, scene, FRONT, (8, 8), denoise=False).mean(), 0.96 / 1.04, 0.005)


def test_an_emissive_texture_lights_a_floor_as_the_same_area_light_would(tracer):
    """Its left half is black, so it is a rectangle of half the size, whose light has a closed form."""
    image = np.array([[[0, 0, 0], [8.0, 4, 2]]])
    panel = matte(0, emissive=1, emissive_texture=ws.Texture(image, filter="nearest", mip_filter=None))
    camera = ws.OrthographicCamera((0, 0, 0.5), (0, 0, 0))
    scene = scene_of(sheet(0, 3), matte(), [ws.AmbientLight(0)])
    scene.add(sheet(0, 0.25), panel, transform=np.diag([2, 1, 1, 1]), position=(0, 0, 1))
    x, y = np.meshgrid(*[(np.arange(16) + 0.5) / 8 - 1] * 2)
    steps = (np.arange(20) + 0.5) / 40
    squares = (x[..., None, None] - steps) ** 2 + (y[..., None, None] - steps[:, None] + 0.25) ** 2 + 1
    expected = (0.25 / np.pi / squares**2).mean(axis=(2, 3))[..., None] * image[0, 1]
    assert_close(blocks(traced(tracer, scene, camera, (16, 16), denoise=False)), blocks(expected), 0.015)


@pytest.mark.parametrize(("count", "side"), [(3, 8), (100, 16)])
@pytest.mark.slow
def test_many_lights_of_every_kind_add_up_to_the_rasterised_light_on_a_plane(tracer, renderer, count, side):
    random, scene = np.random.default_rng(count), scene_of(sheet(), matte(0.8))
    for x, y, *color in random.uniform((-1, -1, 0, 0, 0), 1, (count, 5)):
        shared = {"color": color, "intensity": 1 / count}
        scene.lights.append(ws.PointLight((x, y, 1), range=3, **shared))
        scene.lights.append(ws.SpotLight((y, x, 2), (0, 0, -1), 40, 2, ambient=0.1, **shared))
        scene.lights.append(ws.AreaLight((-x, y, 1.5), (x, 0, -1), 0.7, **shared))
    sky = np.full((16, 32, 3), 0.05)
    sky[5:9, 1:4] = 4, 2, 1
    scene.lights += [ws.EnvironmentLight(sky, rotation=angle) for angle in (0, 40)] + [ws.AmbientLight(0.1)]
    picture = traced(tracer, scene, FRONT, (16, 16), denoise=False)
    assert_close(blocks(picture, side), blocks(radiance(renderer, scene, size=(16, 16)), side), 0.015)
