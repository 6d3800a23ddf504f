"""Whole jobs: from the start of a process to a picture."""

import compileall
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

from scenes import SIZE, model_path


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


if __name__ == "__main__":
    globals()[f"_{sys.argv[1]}"](*sys.argv[2:])
