"""Lights that are hard to find, far cameras, shadow catchers, and where the rays go."""

import numpy as np
import pytest
from helpers import FRONT, encode, matte, scene_of, sheet, texture
from reference.formulas import assert_close
from reference.rays import rotation
from traced_scenes import blocks, clear_glass, cornell_box, traced

import wgpu_shading as ws
from wgpu_shading.scene import tracing

DARK = ws.AmbientLight(0)
UNDER = ws.OrthographicCamera((0, 0, 0.01), (0, 0, 0))


def lit_by_patches(centres, powers, side=16):
    """A white floor under small patches that face down, as `UNDER` sees it."""
    x, y = np.meshgrid(steps := (np.arange(side) + 0.5) * 2 / side - 1, -steps)
    squares = ((np.dstack([x, y, 0 * x])[:, :, None] - centres) ** 2).sum(axis=3)
    return centres[:, 2] ** 2 / (np.pi * squares**2) @ powers


@pytest.mark.parametrize(
    ("side", "options"),
    [
        (1024, {}),
        (300, {"filter": "nearest"}),
        (512, {"wrap": "mirror", "transform": [[-1, 0, 0], [0, 1, 2]]}),
    ],
)
def test_a_few_bright_texels_light_a_floor(tracer, side, options):
    random, image = np.random.default_rng(side), np.zeros((side, side, 3), "f4")
    rows, columns = random.integers(2, side - 2, (2, 4))
    image[rows, columns] = colors = random.uniform(0.2, 1, (4, 3))
    scene = scene_of(sheet(0, 3), matte(), [DARK])
    scene.add(sheet(1.5), matte(0, emissive=side**2, emissive_texture=ws.Texture(image, **options)))
    centres = np.column_stack([(2 * columns + 1) / side - 1, 1 - (2 * rows + 1) / side, np.full(4, 1.5)])
    expected = lit_by_patches(centres, 4 * colors)
    assert_close(blocks(traced(tracer, scene, UNDER, (16, 16), denoise=False)), blocks(expected), 0.03)
    assert_close(blocks(traced(tracer, scene, UNDER, (16, 16)), 8), blocks(expected, 8), 0.03)


@pytest.mark.parametrize("kind", ["instances", "one mesh", "point lights"])
def test_among_a_thousand_lamps_the_near_ones_get_the_rays(tracer, kind):
    random, scene = np.random.default_rng(0), scene_of(sheet(0, 40), matte(), [DARK])
    centres = np.column_stack([*(each.ravel() for each in np.mgrid[-31:32:2, -31:32:2]), np.full(1024, 0.7)])
    centres[:, :2] += random.uniform(-0.5, 0.5, (1024, 2))
    lamp, material = sheet(0, 0.02), matte(0, emissive=625)
    expected = lit_by_patches(centres, np.ones(1024))
    if kind == "instances":
        for centre in centres:
            scene.add(lamp, material, position=centre)
    elif kind == "one mesh":
        faces = lamp.faces + 4 * np.arange(1024)[:, None, None]
        scene.add(ws.Mesh((centres[:, None] + lamp.positions).reshape(-1, 3), faces.reshape(-1, 3)), material)
    else:
        scene.lights += [ws.SpotLight(centre, (0, 0, -1), 90, 1, intensity=1 / np.pi) for centre in centres]
    picture = traced(tracer, scene, UNDER, (16, 16), 32, denoise=False)[..., 0]
    print(f"{picture.mean() / expected.mean():.3f} {np.std(picture / expected):.3f}")
    assert_close(picture.mean(), expected.mean(), 0.03)
    assert np.std(picture / expected) < 0.2  # an even choice among them gives 3


@pytest.mark.parametrize(
    ("distance", "floor", "tilt"), [(10, 8, 0), (1e4, 8, 0), (1e4, 3e4, 0), (1e6, 8, 25)]
)
def test_a_shadow_stays_through_a_long_lens(tracer, distance, floor, tilt):
    turned, sun = rotation((1, 2, 3), tilt), np.array([0.6, 0, -0.8])
    scene = scene_of(sheet(0, floor), matte(), [ws.DirectionalLight(turned[:3, :3] @ sun)], transform=turned)
    scene.add(sheet(0.08, 0.4), matte(0), transform=turned)
    up, fov = turned[:3, 1], 2 * np.degrees(np.arctan(0.5 / distance))
    camera = ws.PerspectiveCamera(distance * turned[:3, 2], (0, 0, 0), up=up, fov_y=fov)
    shown = 0.4 * distance / (distance - 0.08)
    dark = 4 * shown**2 + (0.46 - shown) * 0.8
    assert_close(traced(tracer, scene, camera, (32, 32), bounces=0).mean(), 0.8 * (1 - dark), 0.005)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("background", "albedo"), [("white", 1), (None, 1), ((0.6, 0.3, 0.1), (0.6, 0.3, 0.1))]
)
def test_a_product_on_a_catcher_looks_as_it_does_on_a_floor_of_the_pages_colour(tracer, background, albedo):
    sky = np.kron([[[1.0]], [[0]]], np.ones((8, 32, 3)))
    camera, pictures = ws.OrthographicCamera((0, 0.6, 5), (0, 0.6, 0), height=0.8), []
    for floor in (ws.ShadowCatcher(), matte(albedo)):
        scene = scene_of(ws.shapes.plane(60), floor, [ws.EnvironmentLight(sky)], background)
        scene.add(ws.shapes.sphere(0.6), ws.PBRMaterial(0.9, 1, 0.1), position=(0, 0.6, 0))
        pictures.append(blocks(traced(tracer, scene, camera, (16, 16))))
    assert_close(*pictures, 0.01)
    assert pictures[0][-1, :, 0].mean() > 0.3 * np.max(albedo)


