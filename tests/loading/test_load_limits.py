"""What a model may read, and how large it may be."""

import socket
import struct
import subprocess
import sys
import zipfile
import zlib

import numpy as np
import pytest
from model_files import (
    COLLADA_SHAPE,
    SQUARE_OBJ,
    SQUARE_VERTICES,
    TRIANGLE,
    Gltf,
    binary_stl,
    collada,
    draco_gltf,
    encoded,
    load,
    model_xml,
    obj_with_material,
    only,
    refused,
    square_object,
    threemf,
    write,
    zipped,
)

from wgpu_shading.limits import MAX_TRIANGLES
from wgpu_shading.loading.limits import MAX_FILE_BYTES, MAX_NODE_DEPTH, MAX_UNPACKED_BYTES


@pytest.mark.parametrize(
    "reference", ["../outside.png", "..\\outside.png", "{folder}/outside.png", "link.png"]
)
def test_a_texture_outside_the_folder_needs_a_root(tmp_path, reference):
    write(tmp_path / "outside.png", encoded())
    path = obj_with_material(tmp_path / "model", f"map_Kd {reference.format(folder=tmp_path)}")
    (tmp_path / "model/link.png").symlink_to(tmp_path / "outside.png")
    assert only(path, "root=FOLDER) or --root").material.diffuse_texture is None
    assert only(path, root=tmp_path).material.diffuse_texture is not None


def test_buffers_and_libraries_outside_the_folder_need_a_root(tmp_path):
    gltf = Gltf().show()
    write(tmp_path / "model data/a.bin", gltf.binary)  # the name starts like the model's folder
    path = write(tmp_path / "model/a.gltf", gltf.text("%2E%2E/model%20data/a.bin"))
    refused(path, "outside the model's folder.*--root")
    assert np.array_equal(only(path, root=tmp_path).mesh.positions, TRIANGLE)
    write(tmp_path / "a.mtl", "newmtl a\nKd 1 0 0\n")
    path = write(tmp_path / "model/a.obj", f"mtllib ../a.mtl\nusemtl a\n{SQUARE_OBJ}")
    assert only(path, "--root").material.diffuse[1] > 0


