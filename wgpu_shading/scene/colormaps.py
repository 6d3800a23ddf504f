"""Colours for numbers."""

import difflib
import functools
import weakref
import zlib
from collections.abc import Iterable
from dataclasses import KW_ONLY
from typing import Any, NamedTuple

import numpy as np

from ..errors import ArgumentError
from ..limits import MAX_COLOR_MAP_STEPS
from . import values as checks
from .colors import linear_from_srgb, rgba, srgb_from_linear
from .tracking import Field, Tracked
from .values import Array, optional

# Grey, magenta and green. NaN takes the first that is this many levels from all of the map's colours.
_FOR_NAN = np.array([(128, 128, 128, 255), (255, 0, 255, 255), (0, 200, 0, 255)])
_DISTINCT = 40
_USUAL_STEPS = 256
_DEFAULT_MAP = "viridis"


def _named(name: str) -> Any:
    import cmap

    forward = name.removesuffix("_r")
    try:
        # By its full name: cmap logs a warning for a short one that is ambiguous, such as "coolwarm".
        return cmap.Colormap(cmap.Colormap.catalog().resolve(forward) + name[len(forward) :])
    except (KeyError, ValueError):
        close = difflib.get_close_matches(name, list(cmap.Catalog()), n=1)
        hint = f": did you mean {close[0]!r}?" if close else ""
        raise ArgumentError(f"there is no colour map {name!r}{hint}") from None


def _encoded(color: Any, name: str) -> Array:
    linear = np.minimum(rgba(color, name), 1)
    return np.append(srgb_from_linear(linear[:3]), linear[3])


def _nan_levels(table: Array, color: Any) -> Array:
    if color is not None:
        return np.rint(255 * _encoded(color, "nan_color"))
    gaps = np.linalg.norm(_FOR_NAN[:, None] - table, axis=2).min(axis=1)
    return _FOR_NAN[np.minimum(gaps, _DISTINCT).argmax()]


def _checked_map(value: Any, name: str) -> Any:
    if isinstance(value, str):
        if value != _DEFAULT_MAP:  # which need not wait for `cmap` to be imported
            _named(value)
    elif isinstance(value, list | tuple | np.ndarray) and 2 <= len(value) <= MAX_COLOR_MAP_STEPS:
        return checks.frozen(np.array([rgba(each, f"each colour of {name}") for each in value]))
    elif not (callable(value) and (hasattr(value, "N") or hasattr(value, "num_colors"))):
        raise ArgumentError(
            f"{name} must be a colour map's name, Matplotlib's Colormap, or a list of 2 to "
            f"{MAX_COLOR_MAP_STEPS:,} colours, not {checks.brief(value)}"
        )
    return value


def _checked_limits(value: Any, name: str) -> tuple[float | None, float | None]:
    if not checks.is_pair(value):
        raise ArgumentError(f"{name} must be (low, high), not {checks.brief(value)}")
    limit = optional(checks.number(-np.inf, np.inf))
    return limit(value[0], name), limit(value[1], name)


def checked_numbers(value: Any, name: str) -> Array:
    """As float64, with NaN where they are masked."""
    numbers = checks.numeric(value, name).astype(float)
    if np.ma.is_masked(value):
        numbers[value.mask] = np.nan
    return numbers[:, 0] if numbers.ndim == 2 and numbers.shape[1] == 1 else numbers


def finite_range(numbers: Array) -> tuple[float, float] | None:
    finite = numbers[np.isfinite(numbers)]
    return (float(finite.min()), float(finite.max())) if finite.size else None


