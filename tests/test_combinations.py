"""Everything at once, within a default device's limits. Lights add up, so the whole is known from parts."""

import numpy as np
import pytest
from helpers import radiance, scene_of, sheet
from reference.formulas import assert_close

import wgpu_shading as ws

CAMERA = ws.PerspectiveCamera((0.5, -1, 3), (0, 0, 0))


def every_light(shadow):
    return [
        ws.DirectionalLight((0.3, 0.2, -1), intensity=0.3, shadow=shadow),
        ws.DirectionalLight((-0.3, 0.2, -1), intensity=0.2, shadow=True),
        ws.SpotLight((0, 1, 3), (0, -1, -3), 50, shadow=True),
        ws.PointLight((1, 0, 3), range=9, shadow=True),
        ws.AreaLight((0, 0, 3), (0, 0, -1)),
        ws.EnvironmentLight(np.full((2, 4), 0.2)),
    ]


@pytest.mark.parametrize(
    ("shading", "opacity", "shadow"),
    [
        ("phong", 0.5, True),
        ("phong", 1, ws.ShadowVolume()),
        ("gouraud", 0.5, ws.ShadowMap(light_size=2)),
        ("flat", 1, ws.PlanarShadow((0, 0, 0), (0, 0, 1))),
    ],
)
@pytest.mark.slow
def test_all_lights_together_give_the_sum_of_two_halves(smooth_renderer, shading, opacity, shadow):
    grey = np.full((2, 2, 3), 0.7)
    slots = ("base_color", "metallic_roughness", "normal", "occlusion")
    textures = {f"{slot}_texture": grey for slot in slots}
    scene, mesh = (
        scene_of(ws.shapes.box(0.3), position=(0, 0, 0.5)),
        sheet(0, 0.8, colors=np.full((4, 3), 0.9)),
    )
    for x in (-0.8, 0.8):
        material = ws.PBRMaterial(0.5 + x / 4, 0.5 + x / 4, 0.5 + x / 4, opacity=opacity, **textures)
        scene.add(mesh, material, position=(x, 0, 0), shading=shading)
    lights, pictures = every_light(shadow), []
    for scene.lights in (lights, lights[:2], lights[2:]):
        pictures.append(radiance(smooth_renderer, scene, CAMERA, (48, 48)))
    assert pictures[0].mean() > 0.05
    assert_close(pictures[0], pictures[1] + pictures[2], absolute=0.01)
