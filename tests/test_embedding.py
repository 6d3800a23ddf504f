"""`encode` on a host's device, which has default limits and no optional features."""

import gc
import re

import numpy as np
import psutil
import pytest
import wgpu
from helpers import FRONT, encode, matte, python, read, scene_of, sheet, texture
from reference.formulas import assert_close, brdf, linear, srgb
from reference.rays import unit

import wgpu_shading as ws

FORMATS = ("rgba8unorm", "bgra8unorm", "rgba8unorm-srgb", "bgra8unorm-srgb", "rgba16float")
SIZE = (16, 16)
ORANGE = np.array([0.8, 0.3, 0.05])
HOST_SHEET = """
@vertex fn vertex(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
    return vec4f(f32(i & 1u) * 4.0 - 1.0, f32(i >> 1u) * 4.0 - 1.0, DEPTH, 1.0);
}
@fragment fn fragment() -> @location(0) vec4f { return vec4f(COLOR, 1.0); }
"""


def host_draws(device, encoder, target, depth, z, color, reversed_depth, clear):
    """The host's own pipeline fills the view at this depth."""
    code = HOST_SHEET.replace("DEPTH", str(z)).replace("COLOR", ", ".join(map(str, color)))
    module = device.create_shader_module(code=code)
    compare = "greater" if reversed_depth else "less"
    pipeline = device.create_render_pipeline(
        layout="auto",
        vertex={"module": module},
        fragment={"module": module, "targets": [{"format": target.format}]},
        depth_stencil={"format": depth.format, "depth_write_enabled": True, "depth_compare": compare},
        multisample={"count": target.sample_count},
    )
    load = "clear" if clear else "load"
    attachment = {"view": depth.create_view(), "depth_load_op": load, "depth_store_op": "store"}
    attachment |= {"depth_clear_value": float(not reversed_depth)} if clear else {}
    attachment |= {"stencil_load_op": load, "stencil_store_op": "store"} if "stencil" in depth.format else {}
    commands = encoder.begin_render_pass(
        color_attachments=[{"view": target.create_view(), "load_op": load, "store_op": "store"}],
        depth_stencil_attachment=attachment,
    )
    commands.set_pipeline(pipeline)
    commands.draw(3)
    commands.end()


def host_camera(reversed_depth):
    """At z = 5, showing x and y from −1 to 1 at z = 0, with depth from 1 to 11 units away."""
    view = np.eye(4)
    view[2, 3] = -5
    depth_row = [0, 0, 0.1, 1.1] if reversed_depth else [0, 0, -1.1, -1.1]
    return ws.MatrixCamera(view, [[5, 0, 0, 0], [0, 5, 0, 0], depth_row, [0, 0, -1, 0]])


def depth_at(camera, z):
    clip = camera.projection @ camera.view @ (0, 0, z, 1)
    return clip[2] / clip[3]


@pytest.mark.slow
@pytest.mark.parametrize("samples", [1, 4])
@pytest.mark.parametrize("format", FORMATS)
def test_every_target_is_encoded_as_documented(renderer, device, format, samples):
    stored = (lambda color: color) if "float" in format else srgb
    tolerance = 0.002 if "float" in format else 1
    target = texture(device, SIZE, format, samples)
    scene = scene_of(sheet(0, 0.5), ws.UnlitMaterial(ORANGE), background=(0.0, 0.1, 0.2))
    picture = encode(renderer, scene, FRONT, target)[..., :3]
    assert np.abs(picture[8, 8] - stored(ORANGE)).max() <= tolerance
    assert np.abs(picture[0, 0] - stored(np.array([0, 0.1, 0.2]))).max() <= tolerance

    glass = scene_of(sheet(0, 0.25), ws.UnlitMaterial((0.0, 0.0, 1.0), opacity=0.5), background="red")
    over = encode(renderer, glass, FRONT, target, clear=False)[..., :3]
    blue = np.array([0, 0, 1.0])
    # Only the -srgb and float formats blend in linear light.
    expected = (srgb(ORANGE) + srgb(blue)) / 2 if format.endswith("unorm") else stored((ORANGE + blue) / 2)
    assert np.abs(over[8, 8] - expected).max() <= 1.5 * tolerance
    assert np.array_equal(over[:5], picture[:5])


