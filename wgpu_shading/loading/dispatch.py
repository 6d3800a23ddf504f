"""`load`: checks its arguments, picks a reader and reports how it went."""

import importlib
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
from .problems import BadModel, one_line, reported_as
from .resources import Folder, read_file

# Each module has `read(data, resources, builder)`, and is imported on first need.
_READERS = {
    ".obj": "obj",
    ".gltf": "gltf",
    ".glb": "gltf",
    ".ply": "ply",
    ".stl": "stl",
    ".off": "off",
    ".3mf": "threemf",
    ".dae": "collada",
    ".zae": "collada",
}
SUFFIXES = tuple(_READERS)


def load(
    path: Any, *, up: str = "y", root: PathLike | None = None, crease_angle: float | None = None
) -> Scene:
    """A scene from a model file, or from a trimesh `Trimesh`, `Scene`, `PointCloud` or `Path`.

    `up="z"` turns a Z-up model upright. A model may read files in its own folder and under `root`.
    Where it has no normals, edges that bend by more than `crease_angle` degrees stay hard; None
    chooses as `Mesh.smoothed` does.
    Each part that is left out gives a `LoadWarning`.
    """
    builder = SceneBuilder(
        values.choice("y", "z")(up, "up"),
        values.optional(values.number(0, 180))(crease_angle, "crease_angle"),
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
    suffix = path.suffix.lower()
    if suffix not in _READERS and path.is_file():
        raise BadModel(f"unknown format {suffix!r}; the formats are {', '.join(SUFFIXES)}")
    data = read_file(name)
    if not data:
        raise BadModel("the file is empty")
    if data.startswith(b"version https://git-lfs"):
        raise BadModel("this is a Git LFS pointer, not the model; run `git lfs pull`")
    builder.default_name = path.stem
    importlib.import_module(f".{_READERS[suffix]}", __package__).read(
        data, Folder(path.parent, root), builder
    )
    builder.finish()
