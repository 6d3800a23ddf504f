"""Several views in one of a host's targets, and outputs in its textures."""

import numpy as np
import pytest
from helpers import FRONT, encode, read, scene_of, sheet, still_life, texture

import wgpu_shading as ws
from wgpu_shading.gpu.readback import pixel_type
from wgpu_shading.outputs import OUTPUTS

QUARTERS = [(0, 0, 40, 30), (41, 0, 55, 30), (0, 31, 40, 33), (41, 31, 55, 33)]


def part(pixels, viewport):
    x, y, width, height = viewport
    return pixels[y : y + height, x : x + width]


def texels(device, source, layer=0):
    (width, height, _), kind = source.size, pixel_type(source.format)
    place, layout = {"texture": source, "origin": (0, 0, layer)}, {"bytes_per_row": width * kind.itemsize}
    data = device.queue.read_texture(place, layout, (width, height, 1))
    return np.frombuffer(data, kind.base).reshape(height, width, -1)


def filled(device, size, format="rgba8unorm", samples=1):
    target = texture(device, size, format, samples)
    encode(ws.Renderer(device), ws.Scene("magenta"), FRONT, target)
    return target


@pytest.mark.slow
@pytest.mark.parametrize("samples", [1, 4])
def test_four_viewports_are_four_frames_and_the_rest_is_left(smooth_renderer, device, samples):
    scene, camera = still_life()
    scene.add(
        ws.shapes.sphere(0.5), ws.PBRMaterial("skyblue", opacity=0.5), position=(0, 1, 1)
    ).outline = True
    scene.add(ws.Text("ball", (0, 1, 1), size=9))
    cameras = [camera, *(ws.OrthographicCamera(at, (0, 0.5, 0), height=3) for at in np.eye(3) * 5 + 0.6)]
    target, encoder = filled(device, (96, 64), samples=samples), device.create_command_encoder()
    for each, viewport in zip(cameras, QUARTERS, strict=True):
        smooth_renderer.encode(encoder, scene, each, target, viewport=viewport)
    device.queue.submit([encoder.finish()])
    pixels = read(device, target)
    for each, viewport in zip(cameras, QUARTERS, strict=True):
        alone = encode(smooth_renderer, scene, each, texture(device, viewport[2:], "rgba8unorm", samples))
        assert np.array_equal(part(pixels, viewport), alone) and alone.std() > 20
    assert (pixels[30] == (255, 0, 255, 255)).all() and (pixels[:, 40] == (255, 0, 255, 255)).all()


def test_a_viewport_blends_over_the_target_and_tests_the_hosts_depth(renderer, device):
    camera = ws.OrthographicCamera((0, 0, 5), (0, 0, 0), near=1, far=9)
    target, depth = filled(device, (32, 32)), texture(device, (32, 32), "depth32float")
    wall = scene_of(sheet(1, 0.5), ws.UnlitMaterial("lime"), background="blue", position=(0.5, 0.5, 0))
    encode(renderer, wall, camera, target, depth=depth)
    veil = scene_of(sheet(0), ws.UnlitMaterial("red", opacity=0.5))
    pixels = encode(renderer, veil, camera, target, depth=depth, clear=False, viewport=(8, 8, 16, 16))
    assert np.allclose(
        pixels[[10, 20, 28], [20, 10, 4], :3], [(0, 255, 0), (128, 0, 128), (0, 0, 255)], atol=1
    )


def test_the_faces_of_a_cube_are_targets(renderer, device):
    cube = device.create_texture(size=(24, 24, 6), format="rgba8unorm", usage="RENDER_ATTACHMENT|COPY_SRC")
    (scene, camera), encoder = still_life(), device.create_command_encoder()
    renderer.encode(
        encoder, scene, camera, cube.create_view(dimension="2d", base_array_layer=3, array_layer_count=1)
    )
    with pytest.raises(ws.ArgumentError, match="one layer"):
        renderer.encode(encoder, scene, camera, cube.create_view(dimension="cube"))
    device.queue.submit([encoder.finish()])
    expected = renderer.render(scene, camera, size=(24, 24)).color
    assert np.array_equal(texels(device, cube, 3), expected) and not texels(device, cube, 2).any()


@pytest.mark.slow
@pytest.mark.parametrize("viewport", [None, (5, 3, 40, 30)])
def test_every_output_reaches_the_hosts_textures(smooth_renderer, device, viewport):
    names = [name for name, row in OUTPUTS.items() if row.format and name != "color" and name[0] != "_"]
    images = {name: texture(device, (48, 36), OUTPUTS[name].format) for name in names}
    (scene, camera), within = still_life(), viewport or (0, 0, 48, 36)
    scene.instances[2].label = 7
    encode(
        smooth_renderer,
        scene,
        camera,
        texture(device, (48, 36), "rgba8unorm"),
        outputs=images,
        viewport=viewport,
    )
    frame = smooth_renderer.render(scene, camera, size=within[2:], outputs=names)
    for name, image in images.items():
        own = part(texels(device, image), within)[..., : OUTPUTS[name].channels]
        assert np.array_equal(own.squeeze(), getattr(frame, name)), name
        assert not viewport or not texels(device, image)[:3].any()


