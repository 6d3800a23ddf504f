"""Where a surface folds away, its back must not show. Seen from outside, these have a black front."""

import numpy as np
import pytest
from helpers import matte, radiance, scene_of, triangles_of

import wgpu_shading as ws

CAMERAS = [ws.PerspectiveCamera((np.sin(n), 0.3 * n - 1, 3.2), (0, 0, 0)) for n in range(12)]


@pytest.mark.parametrize("shading", ["phong", "flat"])
@pytest.mark.parametrize("mesh", [ws.shapes.sphere(), ws.shapes.box(1.2)], ids=["sphere", "box"])
def test_a_back_face_wins_no_sample(smooth_renderer, shading, mesh):
    material = ws.PhongMaterial(0, 0, back=ws.UnlitMaterial(1))
    scene = scene_of(mesh, material, [ws.AmbientLight()], shading=shading)
    assert not any(radiance(smooth_renderer, scene, c, (480, 480)).any() for c in CAMERAS)


@pytest.mark.slow
@pytest.mark.parametrize("mesh", [ws.shapes.sphere(), ws.shapes.torus()], ids=["sphere", "torus"])
def test_a_double_sided_solid_shows_no_back_face(renderer, mesh):
    scene = scene_of(mesh, material := matte())
    scene.add(
        ws.shapes.plane(), position=(0, 50, 0)
    )  # unseen and double-sided, so that both are snapped alike
    for camera in CAMERAS:
        pictures = []
        for material.double_sided in (False, True):
            pictures.append(renderer.render(scene, camera, size=(900, 900)).color)
        assert np.array_equal(*pictures)


@pytest.mark.parametrize("shading", ["phong", "gouraud", "flat"])
@pytest.mark.parametrize("mesh", [ws.shapes.box(1.2), triangles_of(ws.shapes.sphere(segments=12))])
def test_glass_keeps_its_front_before_its_back(smooth_renderer, shading, mesh):
    material = ws.PhongMaterial(0, 0, opacity=0.99, back=ws.PhongMaterial(0, 0, emissive=1, opacity=0.99))
    scene = scene_of(mesh, material, [ws.AmbientLight()], "black", shading=shading)
    swapped = [(radiance(smooth_renderer, scene, c, (200, 200))[..., 0] > 0.05).sum() for c in CAMERAS]
    assert np.mean(swapped) <= 2  # of about 500 pixels on the outline
