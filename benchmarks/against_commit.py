"""Times the benchmark scenes in this checkout and in another commit, side by side."""

import argparse
import subprocess
import tarfile
import tempfile
from pathlib import Path

import numpy as np
import scenes
from measure import Entry, measure

# Two processes of the same code can differ by a twentieth for as long as they run.
_PROCESSES = 4


def unpack(commit: str, folder: Path) -> Path:
    archive = folder / "source.tar"
    subprocess.run(["git", "archive", "-o", archive, commit], cwd=Path(__file__).parents[1], check=True)
    with tarfile.open(archive) as files:
        files.extractall(folder, filter="data")
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--scenes", nargs="+", choices=scenes.NAMES, default=scenes.NAMES)
    parser.add_argument("--samples", nargs="+", type=int, choices=(1, 4), default=(1, 4))
    parser.add_argument("--frames", type=int, default=38)
    parser.add_argument("--output", type=Path, default=Path("out/bench"), help="the folder for the pictures")
    options = parser.parse_args()
    (options.output / "meshes").mkdir(parents=True, exist_ok=True)
    scenes.write_meshes(options.output / "meshes")
    with tempfile.TemporaryDirectory() as other:
        unpack(options.commit, Path(other))
        print(f"| Scene | Samples | ms | {options.commit} | Time over that | MiB | {options.commit} |")
        print("| --- " * 7 + "|")
        for name in options.scenes:
            for samples in options.samples:
                entries = [Entry("wgpu_shading", name, samples, checkout=folder) for folder in ("", other)]
                results = measure(options.output, entries * _PROCESSES, options.frames)
                (now, memory), (then, memory_then) = np.reshape(results, (-1, 2, 2)).mean(axis=0)
                figures = f"{now:.1f} | {then:.1f} | {now / then:.2f} | {memory:.0f} | {memory_then:.0f}"
                print(f"| {name} | {samples} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