def test_rays_go_only_where_the_picture_is_still_noisy(tracer):
    scene = scene_of(sheet(0, 9), matte(0.5), [ws.DirectionalLight((0, 0, -1))])
    scene.add(ws.shapes.sphere(0.2), matte(), position=(0.75, 0.75, 0.2))
    pictures, shares = [], []
    for denoise in (False, True):
        pictures.append(traced(tracer, scene, FRONT, (64, 64), 256, denoise=denoise))
        shares.append(tracer.stats.traced_paths / (64 * 64 * 256))
    print(shares)
    assert shares[0] == 1 and 0.1 < shares[1] < 0.4
    assert np.abs(blocks(pictures[1]) / blocks(pictures[0]) - 1)[6:].max() < 0.01


def test_a_texture_is_as_sharp_as_its_pixels_allow(tracer):
    """Each pixel is the mean of the texels that it covers, and has nothing of the others."""
    texels = np.kron(np.random.default_rng(0).uniform(0, 1, (24, 24, 3)), np.ones((10, 10, 1)))
    scene = scene_of(sheet(), ws.UnlitMaterial(1, color_texture=texels))
    assert np.abs(traced(tracer, scene, FRONT, (24, 24), 256) - blocks(texels, 10)).mean() < 0.016


@pytest.mark.slow
def test_open_image_denoise_needs_fewer_rays_and_keeps_the_alpha(tracer):
    scene, size = cornell_box(), (96, 96)
    scene.add(ws.shapes.sphere(0.25), clear_glass(), position=(0.35, 0.85, 0.35))
    scene.background, frames = None, []
    for rays, denoise in ((256, False), (4, False), (4, "oidn")):
        tracer.tracing = ws.Tracing(rays, denoise=denoise)
        frames.append(tracer.render(scene, size=size, outputs=["linear"]).linear)
    noisy, denoised = (
        np.abs(np.minimum(each, 1) - np.minimum(frames[0], 1)).mean(axis=(0, 1)) for each in frames[1:]
    )
    assert denoised[:3].sum() < 0.5 * noisy[:3].sum() and denoised[3] < 1.1 * noisy[3] + 1e-4


def test_open_image_denoise_says_where_it_cannot_be_had(tracer, device, monkeypatch):
    scene, tracer.tracing = cornell_box(), ws.Tracing(4, denoise="oidn")
    with pytest.warns(UserWarning, match="built-in denoiser"):
        picture = encode(tracer, scene, None, texture(device, (16, 16), "rgba8unorm"))
    assert np.array_equal(
        picture, ws.render(scene, size=(16, 16), device=device, tracing=ws.Tracing(4)).color
    )
    with pytest.raises(ws.ArgumentError, match="True, False or 'oidn'"):
        ws.Tracing(denoise="optix")
    monkeypatch.setattr(tracing, "is_installed", lambda _: False)
    with pytest.raises(ws.ArgumentError, match=r"pip install 'wgpu-shading\[oidn\]'"):
        ws.Tracing(denoise="oidn")


def test_a_bulb_near_a_ceiling_leaves_no_specks_on_the_walls(tracer):
    """Two fireflies in one pixel can cancel in its measure of its own noise."""
    scene = scene_of(ws.shapes.box((4, 2.5, 6)), matte(0.6), [DARK])
    scene.add(ws.shapes.sphere(0.03), matte(0, emissive=900), position=(0, 1.1, -1.5))
    camera = ws.PerspectiveCamera((0, 0, 2.5), (0, -0.9, 0), fov_y=45)
    picture = traced(tracer, scene, camera, (128, 96), 16)[..., 0]
    around = np.median(np.lib.stride_tricks.sliding_window_view(picture, (3, 3)), axis=(2, 3))
    assert (picture[1:-1, 1:-1] / around).max() < 1.3


@pytest.mark.parametrize("opacity", [0.4, 0.7])
def test_an_edge_behind_a_partly_transparent_sheet_has_no_fringe(tracer, opacity):
    scene = scene_of(sheet(-1, 0.5), ws.UnlitMaterial(0), [DARK], "white")
    scene.add(sheet(0, 2), ws.UnlitMaterial(0.2, opacity=opacity))
    expected = np.full((32, 32), 0.2 * opacity + 1 - opacity)
    expected[8:24, 8:24] = 0.2 * opacity
    errors = (traced(tracer, scene, FRONT, (32, 32), 16)[..., 0] - expected) / (1 - opacity)
    along_edge = np.concatenate([errors[9:23].mean(axis=0), errors[:, 9:23].mean(axis=1)])
    print(np.abs(along_edge).max())
    assert np.abs(along_edge).max() < 0.03
