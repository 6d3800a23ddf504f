"""Runs a batch: skips what is done, hands out the rest, and writes what comes back."""

import os
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import ExitStack
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from ..errors import ArgumentError, FileError, ShadingError
from ..exports import output_paths
from ..files import PathLike, atomic_write
from ..scene import values
from ..scene.cameras import Camera
from ..scene.images import pixels
from ..staging import Options
from .local_pool import LocalPool
from .planning import fingerprint, plan
from .tasks import Rendered, Task, render_task

# Beside the outputs: for each, a file with the fingerprint of what it was made from.
_STAMPS = ".wgpu-shading"
_MOST_IN_FLIGHT = 256


@dataclass
class BatchResult:
    """The pictures that were `written` or `skipped`, and by input, why it `failed` and its `warnings`."""

    written: list[Path] = field(default_factory=list)
    skipped: list[Path] = field(default_factory=list)
    failed: dict[str, str] = field(default_factory=dict)
    warnings: dict[str, list[str]] = field(default_factory=dict)

    @property
    def ok(self) -> bool:
        return not self.failed


def _stamp(folder: Path, task: Task) -> tuple[Path, bytes]:
    return folder / _STAMPS / f"{task.output}.done", fingerprint(task.fingerprint, task.view).encode()


def _is_done(folder: Path, task: Task) -> bool:
    stamp, expected = _stamp(folder, task)
    present = all(
        path.is_file() for path in [stamp, *output_paths(folder / task.output, task.options.outputs)]
    )
    return present and stamp.read_bytes() == expected


def _write(folder: Path, task: Task, files: dict[Path, bytes]) -> None:
    """The stamp goes first and returns last, so that an interrupted write is never taken for done."""
    stamp, contents = _stamp(folder, task)
    stamp.unlink(missing_ok=True)
    for path, data in [*((folder / name, data) for name, data in files.items()), (stamp, contents)]:
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic_write(path) as file:
            file.write(data)


def _results(executor: Executor, tasks: list[Task]) -> Iterator[tuple[Task, Rendered]]:
    waiting = tasks[::-1]
    running: dict[Future[Rendered], Task] = {}
    while waiting or running:
        while waiting and len(running) < _MOST_IN_FLIGHT:
            task = waiting.pop()
            try:
                running[executor.submit(render_task, task)] = task
            except RuntimeError as error:  # the executor is broken or shut down
                yield task, Rendered(error=str(error))
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            try:
                rendered = future.result()
            except Exception as error:
                rendered = Rendered(error=" ".join(str(error).split()) or type(error).__name__)
            yield running.pop(future), rendered


def _executor(stack: ExitStack, workers: int, executor: Any, scheduler: str | None) -> Executor:
    if scheduler is not None:
        try:
            from distributed import Client
        except ImportError:
            raise ShadingError("a scheduler needs Dask: install this package with its `dask` extra") from None
        try:
            executor = stack.enter_context(Client(scheduler, timeout=10, set_as_default=False))
        except (OSError, ValueError, RuntimeError) as error:
            raise ShadingError(f"cannot reach the Dask scheduler at {scheduler}: {error}") from None
    if executor is None:
        return stack.enter_context(LocalPool(workers))
    if hasattr(executor, "get_executor"):
        return executor.get_executor(pure=False)
    return values.instance_of(Executor, "a concurrent.futures executor or a Dask client")(
        executor, "executor"
    )


def _options(given: dict[str, Any]) -> Options:
    if unknown := set(given) - {option.name for option in fields(Options)}:
        raise ArgumentError(f"unknown option {min(unknown)!r}")
    options = Options(**given)
    paths: dict[str, Any] = {
        name: Path(given[name]).absolute() for name in ("root", "environment") if given.get(name)
    }
    if "environment" in paths:
        pixels(paths["environment"], "environment")  # fail now, not once for each model
    return replace(options, **paths)


def render_batch(
    inputs: Any,
    output_dir: PathLike,
    *,
    views: int | Sequence[Camera] | None = None,
    workers: int | None = None,
    executor: Any = None,
    scheduler: str | None = None,
    force: bool = False,
    progress: bool = True,
    **options: Any,
) -> BatchResult:
    """Render model files, folders of them or scenes to PNG files in `output_dir`.

    `views` is a number of turntable steps, or a list of cameras. Work goes to `workers` local processes,
    or to an `executor`, or to the Dask `scheduler` at that address. `options` are the command's, such as
    `size`, `outputs` and `shadows`. What is already done with the same options is skipped unless `force`.
    A model that fails is reported in the result, and the rest go on.
    """
    from tqdm import tqdm

    if executor is not None and scheduler is not None:
        raise ArgumentError("give an executor or a scheduler, not both")
    workers = min(os.cpu_count() or 1, 4) if workers is None else values.integer(1, 1024)(workers, "workers")
    folder, result, todo = Path(output_dir), BatchResult(), []
    for task in plan(inputs, views, _options(options)):
        if not force and _is_done(folder, task):
            result.skipped.append(folder / task.output)
        else:
            todo.append(task)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(f"cannot make the folder {folder}: {error.strerror}") from None

    with ExitStack() as stack:
        pool = _executor(stack, workers, executor, scheduler)
        for task, rendered in tqdm(
            _results(pool, todo),
            total=len(todo),
            unit="picture",
            disable=not (progress and todo),
            file=sys.stderr,
        ):
            problem = rendered.error
            if problem is None:
                try:
                    _write(folder, task, rendered.files)
                    result.written.append(folder / task.output)
                except (FileError, OSError) as error:
                    problem = str(error)
            if problem is not None:
                result.failed.setdefault(task.name, problem)
            if rendered.warnings:
                result.warnings[task.name] = list(rendered.warnings)
    result.written.sort()
    return result
