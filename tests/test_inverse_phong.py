"""Normals and colours from pictures. `pytest -rP` shows the errors."""

import numpy as np
import pytest
from helpers import scene_of
from reference.rays import unit

import wgpu_shading as ws

COLOR = np.array([0.6, 0.3, 0.2])


def fit_of(renderer, mesh, material, count=8):
    """The fit to 8-bit pictures with cast shadows, and its errors in degrees."""
    scene, size, frames = scene_of(mesh, material), (96, 96), []
    camera = ws.PerspectiveCamera().framed(scene, size, direction=(0, 0, -1))
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    lights = [ws.DirectionalLight((np.cos(a), np.sin(a), -1.3), shadow=True) for a in angles]
    for light in lights:
        scene.lights = [light]
        frames.append(renderer.render(scene, camera, size=size, outputs=("normal",)))
    fit = ws.inverse_phong([frame.color for frame in frames], lights, camera)
    errors = np.degrees(np.arccos((fit.normals * frames[0].normal).sum(axis=2).clip(-1, 1)))[fit.mask]
    assert fit.mask.sum() > 0.7 * frames[0].normal.any(axis=2).sum()
    print(f"median {np.median(errors):.2f}°")
    return fit, errors


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "name"), [(ws.PhongMaterial, "phong"), (ws.BlinnPhongMaterial, "blinn-phong")]
)
def test_a_shiny_sphere(smooth_renderer, model, name):
    fit, errors = fit_of(smooth_renderer, ws.shapes.sphere(), model(COLOR, 0.4, 30))
    assert np.median(errors) < 0.15 and np.percentile(errors, 95) < 2
    assert fit.model == name and np.allclose([fit.specular, fit.shininess], [0.4, 30], rtol=0.05)
    assert np.abs(np.median(fit.diffuse[fit.mask], axis=0) - COLOR).max() < 0.01


def test_the_bunny(smooth_renderer, assets):
    mesh = ws.load(assets / "models/stanford-bunny.obj").instances[0].mesh
    assert np.median(fit_of(smooth_renderer, mesh, ws.PhongMaterial(COLOR, 0.4, 30))[1]) < 1.25


def test_three_pictures_made_by_formula_give_a_matte_surface_exactly():
    normals = unit(np.random.default_rng(0).normal((0, 0, 5), 0.7, (8, 8, 3)))
    to_lights = unit(np.array([(1, 0, 2), (0, 1, 2), (-1, -1, 2)], float))
    fit = ws.inverse_phong([(normals @ l)[..., None] * COLOR for l in to_lights], -to_lights)
    assert np.allclose(fit.normals, normals, atol=1e-3) and np.allclose(fit.diffuse, COLOR, atol=1e-3)


def test_black_pictures_give_an_empty_mask():
    assert not ws.inverse_phong([np.zeros((4, 4))] * 3, -np.eye(3)).mask.any()


@pytest.mark.parametrize(
    ("count", "lights", "cause"),
    [(2, np.eye(3)[:2], "three or more"), (3, [(1, 0, 0), (0, 1, 0), (1, 1, 0)], "one plane")],
)
def test_too_little_to_go_on_is_refused(count, lights, cause):
    with pytest.raises(ws.ArgumentError, match=cause):
        ws.inverse_phong([np.ones((4, 4))] * count, lights)
