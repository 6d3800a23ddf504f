"""From a batch's inputs to its tasks, each with an output name of its own."""

import hashlib
import os
import pickle
import secrets
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from .. import __version__
from ..errors import ArgumentError
from ..loading import SUFFIXES
from ..scene import values
from ..scene.cameras import Camera
from ..scene.scene import Scene
from ..staging.exports import numbered, output_paths
from ..staging.stage import Options
from .tasks import Task


def _search(folder: Path) -> list[Path]:
    """The models under a folder, also by way of links. `._NAME` is macOS's metadata, not a model."""
    found, seen = [], set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        if (real := os.path.realpath(parent)) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders.sort()
        found += [Path(parent, n) for n in names if Path(n).suffix.lower() in SUFFIXES and n[:2] != "._"]
    if not found:
        raise ArgumentError(f"{folder}: this folder has no models ({', '.join(SUFFIXES)})")
    return sorted(found)


def _models(inputs: Any) -> tuple[list[Path | Scene], str]:
    """The models, and the folder that holds all the inputs. Paths are made absolute for the workers."""
    models: list[Path | Scene] = []
    folders = []
    several = isinstance(inputs, Iterable) and not isinstance(inputs, str)
    for item in inputs if several else [inputs]:
        if isinstance(item, Scene):
            models.append(item)
        elif isinstance(item, str | os.PathLike):
            path = Path(os.path.abspath(item))
            models += _search(path) if os.path.isdir(path) else [path]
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
    names, taken = [], set[str]()
    for path in full:
        stem = path.with_suffix("")
        stem = stem if stems[str(stem).casefold()] == 1 else path
        name, attempt = Path(f"{stem}.png"), 1
        # Letter case is ignored, as some file systems do.
        while taken & (wanted := {str(p).casefold() for p in output_paths(name, options.outputs)}):
            attempt += 1
            name = Path(f"{stem}-{attempt}.png")
        taken |= wanted
        names.append(name)
    return names


def _feed(digest: Any, value: Any) -> None:
    """Hash by contents. Pickled bytes would also depend on which equal objects happen to be shared."""
    if isinstance(value, Path):
        status = value.stat() if os.path.isfile(value) else None
        digest.update(repr((str(value), status and (status.st_size, status.st_mtime_ns))).encode())
    elif isinstance(value, np.ndarray):
        digest.update(repr((value.shape, value.dtype.str)).encode() + value.tobytes())
    elif isinstance(value, list | tuple | dict):
        digest.update(f"[{len(value)}".encode())
        for item in value.items() if isinstance(value, dict) else value:
            _feed(digest, item)
    elif hasattr(value, "_version"):
        _feed(digest, (type(value).__qualname__, value.__getstate__()))
    else:
        digest.update(pickle.dumps(value))


def fingerprint(*parts: Any) -> str:
    digest = hashlib.sha256()
    _feed(digest, parts)
    return digest.hexdigest()


def plan(inputs: Any, views: int | Sequence[Camera] | None, options: Options) -> list[Task]:
    turntable = None
    each: Sequence[int | Camera] = [0]
    if isinstance(views, Iterable):
        each = [values.instance_of(Camera)(view, "each of views") for view in views]
        if not each:
            raise ArgumentError("views must not be empty")
    elif views is not None:
        each = range(turntable := values.integer(1, 100_000)(views, "views"))
    models, common = _models(inputs)
    tasks, run = [], secrets.token_hex(8)
    for index, (model, picture) in enumerate(
        zip(models, _picture_names(models, common, options), strict=True)
    ):
        name = str(model) if isinstance(model, Path) else f"scene {index}"
        settings = fingerprint(__version__, model, asdict(options), turntable)
        for number, view in enumerate(each):
            output = picture if views is None else numbered(picture, number, len(each))
            tasks.append(Task(run, name, model, settings, options, turntable, view, output))
    return tasks
