"""What an application adds to a frame: a pick, labels, and a mesh that the host's own shader moves.

The cases of each row take turns in one process, at 1280×720 with the default settings.
"""

import itertools
import os
import runpy
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from draw_wgpu_shading import build
from scenes import describe, read_meshes, write_meshes

import wgpu_shading as ws

TURNS, MESHES = 21, Path("out/bench/meshes")


def scene_named(name: str) -> ws.Scene:
    return build(describe(name), read_meshes(MESHES, describe(name)))


def row(name: str, case: Callable[[], object], against: Callable[[], object]) -> None:
    seconds = np.zeros((TURNS, 2))
    for turn, (column, act) in itertools.product(range(TURNS), enumerate((case, against))):
        started, _ = time.perf_counter(), act()
        seconds[turn, column] = time.perf_counter() - started
    own, other = 1000 * np.median(seconds[2:], axis=0)
    print(f"| {name} | {own:.1f} | {other:.1f} | {own / other:.2f} |", flush=True)


def picking() -> None:
    scene, renderer = scene_named("million"), ws.Renderer()
    pixels = iter(
        np.random.default_rng(0).permutation(np.argwhere(renderer.render(scene, outputs=["ids"]).ids))
    )
    row(
        "A pick on the million, and its frame",
        lambda: renderer.pick(scene, None, next(pixels)[::-1]),
        lambda: renderer.render(scene),
    )


def labels() -> None:
    plain, labelled, renderer = scene_named("bunny"), scene_named("bunny"), ws.Renderer()
    bunny = labelled.instances[0]
    for number in np.random.default_rng(0).choice(len(bunny.mesh.positions), 1000, replace=False):
        labelled.add(ws.Text(str(number), (bunny.transform @ (*bunny.mesh.positions[number], 1))[:3]))
    row(
        "The bunny with 1,000 labels, and without",
        lambda: renderer.render(labelled),
        lambda: renderer.render(plain),
    )


def cloth() -> None:
    os.environ["RENDERCANVAS_FORCE_OFFSCREEN"] = "1"
    own, other = (runpy.run_path(str(Path(__file__).parents[1] / "examples/cloth.py")) for _ in range(2))
    for _ in range(20):
        own["canvas"].draw()
    points = np.frombuffer(own["device"].queue.read_buffer(own["positions"]), np.float32).reshape(-1, 3)

    def draw(names: dict, positions: object) -> None:
        names["cloth"].positions = positions
        names["renderer"].render(names["scene"], names["camera"])

    row(
        "The cloth from a buffer, and from NumPy",
        lambda: draw(own, own["positions"]),
        lambda: draw(other, points),
    )


if __name__ == "__main__":
    MESHES.mkdir(parents=True, exist_ok=True)
    write_meshes(MESHES)
    print("| Case | ms | Against: ms | Ratio |\n" + "| --- " * 4 + "|")
    for each in (picking, labels, cloth):
        each()
