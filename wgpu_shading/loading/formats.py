"""Which reader takes which file."""

import functools
import importlib
from collections.abc import Callable
from pathlib import PurePath
from typing import NamedTuple

from .builder import SceneBuilder
from .bundles import BUNDLE_SUFFIXES, read_bundle
from .resources import Resources
from .trimesh import files as trimesh_files

# Each module has `read`, and may have `check_header`. It is imported on first need.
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
# Nearly always models too, unlike drawings and archives. They often lie beside an export of the same name.
OTHER_MODEL_SUFFIXES = (".xyz", ".step", ".stp", ".3dxml", ".binvox")


class Reader(NamedTuple):
    """`check_header` takes a file's start and its size, and refuses one past a limit before it is read."""

    read: Callable[[bytes, Resources, SceneBuilder], None]
    check_header: Callable[[bytes, int], None] = lambda start, size: None


def reader_of(name: str) -> Reader:
    suffix = PurePath(name).suffix.lower()
    if name.lower().endswith(BUNDLE_SUFFIXES):
        return Reader(functools.partial(read_bundle, name, _reader_in_bundle))
    if (module_name := (_READERS | {".xyz": "xyz"}).get(suffix)) is None:
        trimesh_files.check_format(suffix, [*SUFFIXES, ".xyz", *BUNDLE_SUFFIXES])
        return Reader(functools.partial(trimesh_files.read, suffix))
    module = importlib.import_module(f".{module_name}", __package__)
    return Reader(*(getattr(module, part) for part in Reader._fields if hasattr(module, part)))


def _reader_in_bundle(name: str) -> Callable[[bytes, Resources, SceneBuilder], None] | None:
    is_model = PurePath(name).suffix.lower() in (*SUFFIXES, *OTHER_MODEL_SUFFIXES, ".dxf")
    return reader_of(name).read if is_model else None
