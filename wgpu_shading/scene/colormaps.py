"""Colours for numbers."""

import difflib
from typing import Any

import numpy as np

from ..errors import ArgumentError
from . import values as checks
from .colors import rgba, srgb_from_linear
from .values import Array

# Grey, magenta and green. NaN takes the first that is this many levels from all of the map's colours.
_FOR_NAN = np.array([(128, 128, 128, 255), (255, 0, 255, 255), (0, 200, 0, 255)])
_DISTINCT = 40


def _table(name: str) -> Array:
    import cmap

    try:
        return cmap.Colormap(name)(np.linspace(0, 1, 256), bytes=True)
    except (KeyError, ValueError):
        close = difflib.get_close_matches(name, list(cmap.Catalog()), n=1)
        hint = f": did you mean {close[0]!r}?" if close else ""
        raise ArgumentError(f"there is no colour map {name!r}{hint}") from None


def _nan_levels(table: Array, color: Any) -> Array:
    if color is not None:
        linear = np.minimum(rgba(color, "nan_color"), 1)
        return np.rint(255 * np.append(srgb_from_linear(linear[:3]), linear[3]))
    gaps = np.linalg.norm(_FOR_NAN[:, None] - table, axis=2).min(axis=1)
    return _FOR_NAN[np.minimum(gaps, _DISTINCT).argmax()]


def _limits(numbers: Array, limits: Any) -> tuple[float, float]:
    finite = numbers[np.isfinite(numbers)]
    own = (finite.min(), finite.max()) if finite.size else (0.0, 1.0)
    if limits is None:
        return own
    if not isinstance(limits, tuple | list | np.ndarray) or len(limits) != 2:
        raise ArgumentError(f"limits must be (low, high), not {checks.brief(limits)}")
    low, high = (own[n] if limits[n] is None else checks.real(limits[n], "limits") for n in (0, 1))
    return low, high


def colormap(values: Any, name: str = "viridis", limits: Any = None, *, nan_color: Any = None) -> Array:
    """Turn numbers into colours, to use as a mesh's `colors` or `face_colors`.

    The result is uint8, which this package reads as sRGB. Matplotlib's floats would be read as linear, and
    look washed out. The colours multiply the material's, so use a white material. Shading darkens them: to
    match a colour bar exactly, use `UnlitMaterial(1.0)`.

    Args:
        values: An array of numbers, such as one for each vertex or face.
        name: Any colour map of the `cmap` package, which has Matplotlib's. The default is "viridis".
        limits: The numbers (low, high) at the map's two ends. Those beyond get the end's colour. The default,
            None, is the least and the greatest finite value, and either one alone may be None too.
        nan_color: The colour for NaN and masked numbers. The default, None, picks one that the map lacks.

    Returns:
        A uint8 array with RGBA for each number.

    Raises:
        ArgumentError: There is no map of that name. The message suggests the closest one.

    Examples:
        >>> import wgpu_shading as ws
        >>> ball = ws.shapes.sphere()
        >>> ball.colors = ws.colormap(ball.positions[:, 1], "coolwarm", limits=(-1, 1))
        >>> ws.colormap([0, 1], "gray").tolist()
        [[0, 0, 0, 255], [255, 255, 255, 255]]
    """
    numbers = checks.numeric(values, "values").astype(float)
    if np.ma.is_masked(values):
        numbers[values.mask] = np.nan
    if numbers.ndim == 2 and numbers.shape[1] == 1:
        numbers = numbers[:, 0]
    table, (low, high) = _table(checks.instance_of(str, "a string")(name, "name")), _limits(numbers, limits)
    shares = (numbers - low) / (high - low) if high != low else 0.5 + np.sign(numbers - low)
    colors = table[
        np.clip(np.nan_to_num(shares, posinf=1, neginf=0) * len(table), 0, len(table) - 1).astype(int)
    ]
    return np.where(np.isnan(numbers)[..., None], _nan_levels(table, nan_color), colors).astype(np.uint8)