@pytest.mark.slow
@pytest.mark.parametrize("samples", [1, 4])
@pytest.mark.parametrize("reversed_depth", [False, True], ids=["standard", "reversed"])
@pytest.mark.parametrize("format", ["depth32float", "depth24plus", "depth24plus-stencil8"])
def test_geometry_interleaves_with_the_hosts(smooth_renderer, device, format, reversed_depth, samples):
    target, depth = texture(device, SIZE, "rgba16float", samples), texture(device, SIZE, format, samples)
    camera, scene, red, green = host_camera(reversed_depth), ws.Scene(), (1.0, 0.0, 0.0), (0.0, 1.0, 0.0)
    for x, y, z, opacity in (
        (-0.5, 0.5, 0.2, 1),
        (0.5, 0.5, -0.2, 1),
        (-0.5, -0.5, 0.2, 0.5),
        (0.5, -0.5, -0.2, 0.5),
    ):
        scene.add(sheet(0, 0.3), ws.UnlitMaterial((0.0, 0.0, 1.0), opacity=opacity), position=(x, y, z))

    encoder = device.create_command_encoder()
    host_draws(device, encoder, target, depth, depth_at(camera, 0), red, reversed_depth, clear=True)
    smooth_renderer.encode(encoder, scene, camera, target, depth=depth, clear=False)
    device.queue.submit([encoder.finish()])
    assert_close(read(device, target)[4::8, 4::8, :3], np.array([[(0, 0, 1), red], [(0.5, 0, 0.5), red]]))

    encoder = device.create_command_encoder()
    host_draws(device, encoder, target, depth, depth_at(camera, 0.1), green, reversed_depth, clear=False)
    device.queue.submit([encoder.finish()])
    assert_close(read(device, target)[4::8, 4::8, :3], np.array([[(0, 0, 1), green], [green, green]]))


@pytest.mark.parametrize("reversed_depth", [False, True], ids=["standard", "reversed"])
@pytest.mark.parametrize("shadow", [True, ws.ShadowVolume(), ws.PlanarShadow((0, 0, 0), (0, 0, 1))])
def test_shadows_fall_with_the_hosts_depth(renderer, device, shadow, reversed_depth):
    scene = scene_of(sheet(0, 2), matte(), [ws.DirectionalLight((0.8, 0, -0.6), shadow=shadow)])
    scene.add(sheet(0.75, 0.25), matte(), position=(-0.5, 0, 0))
    target, depth = texture(device, SIZE, "rgba16float"), texture(device, SIZE, "depth24plus-stencil8")
    picture = encode(renderer, scene, host_camera(reversed_depth), target, depth=depth)[..., 0]
    assert_close(picture[7:9, 11:13], 0)
    assert_close(picture[:5], 0.6)


def test_encode_never_submits_waits_or_asks_for_a_device(device, monkeypatch):
    scene = scene_of(sheet(), matte(diffuse_texture=np.ones((8, 8)), opacity=0.5))
    scene.lights = [ws.DirectionalLight((0, 0, -1), shadow=True), ws.EnvironmentLight(np.zeros((4, 8)))]
    target, calls = texture(device, SIZE, "rgba16float"), []
    forbidden = {
        type(device.queue): ("submit", "write_buffer", "read_buffer"),
        type(device.adapter): ("request_device_sync",),
        wgpu.GPUPromise: ("sync_wait",),
    }
    renderer = ws.Renderer(device)
    for _ in range(3):
        encoder = device.create_command_encoder()
        with monkeypatch.context() as patch:
            for owner, names in forbidden.items():
                for name in names:
                    patch.setattr(owner, name, lambda *_, name=name, **__: calls.append(name))
            renderer.encode(encoder, scene, FRONT, target)
        device.queue.submit([encoder.finish()])
        assert not calls
        assert_close(read(device, target), np.array([1, 1, 1, 0.5]))


