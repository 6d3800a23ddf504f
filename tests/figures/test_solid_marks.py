"""Spheres and tubes, against their formulas in float64 and against fine meshes of the same shapes."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import FRONT, matte, radiance, scene_of
from hypothesis import given
from hypothesis import strategies as st
from reference.rays import camera_rays, dot, interior, unit

import wgpu_shading as ws

SIZE = (80, 60)
CAMERA = ws.PerspectiveCamera((1, 2, 5), (0, 0.3, 0))
NAMES = ("depth", "normal", "face", "position", "barycentric")


def cast(camera, centres, radii, size=SIZE):
    """The depth, the normal and the number of the nearest sphere in each pixel."""
    origins, directions = camera_rays(camera, size)
    depths, numbers = np.full(len(origins), np.inf), np.full(len(origins), -1)
    for number, (centre, radius) in enumerate(zip(centres, radii, strict=True)):
        a, b = dot(directions, directions), dot(directions, origins - centre)
        with np.errstate(invalid="ignore"):
            depth = (-b - np.sqrt(b * b - a * (dot(origins - centre, origins - centre) - radius**2))) / a
        nearer = (depth > 0) & (depth < depths)
        depths[nearer], numbers[nearer] = depth[nearer], number
    depths[numbers < 0] = 0
    normals = unit(origins + depths[:, None] * directions - centres[numbers]) * (numbers >= 0)[:, None]
    return depths.reshape(size[::-1]), normals.reshape(*size[::-1], 3), numbers.reshape(size[::-1])


@pytest.mark.parametrize("scale", [1, 1e-4, 1e5])
@pytest.mark.parametrize("kind", ["perspective", "wide", "parallel"])
def test_spheres_have_the_formulas_depth_and_normals(renderer, kind, scale):
    random = np.random.default_rng(0)
    centres, radii = scale * random.uniform(-1.5, 1.5, (30, 3)), scale * random.uniform(0.05, 0.5, 30)
    aim = scale * np.array([(0.3, 0.5, 2.3) if kind == "wide" else (1, 2, 5), (0, 0, 0)])
    camera = (
        ws.OrthographicCamera(*aim, height=4 * scale)
        if kind == "parallel"
        else ws.PerspectiveCamera(*aim, fov_y=120 if kind == "wide" else 40)
    )
    scene = scene_of(ws.Points(centres / (-2, 2, 2), radius=radii / 2), scale=(-2, 2, 2))
    frame, (depths, normals, numbers) = (
        renderer.render(scene, camera, size=SIZE, outputs=NAMES),
        cast(camera, centres, radii),
    )
    same = frame.face == numbers
    assert same.mean() > 0.999 and (numbers >= 0).mean() > 0.1
    assert (
        np.abs(frame.depth - depths)[same].max() < 2e-4 * scale
        and np.abs(frame.normal - normals)[same].max() < 2e-3
    )
    y, x = np.argwhere(interior(numbers) & (numbers >= 0))[7]
    hit = renderer.pick(scene, camera, (x, y), size=SIZE)
    assert hit.face == numbers[y, x] and np.allclose(hit.normal, normals[y, x], atol=2e-3)


@pytest.mark.slow
@given(st.integers(0, 10**6))
def test_a_tube_is_all_the_spheres_between_its_ends(renderer, seed):
    random = np.random.default_rng(seed)
    ends, radii = random.uniform(-1.5, 1.5, (2, 3)), random.uniform(0.05, 0.7, 2)
    camera = [CAMERA, FRONT, ws.PerspectiveCamera(ends[0] + 3 * unit(ends[0] - ends[1]), ends[1])][seed % 3]
    if seed % 5 == 0:  # along a parallel view, or with no length
        ends[1] = ends[0] - (0, 0, seed % 2)
    shares = np.linspace(0, 1, 300)
    depths, normals, numbers = cast(
        camera, ends[0] + shares[:, None] * (ends[1] - ends[0]), np.interp(shares, (0, 1), radii)
    )
    frame = renderer.render(
        scene_of(ws.Lines(ends, [(0, 1)], radius=radii)), camera, size=SIZE, outputs=NAMES
    )
    inside = interior(numbers >= 0) & (numbers >= 0)
    assert ((frame.face >= 0) != (numbers >= 0)).sum() <= 2
    assert (
        np.abs(frame.depth - depths)[inside].max(initial=0) < 5e-3
        and np.abs(frame.normal - normals)[inside].max(initial=0) < 0.1
    )
    assert (ends[0] == ends[1]).all() or np.abs(frame.barycentric[..., 1] - shares[numbers])[inside].max(
        initial=0
    ) < 0.01


def twins(material):
    """Two spheres, a tube and a box that all meet, above a floor: as marks, and as meshes."""
    scenes = [
        scene_of(ws.shapes.plane(8), matte(0.7), background="black", position=(0, -0.3, 0)) for _ in range(2)
    ]
    centres, radii = [(-0.7, 0.4, 0), (0.1, 0.6, 0.3)], [0.6, 0.45]
    scenes[0].add(ws.Points(centres, radius=radii), material)
    for centre, radius in zip(centres, radii, strict=True):
        scenes[1].add(ws.shapes.sphere(radius, 128), material, position=centre)
    scenes[0].add(ws.Lines([(0.8, -0.9, 0), (0.8, 9, 0)], [(0, 1)], radius=0.3), matte("teal"))
    scenes[1].add(ws.shapes.cylinder(0.3, 10, 128), matte("teal"), position=(0.8, 4, 0))
    for scene in scenes:
        scene.add(ws.shapes.box((3, 0.2, 0.5)), matte("orange"), position=(0, 0.3, -0.3))
    return scenes


@pytest.mark.slow
@pytest.mark.parametrize(
    "case", ["map", "soft", "rays", "planar", "area", "transparent", "glass", "clipped", "outlined"]
)
def test_marks_look_as_fine_meshes_do(smooth_renderer, case):
    options = {"transparent": {"opacity": 0.5}, "glass": {"transmission": 1, "thickness": 0.5}}.get(case, {})
    shadow = {
        "soft": ws.ShadowMap(light_size=10),
        "rays": ws.RayShadow(),
        "planar": ws.PlanarShadow((0, -0.3, 0)),
    }.get(case, True)
    pictures = []
    for scene in twins(ws.PBRMaterial("pink", roughness=0.4, double_sided=False, **options)):
        scene.lights = [ws.DirectionalLight((1, -2, -1), shadow=shadow), ws.AmbientLight(intensity=0.2)]
        if case == "area":
            scene.lights[0] = ws.AreaLight((-2, 4, 2), (1, -2, -1), intensity=60, shadow=ws.ShadowMap())
        scene.clip_planes = [((0, 0, 0.4), (0, 0, -1))] * (case == "clipped")
        for instance in scene.instances[1:-2]:
            instance.outline, instance.casts_shadow = case == "outlined", case != "transparent"
        pictures.append(smooth_renderer.render(scene, CAMERA, size=(160, 120)).color.astype(int))
    differences = np.abs(pictures[0] - pictures[1]).max(axis=2)
    assert differences.mean() < 0.6 and (differences > 30).mean() < 0.004


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [{}, {"metallic": 1}, {"opacity": 0.5}, {"transmission": 1, "thickness": 1, "roughness": 0}],
    ids=str,
)
def test_traced_marks_look_as_fine_meshes_do(device, options):
    renderer, pictures = ws.Renderer(device, tracing=ws.Tracing(128, denoise=False)), []
    for scene in twins(ws.PBRMaterial("pink", double_sided=False, **{"roughness": 0.4} | options)):
        scene.lights = [
            ws.DirectionalLight((1, -2, -1), shadow=True),
            ws.AmbientLight(intensity=0.3, shadow=True),
        ]
        pictures.append(
            renderer.render(scene, CAMERA, size=SIZE, outputs=("linear",))
            .linear[..., :3]
            .reshape(15, 4, 20, 4, 3)
            .mean(axis=(1, 3))
        )
    assert np.abs(pictures[0] - pictures[1]).mean() < 0.01 * pictures[1].mean()


@pytest.mark.slow
@pytest.mark.parametrize("samples", [1, 4])
@pytest.mark.parametrize(
    "camera",
    [
        ws.PerspectiveCamera((1, 2, 5), (0, 0, 0), fov_y=60),
        ws.OrthographicCamera((1, 2, 5), (0, 0, 0), height=5),
    ],
    ids=["perspective", "parallel"],
)
def test_the_compute_rasteriser_draws_the_hardwares_spheres(device, monkeypatch, samples, camera):
    random, frames = np.random.default_rng(1), []
    centres = random.uniform(-1.5, 1.5, (6000, 3))
    scene = scene_of(ws.Points(centres, radius=random.uniform(0, 0.09, 6000), values=centres[:, 0]))
    scene.add(ws.shapes.plane(3))
    scene.lights = ws.studio_lights(shadow=ws.ShadowMap(512))
    for by_compute in (True, False):
        renderer = ws.Renderer(device, samples=samples)
        monkeypatch.setattr(
            renderer._context, "quirks", replace(renderer._context.quirks, slow_small_triangles=by_compute)
        )
        frames.append(renderer.render(scene, camera, size=(200, 150), outputs=("depth", "normal")))
        assert (renderer._last.visibility is not None) == by_compute
    # The hardware shades each sample, and the compute rasteriser each sphere once in a pixel.
    assert np.abs(frames[0].color.astype(int) - frames[1].color).mean() < (0.1 if samples == 1 else 1)
    assert (np.abs(frames[0].depth - frames[1].depth) > 1e-3).mean() < 0.003


def test_a_transparent_sphere_is_one_layer_to_the_eye_and_to_the_light(renderer):
    scene = scene_of(ws.shapes.plane(8), matte(1.0))
    scene.add(ws.Points([(-1, 1, 0)], radius=0.4), matte(0, opacity=0.3))
    for shadow in (ws.ShadowMap(), ws.RayShadow()):
        scene.lights = [ws.DirectionalLight((1, -1, 0), intensity=2**0.5, shadow=shadow)]
        light = radiance(renderer, scene, ws.OrthographicCamera((0, 5, 0), (0, 0, 0), height=4))
        assert np.allclose(light[16, [8, 16, 28], 0], (0.7, 0.7, 1), atol=0.01)


def test_bounds_hold_the_radii_and_what_cannot_work_says_so(renderer):
    scene = scene_of(ws.Points([(0, 0, 0), (2, 0, 0)], radius=[1, 0.5]), rotation=(0, 0, 45), scale=2)
    assert np.allclose(scene.bounds, [(-2, -2, -2), (8**0.5 + 1, 8**0.5 + 1, 2)])
    scene.lights = [ws.DirectionalLight(shadow=ws.ShadowVolume())]
    with pytest.raises(ws.ArgumentError, match="shadow volumes"):
        renderer.render(scene, size=SIZE)
    scene.instances[0].casts_shadow = False
    assert renderer.render(scene, size=SIZE).color[..., :3].max() > 150
    scene.instances[0].scale = (1, 2, 1)
    with pytest.raises(ws.ArgumentError, match="only evenly"):
        renderer.render(scene, size=SIZE)
    for radius, words in ((-1, "radius"), ([1, -1], "below 0"), ([1, 2, 3], "3 rows")):
        with pytest.raises(ws.ArgumentError, match=words):
            ws.Points(np.zeros((2, 3)), radius=radius)
