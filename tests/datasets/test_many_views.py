"""`render_many`."""

import numpy as np
import psutil
import pytest
from helpers import matte, scene_of, sheet

import wgpu_shading as ws

OUTPUTS = ("linear", "depth", "labels", "face")


def around(count, distance=4):
    angles = np.arange(count) * 2.4
    return [ws.PerspectiveCamera((distance * np.sin(a), 2, distance * np.cos(a)), (0, 0, 0)) for a in angles]


def table(shadow=None, opacity=1.0, transmission=0.0):
    scene = scene_of(ws.shapes.plane(6), matte(0.7), background="gray", position=(0, -0.5, 0))
    scene.add(ws.shapes.torus(), ws.PBRMaterial((0.8, 0.2, 0.1), opacity=opacity), label=3)
    scene.add(ws.shapes.sphere(0.4), ws.PBRMaterial(0.9, transmission=transmission), position=(0, 0.6, 0))
    scene.lights += [
        ws.DirectionalLight((1, -2, 0.5), shadow=shadow),
        ws.PointLight((0, 3, 1), shadow=shadow),
    ]
    return scene


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scene", "settings"),
    [
        (table, {}),
        (lambda: scene_of(ws.shapes.sphere(1, 200)), {"samples": 1, "exposure": "auto"}),
        (lambda: table(True, 0.5, 1.0), {}),
        (lambda: table(ws.RayShadow()), {}),
        (lambda: table(ws.ShadowVolume()), {}),
        (table, {"tracing": ws.Tracing(4)}),
    ],
    ids=["plain", "fine mesh", "maps and glass", "rays", "volumes", "traced"],
)
def test_the_pixels_are_those_of_render(device, scene, settings):
    cameras = [*around(10), *around(1, 300), ws.OrthographicCamera(), *around(1, 0.2)]
    frames = ws.Renderer(device, **settings).render_many(scene(), cameras, size=(33, 20), outputs=OUTPUTS)
    for camera, frame in zip(cameras, frames, strict=True):
        alone = ws.Renderer(device, **settings).render(scene(), camera, size=(33, 20), outputs=OUTPUTS)
        assert [
            name for name, image in vars(alone).items() if not np.array_equal(image, vars(frame)[name])
        ] == []
        assert np.array_equal(alone.camera.view, frame.camera.view)


def test_views_whose_fragments_overflow_are_drawn_again(device):
    scene = ws.Scene("black")
    for z in np.linspace(-1, 0, 200):
        scene.add(sheet(z, 0.6), ws.UnlitMaterial(1.0, opacity=0.01))
    cameras = [ws.OrthographicCamera((x, 0, 5), (x, 0, 0)) for x in (9, 0, 9, 0)]
    frames = ws.Renderer(device).render_many(scene, cameras, size=(100, 100), outputs="linear")
    assert np.allclose([f.linear[50, 50, 0] for f in frames], [0, 1 - 0.99**200] * 2, atol=0.005)


@pytest.mark.slow
def test_ten_thousand_cameras_take_no_memory_beside_their_frames(renderer):
    scene, process = table(), psutil.Process()
    renderer.render_many(scene, around(1000), size=(16, 16), outputs="depth")
    before = process.memory_info().rss
    frames = renderer.render_many(scene, around(10_000), size=(16, 16), outputs="depth")
    assert len(frames) == 10_000 and all(frame.depth.any() for frame in frames)
    assert process.memory_info().rss - before < 10_000 * (2 * 16 * 16 * 4 + 5000)


@pytest.mark.parametrize(
    ("cameras", "options", "message"),
    [
        ([], {}, "cameras is empty"),
        (ws.PerspectiveCamera(), {}, "a list of cameras"),
        ([None], {}, "each of cameras"),
        (around(1), {"outputs": ["dept"]}, "'depth'"),
        (around(1), {"outputs": ["_row"]}, "each of outputs"),
        (around(1), {"color": False}, "nothing to draw"),
        (around(1), {"color": False, "outputs": "linear"}, "comes from shading"),
    ],
)
def test_bad_arguments_are_named(renderer, cameras, options, message):
    with pytest.raises(ws.ArgumentError, match=message):
        renderer.render_many(table(), cameras, size=(8, 8), **options)


def test_many_lenses_keep_few_targets_at_once(device):
    renderer, scene = ws.Renderer(device, samples=1), ws.Scene()
    scene.add(sheet(2, 9))
    cameras = [
        ws.OpenCVCamera([[20, 0, 16], [0, 20, 12], [0, 0, 1]], distortion=(0, 0, 0, 0, 0, k, 0, 0))
        for k in np.linspace(0.01, 0.22, 40)
    ]
    frames = renderer.render_many(scene, cameras, size=(32, 24), outputs="depth", color=False)
    assert [frame.camera.distortion[5] for frame in frames] == [each.distortion[5] for each in cameras]
    assert np.allclose([frame.depth for frame in frames], 2)
    kept = renderer._memory._workspace.scratch._entries
    assert 0 < sum(isinstance(key, tuple) and key[0] == "pinhole's depth" for key in kept) <= 10