def test_a_model_cannot_reach_the_network(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/a"
        load(obj_with_material(tmp_path, f"map_Kd {url}"), "may not reach the network")
        refused(write(tmp_path / "a.gltf", Gltf().show().text(url)), "may not reach the network")
        doctype = f'?><!DOCTYPE COLLADA SYSTEM "{url}" [<!ENTITY e SYSTEM "{url}">]>'
        refused(write(tmp_path / "a.dae", collada(extra="&e;").replace("?>", doctype)), "entity")
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def chain(length):
    gltf = Gltf(nodes=[{"children": [index + 1], "translation": [1, 0, 0]} for index in range(length - 1)])
    return gltf.show()


def test_the_deepest_hierarchy_loads(tmp_path):
    assert only(chain(MAX_NODE_DEPTH).save(tmp_path)).position[0] == MAX_NODE_DEPTH - 1


def test_limits_that_only_a_large_file_reaches(tmp_path, monkeypatch):
    monkeypatch.setattr("wgpu_shading.loading.builder.MAX_TRIANGLES", 1)
    refused(write(tmp_path / "a.obj", SQUARE_VERTICES + "f 1 2 3 4\n"), "2 triangles; the limit is 1")
    refused(write(tmp_path / "a.dae", collada()), "2 triangles; the limit is 1")
    refused(write(tmp_path / "a.3mf", threemf(model_xml(square_object()))), "2 triangles; the limit is 1")
    monkeypatch.undo()
    monkeypatch.setattr("wgpu_shading.loading.images.MAX_IMAGE_BYTES", 15)
    refused(obj_with_material(tmp_path, "map_Kd image.png"), "images take over 15 bytes")


@pytest.mark.parametrize("form", ["PNG", "JPEG", "TGA"])
def test_pillows_lower_limit_does_not_apply(tmp_path, monkeypatch, form):
    monkeypatch.setattr("PIL.Image.MAX_IMAGE_PIXELS", 1)
    write(tmp_path / "large", encoded(form=form))
    assert only(obj_with_material(tmp_path, "map_Kd large")).material.diffuse_texture.image.shape == (2, 2, 4)


def test_an_archive_is_unpacked_only_by_a_bounded_method(tmp_path):
    refused(write(tmp_path / "a.zae", zipped({"a.dae": collada()}, zipfile.ZIP_BZIP2)), "other than deflate")


def oversized_files(folder):
    """Small files that stand for huge models, each with the words of its refusal."""
    many = MAX_TRIANGLES + 1
    yield (
        write(folder / "a.stl", binary_stl([TRIANGLE])[:80] + struct.pack("<I", many)),
        "triangles; the limit",
    )
    yield write(folder / "a.off", f"OFF\n3 {many} 0\n"), "triangles; the limit"
    for name, header in {
        "whole.stl": bytes(80) + struct.pack("<I", many),
        "whole.ply": f"ply\nformat binary_little_endian 1.0\nelement face {many}\nend_header\n".encode(),
    }.items():
        with open(folder / name, "wb") as file:
            file.write(header)
            file.truncate(84 + 50 * many)
        yield folder / name, "triangles; the limit"
    header = "ply\nformat binary_little_endian 1.0\nelement {} {}\nproperty float x\nend_header\n"
    yield write(folder / "a.ply", header.format("face", many)), "triangles; the limit"
    yield write(folder / "b.ply", header.format("vertex", 10**8)), "truncated"

    gltf = Gltf().show(TRIANGLE, np.arange(300_000) % 3)
    gltf.json["meshes"][0]["primitives"] *= many // 100_000 + 1
    yield write(folder / "reused.glb", gltf.glb()), "triangles; the limit"
    gltf = Gltf().show()
    gltf.json["accessors"][0]["count"] = 120_000_000
    yield write(folder / "miscounted.glb", gltf.glb()), "past the end"
    billion = bytes([0x80, 0x94, 0xEB, 0xDC, 0x03])  # as a varint, in place of the count of faces
    gltf = draco_gltf(lambda data: data[:13] + billion + data[14:])
    yield write(folder / "draco.glb", gltf.glb()), "1,000,000,000 triangles; the limit"
    yield write(folder / "deep.glb", chain(MAX_NODE_DEPTH + 1).glb()), "node depth is over the limit"

    levels = "".join(
        f'<node id="n{i}">' + f'<instance_node url="#n{i + 1}"/>' * 2 + "</node>" for i in range(40)
    )
    library = f'<library_nodes>{levels}<node id="n40">{COLLADA_SHAPE}</node></library_nodes>'
    doubling = collada(extra=library, nodes='<node><instance_node url="#n0"/></node>')
    yield write(folder / "doubling.dae", doubling), "instances; the limit"

    archive = bytearray(threemf(model_xml(square_object())))
    struct.pack_into("<I", archive, archive.index(b"PK\1\2") + 24, MAX_UNPACKED_BYTES + 1)
    yield write(folder / "a.3mf", archive), "unpacks to"

    with open(folder / "sparse.obj", "wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    yield folder / "sparse.obj", "bytes; the limit"

    image = bytearray(encoded())
    struct.pack_into(">II", image, 16, 40_000, 40_000)
    struct.pack_into(">I", image, 29, zlib.crc32(image[12:29]))
    write(folder / "vast.png", image)
    yield obj_with_material(folder, "map_Kd vast.png"), "40000×40000; the limit is"


CAPPED_LOAD = """
import resource, sys, warnings
import psutil, PIL.Image, wgpu_shading as ws
cap = psutil.Process().memory_info().vms + 200 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
warnings.simplefilter("error", ws.LoadWarning)
for path in sys.argv[1:]:
    try:
        print(ws.load(path))
    except (ws.ShadingError, ws.LoadWarning) as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on address space")
def test_oversized_models_are_refused_under_a_memory_cap(tmp_path):
    paths, causes = zip(*oversized_files(tmp_path), strict=True)
    result = subprocess.run(
        [sys.executable, "-c", CAPPED_LOAD, *paths], capture_output=True, text=True, timeout=60
    )
    assert (result.returncode, result.stderr) == (0, "")
    for path, cause, message in zip(paths, causes, result.stdout.splitlines(), strict=True):
        assert message.startswith(str(path)) and cause in message
