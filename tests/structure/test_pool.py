"""The geometry pool, as meshes come and go and outgrow a page."""

import gc

import numpy as np
import pytest
from helpers import radiance, scene_of, sheet, triangles_of
from reference.formulas import assert_close
from reference.pictures import opaque_picture

import wgpu_shading as ws
from wgpu_shading.rendering.geometry import pool


def test_meshes_stay_whole_while_the_pool_grows_and_closes_its_gaps(device):
    renderer, scene, sizes = ws.Renderer(device, samples=1), ws.Scene(), []
    for index in range(8):
        card = sheet(half=0.125, colors=np.full((4, 3), (index + 1) / 8))
        scene.add(card, ws.UnlitMaterial(1), position=(index / 4 - 0.875, 0, 0))
        scene.add(ws.shapes.sphere(0.1, 128), position=(0, 0.8, 0))
        row = radiance(renderer, scene, size=(8, 8 + 1))[4, :, 0]
        assert row.max() == pytest.approx((index + 1) / 8, abs=1e-3)
    for ball in (None, *scene.instances[1::2]):
        if ball:
            scene.remove(ball)
        radiance(renderer, scene)
        sizes.append(sum(page.buffer.size for page in renderer._memory._geometry._pages))
    del ball
    for _ in range(8):
        gc.collect()
        scene.add(sheet(half=0.01), position=(0, 0.8, 0))
        picture = radiance(renderer, scene)
    assert_close(picture[16, 2::4, 0], np.arange(1, 9) / 8)
    assert sum(page.buffer.size for page in renderer._memory._geometry._pages) < sizes[0] / 4


@pytest.mark.parametrize("shading", ["phong", "flat"])
def test_a_mesh_larger_than_a_page_is_drawn_in_parts(device, monkeypatch, shading):
    monkeypatch.setattr(pool, "_PAGE_BYTES", 1 << 14)
    renderer, camera = ws.Renderer(device, samples=1), ws.PerspectiveCamera((0.5, 1, 4), (0, 0, 0))
    mesh, light = triangles_of(ws.shapes.sphere(segments=24)), ws.PointLight((2, 2, 3), intensity=9)
    scene = scene_of(mesh, ws.PhongMaterial(), [light], shading=shading)
    expected, clear = opaque_picture(scene, camera, (96, 72))
    assert_close(radiance(renderer, scene, camera, (96, 72))[clear], expected[clear])
    assert renderer.stats.draw_calls > 3
