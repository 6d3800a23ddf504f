"""Outlines, gizmos, and sizes in pixels."""

import numpy as np
import pytest
from helpers import FRONT, scene_of, sheet, still_life
from reference.formulas import linear

import wgpu_shading as ws

SIZE = (128, 128)
RADII = np.hypot(*(np.mgrid[:128, :128] - 63.5))


def ball(radius=0.5):
    scene = scene_of(ws.shapes.sphere(radius, 96), ws.UnlitMaterial("blue"), background="black")
    scene.instances[0].outline = "red"
    return scene


@pytest.mark.parametrize("samples", [1, 4])
@pytest.mark.parametrize(("radius", "pixel_ratio"), [(0.2, 1), (0.7, 1), (0.5, 3)])
def test_an_outline_is_a_smooth_ring_of_one_width(device, samples, radius, pixel_ratio):
    renderer = ws.Renderer(device, samples=samples, pixel_ratio=pixel_ratio, exposure=0.3)
    red, inner, width = (
        renderer.render(ball(radius), FRONT, size=SIZE).color[..., 0] / 255,
        64 * radius,
        2.5 * pixel_ratio,
    )
    assert red.sum() == pytest.approx(np.pi * ((inner + width) ** 2 - inner**2), rel=0.08)
    assert not red[(inner - 1 > RADII) | (inner + width + 1 < RADII)].any()
    assert red[np.abs(RADII - inner - width / 2) < width / 2 - 0.9].min() > 0.95 and len(np.unique(red)) > 5


def test_an_outline_is_fainter_where_it_is_hidden_and_in_no_data(smooth_renderer):
    scene = ball()
    scene.add(sheet(1, 1), ws.UnlitMaterial("black"), position=(1, 0, 0))
    frame = smooth_renderer.render(scene, FRONT, size=SIZE, outputs=("linear", "ids"))
    assert frame.color[64, 31, 0] == 255 and 60 < frame.color[64, 96, 0] < 120
    assert not frame.linear[..., 0].any() and frame.ids[64, 31] == 0


def test_an_outline_over_a_clear_background_has_no_dark_fringe(smooth_renderer):
    scene = ball()
    scene.background = None
    color = smooth_renderer.render(scene, FRONT, size=SIZE).color
    outside = color[(RADII > 33) & (color[..., 3] > 8)]
    assert (outside[:, 3] < 200).any() and outside[:, 0].min() > 245


@pytest.mark.slow
@pytest.mark.parametrize("tracing", [None, ws.Tracing(4)], ids=["rasterised", "traced"])
def test_a_gizmo_is_over_everything_and_changes_nothing_else(device, tracing):
    (scene, camera), renderer = still_life(), ws.Renderer(device, tracing=tracing)
    before = renderer.render(scene, camera, size=(64, 48), outputs=("depth",))
    scene.clip_planes = [((0, -0.1, 0), (0, 1, 0))] * (tracing is None)
    for color, size, z in (("lime", 0.5, 0), ("blue", 0.2, 0.3)):
        scene.add(ws.shapes.box((size,) * 3), ws.UnlitMaterial(color), position=(0, -0.5, z)).on_top = True
    after = renderer.render(scene, camera, size=(64, 48), outputs=("depth",))
    counts = [(after.color[..., :3] == pure).all(axis=2).sum() for pure in ((0, 255, 0), (0, 0, 255))]
    assert counts[0] > counts[1] > 2 and np.allclose(before.depth, after.depth, atol=1e-4)
    assert np.abs(before.color[:26].astype(int) - after.color[:26]).max() <= 1