def test_several_frames_and_renderers_can_share_one_submit(device):
    renderers, encoder = (
        [ws.Renderer(device), ws.Renderer(device, samples=1)],
        device.create_command_encoder(),
    )
    scene = scene_of(
        sheet(0, 0.25), matte(opacity=0.5), [ws.DirectionalLight((0, 0, -1), shadow=True)], "black"
    )
    targets = [texture(device, SIZE, "rgba16float") for _ in range(4)]
    for index, target in enumerate(targets):
        scene.instances[0].position = (0.5 * index - 0.75, 0, 0)
        scene.instances[0].material.diffuse = 0.2 * (index + 1)
        scene.lights[0].intensity = index + 1
        renderers[index == 2].encode(encoder, scene, FRONT, target)
    renderers[0].close()
    device.queue.submit([encoder.finish()])
    rows = [read(device, target)[8, 2::4, 0] for target in targets]
    assert_close(np.array(rows), np.diag([0.1, 0.4, 0.9, 1.6]))


def test_closing_frees_gpu_memory(device):
    """On lavapipe that is the process's memory."""
    scene, closed, sizes = scene_of(sheet(), matte(opacity=0.5)), [], []
    for _ in range(5):
        with ws.Renderer(device) as renderer:
            renderer.render(scene, FRONT, size=(1200, 1200))
        closed.append(renderer)
        gc.collect()
        sizes.append(psutil.Process().memory_info().rss >> 20)
    assert sizes[-1] - sizes[1] < 30
    with pytest.raises(ws.ShadingError, match="closed"):
        renderer.render(scene)


@pytest.mark.parametrize(
    ("target", "depth", "message"),
    [
        ({"usage": "COPY_SRC"}, None, "target lacks the usage flag RENDER_ATTACHMENT"),
        ({"format": "r8unorm"}, None, "format of target"),
        ({}, {"usage": "RENDER_ATTACHMENT"}, "depth lacks the usage flag TEXTURE_BINDING"),
        ({}, {"usage": "TEXTURE_BINDING"}, "depth lacks the usage flag RENDER_ATTACHMENT"),
        ({}, {"size": (8, 8)}, "depth has size"),
        ({"samples": 4}, {}, "sample count"),
    ],
)
def test_unfit_textures_are_refused_and_the_encoder_stays_usable(renderer, device, target, depth, message):
    target = texture(device, **{"size": SIZE, "format": "rgba8unorm"} | target)
    depth = None if depth is None else texture(device, **{"size": SIZE, "format": "depth32float"} | depth)
    scene, encoder = scene_of(sheet(), ws.UnlitMaterial(1, opacity=0.5)), device.create_command_encoder()
    with pytest.raises(ws.ArgumentError, match=message):
        renderer.encode(encoder, scene, FRONT, target, depth=depth)
    renderer.encode(encoder, scene, FRONT, good := texture(device, SIZE, "rgba16float"))
    device.queue.submit([encoder.finish()])
    assert_close(read(device, good)[..., 3], 0.5)


def test_a_canvas_format_gives_the_picture_that_render_does(smooth_renderer, device):
    scene = scene_of(ws.shapes.torus(), ws.PBRMaterial(ORANGE, opacity=0.6), background="#405060")
    drawn = encode(smooth_renderer, scene, None, texture(device, (64, 48), "bgra8unorm-srgb"))
    assert np.abs(linear(drawn) - linear(smooth_renderer.render(scene, size=(64, 48)).color)).max() < 0.01


