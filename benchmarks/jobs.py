"""Whole jobs: from the start of a process to a picture, and views with depth and masks for a dataset."""

import compileall
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from scenes import FOV_Y, SIZE, describe, model_path, read_meshes

VIEW_SIZE = (640, 480)
_VIEWS = 60


def _picture_with_pygfx(model: str, output: str) -> None:
    import numpy as np
    import pygfx as gfx
    from PIL import Image
    from rendercanvas.offscreen import RenderCanvas

    scene, camera, canvas = gfx.Scene(), gfx.PerspectiveCamera(40), RenderCanvas(size=SIZE)
    scene.add(*gfx.load_mesh(model), gfx.AmbientLight(), camera.add(gfx.DirectionalLight()))
    camera.show_object(scene)
    renderer = gfx.WgpuRenderer(canvas)
    canvas.request_draw(lambda: renderer.render(scene, camera))
    Image.fromarray(np.asarray(canvas.draw())).save(output, compress_level=3)


def _picture_with_f3d(model: str, output: str) -> None:
    import f3d

    engine = f3d.Engine.create_osmesa()
    engine.window.size = SIZE
    engine.scene.add(model)
    engine.window.render_to_image().save(output)


def _time_views(draw: Callable[[int], object]) -> None:
    seconds = []
    for view in range(_VIEWS):
        start = time.perf_counter()
        draw(view)
        seconds.append(time.perf_counter() - start)
    print(1000 * statistics.median(seconds[2:]))


def _views_with_wgpu_shading(folder: str) -> None:
    from draw_wgpu_shading import build

    import wgpu_shading as ws

    description, renderer = describe("bunny"), ws.Renderer(samples=1)
    scene = build(description, read_meshes(Path(folder), description))

    def draw(view: int) -> None:
        scene.camera.position = description.eye(view)
        frame = renderer.render(scene, size=VIEW_SIZE, outputs=("depth", "ids"))
        assert frame.depth.any() and frame.ids.any()

    _time_views(draw)


def _views_with_pyrender(folder: str) -> None:
    os.environ["PYOPENGL_PLATFORM"] = "egl"
    import numpy as np

    np.infty = np.inf  # pyrender predates NumPy 2
    import pyrender

    # It has no setting for one sample.
    storage = pyrender.renderer.glRenderbufferStorageMultisample
    pyrender.renderer.glRenderbufferStorageMultisample = lambda target, _, *rest: storage(target, 0, *rest)
    description = describe("bunny")
    positions, faces, normals = read_meshes(Path(folder), description)["bunny"]
    scene, renderer = pyrender.Scene(), pyrender.OffscreenRenderer(*VIEW_SIZE)
    material = pyrender.MetallicRoughnessMaterial(metallicFactor=0)
    bunny = scene.add(
        pyrender.Mesh([pyrender.Primitive(positions, normals, indices=faces, material=material)])
    )
    camera = scene.add(pyrender.PerspectiveCamera(np.radians(FOV_Y)))
    scene.add(pyrender.DirectionalLight(intensity=3), parent_node=camera)

    def draw(view: int) -> None:
        eye, pose = np.array(description.eye(view)), np.eye(4)
        right = np.array([eye[2], 0, -eye[0]]) / np.hypot(eye[0], eye[2])
        back = eye / np.linalg.norm(eye)
        pose[:3] = np.column_stack([right, np.cross(back, right), back, eye])
        scene.set_pose(camera, pose)
        _, depth = renderer.render(scene)
        mask, _ = renderer.render(scene, pyrender.RenderFlags.SEG, {bunny: (1, 0, 0)})
        assert depth.any() and mask.any()

    _time_views(draw)


def _output_of(*arguments: object) -> str:
    return subprocess.run(
        [sys.executable, *map(str, arguments)], check=True, capture_output=True, text=True
    ).stdout


def first_picture_seconds(folder: Path, model: Path, peer: str, runs: int = 15) -> list[float]:
    """Ours and the peer's, with their defaults. Medians, after a run that fills the driver's shader cache."""
    compileall.compile_dir(Path(__file__).parents[1] / "wgpu_shading", quiet=1)  # as an install does
    commands = [
        ["-m", "wgpu_shading", "render", model, "-o", folder / f"{model.stem}-first.png"],
        [__file__, f"picture_with_{peer}", model, folder / f"{model.stem}-first-{peer}.png"],
    ]
    seconds: list[list[float]] = [[], []]
    for _ in range(1 + runs):
        for own, arguments in zip(seconds, commands, strict=True):
            start = time.perf_counter()
            _output_of(*arguments)
            own.append(time.perf_counter() - start)
    return [statistics.median(each[1:]) for each in seconds]


def first_pictures(folder: Path) -> dict[str, list[float]]:
    helmet = Path(os.environ.get("WGPU_SHADING_ASSETS", ""), "models/DamagedHelmet/DamagedHelmet.gltf")
    times = {
        "the bunny, beside pygfx": first_picture_seconds(
            folder, model_path("bunny", folder / "meshes"), "pygfx"
        )
    }
    if helmet.is_file():
        times["DamagedHelmet, beside F3D"] = first_picture_seconds(folder, helmet, "f3d")
    return times


def view_milliseconds(folder: Path, runs: int = 3) -> list[float]:
    """Ours and pyrender's."""
    names = ("wgpu_shading", "pyrender")
    times = [
        [float(_output_of(__file__, f"views_with_{n}", folder / "meshes")) for n in names]
        for _ in range(runs)
    ]
    return [statistics.median(each) for each in zip(*times, strict=True)]


if __name__ == "__main__":
    globals()[f"_{sys.argv[1]}"](*sys.argv[2:])
