"""Checks for a scene's background and its clip planes."""

import os
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..errors import ArgumentError
from ..limits import MAX_CLIP_PLANES
from . import values
from .colors import rgba
from .host_data import is_host_texture
from .images import pixels
from .textures import Texture
from .values import Array
from .vectors import unit


def background(value: Any, name: str) -> Array | Texture | None:
    """A colour, a picture, or None for transparent."""
    if value is None or isinstance(value, Texture):
        return value
    if is_host_texture(value):
        return Texture(value)
    if isinstance(value, str):
        if value.lower() in ("transparent", "none"):
            return None
        is_picture = bool(os.path.splitext(value)[1]) and "(" not in value
    else:
        is_picture = isinstance(value, os.PathLike) or hasattr(value, "getbands")
        is_picture = is_picture or values.numeric(value, name).ndim > 1
    return Texture(pixels(value, name)) if is_picture else rgba(value, name)


def plane_equations(planes: Any, name: str = "clip_planes") -> Array:
    """A row (a, b, c, d) for each (point, normal). It is positive on the side that is kept."""
    if len(planes) > MAX_CLIP_PLANES:
        raise ArgumentError(f"{name} has {len(planes)} planes; the limit is {MAX_CLIP_PLANES}")
    rows = np.zeros((len(planes), 4))
    for row, plane in zip(rows, planes, strict=True):
        if not isinstance(plane, tuple | list | np.ndarray) or len(plane) != 2:
            raise ArgumentError(f"each of {name} must be (point, normal), not {values.brief(plane)}")
        row[:3] = unit(values.direction(plane[1], f"a normal in {name}"))
        row[3] = -row[:3] @ values.point(plane[0], f"a point in {name}")
    return rows


def clip_planes(value: Any, name: str) -> list[Any]:
    """The list may be changed in place, so each frame checks it again."""
    if value is not None and not isinstance(value, Iterable):
        raise ArgumentError(f"{name} must be a list of (point, normal), not {type(value).__name__}")
    planes = value if isinstance(value, list) else [] if value is None else list(value)
    plane_equations(planes, name)
    return planes


Planes = tuple[tuple[tuple[float, ...], tuple[float, ...]], ...]


def fixed_planes(value: Any, name: str) -> Planes:
    return tuple(
        (tuple(values.point(point, name).tolist()), tuple(values.point(normal, name).tolist()))
        for point, normal in clip_planes(value, name)
    )
