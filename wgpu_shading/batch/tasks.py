"""One unit of a batch, and how a worker renders it."""

import functools
import json
import threading
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..errors import LoadWarning, ShadingError
from ..scene.cameras import Camera
from ..scene.scene import Scene
from ..staging.exports import frame_files, outputs_for
from ..staging.exposure import held_options
from ..staging.options import Options
from ..staging.poses import pose_record
from ..staging.stage import stage, warn_if_blank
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
    metered_view: int | Camera | None = None  # where an automatic exposure is found, if the model has several
    previous_view: int | Camera | None = None  # which its flow leads back to

    @property
    def pose_path(self) -> Path:
        return self.output.with_suffix(".camera.json")


@dataclass(frozen=True)
class Rendered:
    """Workers hand back contents and write nothing, so one that dies leaves nothing behind."""

    files: dict[Path, bytes] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    error: str | None = None


# Workers with several threads share one device, and catching warnings is not thread-safe.
_one_at_a_time = threading.Lock()
# The last model, for its further views. The next batch reads it anew, because its textures may have changed.
_staged: dict[tuple[str, str], tuple[Scene, list[Camera], dict[str, Any]]] = {}


def _render(task: Task) -> dict[Path, bytes]:
    from ..rendering.shortcuts import render

    options, key = task.options, (task.run, task.fingerprint)
    if key not in _staged:
        _staged.clear()
        scene, cameras = stage(task.model, options, task.turntable)
        metered = [task.metered_view] if isinstance(task.metered_view, Camera) else cameras
        _staged[key] = scene, cameras, held_options(scene, metered, options, task.metered_view is not None)
    scene, cameras, chosen = _staged[key]
    camera, earlier = (cameras[v] if isinstance(v, int) else v for v in (task.view, task.previous_view))
    previous = render(scene, earlier, size=options.size, outputs="flow", color=False) if earlier else None
    outputs = outputs_for(task.output, options.outputs)
    frame = render(scene, camera, size=options.size, outputs=outputs, previous=previous, **chosen)
    warn_if_blank(frame, task.name)
    files = frame_files(frame, task.output, options.outputs)
    if options.transforms:
        files[task.pose_path] = json.dumps(pose_record(frame, task.output, scene)).encode()
    return files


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
