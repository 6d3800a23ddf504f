"""Features, structs and the caches of what is compiled from them."""

import dataclasses
import re
from importlib import import_module
from types import SimpleNamespace

import numpy as np
import pytest
from helpers import ROOT, matte, python, radiance, scene_of, sheet
from reference.formulas import assert_close

import wgpu_shading as ws
from wgpu_shading.gpu import composer, pipelines
from wgpu_shading.gpu.bindings import Binding
from wgpu_shading.gpu.inputs import Features
from wgpu_shading.gpu.quirks import Quirks, quirks_of
from wgpu_shading.gpu.quirks.hoisting import with_hoisted_uniforms
from wgpu_shading.gpu.quirks.uniform_slots import in_safe_slots
from wgpu_shading.gpu.structs import Struct


class Example(Features):
    wide: bool = True
    count: int = 2


@pytest.fixture
def compose(tmp_path, monkeypatch):
    """As one of the package's own files."""
    monkeypatch.setattr(composer, "WGSL_ROOT", tmp_path)

    def composed(text, *features):
        (tmp_path / "own.wgsl").write_text(text)
        return composer.compose("own.wgsl", features).text.split("\n")

    return composed


def test_conditions_loops_and_constants(compose):
    text = "#if !WIDE\na\n#else\n#for n in COUNT\nb${n} = COUNT;\n#endfor\n#endif"
    assert compose(text, Example()) == ["const COUNT = 2;", "b0 = COUNT;", "b1 = COUNT;"]


@pytest.mark.parametrize("text", ["#if WIED\n#endif", "#if WIDE || WIED\n#endif", "#include WIED"])
def test_a_misspelt_feature_is_refused(compose, text):
    with pytest.raises(ws.ShaderError, match=r"own.wgsl:1: WIED is not among"):
        compose(text, Example())


def test_a_feature_cannot_have_two_values(compose):
    with pytest.raises(ws.ShaderError, match="WIDE is given two values"):
        compose("", Example(), Example(wide=False))


def test_a_uniform_left_unset_is_refused():
    with pytest.raises(ws.ShaderError, match="members: b"):
        Struct("Pair", {"a": "f32", "b": "f32"}).pack(a=1)


def test_every_name_in_a_directive_is_declared():
    """This reaches the branches that no other test compiles. The first line imports every group."""
    assert ws.Renderer and ws.shader_source and import_module("wgpu_shading.rendering.path_traced")
    declared = {f.name.upper() for group in Features.__subclasses__() for f in dataclasses.fields(group)}
    text = "\n".join(path.read_text(encoding="utf-8") for path in (ROOT / "wgsl").rglob("*.wgsl"))
    directives = " ".join(re.findall(r'^#(?:if|for \w+ in|include) ([^"\n]+)$', text, re.MULTILINE))
    own_constants = {
        n for kind in (ws.LafortuneMaterial, ws.PBRMaterial, ws.HeMaterial) for n, _ in kind()._constants()
    }
    assert set(re.findall(r"\w+", directives)) - declared - own_constants == set()


def test_a_users_file_may_include_ours_and_reuse_our_names(renderer, tmp_path):
    (tmp_path / "own.wgsl").write_text(
        '#include "brdf/microfacet.wgsl"\n#include "brdf/fresnel.wgsl"\n'
        "struct Surface { gain: f32 }\n"
        "fn emission(s: Surface) -> f32 { return s.gain; }\n"
        "fn brdf(m: Material, g: Geometry) -> Reflectance {\n"
        "    return Reflectance(fresnel_schlick(m.diffuse, 1.0) * emission(Surface(0.5)) / PI, vec3f(0.0));\n"
        "}\n"
    )

    class Own(ws.BRDFMaterial):
        wgsl = tmp_path / "own.wgsl"

    assert_close(radiance(renderer, scene_of(sheet(), Own(0.8), [ws.DirectionalLight((0, 0, -1))])), 0.4)


def test_dragging_a_colour_or_an_intensity_compiles_nothing(device, monkeypatch):
    lights = [ws.DirectionalLight((0, 0, -1)), ws.PointLight((0, 0, 2)), ws.AmbientLight()]
    lights += [ws.AreaLight((0, 0, 2), (0, 0, -1)), ws.StudioLight(), ws.EnvironmentLight(np.ones((1, 1)))]
    scene, renderer = scene_of(sheet(), ws.PBRMaterial(emissive=0.1), lights), ws.Renderer(device)
    pictures, compiled = [radiance(renderer, scene)], []
    monkeypatch.setattr(pipelines.Pipelines, "render", counted(pipelines.Pipelines.render, compiled))
    known = set(renderer._context.pipelines._pipelines._values.values())
    material = scene.instances[0].material
    for color, amount in (((1, 0.5, 0), 2), (0, 0), (1, 1), ((0, 0, 1), 0.5)):
        for light in lights:
            light.color, light.intensity = color, amount
        material.base_color, material.emissive, material.metallic = color, amount, amount / 2
        renderer.exposure = 1 + amount
        pictures.append(radiance(renderer, scene))
    assert set(compiled) <= known and len({picture.tobytes() for picture in pictures}) == 5


