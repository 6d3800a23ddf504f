"""Point lists, archives, and the formats that trimesh reads for us."""

import bz2
import io
import os
import subprocess
import sys
import tarfile

import numpy as np
import pytest
from model_files import (
    SQUARE,
    SQUARE_OBJ,
    TRIANGLE,
    area,
    ascii_stl,
    encoded,
    lines,
    load,
    only,
    placed,
    refused,
    step_triangle,
    write,
    zipped,
)

import wgpu_shading as ws

RED = (1, 0, 0, 1)
# What the `formats` extra installs.
EXTRA = "cascadio charset_normalizer collada lxml meshopt networkx opengl_basisu svg"


@pytest.mark.parametrize(
    ("row", "color", "warnings"),
    [
        ("{} {} {}", None, ()),
        ("{}, {}, {}, 255, 0, 0", RED, ()),
        ("{};{};{};255;0;0;255", RED, ()),
        ("{}\t{}\t{}\t0.9999999\t0\t0.2", (1, 0, 0.0331, 1), ()),
        ("{} {} {} 0 0.6 0.8", None, ()),
        ("{} {} {} 0 -1 0 255 0 0", RED, ()),
        ("{} {} {} 17 255 0 0", RED, ("columns",)),
    ],
)
def test_xyz(tmp_path, row, color, warnings):
    cloud = only(write(tmp_path / "a.xyz", "\r\n".join(row.format(*p) for p in SQUARE)), *warnings).mesh
    assert np.array_equal(cloud.positions, SQUARE)
    normal = next((n for n in ("0 0.6 0.8", "0 -1 0") if n in row), None)
    assert cloud.normals is None if normal is None else np.allclose(cloud.normals, np.float32(normal.split()))
    assert cloud.colors is None if color is None else np.allclose(cloud.colors, color, atol=1e-4)


def test_xyz_titles_and_errors(tmp_path):
    assert (
        len(only(write(tmp_path / "a.xyz", "//X Y Z\n4\n" + lines(SQUARE)), "'//X Y Z', '4'").mesh.positions)
        == 4
    )
    refused(write(tmp_path / "a.xyz", "1,5 2,5 3,5\n"), "line 1: '1,5' is not a number")
    refused(write(tmp_path / "a.xyz", "1 2 3\n4 5\n6 7 8 9\n"), "point 2 has 2 numbers")


def test_step_is_in_metres_and_keeps_its_colours(tmp_path):
    instance = only(write(tmp_path / "a.STEP", "\ufeff" + step_triangle()))
    assert sorted(placed(instance).round(6).tolist()) == sorted(TRIANGLE.tolist())
    assert (*instance.material.base_color, instance.material.metallic) == (1, 0, 0, 0)
    refused(write(tmp_path / "a.stp", "nonsense"), "damaged, or trimesh cannot read it as STP")


def test_3dxml(tmp_path):
    structure = (
        '<Model><ProductStructure root="1"><Reference3D id="1" name="plate"/>'
        '<ReferenceRep id="2" name="rep" format="TESSELLATED" associatedFile="urn:3DXML:a.3DRep"/>'
        '<ReferenceRep id="4" name="exact" format="EXACT" associatedFile="urn:3DXML:b.3DRep"/>'
        '<InstanceRep id="3"><IsAggregatedBy>1</IsAggregatedBy><IsInstanceOf>2</IsInstanceOf></InstanceRep>'
        "</ProductStructure></Model>"
    )
    faces = '<Faces><Face triangles="0 1 2"/></Faces>'
    vertices = "<Positions>0 0 0,1 0 0,0 1 0</Positions><Normals>0 0 1,0 0 1,0 0 1</Normals>"
    members = {
        "Manifest.xml": "<Manifest><Root>a.3dxml</Root></Manifest>",
        "a.3dxml": structure,
        "a.3DRep": f"<R><Rep>{faces}<VertexBuffer>{vertices}</VertexBuffer></Rep></R>",
    }
    assert area(only(write(tmp_path / "a.3dxml", zipped(members)), "'b.3DRep' unsupported").mesh) == 0.5


def test_drawings_and_voxels(tmp_path):
    svg = '<svg xmlns="http://www.w3.org/2000/svg"><path d="M 0 0 L 1 2"/><ellipse rx="1" ry="2"/></svg>'
    assert np.allclose(placed(only(write(tmp_path / "a.svg", svg), "<ellipse>")), [(0, 0, 0), (1, -2, 0)])
    dxf = "0 SECTION 2 ENTITIES 0 LINE 8 0 10 0 20 0 11 1 21 2 31 5 0 HATCH 8 0 0 ENDSEC 0 EOF ".replace(
        " ", "\r\n"
    )
    line = only(write(tmp_path / "a.dxf", dxf), "HATCH", "drawn flat")
    assert np.allclose(placed(line), [(0, 0, 0), (1, 2, 0)])
    voxels = b"#binvox 1\ndim 2 2 2\ntranslate 0 0 0\nscale 1\ndata\n\1\1\0\7"
    assert len(only(write(tmp_path / "a.binvox", voxels)).mesh.faces) == 12


def tarred(members, compression):
    with tarfile.open(fileobj=(file := io.BytesIO()), mode=f"w:{compression}") as archive:
        for name, contents in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(contents)
            archive.addfile(member, io.BytesIO(contents))
    return file.getvalue()


