"""What keeps people from waiting for the compiler. These count work; benchmarks/waiting.py times it."""

import threading

import numpy as np
import pytest
import wgpu
from helpers import FRONT, encode, matte, radiance, read, scene_of, sheet, texture, wait_until
from hypothesis import given, settings
from hypothesis import strategies as st
from reference.formulas import assert_close

import wgpu_shading as ws
from wgpu_shading.gpu import program
from wgpu_shading.rendering.lighting import generality
from wgpu_shading.rendering.rays import blas

SKY = ws.EnvironmentLight(np.random.default_rng(0).random((8, 16, 3)) ** 8 * 8).image
SIZE = (64, 48)


def still_life(material=None, **options):
    scene = ws.Scene("black")
    scene.camera = ws.PerspectiveCamera((2, 3, 5), (0, 0.5, 0))
    scene.add(ws.shapes.torus(), material or ws.PBRMaterial("orange"), position=(0, 1, 0), **options)
    scene.add(ws.shapes.plane(8), ws.PBRMaterial(0.6))
    return scene


def random_lights(seed, casting=True):
    random, lights = np.random.default_rng(seed), []
    for _ in range(random.integers(1, 5)):
        place = random.uniform((-4, 3, -4), (4, 5, 4))
        shared = {"color": random.uniform(0.3, 1, 3), "shadow": casting and bool(random.integers(2))}
        soft = shared | {"shadow": casting and ws.ShadowMap(light_size=0.5)}
        choices = [
            ws.DirectionalLight(-place, **shared),
            ws.PointLight(place, intensity=10, range=9, specular="red", **shared),
            ws.PointLight(place, attenuation=(1, 0.1, 0), ambient=0.1, **soft),
            ws.SpotLight(place, -place, intensity=10, inner_cutoff=10, **shared),
            ws.AreaLight(place, -place, intensity=20, **shared),
            ws.AmbientLight(intensity=0.2, **shared),
            ws.StudioLight(**shared),
            ws.EnvironmentLight(SKY, rotation=random.uniform(0, 360), **shared),
        ]
        lights.append(choices[random.integers(len(choices))])
    return lights


def pictures_by_both_shaders(device, monkeypatch, scene, seeds, **options):
    pictures = []
    for free in (0, 1000):
        monkeypatch.setattr(generality, "FREE_ARRANGEMENTS", free)
        renderer = ws.Renderer(device, **options)
        for seed in seeds:
            scene.lights[:] = random_lights(seed)
            pictures.append(renderer.render(scene, size=(320, 240), outputs=["linear"]).linear)
    return np.split(np.array(pictures), 2)


@pytest.mark.parametrize(
    ("material", "shading", "options", "seeds"),
    [
        (None, "phong", {}, (0, 9)),
        pytest.param(None, "phong", {"samples": 1}, range(4, 20), marks=pytest.mark.slow),
        pytest.param(ws.PhongMaterial("teal"), "gouraud", {}, (3, 5, 8), marks=pytest.mark.slow),
        pytest.param(
            ws.PBRMaterial(1, transmission=1, clearcoat=1), "flat", {}, (2, 9), marks=pytest.mark.slow
        ),
        pytest.param(
            None, "phong", {"tracing": ws.Tracing(4, denoise=False)}, (1, 2, 3), marks=pytest.mark.slow
        ),
    ],
)
def test_the_general_shader_gives_the_specialised_ones_picture(
    device, monkeypatch, material, shading, options, seeds
):
    scene = still_life(material, shading=shading)
    general, specialised = pictures_by_both_shaders(device, monkeypatch, scene, seeds, **options)
    assert specialised[..., :3].mean(axis=(1, 2, 3)).min() > 0.01
    assert (general != specialised).sum(axis=(1, 2, 3)).tolist() == [0] * len(seeds)


@pytest.mark.slow
def test_random_lights_soon_compile_nothing(device):
    renderer, scene, compiled = ws.Renderer(device), still_life(), []
    for seed in range(100):
        scene.lights[:] = random_lights(seed)
        renderer.render(scene, size=(16, 12))
        compiled.append(renderer.stats.pipelines_compiled)
    assert sum(compiled) < 36 and sum(compiled[50:]) == 0


@pytest.fixture(scope="module")
def restless(device):
    """A renderer that has met so many lights that it has taken to the general shader."""
    renderer = ws.Renderer(device, samples=1)
    for count in (1, 2, 3):
        radiance(renderer, scene_of(sheet(), matte(0.1), [ws.DirectionalLight() for _ in range(count)]))
    return renderer


@settings(max_examples=15)
@given(st.lists(st.sampled_from(["directional", "point", "spot", "ambient"]), min_size=1, max_size=12))
def test_the_number_kinds_and_order_of_lights_are_data(restless, kinds):
    made = {
        "directional": lambda: ws.DirectionalLight((0, 0, -1)),
        "point": lambda: ws.PointLight((0, 0, 1000), intensity=1e6),
        "spot": lambda: ws.SpotLight((0, 0, 1000), (0, 0, -1), intensity=1e6),
        "ambient": ws.AmbientLight,
    }
    scene = scene_of(sheet(), matte(0.1), [made[kind]() for kind in kinds])
    assert_close(radiance(restless, scene), 0.1 * len(kinds))
    assert restless.stats.pipelines_compiled == 0


