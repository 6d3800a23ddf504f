"""Runs a batch: skips what is done, hands out the rest, and writes what comes back."""

import os
import sys
from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from ..errors import ArgumentError, FileError
from ..files import PathLike
from ..interrupts import keeping_interrupts
from ..scene import values
from ..scene.cameras import Camera
from ..scene.images import pixels
from ..staging.materials import MATERIAL_NAMES, new_material
from ..staging.options import Options
from .executors import run_tasks
from .outputs import OutputFolder, UnwritableFolder
from .planning import plan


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


def _options(given: dict[str, Any]) -> Options:
    given = {
        "trace" if name == "tracing" else name: value for name, value in given.items()
    }  # as `Renderer` has it
    if unknown := set(given) - {option.name for option in fields(Options)}:
        raise ArgumentError(f"unknown option {min(unknown)!r}")
    options = Options(**given)
    paths: dict[str, Any] = {
        name: Path(given[name]).absolute() for name in ("root", "environment") if given.get(name)
    }
    if "environment" in paths:
        pixels(paths["environment"], "environment")  # fail now, not once for each model
    if options.material not in (None, *MATERIAL_NAMES):
        new_material(paths.setdefault("material", Path(options.material).absolute()))
    if isinstance(options.background, str | os.PathLike) and os.path.isfile(options.background):
        paths["background"] = Path(options.background).absolute()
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
    """Render model files, folders of them or scenes to pictures in `output_dir`.

    `views` is a number of turntable steps, or a list of cameras. Work goes to `workers` local processes,
    or to an `executor`, or to the Dask `scheduler` at that address. `options` are the command's, such as
    `size`, `outputs` and `shadows`. What is already done with the same options is skipped unless `force`.
    A model that fails is reported in the result, and the rest go on. A full or read-only
    `output_dir` raises a `FileError`.
    """
    from tqdm import tqdm

    if executor is not None and scheduler is not None:
        raise ArgumentError("give an executor or a scheduler, not both")
    workers = min(os.cpu_count() or 1, 4) if workers is None else values.integer(1, 1024)(workers, "workers")
    tasks, passed_over = plan(inputs, views, _options(options))
    result, todo = BatchResult(warnings=passed_over), []
    outputs = OutputFolder(folder := Path(output_dir))
    for task in tasks:
        if not force and outputs.is_done(task):
            result.skipped.append(folder / task.output)
        elif objection := outputs.objection(task, force):
            result.failed.setdefault(task.name, objection)
        else:
            todo.append(task)
    if todo:
        outputs.check_writable()

    with keeping_interrupts(), ExitStack() as stack:
        results = stack.enter_context(closing(run_tasks(stack, todo, workers, executor, scheduler)))
        bar = tqdm(results, total=len(todo), unit="picture", disable=not (progress and todo), file=sys.stderr)
        for task, rendered in stack.enter_context(bar):
            problem = rendered.error
            if problem is None:
                try:
                    outputs.write(task, rendered.files)
                    result.written.append(folder / task.output)
                except UnwritableFolder:
                    raise
                except (FileError, OSError) as error:
                    problem = str(error)
            if problem is not None:
                result.failed.setdefault(task.name, problem)
            if rendered.warnings:
                result.warnings[task.name] = list(rendered.warnings)
    if tasks[0].options.transforms:
        outputs.write_transforms(tasks)
    result.written.sort()
    return result
