"""glTF with meshopt geometry and Basis Universal textures."""

import base64
import json
import zlib

import meshopt
import numpy as np
import pytest
from model_files import QUADRANTS, SQUARE, Gltf, only, refused, write

# QUADRANTS at 8×8 pixels, the white one half clear, as Basis Universal's encoder writes it; then deflated.
KTX2 = {
    "etc1s": (
        "eNpb7R0SoWBksJuXS4qLAQgYgZgDimGAEQlnALENEC8BYhUgPgFV0welwxghNAsDKrCB0kwMFgyLGZkYmJmBdsAtsYer+w8E"
        "Dgz2/Mh8eSANdGZ5UWZJahGDU2JxZrFCaF5mWWpRcWKOgpGeoQEDAyvQZD2gOk4g1kezmwkJKxxwgQg+YuEwEASzGnQsFBh8"
        "IKIKCgzBEEaAWK2E9JpVq1YFhYaGsjIchGr7dF/dg9GAUQGs8YSgQtYBkOIMgd55DgwGEL83MDDN5rvADwAYYC75"
    ),
    "uastc": (
        "eNpb7R0SoWBksJuXS4qLAQgYgZgDimGAEYpBIAOIdYB4CpRGBwegtAMaDVPLxKDBsIyRiYGZmYFBAK6rnhnG+g8E8kAa6Kzy"
        "osyS1CIGp8TizGKF0LzMstSi4sQcBSM9QwMGBhaQrnoGhu/yDA/kqxD2iz+QfyDPxI/gMzz4L8/0AOZ8hu9A4wVq3sP5ABWf"
        "IvM="
    ),
}


@pytest.fixture
def without_the_extra(monkeypatch):
    monkeypatch.setattr("wgpu_shading.extras.find_spec", lambda name: None)


def meshopt_gltf(folder, edit=bytes, count=4, fallback=False):
    gltf = Gltf(extensionsUsed=["EXT_meshopt_compression"]).show(SQUARE, [0, 1, 2, 0, 2, 3])
    streams = (
        (
            meshopt.encode_filter_exp(SQUARE, 15),
            {"count": count, "byteStride": 12, "mode": "ATTRIBUTES", "filter": "EXPONENTIAL"},
        ),
        (np.uint16([0, 1, 2, 0, 2, 3]), {"count": 6, "byteStride": 2, "mode": "TRIANGLES"}),
    )
    for view, (rows, described) in zip(list(gltf.json["bufferViews"]), streams, strict=True):
        stored = gltf.json["bufferViews"][
            gltf.view(edit(meshopt.encode_gltf_buffer(rows, described["mode"])))
        ]
        view |= {
            "buffer": 0 if fallback else 1,
            "extensions": {"EXT_meshopt_compression": stored | described},
        }
    document = json.loads(gltf.text())
    document["buffers"].append({"byteLength": 60})
    return write(folder / "a.gltf", json.dumps(document))


def basisu_gltf(folder, data, **items):
    gltf = Gltf(extensionsUsed=["KHR_texture_basisu"], **items)
    gltf.texture(data)
    gltf.json["textures"] = [{"extensions": {"KHR_texture_basisu": {"source": 0}}}]
    return gltf.show_square(pbrMetallicRoughness={"baseColorTexture": {"index": 0}}).save(folder)


def ktx2(codec):
    return zlib.decompress(base64.b64decode(KTX2[codec]))


def test_meshopt(tmp_path):
    mesh = only(meshopt_gltf(tmp_path)).mesh
    assert np.array_equal(mesh.positions, SQUARE) and mesh.faces.tolist() == [[0, 1, 2], [0, 2, 3]]
    refused(meshopt_gltf(tmp_path, lambda data: data[:-9]), "meshopt data is damaged")
    refused(meshopt_gltf(tmp_path, count=2**40), "limit")


@pytest.mark.parametrize(("codec", "levels"), [("etc1s", 4), ("uastc", 0)])
def test_basis_universal(tmp_path, codec, levels):
    image = only(basisu_gltf(tmp_path, ktx2(codec))).material.base_color_texture.image
    expected = np.dstack([QUADRANTS, [[255, 255], [255, 128]]]).repeat(4, axis=0).repeat(4, axis=1)
    assert np.abs(image - expected).max() <= levels
    assert (
        only(basisu_gltf(tmp_path, ktx2(codec)[:-20]), "unreadable image").material.base_color_texture is None
    )


def test_without_the_decoders_it_says_what_to_do(tmp_path, without_the_extra):
    refused(meshopt_gltf(tmp_path), "`formats` extra.*convert it with")
    assert np.array_equal(only(meshopt_gltf(tmp_path, fallback=True)).mesh.positions, SQUARE)
    path = basisu_gltf(tmp_path, ktx2("uastc"), extensionsRequired=["KHR_texture_basisu"])
    refused(path, "`formats` extra.*convert the model with")
    only(basisu_gltf(tmp_path, ktx2("uastc")), "`formats` extra")