class ColorMap(Tracked):
    """Turns the `values` of a mesh, points or lines into colours. Give it to a material, as `color_map`.

    Values are interpolated first and mapped for each pixel, so every colour is on the scale. The colour
    multiplies the material's, so use a white one. With `UnlitMaterial(1.0)`, it is exactly the `ColorBar`'s.

    Args:
        name: The name of any of Matplotlib's colour maps, or of the `cmap` package's. It can also be
            Matplotlib's own object, with its colours for over, under and bad; or a list of colours, which
            are spaced evenly and blended in sRGB. The default is "viridis".
        limits: The values (low, high) at the map's two ends. The default, None, is the least and the greatest
            finite value of all that is drawn with this map. Either one alone may be None too.
        nan_color: The colour of each triangle, segment or point that has a NaN. The default, None, picks one
            that the map lacks.
        steps: A number of bands of one colour each, from 2 to 1,024. The default, None, is the map's own,
            which is 256 for most smooth ones.

    Raises:
        ArgumentError: There is no map of that name. The message suggests the closest one.

    Examples:
        >>> import wgpu_shading as ws
        >>> ball, scale = ws.shapes.sphere(), ws.ColorMap("coolwarm", limits=(-1, 1), steps=8)
        >>> ball.values = ball.positions[:, 1]
        >>> instance = ws.Scene().add(ball, ws.PBRMaterial(1.0, color_map=scale))
    """

    name: Field[Any] = Field(_checked_map, _DEFAULT_MAP)
    limits: Field[tuple[float | None, float | None] | None] = Field(optional(_checked_limits), None)
    _: KW_ONLY
    nan_color: Field[Array | None] = Field(optional(rgba), None)
    steps: Field[int | None] = Field(optional(checks.integer(2, MAX_COLOR_MAP_STEPS)), None)

    def _limits_for(self, own: tuple[float, float] | None) -> tuple[float, float]:
        (low, high), (least, most) = self.limits or (None, None), own or (0.0, 1.0)
        # One limit alone never reverses the map, even if all the values lie beyond it.
        if low is None:
            low = least if high is None else min(least, high)
        return low, max(most, low) if high is None else high

    def _table(self) -> Array:
        """Linear RGBA for what is under the limits, for each step, for what is over them, and for NaN."""
        if vars(self).get("_derived", (None,))[0] != self._version:
            table = self._encoded_table()
            table[:, :3] = linear_from_srgb(table[:, :3])
            vars(self)["_derived"] = self._version, table
        return vars(self)["_derived"][1]

    def _encoded_table(self) -> Array:
        source = _named(self.name) if isinstance(self.name, str) else self.name
        if isinstance(source, np.ndarray):
            stops, shares = (
                np.array([_encoded(each, "name") for each in source]),
                np.linspace(0, 1, self.steps or _USUAL_STEPS),
            )
            steps = np.column_stack(
                [np.interp(shares, np.linspace(0, 1, len(stops)), each) for each in stops.T]
            )
            under, over, bad = steps[0], steps[-1], np.zeros(4)
        else:
            own = getattr(source, "N", None) or max(
                source.num_colors, 0 if source.interpolation == "nearest" else _USUAL_STEPS
            )
            shares = np.linspace(0, 1, self.steps or min(own, MAX_COLOR_MAP_STEPS))
            if hasattr(source, "resampled"):  # Matplotlib's
                source = source.resampled(len(shares))
            else:
                source = functools.partial(source, N=len(shares))
            steps, (under, over, bad) = source(shares), source(np.array([-1.0, 2.0, np.nan]))
        if self.nan_color is not None or not bad[3]:
            bad = _nan_levels(255 * steps, self.nan_color) / 255
        return np.vstack([under, steps, over, bad])


def shared_limits(
    uses: Iterable[tuple[ColorMap, tuple[float, float] | None]],
) -> dict[Any, tuple[float, float]]:
    """Each map's limits, which span the ranges of all that it colours unless it has its own."""
    ends: dict[ColorMap, list[float]] = {}
    for color_map, own in uses:
        ends.setdefault(color_map, []).extend(own or ())
    return {each: each._limits_for((min(own), max(own)) if own else None) for each, own in ends.items()}


def checked_color_map(value: Any, name: str) -> ColorMap:
    return value if isinstance(value, ColorMap) else ColorMap(_checked_map(value, name))


class Mapped(NamedTuple):
    """What `colormap` made some colours of."""

    numbers: Array
    color_map: ColorMap


# By the identity of the array that `colormap` returned, with that one's checksum.
_mapped: dict[int, tuple[int, Mapped]] = {}


def mapped_from(colors: Any) -> Mapped | None:
    """None unless these are the very colours that `colormap` returned."""
    checksum, mapped = _mapped.get(id(colors), (0, None))
    return mapped if mapped and zlib.crc32(colors.data) == checksum else None


def colormap(values: Any, name: str = "viridis", limits: Any = None, *, nan_color: Any = None) -> Array:
    """Turn numbers into colours, to use as a mesh's `colors` or `face_colors`.

    The result is uint8, which this package reads as sRGB. Matplotlib's floats would be read as linear, and
    look washed out. The colours multiply the material's, so use a white material. Shading darkens them: to
    match a colour bar exactly, use `UnlitMaterial(1.0)`.

    If you assign the result to `colors` as it is, the numbers are interpolated and mapped for each pixel, as
    with a `ColorMap`. Colours that you have changed or indexed are blended between the vertices.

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
    numbers, scale = (
        checked_numbers(values, "values"),
        ColorMap(checks.instance_of(str, "a string")(name, "name"), limits, nan_color=nan_color),
    )
    low, high = scale.limits = scale._limits_for(finite_range(numbers))
    table = _named(name)(np.linspace(0, 1, _USUAL_STEPS), bytes=True)
    shares = (numbers - low) / (high - low) if high != low else 0.5 + np.sign(numbers - low)
    colors = table[
        np.clip(np.nan_to_num(shares, posinf=1, neginf=0) * len(table), 0, len(table) - 1).astype(int)
    ]
    colors = np.where(np.isnan(numbers)[..., None], _nan_levels(table, nan_color), colors).astype(
        np.uint8, order="C"
    )
    if numbers.ndim == 1:
        _mapped[id(colors)] = zlib.crc32(colors.data), Mapped(numbers, scale)
        weakref.finalize(colors, _mapped.pop, id(colors))
    return colors
