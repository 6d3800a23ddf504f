"""A host's buffers and textures give the picture that the same numbers give as arrays."""

import copy
import pickle

import numpy as np
import pytest
import wgpu
from helpers import FRONT, host_buffer, matte, scene_of, sheet, still_life

import wgpu_shading as ws

SIZE = (64, 48)
BOX = ((-1.5,) * 3, (1.5,) * 3)
TORUS = ws.shapes.torus(0.7, 0.25)


def differing(renderer, scene, camera, instance, mesh):
    """The share of the picture that changes when the instance takes this mesh for a while."""
    first = renderer.render(scene, camera, size=SIZE).color.astype(int)
    own, instance.mesh = instance.mesh, mesh
    second, instance.mesh = renderer.render(scene, camera, size=SIZE).color, own
    return (np.abs(first - second).max(axis=2) > 12).mean()


@pytest.mark.slow
@pytest.mark.parametrize("way", ["map", "rays", "volume", "traced", "transparent", "clipped", "wireframe"])
def test_a_mesh_in_buffers_is_lit_casts_and_follows_its_changes(device, way):
    (scene, camera), positions = still_life(), host_buffer(device, TORUS.positions)
    colors, ring = 0.5 + 0.5 * TORUS.normals.clip(-1, 1), scene.instances[1]
    ring.mesh = ws.Mesh(positions, TORUS.faces, colors=host_buffer(device, colors), bounds=BOX)
    ring.material, ring.wireframe = matte(opacity=0.5 if way == "transparent" else 1), way == "wireframe"
    scene.lights[0].shadow = {"rays": ws.RayShadow(), "volume": ws.ShadowVolume()}.get(way, True)
    scene.clip_planes = [((0, 0.7, 0), (0, -1, 0))] * (way == "clipped")
    renderer = ws.Renderer(device, tracing=way == "traced")
    if way in ("rays", "volume", "traced"):
        with pytest.raises(ws.ArgumentError, match="on the CPU"):
            renderer.render(scene, camera, size=SIZE)
        return
    assert (
        differing(renderer, scene, camera, ring, ws.Mesh(TORUS.positions, TORUS.faces, colors=colors)) < 0.003
    )
    moved = TORUS.positions * (1.4, 1, 0.6)
    device.queue.write_buffer(positions, 0, np.float32(moved))
    ring.mesh.positions = positions
    assert differing(renderer, scene, camera, ring, ws.Mesh(moved, TORUS.faces, colors=colors)) < 0.003
    assert (
        differing(renderer, scene, camera, ring, ws.Mesh(TORUS.positions, TORUS.faces, colors=colors)) > 0.03
    )
    assert renderer.pick(scene, camera, (32, 20), size=SIZE) is not None


def test_points_lines_and_given_normals_in_buffers(renderer, device):
    (scene, camera), own = still_life(), {"positions": host_buffer(device, TORUS.positions), "bounds": BOX}
    tilted, pairs, ring = TORUS.normals + np.array([0, 2, 0]), TORUS.faces[::7, :2], scene.instances[1]
    for ring.mesh, arrays in (
        (ws.Points(**own, normals=host_buffer(device, tilted)), ws.Points(TORUS.positions, normals=tilted)),
        (ws.Lines(**own, segments=pairs), ws.Lines(TORUS.positions, pairs)),
        (
            ws.Mesh(**own, faces=TORUS.faces, normals=host_buffer(device, tilted)),
            ws.Mesh(TORUS.positions, TORUS.faces, normals=tilted),
        ),
    ):
        assert differing(renderer, scene, camera, ring, arrays) < 0.003
    assert differing(renderer, scene, camera, ring, TORUS) > 0.03


@pytest.mark.parametrize("format", ["rgba8unorm", "rgba8unorm-srgb", "bgra8unorm"])
@pytest.mark.parametrize("use", ["texture", "background"])
def test_a_hosts_texture_shows_its_texels_anew_when_assigned(renderer, device, format, use):
    source = device.create_texture(size=(8, 8, 1), format=format, usage="TEXTURE_BINDING|COPY_DST")
    own = ws.Texture(source, filter="nearest")
    scene = (
        ws.Scene(own) if use == "background" else scene_of(sheet(), ws.UnlitMaterial(1.0, color_texture=own))
    )
    for seed in range(2):
        pixels = np.random.default_rng(seed).integers(0, 256, (8, 8, 4), np.uint8) | np.uint8([0, 0, 0, 255])
        stored = pixels[..., [2, 1, 0, 3]] if format[0] == "b" else pixels
        device.queue.write_texture({"texture": source}, stored.copy(), {"bytes_per_row": 32}, source.size)
        own.image = source
        assert np.abs(renderer.render(scene, FRONT, size=(8, 8)).color - pixels.astype(int)).max() <= 1


