"""Shaders and tables are found from every kind of install, outside the checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig

import numpy as np
import pytest
from helpers import CUBE_OBJ, ROOT
from PIL import Image

import wgpu_shading as ws

# The dependencies and the build backend are this environment's, so that nothing is downloaded.
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


def run(*command, **options):
    result = subprocess.run([*map(str, command)], capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["wheel", "git", "editable"])
def test_an_install_renders_rasterised_and_traced(tmp_path, kind):
    source, environment = tmp_path / "source", tmp_path / "environment"
    for name in ("wgpu_shading", "wgsl"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    run(sys.executable, "-m", "venv", "--without-pip", environment)
    places = sysconfig.get_paths("venv", {"base": environment, "platbase": environment})
    with open(os.path.join(places["purelib"], "dependencies.pth"), "w") as file:
        file.write(sysconfig.get_path("purelib"))

    if kind == "wheel":
        run(
            sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, source
        )  # by way of an sdist
        what = list(tmp_path.glob("*.whl"))
    elif kind == "git":
        for words in ("init", "add .", "-c user.name=test -c user.email=test@example.com commit -m test"):
            run("git", *words.split(), cwd=source)
        what = [f"git+{source.as_uri()}"]
    else:
        what = ["--editable", source]
    python = shutil.which("python", path=places["scripts"])
    run(python, "-m", "pip", "install", "--ignore-installed", *OFFLINE, *what)
    if kind != "editable":
        shutil.rmtree(source)

    (tmp_path / "cube.obj").write_text(CUBE_OBJ)
    assert str(tmp_path) in run(
        python, "-c", "import wgpu_shading; print(wgpu_shading.__file__)", cwd=tmp_path
    )
    command = shutil.which("wgpu-shading", path=places["scripts"])
    for flags, tracing in (([], False), (["--trace", "--rays", "4"], ws.Tracing(rays=4))):
        run(command, "render", "cube.obj", "-o", "cube.png", "--size", "32x32", *flags, cwd=tmp_path)
        expected = ws.render(ws.load(tmp_path / "cube.obj"), size=(32, 32), tracing=tracing).color
        assert np.array_equal(Image.open(tmp_path / "cube.png"), expected)
