"""`load`: checks its arguments, picks a reader and reports how it went."""

import os
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import ArgumentError, FileError, LoadWarning
from ..files import PathLike
from ..scene import values
from ..scene.scene import Scene
from .builder import SceneBuilder
from .formats import reader_of
from .problems import BadModel, one_line, reported_as
from .resources import Folder, read_file, read_start


def load(
    path: Any,
    *,
    up: str | None = None,
    root: PathLike | None = None,
    crease_angle: float | None = None,
    hierarchy: bool = False,
    variant: str | int | None = None,
) -> Scene:
    """A scene from a model file, or from a trimesh `Trimesh`, `Scene`, `PointCloud` or `Path`.

    `up="z"` turns a Z-up model upright; None is COLLADA's own axis, "z" for 3MF and "y" otherwise.
    A model may read files in its own folder and under `root`.
    Where it has no normals, edges that bend by more than `crease_angle` degrees stay hard; None
    chooses as `Mesh.smoothed` does.
    With `hierarchy`, the nodes of a glTF, COLLADA or 3MF file are kept. Otherwise instances have no parent.
    `variant` chooses one of a glTF's sets of materials, by name or index.
    Each part that is left out gives a `LoadWarning`.
    """
    builder = SceneBuilder(
        values.choice("y", "z", None)(up, "up"),
        values.optional(values.number(0, 180))(crease_angle, "crease_angle"),
        variant
        if variant is None or isinstance(variant, str)
        else values.integer(0, 2**31)(variant, "variant"),
        values.flag(hierarchy, "hierarchy"),
    )
    if root is not None and not (isinstance(root, str | os.PathLike) and os.path.isdir(root)):
        raise ArgumentError(f"root must be a folder that exists, not {root!r}")
    # Overflow in a damaged file ends as infinity or NaN, which the scene refuses by name.
    with np.errstate(all="ignore"):
        if isinstance(path, str | os.PathLike):
            name = os.fsdecode(path)
            with reported_as(FileError, name):
                _read_model(name, root, builder)
        elif "trimesh" in sys.modules and isinstance(path, sys.modules["trimesh"].parent.Geometry):
            from .trimesh.objects import add_trimesh_object

            name = f"trimesh {type(path).__name__}"
            with reported_as(ArgumentError, name):
                add_trimesh_object(path, builder)
                builder.finish()
        else:
            raise ArgumentError(f"path must be a path or a trimesh object, not {type(path).__name__}")
    for message in builder.warnings:
        warnings.warn(one_line(f"{name}: {message}"), LoadWarning, stacklevel=2)
    return builder.scene


def _read_model(name: str, root: PathLike | None, builder: SceneBuilder) -> None:
    path = Path(name)
    start, size = read_start(name)
    if not size:
        raise BadModel("the file is empty")
    if start.startswith(b"version https://git-lfs"):
        raise BadModel("this is a Git LFS pointer, not the model; run `git lfs pull`")
    reader = reader_of(path.name)
    reader.check_header(start, size)
    builder.start_model(path.stem)
    reader.read(read_file(name), Folder(path.parent, root), builder)
    builder.finish()