@pytest.mark.parametrize("suffix", ["zip", "tar.gz", "tar.bz2"])
def test_an_archive_gives_all_its_models(tmp_path, suffix):
    members = {
        "kit/tile.obj": f"mtllib a.mtl\nusemtl a\n{SQUARE_OBJ}".encode(),
        "kit/a.mtl": b"newmtl a\nmap_Kd maps/a.png",
        "kit/maps/a.png": encoded(),
        "__MACOSX/kit/._tile.obj": b"metadata",
        "peg.stl": ascii_stl([TRIANGLE + 5], "").encode(),
    }

    def packed(members):
        return write(
            tmp_path / f"a.{suffix}", zipped(members) if suffix == "zip" else tarred(members, suffix[4:])
        )

    tile, peg = load(packed(members)).instances
    assert (tile.name, peg.name) == ("tile", "peg") and tile.material.diffuse_texture is not None
    refused(packed(members | {"peg.stl": b"solid"}), "^peg.stl: it is truncated")
    refused(write(tmp_path / f"b.{suffix}", packed(members).read_bytes()[:99]), "damaged or truncated")


def test_one_compressed_file(tmp_path, monkeypatch):
    path = write(tmp_path / "a.obj.bz2", bz2.compress(SQUARE_OBJ.encode()))
    assert area(only(path).mesh) == 1
    monkeypatch.setattr("wgpu_shading.loading.bundles.MAX_UNPACKED_BYTES", 10)
    refused(path, "unpacks to more than 10 bytes")


def test_without_the_extra_the_error_names_it_and_the_rest_works(tmp_path):
    files = {"a.step": "x", "a.3dxml": "x", "a.svg": "x", "a.xyz": lines(SQUARE), "a.obj": SQUARE_OBJ}
    script = f"""if True:
        import sys
        sys.modules.update(dict.fromkeys({EXTRA.split()}))
        import trimesh, wgpu_shading as ws
        for source in [*sys.argv[1:], trimesh.Scene(trimesh.creation.box())]:
            try:
                print(ws.load(source))
            except ws.FileError as error:
                print(error)
    """
    paths = [write(tmp_path / name, text) for name, text in files.items()]
    result = subprocess.run([sys.executable, "-c", script, *paths], capture_output=True, text=True)
    said = ["wgpu-shading[formats]" in line for line in result.stdout.splitlines()]
    assert said == [True] * 3 + [False] * 3 and result.stdout.count("<Scene of 1") == 3, result


def test_decoding_leaves_the_processs_output_alone(tmp_path, capfd, monkeypatch):
    import OpenEXR

    OpenEXR.File({}, {"RGB": np.ones((2, 4, 3), "f4")}).write(str(tmp_path / "a.exr"))
    opened = OpenEXR.File

    def open_while_others_write(*arguments, **options):
        print("out")
        os.write(2, b"err")
        return opened(*arguments, **options)

    monkeypatch.setattr(OpenEXR, "File", open_while_others_write)
    ws.EnvironmentLight(tmp_path / "a.exr")
    assert capfd.readouterr() == ("out\nout\n", "errerr")


@pytest.mark.parametrize("damage", [("#11=CARTESIAN_POINT", "#11=CARTESIAN_PONT"), ("ENDSEC;\nEND", "(")])
@pytest.mark.slow
def test_a_damaged_step_file_neither_crashes_nor_prints(tmp_path, capfd, damage):
    refused(write(tmp_path / "a.step", step_triangle().replace(*damage)), "damaged")
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("tiled", [False, True])
def test_an_exr_that_is_cut_short_prints_nothing(tmp_path, capfd, tiled):
    import OpenEXR

    header = {"type": OpenEXR.tiledimage, "tiles": OpenEXR.TileDescription()} if tiled else {}
    image = np.random.default_rng(0).random((40, 80, 3), "f4")
    OpenEXR.File(header, {"RGB": image}).write(str(path := tmp_path / "a.exr"))
    assert np.array_equal(ws.EnvironmentLight(path).image[..., :3], image)
    whole = path.read_bytes()
    for size in (*range(4, 500, 7), len(whole) // 2, len(whole) - 1):
        with pytest.raises(ws.FileError, match="cut short"):
            ws.EnvironmentLight(write(path, whole[:size]))
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("compression", ["ZIP", "PIZ", "RLE", "DWAB"])
@pytest.mark.parametrize("parts", [1, 2])
def test_corrupt_exr_data_raises_and_prints_nothing(tmp_path, capfd, compression, parts):
    """With two parts, the second must not stand in for the damaged first."""
    import OpenEXR

    header = {"compression": getattr(OpenEXR, f"{compression}_COMPRESSION")}
    image = np.repeat(np.random.default_rng(1).random((64, 4, 3)), 64, axis=1).astype("f2")
    images = [image, np.zeros_like(image)][:parts]
    path = tmp_path / "a.exr"
    OpenEXR.File([OpenEXR.Part(dict(header), {"RGB": each}, str(n)) for n, each in enumerate(images)]).write(
        str(path)
    )
    assert np.allclose(ws.Texture(path).image[..., :3], image, atol=0.05)
    data = bytearray(path.read_bytes())
    # The first chunk starts where the table of offsets ends. Its own header stays whole.
    chunk = next(n for n in range(len(data)) if data[n - 8 : n] and n.to_bytes(8, "little") in data[:n])
    data[chunk + 12 : chunk + 60] = b"\x7f" * 48
    with pytest.raises(ws.FileError, match=r"a\.exr: .*damaged"):
        ws.Texture(write(path, data))
    assert capfd.readouterr() == ("", "")
