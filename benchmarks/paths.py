"""Paths and shadow rays for each second, and the demo's time, in this checkout and in another commit.

python benchmarks/paths.py COMMIT. The scenes are those of the tests, so this needs the `test` extra too.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from against_commit import unpack
from product_shot import SIZE, product_shot

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from stand_ins import STILL_LIFE_CAMERA, generated_sky, still_life
from traced_scenes import cornell_box, glass_and_mirror

import wgpu_shading as ws

RAYS, TURNS = 16, 3
SCENES: dict[str, Callable[[], ws.Scene]] = {
    "DamagedHelmet": lambda: product_shot("DamagedHelmet")[0],
    "Cornell box": cornell_box,
    "glass and mirror": glass_and_mirror,
    "shadow rays": lambda: still_life(ws.EnvironmentLight(generated_sky())),
}


def serve(name: str) -> None:
    """Prints a picture's seconds for each line that it reads. Without denoising, no pixel stops early."""
    scene, renderer = SCENES[name](), ws.Renderer(samples=1)
    for seed, _ in enumerate(sys.stdin):
        rays, started = RAYS if seed else 1, time.perf_counter()
        if name == "shadow rays":
            scene.lights[0].shadow, scene.camera = ws.RayShadow(4 * rays), STILL_LIFE_CAMERA
        else:
            renderer.tracing = ws.Tracing(rays, denoise=False, seed=seed)
        renderer.render(scene, size=SIZE)
        print(time.perf_counter() - started, flush=True)


def _environment(checkout: Path) -> dict[str, str]:
    return os.environ | {"PYTHONPATH": str(checkout)}


def _picture_seconds(name: str, checkouts: list[Path]) -> np.ndarray:
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    servers = [
        subprocess.Popen([sys.executable, __file__, "serve", name], env=_environment(c), **pipes)
        for c in checkouts
    ]

    def draw(server: subprocess.Popen[str]) -> float:
        assert server.stdout is not None
        print(file=server.stdin, flush=True)
        return float(server.stdout.readline())

    seconds = [[draw(server) for server in servers] for _ in range(1 + TURNS)]
    for server in servers:
        server.communicate()
    return np.median(seconds[1:], axis=0)


def _demo_seconds(checkout: Path, folder: str) -> float:
    """The whole process, with an empty shader cache."""
    with tempfile.TemporaryDirectory() as cache:
        command, started = [sys.executable, "-m", "wgpu_shading", "demo"], time.perf_counter()
        variables = _environment(checkout) | {"XDG_CACHE_HOME": cache}
        subprocess.run(command, env=variables, cwd=folder, check=True, capture_output=True)
        return time.perf_counter() - started


def main(commit: str) -> None:
    print(f"| Scene | Thousands for each second | {commit} | Ratio |\n" + "| --- " * 4 + "|")
    with tempfile.TemporaryDirectory() as other, tempfile.TemporaryDirectory() as folder:
        checkouts = [Path(__file__).resolve().parents[1], unpack(commit, Path(other))]
        for name in SCENES:
            count = SIZE[0] * SIZE[1] * RAYS * (4 if name == "shadow rays" else 1)
            now, then = count / _picture_seconds(name, checkouts) / 1000
            print(f"| {name} | {now:,.0f} | {then:,.0f} | {now / then:.2f} |", flush=True)
        now, then = (_demo_seconds(checkout, folder) for checkout in checkouts)
        print(f"\nThe demo takes {now:.1f} s, and took {then:.1f} s: {then / now:.2f}× its rate")


if __name__ == "__main__":
    serve(sys.argv[2]) if sys.argv[1] == "serve" else main(sys.argv[1])