def test_unfit_buffers_and_textures_are_refused(renderer, device, tmp_path):
    good, other = host_buffer(device, TORUS.positions), wgpu.gpu.request_adapter_sync().request_device_sync()

    def drawn(positions=good, shading="phong", **more):
        mesh = ws.Mesh(positions, TORUS.faces, **{"bounds": BOX} | more)
        renderer.render(scene_of(mesh, shading=shading), size=(8, 8))

    for words, act in {
        "bounds=": lambda: drawn(bounds=None),
        "STORAGE": lambda: drawn(device.create_buffer(size=good.size, usage="VERTEX")),
        "rows of 3": lambda: drawn(device.create_buffer(size=16, usage="STORAGE")),
        "out of range": lambda: drawn(host_buffer(device, np.zeros((3, 3)))),
        "positions need": lambda: drawn(colors=host_buffer(device, np.zeros((3, 4)))),
        "another device": lambda: drawn(host_buffer(other, TORUS.positions)),
        "flat shading": lambda: drawn(shading="flat"),
        "uvs cannot be a GPUBuffer": lambda: drawn(uvs=good),
        "smoothing needs": lambda: ws.Mesh(good, TORUS.faces, bounds=BOX).smoothed(),
        "TEXTURE_BINDING": lambda: ws.Texture(
            device.create_texture(size=(2, 2, 1), format="r8unorm", usage="COPY_DST")
        ),
        "r32uint": lambda: ws.Texture(
            device.create_texture(size=(2, 2, 1), format="r32uint", usage="TEXTURE_BINDING")
        ),
    }.items():
        with pytest.raises(ws.ArgumentError, match=words):
            act()
    drawn()


def test_copies_of_a_scene_share_the_hosts_data(device):
    positions = host_buffer(device, TORUS.positions)
    image = device.create_texture(size=(2, 2, 1), format="rgba8unorm", usage="TEXTURE_BINDING")
    scene = scene_of(ws.Mesh(positions, TORUS.faces, bounds=BOX), background=image)
    other = copy.deepcopy(scene)
    assert other.instances[0].mesh is not scene.instances[0].mesh
    assert other.instances[0].mesh.positions is positions and other.background.image is image
    assert ws.Scene().add(scene).children[0].mesh.positions is positions


@pytest.mark.parametrize(("name", "value"), [("visible", False), ("on_top", True)])
def test_flow_needs_no_positions_of_what_is_in_no_output(renderer, device, name, value):
    scene, options = scene_of(ws.shapes.box()), {"size": (8, 8), "outputs": "flow", "color": False}
    setattr(scene.add(ws.Mesh(host_buffer(device, TORUS.positions), TORUS.faces, bounds=BOX)), name, value)
    first = renderer.render(scene, FRONT, **options)
    scene.instances[0].position = (0.25, 0, 0)
    assert np.allclose(renderer.render(scene, FRONT, previous=first, **options).flow[4, 4], (-1, 0))


def test_pickling_a_hosts_data_is_refused_by_name(device):
    buffer = host_buffer(device, TORUS.positions)
    image = device.create_texture(size=(2, 2, 1), format="rgba8unorm", usage="TEXTURE_BINDING")
    for words, scene in {
        "Mesh .* GPUBuffer as its positions": scene_of(ws.Mesh(buffer, TORUS.faces, bounds=BOX)),
        "Points .* GPUBuffer as its colors": scene_of(ws.Points(TORUS.positions, colors=buffer)),
        "Texture .* GPUTexture as its image": scene_of(TORUS, matte(diffuse_texture=image)),
    }.items():
        with pytest.raises(ws.ArgumentError, match=words):
            pickle.dumps(scene)
    assert copy.copy(ws.Mesh(buffer, TORUS.faces, bounds=BOX)).positions is buffer
