"""The formats that we hand to trimesh."""

import io
import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ... import extras
from ..archive import Archive
from ..builder import SceneBuilder
from ..problems import BadModel
from ..resources import Resources
from ..text import decoded, narrowed, plain_lines
from .drawings import warn_of_dxf_losses, warn_of_svg_losses
from .step import glb_from_step

_STEP = (".step", ".stp")
# By suffix, the modules of the `formats` extra that trimesh needs for it.
_NEEDS = {
    **dict.fromkeys(_STEP, ("cascadio",)),
    ".3dxml": ("lxml", "networkx"),
    ".xaml": ("lxml",),
    ".svg": ("lxml", "svg.path"),
    ".dxf": (),
    ".binvox": (),
}


def missing_packages(suffix: str) -> str | None:
    """What to install for this format, if anything."""
    missing = [module for module in _NEEDS.get(suffix, ()) if not extras.is_installed(module)]
    return f"{suffix} files need {' and '.join(missing)}: {extras.INSTALL}" if missing else None


def check_format(suffix: str, ours: list[str]) -> None:
    if missing := missing_packages(suffix):
        raise BadModel(missing)
    if suffix not in _NEEDS:
        import trimesh

        if suffix[1:] not in trimesh.available_formats():  # other packages can add to them
            raise BadModel(f"unknown format {suffix!r}; the formats are {', '.join([*ours, *_NEEDS])}")


def read(suffix: str, data: bytes, resources: Resources, builder: SceneBuilder) -> None:
    import trimesh

    from .objects import add_trimesh_object

    if suffix == ".3dxml":
        Archive(data)  # which checks the size that it unpacks to
    elif suffix == ".dxf" and not data.startswith(b"AutoCAD Binary"):
        data = decoded(plain_lines(data)).encode()
        warn_of_dxf_losses(data, builder)
    elif suffix in _STEP:
        data = glb_from_step(narrowed(data), suffix[1:].upper())
    elif suffix == ".svg":
        warn_of_svg_losses(data, builder)
        # Its y runs down the page.
        builder.world_from_model = builder.world_from_model @ np.diag([1.0, -1, -1, 1])
    # Given bytes and no path, trimesh reads no other file. Processing would renumber the vertices.
    options: dict[str, Any] = {} if suffix == ".binvox" else {"process": False}
    options |= (
        {"file_type": "glb", "merge_primitives": True} if suffix in _STEP else {"file_type": suffix[1:]}
    )
    with _logged_as_warnings(builder):
        try:
            scene = trimesh.load_scene(io.BytesIO(data), **options)
        except MemoryError:
            raise
        except ImportError as error:
            raise BadModel(f"trimesh needs {error.name or error} to read it: {extras.INSTALL}") from None
        except Exception as error:  # damaged input can fail in any way
            raise BadModel(
                f"it is damaged, or trimesh cannot read it as {suffix[1:].upper()} ({error})"
            ) from None
    if suffix in _STEP:
        _make_plastic(scene)
    add_trimesh_object(scene, builder)


def _make_plastic(scene: Any) -> None:
    """STEP's colours arrive as glTF materials, which are rough metal where they say nothing else."""
    for geometry in scene.geometry.values():
        material = getattr(getattr(geometry, "visual", None), "material", None)
        if material is not None and getattr(material, "metallicFactor", 0) is None:
            material.metallicFactor, material.roughnessFactor = 0.0, 0.5


@contextmanager
def _logged_as_warnings(builder: SceneBuilder) -> Iterator[None]:
    """trimesh only logs what it leaves out."""
    thread = threading.get_ident()

    class Handler(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if record.thread == thread:
                builder.warn(f"trimesh: {record.getMessage()}")

    logger, handler = logging.getLogger("trimesh"), Handler(logging.WARNING)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
