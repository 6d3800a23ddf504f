"""A batch's output folder: records from the releases, and folders that take no more."""

import errno
import os
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from helpers import CUBE_OBJ, ROOT, python, release
from test_batch import SMALL, cubes, pictures, serially

import wgpu_shading as ws

# Has every kind of scene object, so that an attribute that is added to one shows here.
BATCHES = """if True:
    from concurrent.futures import ThreadPoolExecutor
    import numpy as np, wgpu_shading as ws
    scene = ws.load("in/000.obj")
    scene.background, scene.fog, scene.camera = "white", ws.Fog(), ws.PerspectiveCamera()
    hidden = [ws.Points([(0, 0, 0)]), ws.Lines(np.eye(3), [(0, 1)]), ws.shapes.box().smoothed()]
    materials = [
        ws.UnlitMaterial(color_texture=np.ones((1, 1))), ws.PhongMaterial(), ws.CookTorranceMaterial(),
        ws.WardMaterial(), ws.LafortuneMaterial(), ws.PBRMaterial(), ws.SpecularGlossinessMaterial(),
    ]
    for number, material in enumerate(materials):
        scene.add(hidden[number % 3], material).visible = False
    scene.lights = [
        ws.AmbientLight(), ws.DirectionalLight(shadow=True), ws.PointLight(shadow=ws.ShadowVolume()),
        ws.SpotLight(shadow=ws.PlanarShadow((0, 0, 0), (0, 1, 0))), ws.AreaLight(), ws.StudioLight(),
        ws.EnvironmentLight(np.ones((2, 4, 3), "f4")),
    ]
    cameras = [ws.OrthographicCamera(), ws.OpenCVCamera(np.eye(3))]

    class Blank(ThreadPoolExecutor):  # the records are under test, not the pictures
        def submit(self, render, task):
            from wgpu_shading.batch.tasks import Rendered
            return super().submit(Rendered, {task.output: b""})

    for number, (inputs, options) in enumerate([
        ("in", {}), ("in", {"up": "y", "exposure": 1.0}), ("in", {"up": "z", "exposure": 2, "views": 2}),
        (scene, {"views": cameras, "shadows": True}),
    ]):
        result = ws.render_batch(inputs, f"out{number}", executor=Blank(), progress=False, **options)
        print(len(result.written), len(result.skipped))
"""


@pytest.mark.parametrize("commit", ["0fb6836", "d4d4859"])
def test_what_a_release_made_is_skipped(tmp_path, commit):
    release(commit, tmp_path / "released")
    (cubes(tmp_path / "in", 1) / "part.3mf").touch()

    def run(source):
        result = python("-c", BATCHES, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(source)})
        assert not result.returncode, result.stderr
        return result.stdout.splitlines()

    assert run(tmp_path / "released") == ["2 0", "2 0", "4 0", "2 0"]
    assert run(ROOT) == ["0 2", "0 2", "0 4", "0 2"]


def test_an_option_that_is_given_differs_from_one_left_to_the_model(tmp_path):
    models = cubes(tmp_path / "in", 1)
    for options in ({}, {"up": "y"}, {}, {"exposure": 1.0}, {}, {"lights": "studio"}, {"camera": "auto"}):
        assert serially(models, tmp_path / "out", **options).written
        assert serially(models, tmp_path / "out", **options).skipped


def test_other_formats_do_not_rename_or_fail_a_folder_of_exports(tmp_path, monkeypatch):
    monkeypatch.setattr("wgpu_shading.extras.find_spec", lambda name: None)
    models = cubes(tmp_path / "in", 1)
    (models / "000.xyz").write_text("0 0 0\n1 1 1\n")
    (models / "000.step").touch()
    result = serially(models, tmp_path / "out")
    assert result.ok and sorted(pictures(tmp_path / "out")) == ["000.png", "000.xyz.png"]
    assert "`formats` extra" in result.warnings[str(models / "000.step")][0]


@pytest.mark.skipif(sys.platform == "win32", reason="it has no limit on the size of files")
def test_a_folder_that_takes_nothing_stops_the_command_with_one_line(tmp_path):
    code = "import resource, sys; from wgpu_shading.cli import main; "
    code += "resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0)); sys.exit(main(sys.argv[1:]))"
    result = python("-B", "-c", code, "batch", cubes(tmp_path / "in", 3), "-o", tmp_path / "out")
    message = f"wgpu-shading: error: cannot write in the folder {tmp_path / 'out'}: File too large\n"
    assert (result.returncode, result.stderr) == (1, message)


@pytest.mark.parametrize("fails", ["record", "picture"])
def test_a_disk_that_fills_up_stops_the_batch(tmp_path, monkeypatch, fails):
    replace, out = os.replace, tmp_path / "out"

    def replace_until_full(source, target):
        if any(out.glob("*.png")) and (target.suffix == ".png") == (fails == "picture"):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        replace(source, target)

    class Watching(ThreadPoolExecutor):
        def submit(self, *arguments):
            futures.append(super().submit(*arguments))
            return futures[-1]

    futures = []
    monkeypatch.setattr(os, "replace", replace_until_full)
    with Watching(1) as executor, pytest.raises(ws.FileError, match=r"in the folder .*out: No space"):
        ws.render_batch(cubes(tmp_path / "in", 100), out, executor=executor, **SMALL)
    assert len(pictures(out)) == 1 and futures[-1].cancelled()


def test_one_name_that_cannot_be_written_fails_alone(tmp_path):
    (tmp_path / "a.obj").write_text(CUBE_OBJ)
    (tmp_path / "out/a.png").mkdir(parents=True)
    result = serially([tmp_path / "a.obj", cubes(tmp_path / "in", 1)], tmp_path / "out")
    assert list(result.failed) == [str(tmp_path / "a.obj")] and len(result.written) == 1
