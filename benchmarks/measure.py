"""Times renderers, each in a process of its own.

They take turns of a few frames, so that a slow spell of the machine falls on all of them alike.
"""

import importlib
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import scenes

_WARM_UP_FRAMES = 2
_FRAMES_PER_TURN = 5


class Entry(NamedTuple):
    renderer: str
    scene: str
    samples: int = 1
    times: int = 1
    checkout: str = ""  # a folder with another version of wgpu-shading


class Result(NamedTuple):
    milliseconds: float  # the median frame
    megabytes: float  # the process's peak


class _Worker:
    def __init__(self, folder: Path, entry: Entry) -> None:
        self._entry, self._chatter = entry, tempfile.TemporaryFile("w+")  # noqa: SIM115
        command, pipe = [sys.executable, __file__, str(folder), json.dumps(entry)], subprocess.PIPE
        self.process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=self._chatter, text=True)

    def ask(self, request: object) -> float:
        print(request, file=self.process.stdin, flush=True)
        if not (answer := self.process.stdout.readline()):
            self._chatter.seek(0)
            sys.exit(f"{self._entry} failed:\n{self._chatter.read()}")
        return float(answer)


def measure(folder: Path, entries: Sequence[Entry], frames: int) -> list[Result]:
    """Each entry's last picture is saved in `folder`."""
    workers = [_Worker(folder, entry) for entry in entries]
    times: list[list[float]] = [[] for _ in workers]
    numbers = range(_WARM_UP_FRAMES + frames)
    for first in numbers[::_FRAMES_PER_TURN]:
        for worker, own in zip(workers, times, strict=True):
            own += map(worker.ask, numbers[first : first + _FRAMES_PER_TURN])
    medians = [statistics.median(own[_WARM_UP_FRAMES:]) for own in times]
    results = [Result(median, worker.ask("finish")) for median, worker in zip(medians, workers, strict=True)]
    for worker in workers:
        worker.process.communicate()
    return results


def _peak_megabytes() -> float:
    """Unknown except on Linux."""
    status = Path("/proc/self/status")
    return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024 if status.exists() else float("nan")


def _serve(folder: Path, entry: Entry) -> None:
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    sys.path[:0] = [entry.checkout] if entry.checkout else []
    description = scenes.describe(entry.scene, entry.times)
    arrays = scenes.read_meshes(folder / "meshes", description)
    draw = importlib.import_module(f"draw_{entry.renderer}").prepare(description, arrays, entry.samples)
    del arrays
    while (request := input()) != "finish":
        start = time.perf_counter()
        picture = draw(int(request))
        print(1000 * (time.perf_counter() - start), file=answers, flush=True)
    print(_peak_megabytes(), file=answers, flush=True)

    from PIL import Image

    variant = "-4x" * (entry.samples > 1) + f"-times-{entry.times}" * (entry.times > 1)
    variant += "-other" * bool(entry.checkout)
    Image.fromarray(picture[..., :3]).save(folder / f"{entry.scene}-{entry.renderer}{variant}.png")


if __name__ == "__main__":
    _serve(Path(sys.argv[1]), Entry(*json.loads(sys.argv[2])))
