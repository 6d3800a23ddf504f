"""From the start of a process to a saved PNG of the bunny, with each renderer's defaults."""

import statistics
import subprocess
import sys
import time
from pathlib import Path

from scenes import SIZE, model_path


def _with_pygfx(model: str, output: str) -> None:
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


def startup_seconds(folder: Path, runs: int = 5) -> dict[str, float]:
    """Medians, after one run each that fills the driver's shader cache and Python's."""
    model = str(model_path("bunny", folder / "meshes"))
    commands = {
        "wgpu_shading": [
            "-m",
            "wgpu_shading",
            "render",
            model,
            "-o",
            str(folder / "startup-wgpu_shading.png"),
        ],
        "pygfx": [__file__, model, str(folder / "startup-pygfx.png")],
    }
    seconds: dict[str, list[float]] = {name: [] for name in commands}
    for _ in range(1 + runs):
        for name, arguments in commands.items():
            start = time.perf_counter()
            subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
            seconds[name].append(time.perf_counter() - start)
    return {name: statistics.median(each[1:]) for name, each in seconds.items()}


if __name__ == "__main__":
    _with_pygfx(*sys.argv[1:])
