"""Runs docs/recipes.md on public models, and leaves its pictures in the present folder."""

import os
import re
import shlex
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import trimesh
from PIL import Image
from rendercanvas.offscreen import RenderCanvas

import wgpu_shading as ws
from wgpu_shading.cli import main as command

PAGE = (Path(__file__).resolve().parents[1] / "docs/recipes.md").read_text(encoding="utf-8")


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


def main(assets: Path) -> None:
    destination = Path.cwd()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        write_inputs(assets)
        exec("".join(re.findall(r"^```python\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE)), {})
        lines = re.findall(r"^wgpu-shading ((?:render|compare) .*)", PAGE, re.MULTILINE)
        for line in (*lines, "render bare.ply -o bare.png --size 400x340"):
            assert command(shlex.split(line)) == 0
        pictures = {name: side_by_side(f"{name}.png") for name in ("figure", "overlay", "compare", "product")}
        pictures["dataset"] = side_by_side(
            *(f"dataset/view_000{n}.png" for n in ("", ".depth", ".normal", ".ids"))
        )
        pictures |= {"points": side_by_side("points.png", "bare.png"), "viewer": viewer_picture()}
        for name, picture in pictures.items():
            picture.save(destination / f"{name}.png")
        os.chdir(destination)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
