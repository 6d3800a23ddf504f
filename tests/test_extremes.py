"""Every material at the ends of its parameters' ranges, under every kind of light, within physical bounds."""

import itertools

import numpy as np
import pytest
from helpers import matte, radiance, scene_of, sheet
from reference.formulas import assert_close

import wgpu_shading as ws
from wgpu_shading.limits import MAX_AREA_LIGHTS, MAX_LIGHTS

ENDS = (0.0, 1.0)
SLOPES = (0.0, 1e-6, 1.0, 10.0)
SIDE = 16


def every(model, **ranges):
    return [model(**dict(zip(ranges, values, strict=True))) for values in itertools.product(*ranges.values())]


# The last number is the most that a model's formula returns of uniform light: see the manual's table.
FAMILIES = {
    "pbr": (every(ws.PBRMaterial, base_color=ENDS, metallic=ENDS, roughness=(0, 1e-6, 0.02, 1)), 2),
    "glossiness": (every(ws.SpecularGlossinessMaterial, diffuse=ENDS, specular=ENDS, glossiness=ENDS), 2),
    "schlick": (every(ws.CookTorranceMaterial, diffuse=[0], f0=ENDS, roughness=SLOPES), 1),
    "exact": (
        every(ws.CookTorranceMaterial, diffuse=[0], ior=(1e-3, 1, 999, 1e-3 + 900j), roughness=SLOPES),
        1,
    ),
    "ward": (every(ws.WardMaterial, diffuse=[0], specular=[1], roughness=(*SLOPES, (0, 10))), 1),
    "phong": (every(ws.PhongMaterial, diffuse=ENDS, specular=ENDS, shininess=(0, 1e-6, 1e9)), 3),
    "blinn": (every(ws.BlinnPhongMaterial, diffuse=ENDS, specular=ENDS, shininess=(0, 1e-6, 1e9)), 3),
    "specular": (
        every(ws.PBRMaterial, base_color=[1], ior=(0, 1, 1e6), specular_color=(0, 1e6), roughness=ENDS),
        2,
    ),
    "coat": (
        every(
            ws.PBRMaterial,
            base_color=[1],
            clearcoat=[1],
            clearcoat_roughness=ENDS,
            sheen_color=[1],
            sheen_roughness=ENDS,
            multiple_scattering=[True],
        ),
        2,
    ),
    "film": (
        every(
            ws.PBRMaterial,
            base_color=ENDS,
            metallic=ENDS,
            iridescence=[1],
            iridescence_ior=(1, 1e6),
            iridescence_thickness=(0, 300, 1e9),
        ),
        2,
    ),
    "brushed": (every(ws.PBRMaterial, base_color=[1], metallic=[1], roughness=ENDS, anisotropy=(1e-6, 1)), 1),
    "glass": (
        every(
            ws.PBRMaterial,
            base_color=[1],
            transmission=[1],
            roughness=ENDS,
            ior=(0, 1, 1e6),
            thickness=(1e-9, 1e9),
            attenuation_color=ENDS,
            attenuation_distance=[1e-9],
        ),
        1,
    ),
    "he": (
        every(
            ws.HeMaterial, diffuse=[0], sigma=(0, 1e-6, 0.1, 1e4), tau=(1e-3, 1, 1e6), ior=(1, 1e-3 + 900j)
        ),
        1,
    ),
    "lafortune": (
        every(ws.LafortuneMaterial, diffuse=[0], lobes=[[], [(0, 0, 0, 0)], [(-1, -1, 1, 1e9)]]),
        3.2,
    ),
}
SUNNY = np.full((16, 32, 3), 0.1)
SUNNY[4, 20] = 1e3
# Each with the highest radiance that it has in any direction.
WIDE_LIGHTS = {
    "ambient": (ws.AmbientLight(), 1),
    "uniform": (ws.EnvironmentLight(np.ones((16, 32, 3), "f4")), 1),
    "black": (ws.EnvironmentLight(np.zeros((16, 32, 3), "f4")), 0),
    "sunny": (ws.EnvironmentLight(SUNNY), 1e3),
    "studio": (ws.StudioLight(), 2.4),
    "area": (ws.AreaLight((0, 3, 9), (0, -1, -3), 30), 1),
}


def balls(renderer, materials, light):
    """Each material's picture, with its silhouette."""
    scene, ball = ws.Scene("black"), ws.shapes.sphere(0.49, 24)
    scene.lights.append(light)
    for index, material in enumerate(materials):
        scene.add(ball, material, position=(0, (len(materials) - 1) / 2 - index, 0))
    camera = ws.OrthographicCamera((0, 0, 5), (0, 0, 0), height=len(materials))
    return radiance(renderer, scene, camera, (SIDE, SIDE * len(materials))).reshape(len(materials), -1)


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES)
def test_no_surface_is_brighter_than_its_surroundings(smooth_renderer, family):
    materials, most = FAMILIES[family]
    for name, (light, brightest) in WIDE_LIGHTS.items():
        for material, picture in zip(materials, balls(smooth_renderer, materials, light), strict=True):
            assert picture.min() >= 0 and picture.max() <= 1.01 * most * brightest, (name, material)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_light_of_no_size_gives_a_bounded_picture(smooth_renderer, family):
    """A mirror's peak has no bound, but it is narrow. A NaN would fill the ball."""
    materials, most = FAMILIES[family]
    place, plain = np.array([9, 7, 20]), (1, 0, 0)
    for light in (
        ws.DirectionalLight(-place),
        ws.PointLight(place, plain),
        ws.SpotLight(place, -place, 90, 0, plain),
    ):
        for material, picture in zip(materials, balls(smooth_renderer, materials, light), strict=True):
            assert picture.min() >= 0 and (picture > 4 * most).mean() < 0.02, (light, material)


def test_every_mirror_vanishes_in_a_uniform_environment(renderer):
    mirrors = [
        ws.PBRMaterial(1, metallic=1, roughness=0),
        ws.SpecularGlossinessMaterial(0, 1, 1),
        ws.CookTorranceMaterial(0, 1, 0, f0=1),
        ws.WardMaterial(0, 1, 0),
    ]
    for mirror in mirrors:
        assert_close(radiance(renderer, scene_of(sheet(), mirror, [WIDE_LIGHTS["uniform"][0]])), 1)


@pytest.mark.parametrize("reach", [None, 1e3])
@pytest.mark.slow
def test_all_of_the_most_lights_reach_a_textured_gouraud_surface(renderer, reach):
    """It lights three corners for each pixel, which takes lavapipe nearest to its cap on loops."""
    areas = [ws.AreaLight((0, 0, 1), (0, 0, -1), 1e3, intensity=0.5 / MAX_AREA_LIGHTS)] * MAX_AREA_LIGHTS
    scene = scene_of(sheet(half=1e-3), matte(diffuse_texture=np.ones((2, 2))), shading="gouraud")
    for count in (5000, 11000, MAX_LIGHTS - MAX_AREA_LIGHTS):
        scene.lights = [ws.PointLight((0, 0, 1), range=reach, intensity=0.5 / count)] * count + areas
        camera = ws.OrthographicCamera((0, 0, 5), (0, 0, 0), height=2e-3)
        assert_close(radiance(renderer, scene, camera, (2, 2)), 1)
