"""Times one renderer on one scene, in a process of its own."""

import importlib
import json
import resource
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scenes

_WARM_UP_FRAMES = 2


class Result(NamedTuple):
    milliseconds: float
    megabytes: float


def run_quietly(command: list[str]) -> str:
    """The command's output. Drivers' chatter is shown only if it fails."""
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
    return done.stdout


def measure(folder: Path, renderer: str, scene: str, frames: int, samples: int = 1, times: int = 1) -> Result:
    """The median frame and the process's peak memory. The last picture is saved in `folder`."""
    arguments = json.dumps([str(folder), renderer, scene, frames, samples, times])
    return Result(*json.loads(run_quietly([sys.executable, __file__, arguments]).splitlines()[-1]))


def _peak_megabytes() -> float:
    if sys.platform == "linux":  # ru_maxrss would start from the parent's
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def _measure_here(folder: str, renderer: str, scene: str, frames: int, samples: int, times: int) -> Result:
    description = scenes.describe(scene, times)
    arrays = scenes.read_meshes(Path(folder, "meshes"), description)
    draw = importlib.import_module(f"draw_{renderer}").prepare(description, arrays, samples)
    seconds = []
    for frame in range(_WARM_UP_FRAMES + frames):
        start = time.perf_counter()
        picture = draw(frame)
        seconds.append(time.perf_counter() - start)
    result = Result(1000 * float(np.median(seconds[_WARM_UP_FRAMES:])), _peak_megabytes())

    from PIL import Image

    variant = "-4x" * (samples > 1) + f"-times-{times}" * (times > 1)
    Image.fromarray(picture[..., :3]).save(Path(folder, f"{scene}-{renderer}{variant}.png"), compress_level=1)
    return result


if __name__ == "__main__":
    print(json.dumps(_measure_here(*json.loads(sys.argv[1]))))
