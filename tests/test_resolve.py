"""A picture's samples, which are kept in 8 bits unless something needs their radiance."""

import numpy as np
import pytest
from helpers import encode, read, scene_of, sheet, texture
from reference.formulas import linear, srgb

import wgpu_shading as ws


@pytest.mark.parametrize("background", [0, 200])
def test_every_level_is_kept_and_half_a_pixel_is_mixed_in_linear_light(device, background):
    levels = np.arange(256)
    ramp = ws.Texture(np.tile(levels.astype(np.uint8), (2, 1)), filter="nearest")
    scene = scene_of(sheet(), ws.UnlitMaterial(1.0, color_texture=ramp), background=float(linear(background)))
    # Its top edge runs through the middle of the second row, between two pairs of samples.
    scene.instances[0].transform = np.diag([128, 0.5 * 5, 1, 1.0])
    camera = ws.OrthographicCamera((0, 0, 5), (0, 0, 0), height=8)
    rows = ws.Renderer(device, samples=4).render(scene, camera, size=(256, 8)).color[..., 0]
    assert (rows[0] == background).all() and np.array_equal(rows[3], levels)
    assert np.abs(rows[1] - srgb((linear(levels) + linear(background)) / 2)).max() < 0.6


@pytest.mark.parametrize("tone_mapping", [None, "neutral"])
@pytest.mark.parametrize("background", [None, "navy"])
@pytest.mark.parametrize("size", [(531, 270), (1, 1)])
def test_each_way_to_resolve_gives_one_picture(device, tone_mapping, background, size):
    """On lavapipe, `render` resolves the larger picture by a kernel."""
    scene = scene_of(
        ws.shapes.torus(), ws.PBRMaterial("orange"), [ws.DirectionalLight(intensity=3)], background
    )
    renderer, camera = (
        ws.Renderer(device, tone_mapping=tone_mapping),
        ws.PerspectiveCamera((2, 3, 5), (1, 0, 0)),
    )
    own = renderer.render(scene, camera, size=size).color
    encode(renderer, scene, camera, hosts := texture(device, size, "rgba8unorm"))
    of_radiance = renderer.render(scene, camera, size=size, outputs=["linear"]).color
    assert np.array_equal(own, read(device, hosts))
    assert np.abs(own.astype(int) - of_radiance).max() <= 1
