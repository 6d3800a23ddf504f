"""A geometry's colours, values and radii: their checks, and what assigning them does."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..errors import ArgumentError
from . import values
from .colormaps import checked_numbers, finite_range, mapped_from
from .colors import color_rows
from .host_data import is_host_buffer, or_buffer
from .tracking import Field
from .values import Array, frozen, optional

# Values are stored as float32, from an offset if they lie further from 0 than this many times their range.
_FAR_FROM_ZERO = 64
# Beyond these powers of ten they are stored in another unit. Numbers past the last only mark missing data.
_SMALL, _LARGE, _MARKER = -12, 17, 90


def checked_colors(value: Any, name: str) -> Array:
    """`color_rows`, without its copies for an array that it could have given."""
    is_rgba = isinstance(value, np.ndarray) and value.dtype == np.float32 and value.shape[1:] == (4,)
    if is_rgba and value.min(initial=0) >= 0 and value.max(initial=0) <= 1:
        return frozen(value)
    return color_rows(value, name)


def checked_values(value: Any, name: str) -> Array:
    if (numbers := checked_numbers(value, name)).ndim != 1:
        raise ArgumentError(f"{name} must have one number in each row, not shape {numbers.shape}")
    return frozen(numbers)


def checked_radius(value: Any, name: str) -> float | Array:
    if not (radii := values.finite(value, name)).ndim:
        return values.positive(float(radii), name)
    if radii.ndim != 1 or radii.min(initial=0) < 0:
        raise ArgumentError(f"{name} must be a number, or one for each vertex, and none below 0")
    return frozen(radii)


def extent_of(array: Any) -> object:
    return array.size if is_host_buffer(array) else np.shape(array)


class ValueCoding(NamedTuple):
    """How a geometry's values are made to fit float32."""

    offset: float
    unit: float

    def stored(self, numbers: Any) -> Any:
        return (numbers - self.offset) / self.unit


def value_coding(own_range: tuple[float, float] | None) -> ValueCoding:
    low, high = own_range or (0.0, 0.0)
    offset = low if abs(low) > _FAR_FROM_ZERO * (high - low) else 0.0
    power = math.log10(max(abs(low - offset), abs(high - offset)) or 1)
    # In wide steps, so that new values seldom change it. Large ones shrink no more than they must.
    if _LARGE < power < _MARKER:
        return ValueCoding(offset, 1e6 ** math.ceil((power - _LARGE) / 6))
    return ValueCoding(offset, 1e6 ** math.ceil(power / 6) if power < _SMALL else 1.0)


def _in_own_order(geometry: Any, rows: Any) -> Any:
    """Rows for the vertices of the file that it was loaded from, as rows for its own."""
    is_files = isinstance(rows, np.ndarray) and len(rows) == vars(geometry).get("_source_count")
    if is_files and len(rows) != geometry._vertex_count() and geometry.source_vertices is not None:
        return frozen(rows[geometry.source_vertices])
    return rows


class VertexField(Field[Any]):
    """It has a row for each vertex, or for each of the file's."""

    def __set__(self, instance: Any, value: Any) -> None:
        super().__set__(instance, value)
        vars(instance)[self.name] = _in_own_order(instance, vars(instance)[self.name])


class ColorsField(VertexField):
    """It keeps the numbers behind colours that `colormap` made."""

    def __init__(self) -> None:
        super().__init__(or_buffer(optional(checked_colors), 3, 4), None)

    def __set__(self, instance: Any, value: Any) -> None:
        super().__set__(instance, value)
        vars(instance).pop("_mapped", None)
        if mapped := mapped_from(value):
            vars(instance)["_mapped"] = mapped._replace(numbers=_in_own_order(instance, mapped.numbers))


class ValuesField(VertexField):
    """As many new values as before leave all that is kept of the geometry's shape as it is."""

    def __init__(self, of_faces: bool = False) -> None:
        checked = optional(checked_values)
        super().__init__(checked if of_faces else or_buffer(checked, 1), None)
        self._of_faces = of_faces

    def __set__(self, instance: Any, value: Any) -> None:
        state = vars(instance)
        before, kept = (
            state.get(self.name),
            {k: state[k] for k in ("_version", "_layout_version", "_derived") if k in state},
        )
        coding = None if before is None else value_coding(instance._value_range())
        (Field if self._of_faces else VertexField).__set__(self, instance, value)
        is_alike = before is not None and extent_of(before) == extent_of(state[self.name])
        if is_alike and coding == value_coding(instance._value_range()):
            state.update(kept, _values_version=state["_version"])


def range_of(numbers: Any) -> tuple[float, float] | None:
    return finite_range(numbers) if isinstance(numbers, np.ndarray) else None
