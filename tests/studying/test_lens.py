"""Depth of field and bloom."""

import numpy as np
import pytest
from helpers import FRONT, radiance, scene_of, sheet

import wgpu_shading as ws

SIZE, FOV = (96, 96), 20
FOCAL = SIZE[1] / 2 / np.tan(np.radians(FOV / 2))


def camera(aperture, focus=None):
    return ws.PerspectiveCamera((0, 0, 0), (0, 0, -4), fov_y=FOV, aperture=aperture, focus_distance=focus)


def spread(picture):
    """The light's sum, and the variance of its place along one axis."""
    light = picture[..., 0].astype(float)
    squares = ((np.indices(light.shape).T + 0.5 - len(light) / 2) ** 2).sum(axis=2)
    return light.sum(), (light * squares).sum() / light.sum() / 2


@pytest.mark.slow
@pytest.mark.parametrize(("traced", "bound"), [(False, 0.15), (True, 0.05)])
@pytest.mark.parametrize(
    ("depth", "aperture", "focus"),
    [(10, 0.5, None), (2, 0.25, None), (50, 0.9, 5), (5, 0.6, None), (1, 0.2, 3)],
)
def test_a_points_blur_is_that_of_a_thin_lens(device, smooth_renderer, traced, bound, depth, aperture, focus):
    renderer = ws.Renderer(device, tracing=ws.Tracing(128, denoise=False)) if traced else smooth_renderer
    scene = scene_of(sheet(-depth, 2 * depth / FOCAL), ws.UnlitMaterial(1.0), background="black")
    (light, sharp), (blurred_light, blurred) = (
        spread(radiance(renderer, scene, camera(each, focus), SIZE)) for each in (0, aperture)
    )
    diameter = 4 * np.sqrt(blurred - sharp)  # variances add, and a disc's is its diameter squared over 16
    assert diameter == pytest.approx(FOCAL * aperture * abs(1 / (focus or 4) - 1 / depth), rel=bound)
    assert blurred_light == pytest.approx(light, rel=bound)


def test_a_sharp_foreground_has_no_halo_and_data_stays_sharp(renderer):
    scene = scene_of(sheet(-4, 0.3), ws.UnlitMaterial((1, 0, 0)))
    scene.add(sheet(-30, 20), ws.UnlitMaterial((0, 0, 1)))
    sharp, blurred = (
        renderer.render(scene, camera(each), size=SIZE, outputs=["linear", "depth"]) for each in (0, 0.4)
    )
    assert np.abs(blurred.linear - sharp.linear).max() < 0.01 and np.array_equal(sharp.depth, blurred.depth)


@pytest.mark.parametrize(("aperture", "focus"), [(0.3, 4), (0.6, 4), (0.6, 3.5), (1, 3)])
def test_the_background_never_shows_through_a_solid(renderer, aperture, focus):
    scene = scene_of(ws.shapes.sphere(0.8), ws.UnlitMaterial(0.0), background="white")
    lens = ws.PerspectiveCamera((0, 0, 4), (0, 0, 0), fov_y=30, aperture=aperture, focus_distance=focus)
    focal = 64 / np.tan(np.radians(15))
    rim = focal * (np.tan(np.arcsin(0.2)) - aperture / 2 * abs(1 / focus - 1 / 3.84))
    within = np.hypot(*np.indices((128, 128)) - 63.5) < rim - 3
    assert radiance(renderer, scene, lens, (128, 128))[within].max() < 0.01


def test_a_blurred_foreground_is_close_to_the_traced_one(device, smooth_renderer):
    scene = scene_of(ws.shapes.sphere(0.25), ws.UnlitMaterial((1, 0, 0)), position=(0.1, 0, -2))
    scene.add(ws.shapes.plane(40), ws.UnlitMaterial((0, 1, 0)), position=(0, -0.3, 0))
    scene.background, tracer = (0, 0, 1), ws.Renderer(device, tracing=ws.Tracing(64, denoise=False))
    ours, true = (radiance(each, scene, camera(0.25), SIZE) for each in (smooth_renderer, tracer))
    pinhole = radiance(smooth_renderer, scene, camera(0), SIZE)
    assert np.abs(ours - true).mean() < 0.25 * np.abs(pinhole - true).mean()


@pytest.mark.parametrize("share", [0.05, 1])
@pytest.mark.parametrize("place", [(0, 0, 0), (1.25, 0.9, 0)], ids=["middle", "corner"])
def test_bloom_moves_its_share_of_the_light_and_loses_none(device, share, place):
    scene = scene_of(sheet(0, 0.04), ws.UnlitMaterial(0, emissive=50.0), background="black", position=place)
    plain, glowing = (
        radiance(ws.Renderer(device, bloom=each), scene, FRONT, (101, 75)) for each in (0, share)
    )
    assert glowing.sum() == pytest.approx(plain.sum(), rel=0.005)
    assert 0.4 * share < glowing[plain == 0].sum() / plain.sum() <= share


def test_bloom_leaves_even_light_even(device):
    scene = scene_of(sheet(0, 9), ws.UnlitMaterial(0.5))
    assert np.abs(radiance(ws.Renderer(device, bloom=1), scene, FRONT, (101, 75)) - 0.5).max() < 0.01


def test_bad_lenses_are_refused():
    for make in (lambda: camera(-1), lambda: camera(1, 0), lambda: ws.Renderer(bloom=1.5)):
        with pytest.raises(ws.ArgumentError, match=r"aperture|focus_distance|bloom"):
            make()
