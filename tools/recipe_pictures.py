"""Runs the recipes of the manual on public models, and leaves its pictures in the present folder."""

import os
import re
import shlex
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import trimesh
from PIL import Image, ImageDraw
from rendercanvas.offscreen import RenderCanvas

import wgpu_shading as ws
from wgpu_shading.cli import main as command

ROOT = Path(__file__).resolve().parents[1]
PAGE = (ROOT / "docs/recipes.md").read_text(encoding="utf-8")


def run_code(page: str) -> dict:
    exec("".join(re.findall(r"^```python\n(.*?)^```", page, re.DOTALL | re.MULTILINE)), names := {})
    return names


def write_inputs(assets: Path) -> None:
    bunny = trimesh.load_mesh(assets / "models/stanford-bunny.obj")
    bunny.export("model.glb")
    trimesh.PointCloud(bunny.vertices).export("bare.ply")
    header = f"ply\nformat ascii 1.0\nelement vertex {len(bunny.vertices)}\n"
    header += "".join(f"property float {name}\n" for name in ("x", "y", "z", "nx", "ny", "nz")) + "end_header"
    np.savetxt("scan.ply", np.hstack([bunny.vertices, bunny.vertex_normals]), header=header, comments="")
    shutil.copy(assets / "environments/studio.exr", "studio.exr")
    street = ws.Scene()
    street.lights.append(ws.EnvironmentLight(assets / "environments/sunset.exr", background=True))
    ws.render(street, ws.PerspectiveCamera((0, 1, 2), (0, 0, 0), fov_y=70), size=(256, 256)).save("photo.jpg")


def side_by_side(*names: str) -> Image.Image:
    row = Image.fromarray(np.hstack([np.array(Image.open(name).convert("RGBA")) for name in names]))
    return Image.alpha_composite(Image.new("RGBA", row.size, "white"), row)


def viewer_picture() -> Image.Image:
    canvas, scene = RenderCanvas(size=(800, 480)), ws.load("model.glb")
    ws.Viewer(canvas, scene, axes=True)
    events = [{"event_type": "key_down", "key": "h"}, {"event_type": "pointer_down", "x": 0, "y": 0}]
    for event in (*events, {"event_type": "pointer_move", "x": 170, "y": 0, "buttons": (2,)}):
        canvas.submit_event(event | {"modifiers": ()})
    canvas._process_events()
    return Image.fromarray(np.array(canvas.draw()))


def dataset_pictures() -> dict[str, Image.Image]:
    shutil.copy(ROOT / "examples/arm.urdf", ".")
    names = run_code((ROOT / "docs/datasets.md").read_text(encoding="utf-8"))
    Image.fromarray(ws.colormap(names["seen"].depth.ravel()).reshape(240, 320, -1)).save("depth.png")
    for each in names["annotations"]:
        with Image.open(name := f"coco_{each['image_id']}.png") as picture:
            ImageDraw.Draw(picture).rectangle(each["whole_corners"], outline="white")
            picture.save(name)
    coco = side_by_side(*(image["file_name"] for image in names["images"]))
    return {"urdf_arm": side_by_side("arm.png", "wrist.png", "depth.png"), "coco": coco}


def main(assets: Path) -> None:
    destination = Path.cwd()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        write_inputs(assets)
        run_code(PAGE)
        lines = re.findall(r"^wgpu-shading ((?:render|compare) .*)", PAGE, re.MULTILINE)
        for line in (*lines, "render bare.ply -o bare.png --size 400x340"):
            assert command(shlex.split(line)) == 0
        pictures = {name: side_by_side(f"{name}.png") for name in ("figure", "overlay", "compare", "product")}
        pictures["dataset"] = side_by_side(
            *(f"dataset/view_000{n}.png" for n in ("", ".depth", ".normal", ".ids"))
        )
        pictures |= {"points": side_by_side("points.png", "bare.png"), "viewer": viewer_picture()}
        for name, picture in (pictures | dataset_pictures()).items():
            picture.save(destination / f"{name}.png")
        os.chdir(destination)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
