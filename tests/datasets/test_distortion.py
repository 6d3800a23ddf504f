"""Lens distortion, against OpenCV."""

import json

import cv2
import numpy as np
import pytest
from helpers import encode, scene_of, sheet, texture
from reference.rays import interior, rotation

import wgpu_shading as ws

SIZE, K = (160, 120), np.array([[150, 0, 82.3], [0, 140, 57.1], [0, 0, 1]])
R, T = rotation((1, 2, 0.5), 15)[:3, :3], np.array([0.1, 0, 3])
LENSES = {
    "barrel": (-0.3, 0.1, 0.002, -0.003, -0.01),
    "pincushion": (0.35, 0.1, 0, 0),
    "rational": (0.5, -0.1, 0.001, 0.001, 0.02, 0.8, 0.05, 0.01),
    "prism and tilt": (-0.1, 0, 0, 0, 0, 0, 0, 0, 0.01, 0.002, -0.01, 0.001, 0.03, -0.02),
}
PIXELS = np.dstack(np.meshgrid(np.arange(SIZE[0]), np.arange(SIZE[1]))).astype(float)


def projected(points, lens):
    return cv2.projectPoints(np.array(points, float), cv2.Rodrigues(R)[0], T, K, np.array(lens))[0][:, 0]


def balls_before_a_wall():
    scene = scene_of(sheet(1.0, 30), label=1)
    for n, x in enumerate((-1, 0, 1)):
        scene.add(ws.shapes.sphere(0.35, 24), position=(x, 0.6 * x, 0), label=10 * (n + 1))
    return scene


@pytest.mark.parametrize("name", LENSES)
def test_each_pixels_point_projects_onto_it_and_nothing_is_blended(smooth_renderer, name):
    camera = ws.OpenCVCamera(K, R, T, distortion=LENSES[name])
    frame = smooth_renderer.render(
        balls_before_a_wall(), camera, size=SIZE, outputs=("position", "depth", "labels")
    )
    points = frame.position.reshape(-1, 3)
    errors = np.abs(projected(points, LENSES[name]) - PIXELS.reshape(-1, 2))
    assert errors.max() < 0.1 and np.percentile(errors, 99) < 0.01
    assert np.abs((points @ R[2] + T[2]) / frame.depth.ravel() - 1).max() < 1e-3
    assert np.unique(frame.labels).tolist() == [1, 10, 20, 30]
    assert np.abs(frame.position[frame.labels == 1][:, 2] - 1).max() < 1e-4
    assert np.allclose(frame.camera.K, K) and np.array_equal(frame.camera.distortion, LENSES[name])
    again = smooth_renderer.render(balls_before_a_wall(), frame.camera, size=SIZE, outputs="labels")
    assert (again.labels != frame.labels).sum() <= 2


@pytest.mark.parametrize("tracing", [None, ws.Tracing(16, denoise=False)], ids=["rasterised", "traced"])
@pytest.mark.parametrize("name", ["barrel", "pincushion"])
def test_small_marks_land_within_a_tenth_of_a_pixel(device, name, tracing):
    scene, places = ws.Scene("black"), [(x, y, 0) for x in (-1.1, 0, 1) for y in (-0.7, 0, 0.7)]
    for place in places:
        scene.add(ws.shapes.sphere(0.05, 24), ws.UnlitMaterial(1.0), position=place)
    camera = ws.OpenCVCamera(K, R, T, distortion=LENSES[name])
    light = (
        ws.Renderer(device, tracing=tracing).render(scene, camera, size=SIZE, outputs="linear").linear[..., 0]
    )
    for expected in projected(places, LENSES[name]):
        near = light * (np.abs(PIXELS - expected).max(axis=2) < 7)
        assert np.abs((PIXELS * near[..., None]).sum(axis=(0, 1)) / near.sum() - expected).max() < 0.1


def test_shadows_glass_and_a_background_survive_a_lens_that_hardly_bends(smooth_renderer, device):
    scene = balls_before_a_wall()
    scene.instances[0].mesh, scene.background = sheet(1.0, 1.2), "teal"
    scene.instances[1].material = ws.PBRMaterial((1, 0.2, 0.2), opacity=0.5)
    scene.instances[2].material = ws.PBRMaterial(1.0, roughness=0, transmission=1)
    scene.lights += [ws.DirectionalLight((0.5, 0.3, 1), shadow=True), ws.AmbientLight(0.2)]
    cameras = [ws.OpenCVCamera(K, R, T, distortion=lens) for lens in (None, (1e-6, 0, 0, 0))]
    plain, bent = smooth_renderer.render_many(scene, cameras, size=SIZE, outputs=("ids", "layers"))
    even = interior(plain.ids)
    assert np.abs(plain.color.astype(int) - bent.color)[even].mean() < 0.5
    assert (plain.layers == bent.layers)[even].mean() > 0.999 and bent.layers.max() >= 2
    hosted = encode(smooth_renderer, scene, cameras[1], texture(device, SIZE, "rgba8unorm"))
    assert np.abs(hosted - bent.color).max() <= 1


@pytest.mark.parametrize(
    ("lens", "message"),
    [
        ((-0.9, 0, 0, 0), "folds over"),
        ((0, 0, 2, 0), "folds over"),
        ((1, 2, 3), "not 3"),
        ([np.nan] * 4, "finite"),
    ],
)
def test_an_impossible_lens_is_refused(renderer, lens, message):
    with pytest.raises(ws.ArgumentError, match=message):
        renderer.render(scene_of(sheet()), ws.OpenCVCamera(K, R, T, distortion=lens), size=SIZE)


@pytest.mark.slow
def test_exported_cameras_carry_it(tmp_path):
    def exported(name):
        views = [ws.OpenCVCamera(K, R, T, distortion=LENSES[name])]
        return ws.render_batch(
            balls_before_a_wall(), tmp_path / name, views=views, size=SIZE, transforms=True, workers=1
        )

    assert not exported("barrel").failed
    stored = json.loads((tmp_path / "barrel/scene0/transforms.json").read_text())
    assert [stored[key] for key in ("k1", "k2", "p1", "p2", "k3")] == list(LENSES["barrel"])
    assert "only the distortion coefficients" in exported("rational").failed["scene 0"]


def test_a_frames_camera_draws_that_frame_again_and_at_any_size(renderer):
    camera = ws.OpenCVCamera(K, R, T, distortion=LENSES["barrel"], near=2.8, far=4.1)
    scene, options = balls_before_a_wall(), {"outputs": ("position", "depth"), "color": False}
    first = renderer.render(scene, camera, size=SIZE, **options)
    for again in (first.camera, camera.matrices(scene, SIZE)):
        assert np.allclose(renderer.render(scene, again, size=SIZE, **options).depth, first.depth, atol=1e-4)
    half = renderer.render(scene, first.camera, size=(80, 60), **options)
    rows, columns = np.nonzero(half.depth)
    pixels = (projected(half.position[rows, columns], LENSES["barrel"]) - 0.5) / 2
    assert len(rows) > 1000 and np.abs(pixels - np.column_stack([columns, rows])).max() < 0.1
