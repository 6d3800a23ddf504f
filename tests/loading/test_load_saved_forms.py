"""Files as people save them load like clean ones."""

import codecs
import subprocess
import sys
import unicodedata

import numpy as np
import pytest
from model_files import (
    CORNERS,
    QUADRANTS,
    SQUARE,
    SQUARE_OBJ,
    XYZ,
    Gltf,
    area,
    ascii_stl,
    collada,
    encoded,
    lines,
    obj_with_material,
    only,
    ply,
    refused,
    write,
)
from PIL import Image

import wgpu_shading as ws

TEXTS = {
    "obj": "# café\n" + SQUARE_OBJ,
    "off": f"OFF\n# café\n4 1 0\n{lines(SQUARE)}4 0 1 2 3\n",
    "stl": ascii_stl(SQUARE[[[0, 1, 2], [0, 2, 3]]], "café"),
    "ply": ply(
        "ascii", {"vertex": (XYZ, SQUARE.tolist()), "face": (CORNERS, [[[0, 1, 2, 3]]])}, "café"
    ).decode(),
    "gltf": Gltf(extras="cafe").show_square().text().replace('"cafe"', '"café"'),
    "dae": collada(extra="<!-- café -->"),
}
FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-le"),
    "Latin-1": lambda text: text.encode("latin-1"),
    "CR LF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "loose": lambda text: "\n" + text.replace("\n", " \n\n  "),
    "no last line feed": str.rstrip,
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("suffix", TEXTS)
def test_text_forms(tmp_path, suffix, form):
    path = write(tmp_path / f"mon modèle.{suffix.upper()}", FORMS[form](TEXTS[suffix]))
    mesh = only(path).mesh
    assert area(mesh) == 1 and mesh.bounds.tolist() == [[0, 0, 0], [1, 1, 0]]


@pytest.mark.parametrize("form", FORMS)
def test_an_mtl_may_be_saved_unlike_its_obj(tmp_path, form):
    write(tmp_path / "été.png", encoded())
    write(tmp_path / "a.mtl", FORMS[form]("newmtl doré\nKd 1 0.5 0\nmap_Kd été.png\n"))
    material = only(write(tmp_path / "a.obj", f"mtllib a.mtl\nusemtl doré\n{SQUARE_OBJ}")).material
    assert material.diffuse.tolist() == [1, 0.5, 0] and material.diffuse_texture is not None


@pytest.mark.parametrize(
    "reference",
    [
        "My Maps\\Été 1.png",
        ".\\my maps\\\\ÉTÉ 1.PNG",
        '"My Maps/Été 1.png"',
        unicodedata.normalize("NFD", "My Maps/Été 1.png"),
        "C:\\Users\\someone\\My Maps\\Été 1.png",
        "file:///home/someone/My%20Maps/%C3%89t%C3%A9%201.png",
    ],
)
def test_texture_paths(tmp_path, reference):
    write(tmp_path / "My Maps/Été 1.png", encoded())
    texture = only(obj_with_material(tmp_path, f"map_Kd {reference}")).material.diffuse_texture
    assert np.array_equal(texture.image[..., :3], QUADRANTS)


@pytest.mark.parametrize(
    ("image", "first"),
    [
        (Image.fromarray(QUADRANTS).quantize(4), (1, 0, 0, 1)),
        (Image.new("L", (2, 2), 51), (0.2, 0.2, 0.2, 1)),
        (Image.new("LA", (2, 2), (51, 102)), (0.2, 0.2, 0.2, 0.4)),
        (Image.new("I;16", (2, 2), 13107), (0.2, 0.2, 0.2, 1)),
    ],
    ids=lambda value: getattr(value, "mode", ""),
)
def test_kinds_of_image(tmp_path, image, first):
    write(tmp_path / "kind.png", encoded(image))
    pixels = only(obj_with_material(tmp_path, "map_Kd kind.png")).material.diffuse_texture.image
    assert np.allclose(pixels[0, 0] / np.iinfo(pixels.dtype).max, first)


def test_files_that_are_no_models(tmp_path):
    with pytest.raises(ws.errors.MissingFileError, match=r"gone\.obj"):
        ws.load(tmp_path / "gone.obj")
    refused(tmp_path, "not a regular file")
    refused(write(tmp_path / "a.fbx", "x"), "unknown format '.fbx'")
    refused(write(tmp_path / "a.glb", "version https://git-lfs.github.com/spec/v1\n"), "Git LFS")
    for suffix in ws.loading.SUFFIXES:
        refused(write(tmp_path / f"empty{suffix}", ""), "empty")
        refused(write(tmp_path / f"page{suffix}", "<html><body>Not found</body></html>\n"), ".")


@pytest.mark.parametrize("arguments", [{"path": 3}, {"up": "x"}, {"crease_angle": -1}, {"root": "nowhere"}])
def test_bad_arguments(tmp_path, arguments):
    with pytest.raises(ws.ArgumentError, match=next(iter(arguments))):
        ws.load(**{"path": write(tmp_path / "a.obj", SQUARE_OBJ)} | arguments)


def test_a_warning_points_at_the_caller(tmp_path):
    with pytest.warns(ws.LoadWarning, match=r"a\.obj: .*gone\.mtl") as caught:
        ws.load(write(tmp_path / "a.obj", "mtllib gone.mtl\n" + SQUARE_OBJ))
    assert caught[0].filename == __file__


def test_loading_is_silent_and_does_not_import_trimesh(tmp_path):
    paths = [write(tmp_path / f"a.{suffix}", text) for suffix, text in TEXTS.items()]
    script = (
        "import sys, wgpu_shading as ws; list(map(ws.load, sys.argv[1:])); sys.exit('trimesh' in sys.modules)"
    )
    result = subprocess.run([sys.executable, "-c", script, *paths], capture_output=True, text=True)
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")
