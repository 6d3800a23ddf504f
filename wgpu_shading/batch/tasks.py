"""One unit of a batch, and how a worker renders it."""

import functools
import threading
import warnings
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import LoadWarning, ShadingError
from ..scene.cameras import Camera
from ..scene.scene import Scene
from ..staging.exports import frame_files
from ..staging.stage import Options, stage, warn_if_blank
from .local_pool import LocalPool


@dataclass(frozen=True)
class Task:
    """One view of one model."""

    run: str  # differs for each batch
    name: str  # the input, as messages call it
    model: Path | Scene
    fingerprint: str  # of the model and the options
    options: Options
    turntable: int | None
    view: int | Camera
    output: Path  # within the output folder


@dataclass(frozen=True)
class Rendered:
    """Workers hand back contents and write nothing, so one that dies leaves nothing behind."""

    files: dict[Path, bytes] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    error: str | None = None


# Workers with several threads share one device, and catching warnings is not thread-safe.
_one_at_a_time = threading.Lock()
# The last model, for its further views. The next batch reads it anew, because its textures may have changed.
_staged: dict[tuple[str, str], tuple[Scene, list[Camera]]] = {}


def _render(task: Task) -> dict[Path, bytes]:
    from ..rendering.shortcuts import render

    options, key = task.options, (task.run, task.fingerprint)
    if key not in _staged:
        _staged.clear()
        _staged[key] = stage(task.model, options, task.turntable)
    scene, cameras = _staged[key]
    camera = cameras[task.view] if isinstance(task.view, int) else task.view
    frame = render(scene, camera, size=options.size, outputs=options.outputs, **options.renderer_options())
    warn_if_blank(frame, task.name)
    return frame_files(frame, task.output, options.outputs)


@functools.cache
def _fresh_process() -> LocalPool:
    return LocalPool(1)


def render_task(task: Task) -> Rendered:
    from ..gpu.device import was_forked

    if was_forked():
        return _fresh_process().submit(render_task, task).result()
    with _one_at_a_time, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", LoadWarning)
        try:
            files = _render(task)
        except ShadingError as error:
            return Rendered(error=str(error))
        except Exception as error:  # whatever one model does, the batch goes on
            return Rendered(error=f"{type(error).__name__}: {error}")
    return Rendered(files, tuple(str(w.message) for w in caught if issubclass(w.category, LoadWarning)))