@pytest.mark.parametrize("kind", ["points", "lines", "wireframe"])
def test_the_pixel_ratio_keeps_marks_in_proportion(device, kind):
    scene, white = ws.Scene("black"), ws.UnlitMaterial("white")
    if kind == "wireframe":
        scene.add(sheet(0, 0.7), ws.UnlitMaterial("black"), wireframe="white", rotation=(0, 0, 20))
    else:
        ends = [(-0.5, -0.3, 0), (0.6, 0.4, 0)]
        scene.add(ws.Points(ends, size=8) if kind == "points" else ws.Lines(ends, [(0, 1)], width=3), white)
    small, large = (
        linear(
            ws.Renderer(device, pixel_ratio=n).render(scene, FRONT, size=(64 * n,) * 2).color[..., 0]
        ).mean()
        for n in (1, 4)
    )
    assert small == pytest.approx(large, rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("degrees", [3, 12])
def test_a_blurred_background_spreads_a_sun_as_a_gaussian_anywhere(renderer, degrees):
    for row, column, toward in ((128, 0, (0, 0, 1)), (0, 100, (0, 1, 0))):  # on the seam, and at the pole
        image, scene = np.zeros((256, 512, 3), np.float32), ws.Scene()
        image[row, column] = 1000
        scene.lights = [ws.EnvironmentLight(image, background=True, background_blur=degrees)]
        camera = ws.PerspectiveCamera((0, 0, 0), toward, (1, 0, 0), fov_y=6 * degrees)
        seen = renderer.render(scene, camera, size=SIZE, outputs=("linear",)).linear[..., 0]
        angles = np.degrees(np.arctan(RADII / 64 * np.tan(np.radians(3 * degrees))))
        ring = np.abs(angles / degrees - 1) < 0.05
        assert seen[ring].mean() / seen.max() == pytest.approx(np.exp(-0.5), rel=0.06)


def red_band(renderer, scene, camera=FRONT):
    scene.instances[0].outline = "red"
    return renderer.render(scene, camera, size=SIZE).color[..., 0] / 255


def test_what_is_clipped_away_has_no_outline(renderer):
    scene, camera = still_life()
    scene.clip_planes = [((0, 0.7, 0), (0, -1, 0))]
    plain = renderer.render(scene, camera, size=(96, 72))
    scene.instances[1].outline = "lime"
    marked = np.argwhere((renderer.render(scene, camera, size=(96, 72)).color != plain.color).any(axis=2))
    for each in (*scene.instances[:1], *scene.instances[2:]):
        each.visible = False
    left = np.argwhere(renderer.render(scene, camera, size=(96, 72), outputs="ids", color=False).ids)
    assert len(marked) > 100 and np.linalg.norm(marked[:, None] - left, axis=2).min(axis=1).max() < 4.5


def test_a_discs_outline_starts_at_its_edge(smooth_renderer):
    disc = ws.Points([(0, 0, 0)], size=64)
    red = red_band(smooth_renderer, scene_of(disc, ws.UnlitMaterial("blue"), background="black"))
    assert (red * RADII).sum() / red.sum() == pytest.approx(32 + 1.25, abs=0.15)
    assert red[np.abs(RADII - 33.25) < 0.35].min() > 0.95


def test_an_outline_has_no_gaps_behind_a_lens(smooth_renderer):
    K = [[200, 0, 63.5], [0, 200, 63.5], [0, 0, 1]]
    red = red_band(smooth_renderer, ball(), ws.OpenCVCamera(K, t=(0, 0, 3), distortion=(-0.1, 0, 0, 0)))
    middle = (red * RADII).sum() / red.sum()
    assert middle == pytest.approx(33.7 + 1.25, abs=0.6) and red[np.abs(RADII - middle) < 0.35].min() > 0.9


def test_a_gizmo_moves_neither_an_automatic_camera_nor_the_bounds(renderer):
    scene, options = ws.Scene(), {"size": (16, 16), "outputs": "depth", "color": False}
    box = scene.add(ws.shapes.box(2))
    before = renderer.render(scene, **options)
    scene.add(ws.shapes.arrow(3), position=(4, -3, 0)).on_top = True
    after = renderer.render(scene, **options)
    assert np.array_equal(after.camera.view, before.camera.view) and np.array_equal(after.depth, before.depth)
    assert scene.bounds.tolist() == [[-1] * 3, [1] * 3]
    box.visible = False
    assert renderer.pick(scene, None, (16, 16), size=(33, 33)).instance.on_top
