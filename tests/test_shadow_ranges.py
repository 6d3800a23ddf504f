"""Pixels that a shadow map's depth ranges show to be wholly lit or shadowed, and so take no filter."""

import numpy as np
import pytest
from helpers import matte, radiance, scene_of
from hypothesis import given, settings
from hypothesis import strategies as st
from stand_ins import generated_models
from test_shadows import agreement, light_of, on_a_floor

import wgpu_shading as ws
from wgpu_shading.rendering.shadows.maps import depth_ranges

AT_ONCE, NEVER = 1e9, 1e-9
CAMERA = ws.PerspectiveCamera((-1, 3, 5), (0, 0.5, 0))


@pytest.fixture
def measured(monkeypatch):
    """After each frame, how many of its maps have ranges."""
    counts, follow = [], depth_ranges.DepthRanges.follow

    def counting(ranges, *arguments):
        follow(ranges, *arguments)
        counts.append(len(ranges._measured))

    monkeypatch.setattr(depth_ranges.DepthRanges, "follow", counting)
    return counts


def ring_over_a_floor(light):
    scene = scene_of(ws.shapes.plane(12), matte(), [light])
    scene.add(ws.shapes.torus(), matte(), position=(0, 1, 0))
    scene.add(ws.shapes.sphere(0.02), matte(), position=(1.5, 0.3, 1))  # whose shadow is within one cell
    return scene


@pytest.mark.parametrize("kind", ["directional", "spot", "point"])
def test_shadows_with_ranges_agree_with_shadow_rays(device, monkeypatch, measured, kind):
    monkeypatch.setattr(depth_ranges, "TEXELS_PER_PIXEL", AT_ONCE)
    scene, camera = on_a_floor(generated_models(), light_of(kind, ws.ShadowMap(1024)))
    assert agreement(ws.Renderer(device, samples=4), scene, camera) > 0.995
    assert measured[0] > 0


@settings(max_examples=12)
@given(
    kind=st.sampled_from([ws.DirectionalLight, ws.PointLight]),
    side=st.sampled_from([16, 100, 250, 777]),
    height=st.floats(0.3, 6),
    width=st.sampled_from([60, 300]),
)
def test_ranges_change_no_pixel(device, kind, side, height, width):
    place = np.array([3, height, 2.5])
    scene = ring_over_a_floor(kind(place if kind is ws.PointLight else -place, shadow=ws.ShadowMap(side)))
    pictures = []
    for when in (AT_ONCE, NEVER):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(depth_ranges, "TEXELS_PER_PIXEL", when)
            pictures.append(radiance(ws.Renderer(device, samples=4), scene, CAMERA, (width, 200)))
    assert np.array_equal(*pictures)


def test_ranges_wait_until_they_pay_and_go_when_a_caster_moves(device, measured):
    renderer, scene = ws.Renderer(device, samples=4), ring_over_a_floor(light_of("spot", ws.ShadowMap(400)))
    pictures = [radiance(renderer, scene, CAMERA, (200, 150)) for _ in range(3)]
    assert renderer.stats.pipelines_compiled == 0 and np.array_equal(pictures[0], pictures[2])
    scene.instances[1].position = (-1, 0.6, 0.5)
    moved = radiance(renderer, scene, CAMERA, (200, 150))
    assert [count > 0 for count in measured] == [False, False, True, False]
    assert np.array_equal(moved, radiance(ws.Renderer(device, samples=4), scene, CAMERA, (200, 150)))