@pytest.mark.parametrize(
    "camera", [ws.PerspectiveCamera(), ws.OrthographicCamera()], ids=["perspective", "parallel"]
)
def test_a_cameras_matrices_give_the_pixel_and_the_depth_that_are_drawn(renderer, device, camera):
    (scene, _), size = still_life(), (48, 36)
    depth, positions = texture(device, size, "depth32float"), texture(device, size, "rgba32float")
    encode(
        renderer,
        scene,
        camera,
        texture(device, size, "rgba8unorm"),
        depth=depth,
        outputs={"position": positions},
    )
    stored = np.frombuffer(
        device.queue.read_texture({"texture": depth}, {"bytes_per_row": 192}, depth.size), "f4"
    )
    used, seen = camera.matrices(scene, size), np.flatnonzero(stored < 1)
    clip = (texels(device, positions).reshape(-1, 4)[seen] + (0, 0, 0, 1)) @ (used.projection @ used.view).T
    x, y, z = (clip[:, :3] / clip[:, 3:]).T
    assert len(seen) > 300 and np.allclose(z, stored[seen], atol=2e-3)
    assert np.allclose((x + 1) * 24, seen % 48 + 0.5, atol=0.02) and np.allclose(
        (1 - y) * 18, seen // 48 + 0.5, atol=0.02
    )


def test_a_traced_view_converges_beside_one_that_moves(device):
    (scene, still), target = still_life(), texture(device, (64, 24), "rgba8unorm")
    renderer, moving = ws.Renderer(device, tracing=ws.Tracing(24)), ws.PerspectiveCamera((0, 2, 5), (0, 0, 0))
    for step in range(40):
        moving.position = (0.1 * step, 2, 5)
        encode(renderer, scene, moving, target, viewport=(32, 0, 32, 24), draft=True)
        pixels = encode(renderer, scene, still, target, viewport=(0, 0, 32, 24))
        if renderer.stats.progress == 1:
            break
    assert 0 < step < 39
    assert np.abs(pixels[:, :32] - renderer.render(scene, still, size=(32, 24)).color).mean() < 1


def test_views_share_a_spot_lights_shadow_map(renderer, device):
    (scene, camera), target, drawn = still_life(), texture(device, (64, 24), "rgba8unorm"), []
    scene.lights = [ws.SpotLight((0, 5, 1), (0, -1, -0.2), intensity=20, shadow=True)]
    for x, each in enumerate([camera, ws.PerspectiveCamera((-3, 2, 4), (0, 0, 0))] * 2):
        encode(renderer, scene, each, target, viewport=(32 * (x % 2), 0, 32, 24))
        drawn.append(renderer.stats.shadow_maps_drawn)
    assert drawn == [1, 0, 0, 0]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"viewport": (0, 0, 17, 16)}, "part of the 16×16"),
        ({"viewport": (0, 0, 0, 4)}, "part of"),
        ({"viewport": (1, 2, 3)}, "x, y, width, height"),
        ({"outputs": {"depth": ((16, 16), "rgba8unorm")}}, "r32float"),
        ({"outputs": {"depth": ((8, 16), "r32float")}}, "size"),
        ({"outputs": {"flow": ((16, 16), "rg32float")}}, "only render"),
        ({"outputs": {"dept": ((16, 16), "r32float")}}, "dept"),
    ],
)
def test_an_unfit_viewport_or_output_is_refused(renderer, device, arguments, words):
    outputs = {name: texture(device, *kind) for name, kind in arguments.get("outputs", {}).items()}
    with pytest.raises(ws.ArgumentError, match=words):
        encode(
            renderer,
            ws.Scene(),
            FRONT,
            texture(device, (16, 16), "rgba8unorm"),
            **arguments | {"outputs": outputs},
        )


@pytest.mark.parametrize(
    "camera",
    [
        ws.PerspectiveCamera((0, 0, 5), (0, 0, 0), aperture=0.3, focus_distance=3),
        ws.OrthographicCamera((0, 0, 5), (0, 0, 0), height=3),
        ws.OpenCVCamera(
            [[40, 0, 16], [0, 40, 16], [0, 0, 1]], np.diag([1, -1, -1]), (0, 0, 5), distortion=(0.1, 0, 0, 0)
        ),
    ],
)
def test_a_cameras_matrices_keep_its_aperture_and_the_gizmos_beyond_the_scene(renderer, camera):
    scene = ws.Scene("black")
    scene.add(ws.shapes.box(), ws.UnlitMaterial("white"))
    for place in ((0.3, 0.2, 3), (-1, -1, -3)):
        scene.add(ws.shapes.box(0.4), ws.UnlitMaterial("red"), position=place).on_top = True
    own, drawn = (
        renderer.render(scene, each, size=(32, 32)).color.astype(int)
        for each in (camera, camera.matrices(scene, (32, 32)))
    )
    assert (own == (255, 0, 0, 255)).all(axis=2).sum() > 20 and np.abs(own - drawn).max() <= 1


def test_one_texture_for_two_outputs_is_refused(renderer, device):
    target, numbers = (texture(device, (8, 8), format) for format in ("rgba8unorm", "r32uint"))
    with pytest.raises(ws.ArgumentError, match="one texture for 'ids' and 'labels'"):
        encode(renderer, ws.Scene(), FRONT, target, outputs={"ids": numbers, "labels": numbers.create_view()})
