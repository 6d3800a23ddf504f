"""Where a surface folds away, its back must not show. Seen from outside, these have a black front."""

import numpy as np
import pytest
from helpers import radiance, scene_of, triangles_of

import wgpu_shading as ws

CAMERAS = [ws.PerspectiveCamera((np.sin(n), 0.3 * n - 1, 3.2), (0, 0, 0)) for n in range(12)]


@pytest.mark.parametrize("shading", ["phong", "flat"])
def test_a_back_face_seldom_wins_a_sample(smooth_renderer, shading):
    """It still can where the sample lies on the very edge, and the depths tie."""
    material = ws.PhongMaterial(0, 0, back=ws.UnlitMaterial(1))
    scene = scene_of(ws.shapes.sphere(), material, [ws.AmbientLight()], shading=shading)
    assert sum((radiance(smooth_renderer, scene, c, (480, 480))[..., 0] > 0).sum() for c in CAMERAS) <= 1


@pytest.mark.parametrize("shading", ["phong", "gouraud", "flat"])
@pytest.mark.parametrize("mesh", [ws.shapes.box(1.2), triangles_of(ws.shapes.sphere(segments=12))])
def test_glass_keeps_its_front_before_its_back(smooth_renderer, shading, mesh):
    material = ws.PhongMaterial(0, 0, opacity=0.99, back=ws.PhongMaterial(0, 0, emissive=1, opacity=0.99))
    scene = scene_of(mesh, material, [ws.AmbientLight()], "black", shading=shading)
    swapped = [(radiance(smooth_renderer, scene, c, (200, 200))[..., 0] > 0.05).sum() for c in CAMERAS]
    print(swapped)
    assert np.mean(swapped) <= 2  # of about 500 pixels on the outline
