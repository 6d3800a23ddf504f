"""Runs the manual's code, and checks its links and its list of names."""

import re
import shlex
import shutil

import numpy as np
import pytest
import trimesh
from helpers import ROOT
from PIL import Image

import wgpu_shading as ws
from wgpu_shading.cli import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.stem
)
def test_the_code_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("RENDERCANVAS_FORCE_OFFSCREEN", "1")
    (tmp_path / "models").mkdir()
    for name in ("model.glb", "part.stl", "models/box.ply"):
        trimesh.creation.box().export(name)
    Image.new("RGB", (4, 4), "tan").save("texture.png")
    Image.new("RGB", (40, 30), "tan").save("photo.jpg")
    trimesh.PointCloud(trimesh.creation.icosphere().vertices).export("scan.ply")
    ws.Frame(linear=np.full((4, 8, 4), 9, "f4")).save("studio.exr")
    shutil.copy(ROOT / "examples/arm.urdf", tmp_path)
    (tmp_path / "velvet.wgsl").write_text("".join(blocks(page, "wgsl")))

    exec("".join(blocks(page, "python")), {"__name__": "page"})
    for line in "".join(blocks(page, "sh")).splitlines():
        if line.startswith("wgpu-shading") and line != "wgpu-shading demo":  # that has a test of its own
            assert main(shlex.split(line)[1:]) == 0
    for path in tmp_path.rglob("*.png"):
        if not path.name.endswith((".labels.png", "_000.flow.png")):  # which are rightly 0
            assert np.array(Image.open(path).convert("RGB")).max() > 100, path.name
    # What the page shows is what its code draws.
    for path in (*tmp_path.glob("tutorial_*.png"), *tmp_path.glob("course_*.png")):
        if path.stem == "course_lobes":  # whose lettering follows Matplotlib's version
            continue
        shown = np.array(Image.open(ROOT / f"docs/pictures/{path.stem}.webp"), int)
        assert np.abs(np.array(Image.open(path).convert("RGB")) - shown).mean() < 2, "run `make pictures`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!http)(.+?)\)", page.read_text(encoding="utf-8")):
        name, _, anchor = target.partition("#")
        linked = page.parent / name if name else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.+)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings], target


@pytest.mark.parametrize("page", sorted((ROOT / "docs").glob("course-*.md")), ids=lambda page: page.stem)
def test_a_lessons_wgsl_is_in_a_file_that_it_links_to(page):
    names = re.findall(r"\]\((\S+\.wgsl)\)", page.read_text(encoding="utf-8"))
    sources = " ".join(" ".join((page.parent / name).read_text(encoding="utf-8").split()) for name in names)
    quoted = [part for block in blocks(page, "wgsl") for part in re.split(r"\n\n(?=fn )", block)]
    assert quoted and [part for part in quoted if " ".join(part.split()) not in sources] == []


def test_every_public_name_is_in_the_reference():
    text = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    table = text.split("## Names")[1].split("\n## ")[0].partition("| --- |")[2]
    assert sorted(re.findall(r"`(\w+)`", table)) == sorted([*ws.__all__, "testing"])
