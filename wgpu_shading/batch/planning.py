"""From a batch's inputs to its tasks, each with an output name of its own."""

import os
import secrets
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import ArgumentError
from ..loading.formats import OTHER_MODEL_SUFFIXES
from ..scene import values
from ..scene.cameras import Camera
from ..scene.scene import Scene
from ..staging.exports import output_paths
from ..staging.options import Options
from ..staging.search import search
from ..staging.stage import opened
from ..staging.views import carried_in
from ..video import numbered
from .fingerprints import settings_fingerprint
from .tasks import Task


def _models(inputs: Any, passed_over: dict[str, list[str]]) -> tuple[list[Path | Scene], str]:
    """The models, and the folder that holds all the inputs. Paths are made absolute for the workers."""
    models: list[Path | Scene] = []
    folders = []
    several = isinstance(inputs, Iterable) and not isinstance(inputs, str)
    for item in inputs if several else [inputs]:
        if isinstance(item, Scene):
            models.append(item)
        elif isinstance(item, str | os.PathLike):
            path = Path(os.path.abspath(item))
            models += search(path, passed_over) if os.path.isdir(path) else [path]
            folders.append(path if os.path.isdir(path) else path.parent)
        else:
            raise ArgumentError(f"each input must be a path or a Scene, not {type(item).__name__}")
    if not models:
        raise ArgumentError("a batch needs at least one input")
    return list(dict.fromkeys(models)), os.path.commonpath(folders) if folders else ""


def _picture_names(models: list[Path | Scene], common: str, options: Options) -> list[Path]:
    """The models' folders are mirrored. Names that still clash keep the model's suffix, or get a number."""
    full = [m.relative_to(common) if isinstance(m, Path) else Path(f"scene{n}") for n, m in enumerate(models)]
    stems = Counter(str(path.with_suffix("")).casefold() for path in full)
    # The formats that we read ourselves come first: part.stl is part.png, with or without part.step.
    own = [path for path in full if path.suffix.lower() not in OTHER_MODEL_SUFFIXES]
    own_stems = Counter(str(path.with_suffix("")).casefold() for path in own)
    names, taken = [], set[str]()
    for path in full:
        stem, rivals = (
            path.with_suffix(""),
            stems if path.suffix.lower() in OTHER_MODEL_SUFFIXES else own_stems,
        )
        stem = stem if rivals[str(stem).casefold()] == 1 else path
        name, attempt = Path(f"{stem}.{options.format or 'png'}"), 1
        # Letter case is ignored, as some file systems do.
        while taken & (wanted := {str(p).casefold() for p in output_paths(name, options.outputs)}):
            attempt += 1
            name = Path(f"{stem}-{attempt}{name.suffix}")
        taken |= wanted
        names.append(name)
    return names


def _posed_views(
    model: Path | Scene, views: Sequence[int | Camera], options: Options
) -> Sequence[int | Camera]:
    """A worker poses a copy of the scene, which would leave the cameras on its nodes behind."""
    if isinstance(model, Scene) and model.animations and any(getattr(v, "attached_to", None) for v in views):
        with suppress(ArgumentError):  # the worker reports a clip that is missing
            posed = opened(model, options)
            return [carried_in(posed, model, view) if isinstance(view, Camera) else view for view in views]
    return views


def plan(
    inputs: Any, views: int | Sequence[Camera] | None, options: Options
) -> tuple[list[Task], dict[str, list[str]]]:
    """The tasks, and warnings by the name of each file that has none."""
    passed_over: dict[str, list[str]] = {}
    options.check_views(views)
    turntable = None
    each: Sequence[int | Camera] = [0]
    if isinstance(views, Iterable):
        each = [values.instance_of(Camera)(view, "each of views") for view in views]
        if not each:
            raise ArgumentError("views must not be empty")
    elif views is not None:
        each = range(turntable := values.integer(1, 100_000)(views, "views"))
    models, common = _models(inputs, passed_over)
    tasks, run = [], secrets.token_hex(8)
    for index, (model, picture) in enumerate(
        zip(models, _picture_names(models, common, options), strict=True)
    ):
        name = str(model) if isinstance(model, Path) else f"scene {index}"
        if options.transforms:  # the tools expect a folder for each scene
            picture = picture.with_suffix("") / picture.name
        settings = settings_fingerprint(model, options, turntable)
        own = _posed_views(model, each, options)
        shared = own[0] if len(own) > 1 else None
        for number, view in enumerate(own):
            output = picture if views is None else numbered(picture, number, len(each))
            previous = own[number - 1] if number and "flow" in options.outputs else None
            tasks.append(Task(run, name, model, settings, options, turntable, view, output, shared, previous))
    return tasks, passed_over
