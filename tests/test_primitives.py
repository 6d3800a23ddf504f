"""Points, lines, the wireframe, and very large meshes."""

import numpy as np
import pytest
from helpers import FRONT, matte, scene_of, sheet

import wgpu_shading as ws


@pytest.mark.parametrize("distance", [3, 30])
def test_points_are_unlit_discs_of_their_size_in_pixels(smooth_renderer, distance):
    points = ws.Points([(0, 0, 0)], colors=["#ff8000"], size=12)
    scene = scene_of(points, lights=[ws.AmbientLight(0)])
    color = smooth_renderer.render(
        scene, ws.PerspectiveCamera((0, 0, distance), (0, 0, 0)), size=(64, 32)
    ).color
    assert tuple(color[16, 32]) == (255, 128, 0, 255)
    assert color[..., 3].sum() / 255 == pytest.approx(np.pi * 36, rel=0.03)


def test_no_small_point_falls_between_pixels(renderer):
    grid = np.stack(np.meshgrid(*[np.linspace(-0.9, 0.9, 10)] * 2, [0]), axis=-1).reshape(-1, 3)
    alpha = renderer.render(scene_of(ws.Points(grid, size=1)), FRONT, size=(100, 100)).color[..., 3]
    assert alpha.reshape(10, 10, 10, 10).any(axis=(1, 3)).all()


def test_lines_have_their_width_and_colours(smooth_renderer):
    lines = ws.Lines([(-1, 0, 0), (1, 0, 0)], [(0, 1)], colors=[(1, 0, 0), (0, 0, 1)], width=4)
    frame = smooth_renderer.render(scene_of(lines, matte()), FRONT, size=(32, 32), outputs=["linear"])
    assert (frame.color[..., 3].sum(axis=0) == 4 * 255).all()
    np.testing.assert_allclose(frame.linear[16, :, 2], (np.arange(32) + 0.5) / 32, atol=2e-3)


def test_a_line_that_passes_behind_the_camera_is_drawn(renderer):
    lines = ws.Lines([(0, -1, -20), (0, -1, 20)], [(0, 1)], width=2)
    alpha = renderer.render(
        scene_of(lines), ws.PerspectiveCamera((0, 0, 0), (0, 0, -1)), size=(32, 32)
    ).color[..., 3]
    assert alpha[20:, 15:17].all() and not alpha[:, :15].any() and not alpha[:16].any()


def test_a_wireframe_shows_visible_polygon_edges_only(smooth_renderer):
    outline = [(-1, -1, 0), (0, -1, 0), (1, -1, 0), (1, 1, 0), (0, 1, 0), (-1, 1, 0)]
    scene = scene_of(
        ws.Mesh.from_polygons(outline, [(0, 1, 4, 5), (1, 2, 3, 4)]),
        ws.UnlitMaterial("white"),
        wireframe="red",
    )
    scene.add(sheet(-1, 0.5), wireframe="red")
    green = smooth_renderer.render(scene, FRONT, size=(32, 32)).color[2:-2, 2:-2, 1]
    assert (green[:, 13:15] < 200).all() and (np.delete(green, [13, 14], axis=1) == 255).all()


@pytest.mark.slow
def test_ten_million_triangles_render_with_default_limits(device):
    side = 2237
    x, y = np.meshgrid(*[np.linspace(-1, 1, side + 1)] * 2)
    first = (np.arange(side, dtype=np.int32)[:, None] * (side + 1) + np.arange(side, dtype=np.int32)).reshape(
        -1, 1
    )
    faces = (first + np.array([0, 1, side + 2, 0, side + 2, side + 1], np.int32)).reshape(-1, 3)
    positions = np.column_stack([x.ravel(), y.ravel(), np.zeros(x.size)])
    mesh = ws.Mesh(positions, faces, normals=np.broadcast_to(np.float32([0, 0, 1]), positions.shape))
    with ws.Renderer(device, samples=1) as renderer:
        color = renderer.render(
            scene_of(mesh, matte(), [ws.DirectionalLight((0, 0, -1))]), FRONT, size=(64, 64)
        ).color
        assert renderer.stats.triangles > 10_000_000 and (color == 255).all()


@pytest.mark.parametrize("shading", ["flat", "phong"])
def test_a_mesh_beyond_one_buffer_is_drawn_in_parts(device, monkeypatch, shading):
    scene = scene_of(ws.shapes.torus(), shading=shading)
    whole = ws.render(scene, size=(32, 32), device=device, samples=1).color
    monkeypatch.setitem(device.limits, "max-buffer-size", 100_000)
    renderer = ws.Renderer(device, samples=1)
    assert (
        np.array_equal(renderer.render(scene, size=(32, 32)).color, whole) and renderer.stats.draw_calls >= 10
    )
