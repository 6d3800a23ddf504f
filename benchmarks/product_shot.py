"""A model on a floor, path traced beside Cycles: the time that we take to reach its error at 16 samples.

Give the Python of an environment that has `bpy` 4.5: python benchmarks/product_shot.py ENV/bin/python
"""

import functools
import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

import wgpu_shading as ws

ASSETS = Path(os.environ.get("WGPU_SHADING_ASSETS", ""))
MODELS = {
    "DamagedHelmet": "models/DamagedHelmet/*.gltf",
    "GlassHurricaneCandleHolder": "models/khronos/GlassHurricaneCandleHolder/*.gl*",
}
SIZE, FOLDER = (400, 300), Path("out/bench/product").resolve()
REFERENCE_SAMPLES, CYCLES_SAMPLES = 256, 16
RAYS = 4, 8, 12, 16, 24, 32, 48, 64

# From the samples and a seed, to the seconds and the picture.
Draw = Callable[[int, int], tuple[float, np.ndarray]]


def product_shot(name: str) -> tuple[ws.Scene, dict[str, Any]]:
    """The scene, and its description for another renderer."""
    scene = ws.load(model := next(ASSETS.glob(MODELS[name])))
    (low, high), environment = scene.bounds, ASSETS / "environments/warehouse.exr"
    centre, radius = (low + high) / 2, float(np.linalg.norm(high - low)) / 2
    shot = {
        "model": str(model),
        "environment": str(environment),
        "floor_centre": [centre[0], low[1], centre[2]],
        "floor_side": 20 * radius,
        "floor_albedo": 0.5,
        "eye": (centre + radius * np.array([0.9, 0.7, 2.0])).tolist(),
        "target": centre.tolist(),
        "fov_y": 40,
        "size": SIZE,
    }
    floor = ws.PhongMaterial(shot["floor_albedo"], specular=0)
    scene.add(ws.shapes.plane(shot["floor_side"]), floor, position=shot["floor_centre"])
    scene.lights[:] = [ws.EnvironmentLight(environment, background=True)]
    scene.camera = ws.PerspectiveCamera(shot["eye"], shot["target"], fov_y=shot["fov_y"])
    return scene, shot


def draw_ours(renderer: ws.Renderer, scene: ws.Scene, denoise: Any, rays: int, seed: int) -> Any:
    renderer.tracing, started = ws.Tracing(rays, denoise=denoise, seed=seed), time.perf_counter()
    color = renderer.render(scene, size=SIZE).color
    return time.perf_counter() - started, color[..., :3]


def draw_cycles(process: subprocess.Popen[str], samples: int, seed: int) -> Any:
    assert process.stdin and process.stdout
    print(samples, seed, path := FOLDER / "cycles.png", file=process.stdin, flush=True)
    seconds = next(float(line.split()[1]) for line in process.stdout if line.startswith("seconds "))
    return seconds, np.array(Image.open(path))[..., :3]


def error_of(draw: Draw, name: str) -> Callable[[int], float]:
    """The RMS difference in 8-bit sRGB from the same renderer's picture with many samples."""
    if not (path := FOLDER / f"{name}.png").exists():
        Image.fromarray(draw(REFERENCE_SAMPLES, 100)[1]).save(path)
    reference = np.array(Image.open(path), float)
    return lambda samples: float(np.sqrt(np.mean((draw(samples, 0)[1] - reference) ** 2)))


def compare(name: str, python: str) -> None:
    (scene, shot), renderer = product_shot(name), ws.Renderer()
    command = [python, str(Path(__file__).with_name("draw_cycles.py")), json.dumps(shot)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        cycles = functools.partial(draw_cycles, process)
        bound = error_of(cycles, f"{name}-cycles")(CYCLES_SAMPLES)
        rows: list[tuple[str, Draw, int, float]] = [("Cycles", cycles, CYCLES_SAMPLES, bound)]
        for label, denoise in (("ours, OIDN", "oidn"), ("ours, built in", True)):
            ours = functools.partial(draw_ours, renderer, scene, denoise)
            error = functools.cache(error_of(ours, f"{name}-{denoise}"))
            rays = next((rays for rays in RAYS if error(rays) <= bound), RAYS[-1])
            rows.append((label, ours, rays, error(rays)))
        # They take turns, so that a busy moment slows them alike.
        seconds = np.median([[draw(n, seed)[0] for _, draw, n, _ in rows] for seed in (1, 2, 3)], axis=0)
        process.communicate()
    for (label, _, samples, reached), own in zip(rows, seconds, strict=True):
        print(
            f"| {name} | {label} | {samples} | {reached:.2f} | {own:.2f} | {own / seconds[0]:.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    FOLDER.mkdir(parents=True, exist_ok=True)
    print("| Model | Renderer | Samples | Error | Seconds | Over Cycles's |\n" + "| --- " * 6 + "|")
    for each in MODELS:
        compare(each, sys.argv[1])