def counted(function, results):
    def wrapper(*arguments):
        results.append(function(*arguments))
        return results[-1]

    return wrapper


def test_the_pipeline_cache_is_bounded(device, monkeypatch):
    monkeypatch.setattr(pipelines, "MOST_PIPELINES", 2)
    renderer = ws.Renderer(device, samples=1)
    monkeypatch.setattr(renderer._context, "pipelines", pipelines.Pipelines(device, renderer._context.quirks))
    renderer._forget()
    for count in (1, 2, 3, 4, 1):
        lights = [ws.DirectionalLight((0, 0, -1)) for _ in range(count)]
        assert_close(radiance(renderer, scene_of(sheet(), matte(0.2), lights)), 0.2 * count)
        assert len(renderer._context.pipelines._pipelines) <= 2


def test_workarounds_are_for_the_adapters_that_need_them():
    def quirks(device, description, kind, backend="Vulkan"):
        info = {"backend_type": backend, "device": device, "description": description, "adapter_type": kind}
        return getattr(quirks_of, "__wrapped__", quirks_of)(SimpleNamespace(info=info))

    assert quirks("AMD Radeon (RADV NAVI21)", "Mesa 22.3.6", "DiscreteGPU") == Quirks()
    assert quirks("Apple M2", "", "IntegratedGPU", "Metal").most_passes < 2048
    assert quirks("llvmpipe (LLVM 15.0.6, 256 bits)", "Mesa 22.3.6", "CPU").unsafe_uniform_slots
    assert not quirks("llvmpipe (LLVM 19.1.7, 256 bits)", "Mesa 25.0.7", "CPU").unsafe_uniform_slots


@pytest.mark.parametrize(("compute", "last"), [(True, 7), (False, 8)])
def test_no_uniform_is_read_from_a_slot_that_corrupts_lavapipes_heap(compute, last):
    """The stray write from a kernel's eighth slot seldom crashes, so the slots themselves are checked."""
    for count in range(1, 13):
        declared = [Binding(0, "uniform", f"u{n}", "vec4u") for n in range(count)]
        bound = in_safe_slots(declared, compute)
        uniforms = [binding.name for binding in bound if binding.space == "uniform"]
        assert {uniforms.index(name) + 1 for name in uniforms} <= set(range(1, last + 1)) - {4}
        assert {binding.name for binding in bound} == {binding.name for binding in declared}


def test_a_kernel_may_branch_on_any_of_its_uniforms(tmp_path):
    """Mesa 22.3 crashes on some slots, so this runs in a process of its own."""
    declared = "".join(f"@group(0) @binding(auto) var<uniform> u{n}: vec4u;\n" for n in range(9))
    branches = "".join(f"if u{n}.x == {n}u {{ result[{n}] = {n}u; }}\n" for n in range(9))
    (tmp_path / "kernel.wgsl").write_text(
        f"{declared}@group(0) @binding(auto) var<storage, read_write> result: array<u32>;\n"
        f"@compute @workgroup_size(1) fn main() {{ {branches} }}"
    )
    code = """
import sys, numpy as np, wgpu_shading as ws
from wgpu_shading.gpu.inputs import shader_inputs
from wgpu_shading.gpu.readback import read_words
from wgpu_shading.gpu.recorder import Buffers
renderer = ws.Renderer()
recorder, *_ = renderer._memory.begin_frame(None, ws.Scene())
result = recorder.buffer("result", 36, Buffers.STORAGE | Buffers.COPY_SRC)
inputs = shader_inputs(result=result, **{f"u{n}": recorder.constant(np.full(4, n, "u4")) for n in range(9)})
recorder.compute("test", [recorder.dispatch(sys.argv[1], "main", inputs, 1)])
recorder.finish()
print(*read_words(renderer.device, result))
"""
    assert python("-c", code, tmp_path / "kernel.wgsl").stdout.split() == list("012345678")


def test_groups_of_features_are_equal_by_their_kind_and_values():
    class Other(Example):
        pass

    assert len({Example(), Example(True, 2), Example(count=3), Other()}) == 3


def test_a_kernel_copies_only_its_small_uniforms_and_keeps_its_lines():
    lines = [
        "const FEW = 2;",
        "struct Small { rows: array<vec4f, FEW>, }",
        "struct Large { rows: array<Small, 64>, }",
        "@group(0) @binding(0) var<uniform> small: Small;",
        "@group(0) @binding(1) var<uniform> large: Large;",
        "@group(0) @binding(2) var<uniform> unknown: array<vec4f, FEW + 1>;",
        "@group(0) @binding(3) var<uniform> spelt_out: array<vec4<f32>, 999>;",
        "// A user's note on @compute shaders.",
        "struct Own { value: f32, }",
        "@compute @workgroup_size(1)",
        "fn main() {",
        "}",
    ]
    hoisted = with_hoisted_uniforms("\n".join(lines)).split("\n")
    assert [n for n, (a, b) in enumerate(zip(lines, hoisted, strict=True)) if a != b] == [3, 10]
    assert hoisted[10] == "fn main() { small = bound_small;"
    commented = "\n".join(["/*", "@compute fn old() {}", "*/", *lines])
    assert with_hoisted_uniforms(commented) == commented
