"""Small scenes and readbacks that many tests use."""

import io
import subprocess
import sys
import tarfile
import time
from pathlib import Path

import numpy as np
import pytest
import wgpu

import wgpu_shading as ws

ROOT = Path(__file__).parents[1]
# Shows x and y from -1 to 1 in a square picture.
FRONT = ws.OrthographicCamera((0, 0, 5), (0, 0, 0))
CUBE_OBJ = "".join(f"v {x} {y} {z}.0\n" for x in (0, 1) for y in (0, 1) for z in (0, 1))
CUBE_OBJ += "f 1 2 4 3\nf 5 7 8 6\nf 1 5 6 2\nf 3 4 8 7\nf 1 3 7 5\nf 2 6 8 4\n"


def sheet(z=0.0, half=1.0, **options):
    """A square that faces +Z."""
    corners = [(-half, -half, z), (half, -half, z), (half, half, z), (-half, half, z)]
    return ws.Mesh(corners, [(0, 1, 2), (0, 2, 3)], **{"uvs": [(0, 1), (1, 1), (1, 0), (0, 0)]} | options)


def triangles_of(mesh, **options):
    """The mesh without its polygons, so that each triangle is a face."""
    return ws.Mesh(
        mesh.positions, mesh.faces, normals=mesh.normals, uvs=mesh.uvs, tangents=mesh.tangents, **options
    )


def scene_of(mesh, material=None, lights=(), background=None, **options):
    scene = ws.Scene(background)
    scene.add(mesh, material, **options)
    scene.lights += lights
    return scene


def matte(color=1.0, **options):
    return ws.PhongMaterial(color, specular=0, **options)


def radiance(renderer, scene, camera=FRONT, size=(32, 32)):
    return renderer.render(scene, camera, size=size, outputs=("linear",)).linear[..., :3]


def texture(device, size, format, samples=1, usage=None):
    flags = wgpu.TextureUsage
    if usage is None:
        usage = flags.RENDER_ATTACHMENT | flags.TEXTURE_BINDING | (flags.COPY_SRC if samples == 1 else 0)
    return device.create_texture(size=(*size, 1), format=format, sample_count=samples, usage=usage)


def read(device, source):
    """RGBA as stored; a multisampled texture is resolved first."""
    width, height, _ = source.size
    if source.sample_count > 1:
        resolved, encoder = texture(device, (width, height), source.format), device.create_command_encoder()
        attachment = {
            "view": source.create_view(),
            "resolve_target": resolved.create_view(),
            "load_op": "load",
            "store_op": "store",
        }
        encoder.begin_render_pass(color_attachments=[attachment]).end()
        device.queue.submit([encoder.finish()])
        source = resolved
    dtype = np.dtype(np.float16 if "float" in source.format else np.uint8)
    data = device.queue.read_texture(
        {"texture": source}, {"bytes_per_row": 4 * width * dtype.itemsize}, source.size
    )
    pixels = np.frombuffer(data, dtype).reshape(height, width, 4)
    return (pixels[..., [2, 1, 0, 3]] if source.format.startswith("bgra") else pixels).astype(float)


def encode(renderer, scene, camera, target, **options):
    encoder = renderer.device.create_command_encoder()
    renderer.encode(encoder, scene, camera, target, **options)
    renderer.device.queue.submit([encoder.finish()])
    return read(renderer.device, target)


def host_buffer(device, array):
    return device.create_buffer_with_data(
        data=np.ascontiguousarray(array, np.float32), usage="STORAGE|COPY_DST"
    )


def still_life():
    """A torus, a box and a ball that overlap in the picture, on a floor; and a camera for them."""
    scene = ws.Scene("#304050")
    scene.add(ws.shapes.plane(6), matte(0.6))
    scene.add(
        ws.shapes.torus(0.7, 0.25),
        ws.PBRMaterial("orange", roughness=0.4),
        position=(0, 0.6, 0),
        rotation=(40, 0, 20),
    )
    scene.add(ws.shapes.box(), matte("teal"), position=(1, 0.5, -0.8), rotation=(0, 30, 0))
    scene.add(ws.shapes.sphere(0.4), matte("red"), position=(-0.8, 0.4, 0.7), scale=(-1, 1, 1.3))
    scene.lights = [ws.DirectionalLight((1, -2, -1), shadow=True), ws.AmbientLight(intensity=0.2)]
    return scene, ws.PerspectiveCamera((1, 2.5, 4), (0, 0.4, 0))


def python(*arguments, **options):
    return subprocess.run(
        [sys.executable, *map(str, arguments)], capture_output=True, text=True, timeout=240, **options
    )


def release(commit, folder):
    """Unpack a released version of the package, for PYTHONPATH."""
    stored = subprocess.run(["git", "archive", commit, "wgpu_shading", "wgsl"], cwd=ROOT, capture_output=True)
    if stored.returncode:
        pytest.skip("this copy lacks the release's commit")
    with tarfile.open(fileobj=io.BytesIO(stored.stdout)) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder)
    (folder / "wgsl").rename(folder / "wgpu_shading/wgsl")  # as an install has it
    return folder


def centred(mesh):
    """The mesh with a longest side of 2, standing on y = 0 around the Y axis."""
    low, high = mesh.bounds
    positions = (mesh.positions - (low + high) / 2 * (1, 0, 1) - low * (0, 1, 0)) * 2 / (high - low).max()
    return ws.Mesh(positions, mesh.faces, normals=mesh.normals)


def wait_until(condition, seconds=60):
    """Poll until `condition()` is true, and return that value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return value


def skinned(folder, mesh, normals=True, **joint):
    """The scene of a glTF file in which the whole mesh hangs from one joint, a node with these keys."""
    from loading.model_files import Gltf

    gltf, count = Gltf(), len(mesh.positions)
    attributes = {"JOINTS_0": np.zeros((count, 4), np.uint8), "WEIGHTS_0": [(1, 0, 0, 0)] * count}
    attributes |= {"TEXCOORD_0": mesh.uvs} | ({"NORMAL": mesh.normals} if normals else {})
    gltf.add("nodes", mesh=gltf.mesh(np.float32(mesh.positions), mesh.faces.ravel(), attributes), skin=0)
    gltf.add("skins", joints=[gltf.add("nodes", name="joint", **joint)])
    return ws.load(gltf.save(folder), hierarchy=True)