@pytest.fixture
def own_device():
    """Nothing is compiled for it yet."""
    return wgpu.gpu.request_adapter_sync().request_device_sync()


def test_lights_that_settle_get_their_own_shader(own_device, monkeypatch):
    monkeypatch.setattr(generality, "PIXELS_TO_SETTLE", 3 * 32 * 32)
    renderer, compiled = ws.Renderer(own_device, samples=1), []
    for count in (1, 2, 3, 3, 3, 3, 3, 4, 1):
        scene = scene_of(sheet(), matte(0.1, double_sided=False), [ws.DirectionalLight((0, 0, -1))] * count)
        assert_close(radiance(renderer, scene), 0.1 * count)
        compiled.append(renderer.stats.pipelines_compiled)
    assert compiled == [2, 1, 1, 0, 0, 1, 0, 0, 0]


@pytest.mark.parametrize("tracing", [None, pytest.param(ws.Tracing(4), marks=pytest.mark.slow)])
@pytest.mark.parametrize("wait", [True, False])
def test_a_prepared_frame_compiles_nothing_and_is_the_same(own_device, device, tracing, wait):
    scene, renderer = still_life(), ws.Renderer(own_device, tracing=tracing)
    options = {"size": SIZE, "outputs": ("depth",)}
    renderer.prepare(scene, wait=wait, **options)
    assert renderer.ready or not wait
    assert renderer.stats.pipelines_compiled > 0
    frame = renderer.render(scene, **options)
    assert renderer.ready and renderer.stats.pipelines_compiled == 0
    expected = ws.render(scene, device=device, tracing=tracing, **options)
    assert np.array_equal(frame.color, expected.color) and np.array_equal(frame.depth, expected.depth)


@pytest.fixture
def compiler_may_run(monkeypatch):
    """Holds the compiler up until it is set."""
    gate, parse = threading.Event(), program.Program.module
    monkeypatch.setattr(program.Program, "module", lambda self: gate.wait(60) and parse(self))
    yield gate
    gate.set()


def test_a_host_goes_on_while_shaders_compile(own_device, compiler_may_run):
    renderer, target = ws.Renderer(own_device), texture(own_device, (8, 8), "rgba16float")
    depth = texture(own_device, (8, 8), "depth32float")
    scene = scene_of(sheet(half=9), matte(0.5), [ws.DirectionalLight((0, 0, -1))])

    def try_to_draw():
        encoder = own_device.create_command_encoder()
        drawn = renderer.encode(encoder, scene, FRONT, target, depth=depth, wait=False)
        own_device.queue.submit([encoder.finish()])
        return drawn

    assert not try_to_draw() and not renderer.ready and not try_to_draw()
    scene.instances[0].material.diffuse = 0.25
    compiler_may_run.set()
    wait_until(lambda: renderer.ready)
    assert not read(own_device, target).any()
    assert try_to_draw()
    assert_close(read(own_device, target)[..., :3], 0.25)


def test_a_rehearsal_leaves_a_waiting_frame_alone(own_device):
    renderer, scene = ws.Renderer(own_device), still_life()
    first, second = (texture(own_device, SIZE, format) for format in ("rgba8unorm", "rgba16float"))
    encode(renderer, scene, None, first)
    expected, encoder = encode(renderer, scene, None, first), own_device.create_command_encoder()
    assert renderer.encode(encoder, scene, None, first, wait=False)
    assert not renderer.encode(encoder, scene, ws.PerspectiveCamera((-4, 1, 2)), second, wait=False)
    wait_until(lambda: renderer.ready)
    own_device.queue.submit([encoder.finish()])
    assert np.array_equal(read(own_device, first), expected)


def test_a_host_does_not_wait_for_shaders_that_another_renderer_started(own_device, compiler_may_run):
    renderers, target = [ws.Renderer(own_device) for _ in range(2)], texture(own_device, SIZE, "rgba8unorm")
    for renderer in renderers:
        assert not renderer.encode(
            own_device.create_command_encoder(), still_life(), None, target, wait=False
        )
    compiler_may_run.set()
    wait_until(lambda: all(renderer.ready for renderer in renderers))


def test_a_mistake_that_is_found_in_the_background_is_raised_by_the_next_frame(device, tmp_path):
    (tmp_path / "own.wgsl").write_text(
        "fn brdf(m: Material, g: Geometry) -> Reflectance {\n return nothing;\n}"
    )

    class Own(ws.BRDFMaterial):
        wgsl = tmp_path / "own.wgsl"

    renderer, scene = ws.Renderer(device), scene_of(sheet(half=9), Own(), [ws.DirectionalLight((0, 0, -1))])
    renderer.prepare(scene, FRONT, size=SIZE, wait=False)
    wait_until(lambda: renderer.ready)
    scene.instances[0].material = matte(0.5)
    with pytest.raises(ws.ShaderError, match=r"own\.wgsl:2"):
        renderer.render(scene, FRONT, size=SIZE)
    assert_close(encode(renderer, scene, FRONT, texture(device, (8, 8), "rgba16float"))[..., :3], 0.5)


