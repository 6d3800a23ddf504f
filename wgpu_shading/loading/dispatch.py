"""`load`: checks its arguments, picks a reader and reports how it went."""

import os
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import ArgumentError, FileError, LoadWarning
from ..files import PathLike
from ..scene import values as checks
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
    scene_up: str = "y",
    values: str | None = None,
) -> Scene:
    """Read a model file, or convert a trimesh object, into a `Scene`.

    The formats are glTF and GLB, OBJ with MTL, PLY, STL, OFF, 3MF, COLLADA (.dae and .zae), XYZ, DXF and
    binvox. STEP, 3DXML, XAML and SVG need the `formats` extra, as do glTF's meshopt and KTX 2 compression.
    Any other suffix goes to trimesh, if that has a reader for it. From a ZIP, tar.gz, tar.bz2 or bz2 archive,
    every model is loaded into the one scene.

    Lengths are the file's own numbers. Vertices are renumbered, and `Mesh.source_vertices` leads back to the
    file's. Points and lines are unlit. Faces that lie back to back get single-sided materials, so that each
    side shows its own. A glTF file also brings its cameras, its lights and its animations, and is in its
    rest pose. Its lux and candela are divided by π, and with lights the scene's `exposure` is "auto".

    Args:
        path: The file's path, or a trimesh `Trimesh`, `Scene`, `PointCloud`, `Path` or `VoxelGrid`.
        up: The axis that points up in the model, which is turned to `scene_up`. "z" suits most STL and STEP
            files, and the same axis as `scene_up` leaves any file as it is written.
            The default, None, is the axis that a COLLADA file
            declares, "z" for 3MF, and "y" otherwise.
        root: A folder under which the model may also read its textures and buffers. With the default, None,
            it reads only under its own folder. A model can never reach the network.
        crease_angle: Where the model has no normals, edges that bend by more than this many degrees stay
            hard. The default, None, is 35, or 80 for a mesh that is curved all over, like a scan. glTF
            without normals is always flat shaded, as its specification says.
        hierarchy: Whether to keep the nodes of a glTF, COLLADA or 3MF file, so that you can find and move
            them. With the default, False, instances have no parent, and their `transform` is in the world.
        variant: The name or the index of one of a glTF file's sets of materials (KHR_materials_variants). The
            default, None, takes the file's ordinary materials.
        scene_up: The new scene's `up`: "y" (the default) or "z".
        values: The name of a property of a PLY file's vertices or faces, such as "intensity". It becomes the
            geometry's `values` or `face_values`. The default is None.

    Returns:
        A new scene, with an instance for each part of the model.

    Raises:
        FileError: The file is missing, empty, damaged, past a limit, or requires an extension that is not
            supported. The message names the file and the cause.
        ArgumentError: An argument is not valid, or a trimesh object has nothing to draw.

    Warns:
        LoadWarning: A part of the model, such as a missing texture, is left out or changed.

    Examples:
        >>> import wgpu_shading as ws
        >>> scene = ws.load("model.glb")
        >>> part = ws.load("part.stl", up="z", crease_angle=20)
        >>> part.instances[0].material = ws.CookTorranceMaterial.preset("aluminium")
    """
    builder = SceneBuilder(
        checks.choice("y", "z", None)(up, "up"),
        checks.optional(checks.number(0, 180))(crease_angle, "crease_angle"),
        variant
        if variant is None or isinstance(variant, str)
        else checks.integer(0, 2**31)(variant, "variant"),
        checks.flag(hierarchy, "hierarchy"),
        checks.choice("y", "z")(scene_up, "scene_up"),
        checks.optional(checks.instance_of(str, "a string"))(values, "values"),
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
