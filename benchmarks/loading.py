"""How load time and memory grow with the number of triangles.

    python benchmarks/loading.py [--triangles 100000 1000000] [--formats obj glb ...] [--repeats 3]

trimesh writes a wavy grid with no normals in each format. Every load runs in a fresh process. Time is
the least of the repeats; memory is the peak of the process's Python and NumPy allocations in one more load.
It needs the `formats` extra.
"""

import argparse
import math
import multiprocessing
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

import wgpu_shading as ws

FORMATS = ("obj", "ply", "stl", "off", "glb", "3mf", "dae")


def write_grid(path: Path, triangles: int) -> None:
    import trimesh

    side = round(math.sqrt(triangles / 2)) + 1
    x, z = (axis.ravel() for axis in np.mgrid[0 : 1 : side * 1j, 0 : 1 : side * 1j])
    positions = np.column_stack([x, 0.05 * np.sin(20 * x) * np.cos(20 * z), z])
    corners = np.arange(side * side).reshape(side, side)[:-1, :-1].reshape(-1, 1)
    faces = (corners + np.array([0, 1, side, 1, side + 1, side])).reshape(-1, 3)
    trimesh.Trimesh(positions, faces, process=False).export(path)


def measure(path: Path, repeats: int) -> tuple[float, float]:
    """Seconds and megabytes."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        ws.load(path)
        seconds.append(time.perf_counter() - start)
    tracemalloc.start()
    ws.load(path)
    return min(seconds), tracemalloc.get_traced_memory()[1] / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--triangles", type=int, nargs=2, default=(100_000, 1_000_000))
    parser.add_argument("--formats", nargs="+", choices=FORMATS, default=FORMATS)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    small, large = options.triangles
    print(f"From {small:,} to {large:,} triangles, which is {large / small:g}×")
    with (
        tempfile.TemporaryDirectory() as folder,
        multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as fresh_process,
    ):
        for suffix in options.formats:
            path, results = Path(folder) / f"grid.{suffix}", []
            for triangles in (small, large):
                write_grid(path, triangles)
                results.append(fresh_process.apply(measure, (path, options.repeats)))
            (time_0, memory_0), (time_1, memory_1) = results
            print(
                f"{suffix}: {time_0:.2f} s to {time_1:.2f} s ({time_1 / time_0:.1f}×), "
                f"{memory_0:.0f} MB to {memory_1:.0f} MB ({memory_1 / memory_0:.1f}×)",
                flush=True,
            )


if __name__ == "__main__":
    main()
