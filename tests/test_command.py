"""The `wgpu-shading` command."""

import io
import os
import sys

import numpy as np
import pytest
from helpers import CUBE_OBJ, python
from PIL import Image

from wgpu_shading.cli import main


@pytest.fixture(autouse=True)
def in_a_folder_with_a_cube(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cube.obj").write_text(CUBE_OBJ)


def rendered(*options, model="cube.obj"):
    assert main(["render", str(model), "-o", "out.png", "--size", "160x120", *options]) == 0
    return np.array(Image.open("out.png")).astype(int)


def command(*arguments, **variables):
    headless = {
        k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "XDG_RUNTIME_DIR")
    }
    return python("-m", "wgpu_shading", *arguments, env=headless | variables)


def test_a_successful_run_is_silent():
    result = command("render", "cube.obj", "-o", "out.png")
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")
    assert Image.open("out.png").size == (1280, 720)


@pytest.mark.parametrize(
    "name", ["stanford-bunny.obj", "teapot.obj", "fandisk.obj", "formats/featuretype.STL"]
)
def test_real_models_are_framed_lit_and_smooth_with_no_options(assets, name):
    picture = rendered(model=assets / "models" / name)
    rows, columns = np.nonzero(picture[..., 3])
    assert 0 < rows.min() <= rows.max() < 119 and 0 < columns.min() <= columns.max() < 159
    assert max(np.ptp(rows) / 120, np.ptp(columns) / 160) > 0.8
    levels = picture[picture[..., 3] == 255][:, :3]
    assert levels.min() > 40 and np.percentile(levels, 99) < 255 and np.ptp(levels) > 50
    assert len(np.unique(picture[..., 3])) == 5


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("render missing.obj -o out.png", "missing.obj: no such file"),
        ("render nan.obj -o out.png", "NaN"),
        ("render index.obj -o out.png", "index.obj"),
        ("render cube.obj -o out.png --size -4x5", "size must be"),
        ("render cube.obj -o out.png --size 99999x99999", "size"),
        ("render cube.obj -o out.xyz", ".png"),
        ("render cube.obj -o cube.obj/out.png", "cube.obj"),
        ("render cube.obj -o out.png --background blurple", "background"),
        ("render cube.obj -o out.png --outputs colour", "outputs"),
        ("render cube.obj -o out.png --environment cube.obj", "cube.obj"),
        ("render cube.obj -o out.png --shadows planar", "--ground"),
        ("render cube.obj -o out.png --exposure nan", "exposure"),
        ("render cube.obj -o out.webp --size 16384x1", "WebP"),
        ("render cube.obj -o out.png --rays 0", "from 1 to 65536"),
        ("render cube.obj", "--output"),
    ],
)
def test_an_error_is_one_line_that_names_the_cause(tmp_path, capfd, arguments, cause):
    (tmp_path / "nan.obj").write_text("v nan 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
    (tmp_path / "index.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 4\n")
    try:
        status = main(arguments.split())
    except SystemExit as stop:
        status = stop.code
    (line,) = capfd.readouterr().err.splitlines()
    assert status and cause in line and not os.path.exists("out.png")


@pytest.mark.parametrize("opengl", [{}, {"__EGL_VENDOR_LIBRARY_FILENAMES": "none.json"}], ids=["gl", "none"])
def test_without_vulkan_it_says_what_to_install(opengl):
    hidden = {"VK_ICD_FILENAMES": "none.json"} | opengl
    result = command("render", "cube.obj", "-o", "out.png", **hidden)
    (line,) = result.stderr.splitlines()
    assert result.returncode == 1 and "mesa-vulkan-drivers" in line


def test_threads_without_vulkan_each_get_the_error():
    """A refused OpenGL adapter must not be freed while another thread asks for one."""
    code = """
import threading, time, wgpu_shading as ws
errors = []
def ask():
    for turn in range(20):
        try:
            ws.Renderer()
        except ws.DeviceError as error:
            errors.append("Vulkan" in str(error))
            time.sleep(0.001 * turn)
threads = [threading.Thread(target=ask) for _ in range(3)]
[thread.start() for thread in threads], [thread.join() for thread in threads]
print(sum(errors))
"""
    assert python("-c", code, env=os.environ | {"VK_ICD_FILENAMES": "none.json"}).stdout == "60\n"


def test_without_a_display_view_points_to_render():
    result = command("view", "cube.obj")
    (line,) = result.stderr.splitlines()
    assert result.returncode == 1 and "wgpu-shading render" in line


@pytest.mark.slow
@pytest.mark.parametrize("technique", ["map", "soft", "volume", "planar"])
def test_shadows_darken_a_part_of_the_ground(technique):
    plain, shadowed = rendered("--ground"), rendered("--ground", "--shadows", technique)
    darker = (plain - shadowed)[..., 0] * plain[..., 3] / 255
    assert darker.min() >= -1 and 0.01 < (darker > 20).mean() < 0.3


def test_up_z_stands_a_model_on_its_feet(tmp_path):
    (tmp_path / "tall.obj").write_text(CUBE_OBJ.replace(" 1.0\n", " 4.0\n"))
    rows, columns = np.nonzero(rendered("--up", "z", model="tall.obj")[..., 3])
    assert np.ptp(rows) > 2 * np.ptp(columns)


def test_outputs_are_written_as_arrays_and_pictures():
    rendered("--outputs", "depth,normal,ids", "--azimuth", "0", "--elevation", "0")
    depth, normal, ids = (np.load(f"out.{name}.npy") for name in ("depth", "normal", "ids"))
    hit = ids == 1
    # The front face has sides of 1, and the field of view is 40°.
    distance = 120 / hit[:, 80].sum() / (2 * np.tan(np.radians(20)))
    assert np.allclose(depth[hit], distance, rtol=0.02) and not depth[~hit].any()
    assert np.allclose(normal[hit], (0, 0, 1), atol=1e-6)
    for name in ("depth", "normal", "ids"):
        assert np.array_equal(np.array(Image.open(f"out.{name}.png"))[..., 3] > 0, hit)


def test_a_turntable_writes_frames_or_an_animation():
    for name in ("turn.png", "turn.gif", "turn.webp"):
        assert main(["render", "cube.obj", "-o", name, "--size", "48x48", "--turntable", "8"]) == 0
    covered = [np.array(Image.open(f"turn_{n:03}.png"))[..., 3] > 127 for n in range(8)]
    assert (covered[0] != covered[2]).sum() <= 4 < (covered[0] != covered[1]).sum()
    assert Image.open("turn.gif").n_frames == Image.open("turn.webp").n_frames == 8


def test_demo_and_info(capsys):
    assert main(["demo", "--size", "160x90"]) == main(["info"]) == 0
    red, green, blue, _ = np.array(Image.open("demo.png"))[48, 28].tolist()
    assert red > 2 * max(green, blue)  # the red ball
    printed = capsys.readouterr().out
    assert all(word in printed for word in ("adapter:", "driver:", "max-triangles"))


def test_a_blank_picture_gets_a_warning(tmp_path, capfd):
    (tmp_path / "flat.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 0 1\nf 1 2 3\n")
    assert not rendered("--elevation", "0", model="flat.obj").any()
    assert "flat.obj: the picture is blank" in capfd.readouterr().err


@pytest.mark.parametrize(
    "arguments",
    [
        "render cube.obj -o out.png --environment cut.exr",
        "render bad.step -o out.png",
        "batch bad.step -o out -q",
    ],
)
@pytest.mark.slow
def test_native_decoders_add_no_lines_to_an_error(tmp_path, arguments):
    import OpenEXR

    OpenEXR.File({}, {"RGB": np.ones((64, 64, 3), "f4")}).write("whole.exr")
    (tmp_path / "cut.exr").write_bytes((tmp_path / "whole.exr").read_bytes()[:-20])
    (tmp_path / "bad.step").write_text("nonsense")
    result = command(*arguments.split())
    (line,) = result.stderr.splitlines()
    assert result.returncode == 1 and "damaged" in line
    assert result.stdout in ("", "0 written, 0 skipped, 1 failed\n")


def test_patterns_that_the_shell_left_are_expanded(tmp_path, capsys):
    (folder := tmp_path / "set[1]").mkdir()
    for name in ("a.obj", "b.obj", "cc.obj"):
        (folder / name).write_text(CUBE_OBJ)
    assert main(["batch", "set[1]/?.obj", "-o", "out", "--size", "8x8", "-j", "1", "-q"]) == 0
    assert sorted(path.name for path in tmp_path.glob("out/*.png")) == ["a.png", "b.png"]
    assert np.array_equal(rendered(model="cu*"), rendered())
    assert main(["render", "*.glb", "-o", "out.png"]) == 1 and "*.glb: no such" in capsys.readouterr().err
    with pytest.raises(SystemExit):
        main(["render", "--shadows", "**/*.obj", "-o", "out.png"])
    assert "matches 4 files" in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.parametrize(("encoding", "times"), [("cp1252", "×"), ("cp437", "x")])
def test_a_console_that_lacks_a_character_still_gets_the_message(monkeypatch, encoding, times):
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, io.TextIOWrapper(io.BytesIO(), encoding))
    assert main(["demo", "--rasterise", "--size", "8x8", "-o", "图.png"]) == 0
    assert main(["render", "cube.obj", "-o", "out.png", "--size", "8000x8000"]) == 1
    printed, error = (stream.buffer.getvalue().decode(encoding) for stream in (sys.stdout, sys.stderr))
    assert printed.strip() == r"wrote \u56fe.png" and f"8000{times}8000" in error.replace(",", "")
    assert sys.stdout.errors == "strict"