def test_the_hosts_own_shader_can_call_a_brdf(device):
    l, v = unit(np.array([0.3, 0.1, 0.9])), unit(np.array([-0.5, 0, 0.8]))
    material = ws.PBRMaterial(ORANGE, 0.5, 0.4)
    own = f"""
    @group(0) @binding(0) var<storage, read_write> result: vec4f;
    @compute @workgroup_size(1) fn main() {{
        var m: Material;
        m.base_color = vec3f{tuple(ORANGE.tolist())}; m.metallic = 0.5; m.roughness = 0.4;
        let basis = mat3x3f(1, 0, 0, 0, 1, 0, 0, 0, 1);
        let f = brdf(m, reflection_geometry(basis, vec3f{tuple(l.tolist())}, vec3f{tuple(v.tolist())}));
        result = vec4f(f.diffuse + f.specular, attenuation_distance(vec3f(0, 0, 1), 2.0));
    }}"""
    module = device.create_shader_module(code=ws.shader_source(material) + own)
    pipeline = device.create_compute_pipeline(layout="auto", compute={"module": module})
    buffer, encoder = device.create_buffer(size=16, usage="STORAGE|COPY_SRC"), device.create_command_encoder()
    entries = [{"binding": 0, "resource": buffer}]
    commands = encoder.begin_compute_pass()
    commands.set_pipeline(pipeline)
    commands.set_bind_group(
        0, device.create_bind_group(layout=pipeline.get_bind_group_layout(0), entries=entries)
    )
    commands.dispatch_workgroups(1)
    commands.end()
    device.queue.submit([encoder.finish()])
    result = np.frombuffer(device.queue.read_buffer(buffer), np.float32)
    assert_close(result, np.append(sum(brdf(material, l[None], v[None])), 0.25))


@pytest.mark.parametrize(
    "name",
    [None, "Phong", "BlinnPhong", "CookTorrance", "Ward", "Lafortune", "PBR", "He", "SpecularGlossiness"],
)
def test_shader_source_compiles_alone_and_binds_nothing(device, name):
    source = ws.shader_source(name and getattr(ws, f"{name}Material")())
    device.create_shader_module(code=source)
    assert "@binding" not in source and ("fn brdf(" in source) == bool(name)


def test_importing_everything_touches_no_gpu():
    code = "import sys; from wgpu_shading import *; print('wgpu.backends.wgpu_native' in sys.modules)"
    assert python("-c", code).stdout.strip() == "False"


@pytest.mark.parametrize("dropped", [False, True])
def test_an_encoder_that_waits_or_is_dropped_does_not_spoil_other_frames(device, dropped):
    renderer, target = ws.Renderer(device), texture(device, SIZE, "rgba16float")
    scene = scene_of(sheet(), matte(ORANGE), [ws.DirectionalLight((0, 0, -1))])
    encoder = device.create_command_encoder()
    renderer.encode(encoder, scene, FRONT, target)
    if dropped:
        del encoder
        assert_close(encode(renderer, scene, FRONT, target)[..., :3], ORANGE)
    else:
        assert np.abs(renderer.render(scene, FRONT, size=SIZE).color[..., :3] - srgb(ORANGE)).max() <= 1
        device.queue.submit([encoder.finish()])
        assert_close(read(device, target)[..., :3], ORANGE)


def test_fitted_clip_planes_with_shared_depth_get_a_warning(renderer, device):
    target, depth = texture(device, SIZE, "rgba16float"), texture(device, SIZE, "depth32float")
    with pytest.warns(UserWarning, match="near and far"):
        encode(renderer, scene_of(sheet()), FRONT, target, depth=depth, clear=False)


def test_shader_source_declares_no_name_that_a_released_host_may_have_taken():
    released = """BRIGHTEST DepthArray DepthSampler FAR_AWAY Geometry IRRADIANCE_LEVEL LAST_HALVED_LEVEL
        LEAST_COSINE LEAST_SLOPE Lobe Lobes Outline PI ROUGHEST_LEVEL Reflectance SHARPEST_WIDTH Stretch
        Texels UnfilteredTexture add_edge any_perpendicular arc_integral attenuation_cone attenuation_distance
        attenuation_range attenuation_spot brightest_of cosine_from_lobe direction_from_equirect
        distribution_beckmann distribution_ggx distribution_ggx_stretched equirect_from_direction
        form_factor_rectangle fresnel_exact fresnel_schlick fullscreen_corner level_size level_top lobe_ggx
        luminance masking_v_groove place_in_atlas reflection_geometry roughness_from_slope safe_normalize
        safe_pow srgb_from_linear srgb_from_unit_linear tone_map_aces tone_map_neutral unrotated
        view_aligned_basis visibility_smith_ggx"""
    declared = re.findall(r"^(?:fn|struct|const|alias) (\w+)", ws.shader_source(), re.MULTILINE)
    assert sorted(declared) == released.split()
