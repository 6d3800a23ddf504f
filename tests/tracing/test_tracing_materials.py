"""Every reflectance model in a traced picture: against the integral of its BRDF, and at its extremes."""

import numpy as np
import pytest
from helpers import FRONT, scene_of, sheet
from reference.formulas import assert_close, shade
from reference.rays import camera_rays, unit
from test_custom_brdf import SOURCE, material_class
from test_extremes import FAMILIES, balls
from traced_scenes import traced

import wgpu_shading as ws

EYE = unit((0.5, 0.3, 0.8))
SLANTED = ws.OrthographicCamera(5 * EYE, (0, 0, 0), height=0.01)
MODELS = {
    "blinn": lambda _: ws.BlinnPhongMaterial(0.3, 0.5, 30),
    "cook-torrance": lambda _: ws.CookTorranceMaterial.preset("copper", roughness=0.25),
    "ward": lambda _: ws.WardMaterial(0.2, 0.5, (0.1, 0.4)),
    "lafortune": lambda _: ws.LafortuneMaterial(0.1, [(-1, -1, 0.9, 20), (0.8, 0.8, 0.8, 6)]),
    "he": lambda _: ws.HeMaterial(0.2, 0.3, 3),
    "layered": lambda _: ws.PBRMaterial(
        "teal",
        0.5,
        0.4,
        clearcoat=1,
        clearcoat_roughness=0.2,
        sheen_color=0.4,
        sheen_roughness=0.5,
        anisotropy=0.6,
    ),
    "measured": lambda _: ws.MeasuredMaterial(
        (0.05 + 0.7 * np.exp(-((np.arange(90) / 35) ** 4)))[:, None, None, None]
        * np.ones((90, 90, 180, 3), "f4")
    ),
    "own": lambda folder: material_class(folder, SOURCE)("orange", power=2),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELS)
def test_each_model_reflects_the_integral_of_its_brdf(tracer, tmp_path, name):
    material, centre = MODELS[name](tmp_path), np.array([-0.7, -0.3, 1.2])
    scene = scene_of(
        sheet(), material, [ws.AmbientLight(0.2), ws.AreaLight(centre, (0, 0, -1), 1, intensity=3)]
    )
    z, turn = np.meshgrid((np.arange(300) + 0.5) / 300, (np.arange(600) + 0.5) * np.pi / 300)
    l = np.dstack([np.sqrt(1 - z * z) * np.cos(turn), np.sqrt(1 - z * z) * np.sin(turn), z])
    on_light = (np.abs(l * centre[2] / l[..., 2:] - centre) < 0.5).all(axis=2, keepdims=True)
    expected = 2 * np.pi * (material.evaluate(l, EYE) * l[..., 2:] * (0.2 + 3 * on_light)).mean(axis=(0, 1))
    assert_close(traced(tracer, scene, SLANTED, (16, 16), denoise=False).mean(axis=(0, 1)), expected, 0.015)


def test_phong_keeps_its_formula_for_a_point_light_but_gives_back_no_more_than_it_gets(tracer):
    material, light = ws.PhongMaterial(0.9, 1, 4), ws.PointLight((1, 1, 2), specular="orange", ambient=0.2)
    camera = ws.PerspectiveCamera((0, 0, 3), (0, 0, 0), fov_y=30)
    origins, directions = camera_rays(camera, (16, 16))
    expected = shade(
        material, [light], origins + 3 * directions, np.tile((0, 0, 1.0), (256, 1)), camera.position
    )
    scene = scene_of(sheet(), material, [light])
    assert_close(traced(tracer, scene, camera, (16, 16), denoise=False), expected.reshape(16, 16, 3))
    scene.lights = [ws.AmbientLight()]
    assert 0.97 < traced(tracer, scene, camera, (16, 16), denoise=False).mean() < 1.005


@pytest.mark.parametrize("family", ["pbr", "exact", "ward", "phong", "coat", "glass", "he"])
@pytest.mark.slow
def test_no_extreme_material_adds_light_to_a_furnace(tracer, family):
    materials, tracer.tracing = FAMILIES[family][0], ws.Tracing(16, bounces=3)
    pictures = balls(tracer, materials, ws.AmbientLight())
    covered = balls(tracer, [ws.UnlitMaterial(1)], ws.AmbientLight()).mean()
    for material, picture in zip(materials, pictures, strict=True):
        assert picture.min() >= 0 and picture.mean() < 1.05 * covered, material
    assert pictures.mean(axis=1).max() > 0.5 * covered


@pytest.mark.parametrize("shading", ["flat", "gouraud"])
@pytest.mark.slow
def test_flat_and_gouraud_shading_look_as_they_do_rasterised(tracer, smooth_renderer, shading):
    lights = [ws.PointLight((1, 1, 4), intensity=6), ws.SpotLight((-1, 0, 4), (0, 0, -1), 12, intensity=3)]
    scene = scene_of(ws.shapes.sphere(1.6, 12), ws.BlinnPhongMaterial(0.5, 0.5, 20), lights, shading=shading)
    camera = ws.PerspectiveCamera((0, 0, 4), (0, 0, 0), fov_y=25)
    picture = traced(tracer, scene, camera, (32, 32), denoise=False)
    errors = {}
    for scene.instances[0].shading in (shading, "phong"):
        plain = smooth_renderer.render(scene, camera, size=(32, 32), outputs=["linear"]).linear[..., :3]
        errors[scene.instances[0].shading] = np.abs(picture - plain).mean() / plain.mean()
    assert errors[shading] < 0.02 and errors["phong"] > 0.08


def test_denoising_leaves_a_texture_sharp_and_the_light_smooth(tracer):
    texels = np.random.default_rng(0).uniform(0.1, 0.9, (16, 16, 3))
    material = ws.PhongMaterial(1, 0, diffuse_texture=ws.Texture(texels, filter="nearest"))
    scene = scene_of(sheet(), material, [ws.AmbientLight()])
    scene.add(ws.shapes.sphere(600), ws.UnlitMaterial(0), position=(0, 0, 1000))  # hides 0.6² of the sky
    expected = 0.64 * np.kron(texels, np.ones((4, 4, 1)))
    errors = [
        np.abs(traced(tracer, scene, FRONT, (64, 64), 8, denoise=d) / expected - 1) for d in (False, True)
    ]
    assert errors[0].mean() > 0.03 and errors[1].mean() < 0.01 and errors[1].max() < errors[0].max() / 2