def test_closing_the_last_renderer_frees_the_pipelines(own_device):
    def live():
        counts = wgpu.diagnostics.object_counts.get_dict()
        return counts["RenderPipeline"]["count"] + counts["ComputePipeline"]["count"]

    first, second = ws.Renderer(own_device), ws.Renderer(own_device)
    first.render(still_life(), size=SIZE)
    compiled, before = first.stats.pipelines_compiled, live()
    first.close()
    second.render(still_life(), size=SIZE)
    assert second.stats.pipelines_compiled == 0
    second.close()
    assert compiled > 0 and live() <= before - compiled


def test_a_second_environment_of_one_file_is_not_prepared_again(renderer, tmp_path):
    def lit_by(level):
        ws.Frame(linear=np.full((4, 8, 4), (level, level, level, 1), "f4")).save(path := tmp_path / "sky.exr")
        assert_close(
            radiance(renderer, scene_of(sheet(), matte(0.25), [ws.EnvironmentLight(path)])), level / 4
        )
        return ws.EnvironmentLight(path).image

    assert lit_by(1) is lit_by(1) is not lit_by(2)


def test_a_traced_mesh_that_deforms_is_only_refitted(device, tracer, monkeypatch):
    scene, built, build = still_life(), [], blas.build_bvhs
    monkeypatch.setattr(blas, "build_bvhs", lambda boxes: built.append(len(boxes)) or build(boxes))
    tracer.tracing, torus = ws.Tracing(2, denoise=False), scene.instances[0].mesh
    for _ in range(3):
        built.clear()
        torus.positions = torus.positions + 0.03 * np.sin(3 * torus.positions[:, ::-1])
        picture = tracer.render(scene, size=SIZE).color
    assert not built
    assert np.array_equal(picture, ws.render(scene, size=SIZE, device=device, tracing=tracer.tracing).color)


def test_a_fogs_mode_and_the_number_of_clip_planes_are_data(renderer):
    scene, pictures = still_life(), []
    for count, mode in zip((3, 5, 8), ("linear", "exp", "exp2"), strict=True):
        scene.fog = ws.Fog(0.5, mode)
        scene.clip_planes = [((np.cos(n), 0, np.sin(n)), (-np.cos(n), 0, -np.sin(n))) for n in range(count)]
        pictures.append(renderer.render(scene, size=SIZE).color.tobytes())
        assert count == 3 or renderer.stats.pipelines_compiled == 0
    assert len(set(pictures)) == 3


def test_the_projection_the_clip_mode_and_an_ambient_colour_are_data(own_device):
    renderer, scene = ws.Renderer(own_device), still_life(material := ws.PhongMaterial("teal"))
    scene.lights = [ws.DirectionalLight(shadow=True), ws.AmbientLight(0.2)]
    scene.clip_planes = [((0, 0, 0), (1, 0, 0)), ((0, 0, 0), (0, 0, 1))]
    pictures = {renderer.render(scene, size=SIZE).color.tobytes()}
    for owner, name, value in (
        (scene, "camera", ws.OrthographicCamera((2, 3, 5), (0, 0.5, 0), height=4)),
        (scene, "clip_mode", "all"),
        (material, "ambient", "red"),
        (scene.instances[1], "casts_shadow", False),
    ):
        setattr(owner, name, value)
        pictures.add(renderer.render(scene, size=SIZE).color.tobytes())
        assert renderer.stats.pipelines_compiled == 0, name
    assert len(pictures) >= 4


def test_one_kernel_makes_the_mipmaps_of_colours_and_of_data(own_device):
    def mipmap_kernels():
        return sum(
            each.label == "mipmap.wgsl" for each in renderer._context.pipelines._by_text._values.values()
        )

    random, renderer = np.random.default_rng(0), ws.Renderer(own_device)
    colors, data = (ws.Texture(random.integers(0, 256, (side, side, 3), np.uint8)) for side in (16, 64))
    renderer.render(still_life(ws.PBRMaterial(base_color_texture=colors, normal_texture=data)), size=SIZE)
    assert mipmap_kernels() == 1


@pytest.mark.parametrize(("side", "shrunk"), [(16, False), (8, False), (64, True)])
def test_a_background_picture_gets_mipmaps_only_if_it_is_shrunk(side, shrunk):
    stripes = np.tile(np.array([1.0, 0, 0, 0]), (side, side // 4))
    with ws.Renderer(samples=1) as renderer:
        picture = renderer.render(ws.Scene(ws.Texture(stripes)), size=(16, 16), outputs=["linear"]).linear
        assert ("mipmaps" in renderer.stats.pass_ms) == shrunk
    assert np.isclose(picture[..., 0].mean(), 0.25, atol=0.01) and (np.ptp(picture[..., 0]) < 0.01) == shrunk
