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
    """What `render_batch` did with each picture and each input.

    An input's name is its absolute path, or "scene 0" and so on for a `Scene`.

    Args:
        written: The paths of the pictures that were rendered, sorted. Empty by default, as are the others.
        skipped: The paths of the pictures that were already done.
        failed: Why each input that failed did so, by its name.
        warnings: The warnings about each input that had any, by its name.

    Example:
        >>> result = ws.render_batch("missing.glb", "pictures", progress=False)
        >>> result.ok, len(result.failed), result.written
        (False, 1, [])
    """

    written: list[Path] = field(default_factory=list)
    skipped: list[Path] = field(default_factory=list)
    failed: dict[str, str] = field(default_factory=dict)
    warnings: dict[str, list[str]] = field(default_factory=dict)

    @property
    def ok(self) -> bool:
        """Whether no input failed."""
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

    A picture that is already there, made from the same model with the same options, is skipped. So a batch
    that was interrupted can be run again. A model that fails is reported in the result, and the rest go on.

    Args:
        inputs: A model's path, a folder to search for models, a `Scene`, or a list of those.
        output_dir: The folder for the pictures, which is made if need be. It mirrors the inputs' folders.
        views: A number of views around each model, or a list of cameras; the pictures are then numbered.
            By default there is one view.
        workers: The number of local processes. The default is one for each core, up to 4.
        executor: A `concurrent.futures` executor or a Dask client, to use instead of local processes.
        scheduler: The address of a Dask scheduler, to use instead. It needs the `dask` extra.
        force: Whether to render again what is already done; False by default.
        progress: Whether to show a progress bar on standard error; True by default.
        **options: The flags of `wgpu-shading batch`, with `_` for `-`. Among them are `size` in pixels,
            (1280, 720) by default, `outputs`, `format`, `shadows`, `ground`, `background`, `environment`,
            `material`, `trace` (or `tracing`) and `transforms`.

    Returns:
        What was written, what was skipped, and what failed.

    Raises:
        ArgumentError: An option is unknown or bad, or a folder has no models.
        FileError: `output_dir` is full or read-only.

    Example:
        >>> options = {"views": 2, "size": (64, 64), "workers": 1, "progress": False}
        >>> [path.name for path in ws.render_batch("model.glb", "views", **options).written]
        ['model_000.png', 'model_001.png']
        >>> len(ws.render_batch("model.glb", "views", **options).skipped)
        2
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
