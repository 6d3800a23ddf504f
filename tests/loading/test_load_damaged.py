"""A damaged file either loads or gets one line that names it."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from model_files import (
    CORNERS,
    CUBE,
    CUBE_QUADS,
    CUBE_TRIANGLES,
    RGB,
    SQUARE_OBJ,
    XYZ,
    Gltf,
    ascii_stl,
    binary_stl,
    collada,
    draco_gltf,
    encoded,
    lines,
    load_noting,
    model_xml,
    ply,
    square_object,
    threemf,
    write,
)

import wgpu_shading as ws


def textured_gltf():
    gltf = Gltf()
    return gltf.show_square(pbrMetallicRoughness={"baseColorTexture": {"index": gltf.texture()}})


CUBE_ELEMENTS = {
    "vertex": (XYZ, CUBE.tolist()),
    "face": ([*CORNERS, *RGB], [[corners, 9, 9, 9] for corners in [*CUBE_QUADS.tolist(), [0, 1, 2]]]),
}
SAMPLES = {
    "a.obj": "mtllib a.mtl\nusemtl a\ns 1\nvn 0 0 1\n" + SQUARE_OBJ + "f -1//1 -2//1 -3//1\nl 1 2\n",
    "a.mtl": "newmtl a\nKd 1 0.5 0\nNs 10\nd 0.5\nmap_Kd -s 2 2 -mm 0 1 image.png\nbump -bm 2 image.png\n",
    "image.png": encoded(),
    "a.off": f"OFF\n8 6 0\n{lines(CUBE)}{lines(CUBE_QUADS, '4')}",
    "text.ply": ply("ascii", CUBE_ELEMENTS),
    "binary.ply": ply("binary_little_endian", CUBE_ELEMENTS),
    "text.stl": ascii_stl(CUBE[CUBE_TRIANGLES[:2]]),
    "binary.stl": binary_stl(CUBE[CUBE_TRIANGLES]),
    "a.gltf": textured_gltf().text(),
    "a.glb": textured_gltf().glb(),
    "draco.glb": draco_gltf().glb(),
    "a.3mf": threemf(model_xml(square_object())),
    "a.dae": collada(effect='<blinn><diffuse><texture texture="sampler"/></diffuse></blinn>'),
}
# Formats that state their own length, or must close what they open.
SELF_CHECKING = ["binary.ply", "binary.stl", "a.gltf", "a.glb", "a.3mf", "a.dae"]
SEEDED = settings(max_examples=40, derandomize=True, deadline=None, database=None)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("damaged")


def loads(folder, name, damage):
    for each in {"a.obj", "a.mtl", "image.png", name}:
        data = write(folder / each, SAMPLES[each]).read_bytes()
        if each == name:
            write(folder / each, damage(bytearray(data)))
    path = folder / (name if name.endswith(ws.loading.SUFFIXES) else "a.obj")
    try:
        scene, _ = load_noting(path)
    except ws.FileError as error:
        assert str(error).startswith(f"{path}: ") and str(error).isprintable()
        return False
    assert np.isfinite(scene.bounds).all()
    return True


@pytest.mark.parametrize("name", SAMPLES)
def test_the_samples_load_undamaged(folder, name):
    assert loads(folder, name, bytes)


@pytest.mark.parametrize("name", SAMPLES)
@SEEDED
@given(place=st.integers(0, 10**6))
def test_truncation(folder, name, place):
    loaded = loads(folder, name, lambda data: data[: place % len(data)])
    assert not (loaded and name in SELF_CHECKING)


@pytest.mark.parametrize("name", SAMPLES)
@SEEDED
@given(
    changes=st.dictionaries(
        st.integers(0, 10**6), st.integers(0, 255) | st.sampled_from(b"09-e./ \n"), max_size=3
    )
)
def test_changed_bytes(folder, name, changes):
    def damage(data):
        for place, byte in changes.items():
            data[place % len(data)] = byte
        return data

    assert loads(folder, name, damage) or changes
