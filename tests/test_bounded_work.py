"""Metal loses the device at about 2,048 passes in an encoder, and Windows after a long submit."""

import dataclasses

import numpy as np
import pytest
import wgpu
from helpers import encode, matte, scene_of, sheet, texture

import wgpu_shading as ws
from wgpu_shading.gpu.device import context_of
from wgpu_shading.gpu.recorder import PASSES_PER_SUBMIT

CAMERA = ws.PerspectiveCamera((0, 3, 6), (0, 0, 0))


@pytest.fixture
def passes(monkeypatch, device):
    """The labels of the passes that really begin, in a list for each encoder."""
    native, begun = wgpu.backends.wgpu_native.GPUCommandEncoder, {}
    for name in ("begin_render_pass", "begin_compute_pass"):

        def noting(encoder, *, begin=getattr(native, name), **options):  # noqa: B008
            begun.setdefault(encoder.uid, []).append(options.get("label"))
            return begin(encoder, **options)

        monkeypatch.setattr(native, name, noting)
    return begun


def crowd(count, material, shadow, lights=1):
    scene = scene_of(ws.shapes.plane(9), matte())
    for n in range(count):
        scene.add(ws.shapes.box(0.2), material(), position=(n % 6 - 2.5, 0.5, n // 6 * 0.4 - 1))
    scene.lights += [ws.DirectionalLight((n, -3, -1), intensity=0.3, shadow=shadow) for n in range(lights)]
    return scene


def image():
    return np.full((64, 64, 4), 200, np.uint8)


SLOTS = ("diffuse", "specular", "ambient", "shininess", "normal", "occlusion", "emissive")
SCENES = {
    "textures": lambda count: crowd(count, lambda: matte(diffuse_texture=image()), None),
    "shared arrays": lambda count: crowd(
        count, lambda: matte(**{f"{s}_texture": image() for s in SLOTS}), None
    ),
    "volumes": lambda count: crowd(count, matte, ws.ShadowVolume(), 3),
    "cut-outs under rays": lambda count: crowd(
        count, lambda: matte(diffuse_texture=image(), alpha_cutoff=0.5), ws.RayShadow()
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", SCENES)
def test_more_meshes_and_textures_take_no_more_passes(device, passes, name):
    for count in (2, 30):
        encode(ws.Renderer(device), SCENES[name](count), CAMERA, texture(device, (32, 32), "rgba8unorm"))
    few, many = passes.values()
    assert few == many


def layers(count):
    scene = ws.Scene()
    for z in np.linspace(-1, 1, count):
        scene.add(sheet(z, 9), ws.UnlitMaterial(1, opacity=0.05))
    return scene


def test_a_frame_of_many_tiles_is_submitted_in_pieces_or_refused(device, passes, monkeypatch):
    renderer, size = ws.Renderer(device, samples=1, transparency_memory=1 << 20), (256, 256)
    alpha = renderer.render(layers(40), CAMERA, size=size).color[..., 3]
    assert abs(alpha[128, 128] - 255 * (1 - 0.95**40)) <= 1 and 5 * renderer.stats.tiles > PASSES_PER_SUBMIT
    assert max(map(len, passes.values())) <= PASSES_PER_SUBMIT
    context = context_of(device)
    monkeypatch.setattr(context, "quirks", dataclasses.replace(context.quirks, most_passes=100))
    with pytest.raises(ws.DeviceError, match=r"more than the 100 passes .* transparency_memory"):
        encode(renderer, layers(40), CAMERA, texture(device, size, "rgba8unorm"))


def test_each_wave_of_shadow_rays_is_a_submit_of_its_own(renderer, passes):
    renderer.render(crowd(2, matte, ws.RayShadow(256, light_size=5)), CAMERA, size=(96, 64))
    waves = [labels.count("shadow rays") for labels in passes.values()]
    assert max(waves) == 1 and sum(waves) == 96 * 64 * 256 / 2**19


def test_the_refusal_of_shadow_rays_names_the_limit_that_was_passed(renderer):
    with pytest.raises(ws.ArgumentError, match=r"at most 33,554,432 pixels, and 8192×4100 has more$"):
        renderer.render(crowd(1, matte, ws.RayShadow()), CAMERA, size=(8192, 4100))
    with pytest.raises(ws.ArgumentError, match=r"would take 2,560 MiB, and the limit is 2,032"):
        renderer.render(crowd(1, matte, ws.RayShadow(), 4), CAMERA, size=(8192, 4096))
