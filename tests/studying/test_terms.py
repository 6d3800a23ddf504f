"""The outputs `ambient`, `diffuse`, `specular` and `emission`."""

import numpy as np
import pytest
from helpers import FRONT, scene_of, sheet, still_life
from reference.formulas import arriving, assert_close, brdf
from reference.rays import unit

import wgpu_shading as ws

TERMS = ("ambient", "diffuse", "specular", "emission")
CAMERA, SIZE = ws.PerspectiveCamera((0.4, 0.3, 3), (0, 0, 0)), (24, 24)
GLOW = {"emissive": (0.02, 0.1, 0.05)}
MATERIALS = [
    ws.PhongMaterial((0.7, 0.4, 0.2), (0.5, 0.6, 0.4), 8, (0.3, 0.2, 0.5), **GLOW),
    ws.CookTorranceMaterial((0.2, 0.3, 0.1), 0.9, 0.4, f0=0.4, **GLOW),
    ws.PBRMaterial((0.8, 0.5, 0.2), 0.3, 0.55, **GLOW),
]


def terms_of(renderer, scene, camera=CAMERA, size=SIZE):
    frame = renderer.render(scene, camera, size=size, outputs=[*TERMS, "linear", "position"])
    return frame, sum(getattr(frame, name) for name in TERMS)


@pytest.mark.parametrize("material", MATERIALS, ids=lambda each: type(each).__name__)
@pytest.mark.parametrize("traced", [False, True])
def test_each_term_is_its_formula(device, renderer, material, traced):
    lamp, ambient = ws.PointLight((-0.5, 0.4, 2), color=(1, 0.8, 0.6), intensity=3), ws.AmbientLight(0.3)
    renderer = ws.Renderer(device, tracing=ws.Tracing(64, denoise=False)) if traced else renderer
    frame, total = terms_of(renderer, scene_of(sheet(half=3), material, [lamp, ambient]))
    points = frame.position.reshape(-1, 3).astype(float)
    l, attenuation = arriving(lamp, points)
    parts = brdf(material, l, unit(CAMERA.position - points))
    for name, part in zip(("diffuse", "specular"), parts, strict=True):
        expected = np.pi * part * l[:, 2:] * attenuation * lamp.color * lamp.intensity
        assert expected.max() > 0.05
        assert_close(getattr(frame, name).reshape(-1, 3), expected, 0.02 if traced else 0.005)
    if not traced:  # a path reflects ambient light by the whole BRDF
        color = [getattr(material, name, None) for name in ("ambient", "base_color", "diffuse")]
        assert_close(frame.ambient, 0.3 * next(each for each in color if each is not None))
    assert frame.ambient.mean() > 0.03
    assert_close(frame.emission, material.emissive)
    assert_close(total, frame.linear[..., :3], absolute=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("way", ["flat", "gouraud", "phong", "traced", "denoised"])
def test_the_terms_of_a_whole_scene_add_up(device, way):
    scene, tracing = ws.Scene(), {"traced": ws.Tracing(4, denoise=False), "denoised": ws.Tracing(4)}.get(way)
    layered = ws.PBRMaterial("teal", clearcoat=1, sheen_color=0.4, iridescence=0.5)
    others = [ws.WardMaterial(), ws.HeMaterial(), ws.LafortuneMaterial(), ws.UnlitMaterial("red"), layered]
    for number, material in enumerate(MATERIALS + others):
        place = (number % 4, 0.4, number // 4)
        scene.add(ws.shapes.sphere(0.4, 16), material, position=place, shading="phong" if tracing else way)
    scene.add_ground(ws.BlinnPhongMaterial())
    scene.lights = [
        *ws.studio_lights(shadow=True),
        ws.AmbientLight(0.1),
        ws.AreaLight((1, 3, 1), intensity=2),
    ]
    # With 4 samples, Gouraud shading extrapolates past edges, and each term stops at 0 by itself.
    renderer = ws.Renderer(device, tracing=tracing, samples=1 if way == "gouraud" else 4)
    frame, total = terms_of(renderer, scene, ws.PerspectiveCamera((1.5, 4, 4), (1.5, 0, 0.5)), (80, 60))
    assert min(getattr(frame, name).max() for name in TERMS) > 0.03
    assert_close(total, frame.linear[..., :3], absolute=5e-4)


def test_an_unlit_surface_is_all_emission_and_the_background_is_no_term(renderer):
    scene = scene_of(sheet(half=0.5), ws.UnlitMaterial((0.2, 0.4, 0.6)), background="white")
    frame, total = terms_of(renderer, scene, FRONT)
    assert_close(frame.emission[12, 12], (0.2, 0.4, 0.6))
    assert np.array_equal(total, frame.emission) and not total[0, 0].any()


def test_asking_for_terms_leaves_the_picture_as_it_is(smooth_renderer):
    scene, camera = still_life()
    plain, split = (
        smooth_renderer.render(scene, camera, size=(64, 48), outputs=each) for each in ((), TERMS)
    )
    assert np.array_equal(plain.color, split.color)
