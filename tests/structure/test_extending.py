"""The seams, used as docs/extending.md says to. Its examples are taken from the page itself."""

import re
import shutil
from typing import Any, ClassVar

import numpy as np
import pytest
from helpers import FRONT, ROOT, encode, matte, radiance, scene_of, sheet, texture
from reference.formulas import assert_close
from traced_scenes import cornell_box

import wgpu_shading as ws
from wgpu_shading import outputs
from wgpu_shading.gpu import composer
from wgpu_shading.gpu.inputs import shader_inputs
from wgpu_shading.gpu.pipelines import RenderState
from wgpu_shading.gpu.recorder import color_attachment
from wgpu_shading.rendering.path_tracing import film
from wgpu_shading.scene import lights

PAGE = (ROOT / "docs/extending.md").read_text(encoding="utf-8")
ROW, CLASS, WGSL = re.findall(r"^```(?:py|c)\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE)


@pytest.fixture
def shaders(tmp_path, monkeypatch):
    """A copy of wgsl/ that the package reads, to add files to."""
    monkeypatch.setattr(composer, "WGSL_ROOT", shutil.copytree(composer.WGSL_ROOT, tmp_path / "wgsl"))
    return composer.WGSL_ROOT


@pytest.mark.parametrize("tracing", [None, ws.Tracing(1)])
def test_an_output_is_one_row(device, monkeypatch, tracing):
    ((name, row),) = eval(f"{{{ROW}}}", vars(outputs)).items()
    monkeypatch.setitem(outputs.OUTPUTS, name, row)
    scene = scene_of(ws.shapes.plane(2), matte(), position=(0, 7.5, 0))
    height = ws.render(scene, size=(32, 32), outputs=("height",), device=device, tracing=tracing).height
    assert height.shape == (32, 32) and set(np.round(height, 4).flat) == {0, 7.5}


@pytest.mark.parametrize("way", ["shaded", "shadow rays", "path traced"])
def test_a_kind_of_light_is_one_class_and_one_file(device, shaders, way):
    (shaders / "lights/hemisphere.wgsl").write_text(WGSL)
    names = vars(lights) | {"Any": Any, "ClassVar": ClassVar}
    exec(CLASS, names)
    sky = names["HemisphereLight"]((0, 3, 4), intensity=2, shadow=way == "shadow rays")
    renderer = ws.Renderer(device, samples=1, tracing=ws.Tracing(64) if way == "path traced" else None)
    scene = scene_of(sheet(half=9), matte(0.25), [sky])
    assert radiance(renderer, scene).mean() == pytest.approx(0.25 * 2 * (1 + 0.8) / 2, rel=0.01)
    if way != "shaded":  # a black ball that the camera does not see hides (r/d)² · cos of the sky
        scene.add(ws.shapes.sphere(3), matte(0), position=(0, 6, 8))
        assert radiance(renderer, scene)[12:20, 12:20].mean() == pytest.approx(
            0.45 - 0.5 * 0.09 * 0.8, rel=0.02
        )


@pytest.mark.parametrize("tracing", [None, ws.Tracing(16)])
def test_an_effect_works_on_linear_light_before_exposure(device, shaders, monkeypatch, tracing):
    (shaders / "root.wgsl").write_text("""
#include "fullscreen.wgsl"
@group(0) @binding(auto) var light: texture_2d<f32>;
@fragment fn fragment(@builtin(position) at: vec4f) -> @location(0) vec4f {
    return sqrt(textureLoad(light, vec2i(at.xy), 0));
}""")

    def root(recorder, light):
        result = recorder.target("root", light.texture.size[:2], "rgba16float")
        with recorder.render_pass("root", [color_attachment(result, (0, 0, 0, 0))]) as commands:
            recorder.use(commands, "root.wgsl", shader_inputs(light=light), RenderState(("rgba16float",)))
            commands.draw(3)
        return result

    monkeypatch.setattr("wgpu_shading.rendering.passes._effects", lambda *_: [root])
    scene = scene_of(sheet(half=9), matte(0, emissive=9))
    renderer = ws.Renderer(device, exposure=0.25, tracing=tracing, bloom=0.1)
    assert_close(encode(renderer, scene, FRONT, texture(device, (8, 8), "rgba16float"))[..., :3], 0.75)


def test_two_cameras_do_not_restart_each_other(device, tracer, monkeypatch):
    monkeypatch.setattr(film, "PATHS_PER_WAVEFRONT", 4096)
    scene, target, rays = cornell_box(), texture(device, (32, 32), "rgba8unorm"), []
    tracer.tracing, moving = ws.Tracing(12), ws.PerspectiveCamera((0, 0, 4))
    for step in range(3):
        picture = encode(tracer, scene, None, target)
        rays.append(tracer.stats.traced_rays)
        moving.position = (step / 10, 0, 4)
        encode(tracer, scene, moving, target)
        rays.append(tracer.stats.traced_rays)
    assert rays == [4, 4, 8, 4, 12, 4]
    assert np.array_equal(picture, tracer.render(scene, size=(32, 32)).color)


@pytest.mark.slow
def test_a_host_gets_drafts_and_progress(device, tracer):
    scene, target, told = cornell_box(), texture(device, (32, 32), "rgba8unorm"), []
    draft = encode(tracer, scene, None, target, draft=True)
    assert tracer.stats.progress == 0 and tracer.stats.traced_rays == 0
    assert np.array_equal(draft, ws.render(scene, size=(32, 32), device=device).color)

    tracer.on_progress, tracer.tracing = lambda *report: told.append(report), ws.Tracing(1024)
    tracer.render(scene, size=(32, 32))
    shares = [share for task, share in told if task == "tracing"]
    assert len(shares) > 1 and shares == sorted(shares) and shares[-1] == 1
