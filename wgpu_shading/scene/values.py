"""Converters from what users write to checked, immutable values. Each takes `(value, name)`."""

import math
import numbers
import reprlib
from collections.abc import Callable
from dataclasses import is_dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..errors import ArgumentError

Array = NDArray[Any]
T = TypeVar("T")
Converter = Callable[[Any, str], T]

# Squares of values up to here still fit the GPU's float32.
LARGEST = 1e18


def brief(value: Any) -> str:
    """`value` in a few words on one line, for a message."""
    return " ".join(reprlib.repr(value).split())


def frozen(array: Array) -> Array:
    """An array with these values that cannot be written to, nor made writeable."""
    base = array
    while isinstance(base, np.ndarray) and base.base is not None:
        base = base.base
    if isinstance(base, bytes) and not array.flags.writeable and array.flags.c_contiguous:
        return array
    return np.ndarray(array.shape, array.dtype, array.tobytes())


def is_pair(value: Any) -> bool:
    """Whether it is a row of two, whatever those are."""
    is_row = isinstance(value, tuple | list) or (isinstance(value, np.ndarray) and value.ndim == 1)
    return is_row and len(value) == 2


def numeric(value: Any, name: str) -> Array:
    try:
        array = np.asarray(value)
    except (ValueError, TypeError):
        raise ArgumentError(f"{name} must be an array of numbers with rows of one length") from None
    if array.dtype.kind not in "fiub":
        if type(value).__module__.startswith("wgpu."):
            raise ArgumentError(f"{name} cannot be a {type(value).__name__} here: give an array on the CPU")
        raise ArgumentError(f"{name} must be made of numbers, not {brief(value)}")
    return array


def finite(value: Any, name: str, dtype: type = np.float64) -> Array:
    array = numeric(value, name)
    if array.size and not float(np.abs(array).max()) <= LARGEST:
        first = np.argwhere(~(np.abs(np.atleast_1d(array).astype(float)) <= LARGEST))[0]
        where = f" (first in row {first[0]})" if array.ndim > 1 else ""
        if np.isfinite(array).all():
            raise ArgumentError(f"{name} has a value beyond ±{LARGEST:g}{where}")
        raise ArgumentError(f"{name} must be finite, but has NaN or infinity{where}")
    return array.astype(dtype, copy=False)


def shaped(*shape: int) -> Converter[Array]:
    def convert(value: Any, name: str) -> Array:
        array = finite(value, name)
        if array.shape != shape:
            raise ArgumentError(f"{name} must have shape {shape}, not {array.shape}")
        return frozen(array)

    return convert


point = shaped(3)
matrix = shaped(4, 4)


def direction(value: Any, name: str) -> Array:
    vector = point(value, name)
    if not np.linalg.norm(vector) > 0:
        raise ArgumentError(f"{name} must not be the zero vector")
    return vector


def affine(value: Any, name: str) -> Array:
    array = matrix(value, name)
    x, y, z, w = array[3].tolist()
    if max(abs(x), abs(y), abs(z), abs(w - 1)) > 1e-6:
        raise ArgumentError(
            f"{name} must end in the row (0, 0, 0, 1): it acts on column vectors, so try its transpose"
        )
    return array


def rows(width: int, dtype: type = np.float64) -> Converter[Array]:
    def convert(value: Any, name: str) -> Array:
        array = finite(value, name, dtype)
        if array.shape == (0,):
            array = array.reshape(0, width)
        if array.ndim != 2 or array.shape[1] != width:
            raise ArgumentError(f"{name} must have shape (N, {width}), not {array.shape}")
        return frozen(array)

    return convert


def index_array(value: Any, name: str) -> Array:
    array = numeric(value, name)
    if array.dtype.kind == "f" and (finite(array, name) % 1).any():
        raise ArgumentError(f"{name} must hold integer indices")
    if array.size and (array.min() < 0 or array.max() >= 2**31):
        raise ArgumentError(
            f"{name} has index {array.min() if array.min() < 0 else array.max()}, out of range"
        )
    return array.astype(np.int32, copy=False)


def indices(width: int) -> Converter[Array]:
    def convert(value: Any, name: str) -> Array:
        return rows(width, np.int32)(index_array(value, name), name)

    return convert


def number(low: float = -LARGEST, high: float = LARGEST, *, open_ends: bool = False) -> Converter[float]:
    """A number in [low, high], or strictly between them with `open_ends`."""

    def convert(value: Any, name: str) -> float:
        if isinstance(value, np.ndarray) and value.shape == ():
            value = value.item()
        is_real = isinstance(value, numbers.Real)
        if not is_real or value != value or abs(value) == math.inf:
            raise ArgumentError(f"{name} must be a finite number, not {brief(value)}")
        if value < low or (open_ends and value == low):
            raise ArgumentError(f"{name} must be {'above' if open_ends else 'at least'} {low:g}, not {value}")
        if value > high or (open_ends and value == high):
            raise ArgumentError(f"{name} must be {'below' if open_ends else 'at most'} {high:g}, not {value}")
        return float(value)

    return convert


real = number()
fraction = number(0, 1)
non_negative = number(0)
positive = number(0, open_ends=True)


def integer(low: int, high: int) -> Converter[int]:
    def convert(value: Any, name: str) -> int:
        if (
            isinstance(value, bool)
            or not isinstance(value, numbers.Integral)
            or not low <= int(value) <= high
        ):
            raise ArgumentError(f"{name} must be an integer from {low} to {high}, not {brief(value)}")
        return int(value)

    return convert


def several(count: int, each: Converter[float]) -> Converter[Array]:
    """One number that stands for `count` equal ones, or `count` numbers."""

    def convert(value: Any, name: str) -> Array:
        array = finite(value, name)
        if array.shape not in ((), (count,)):
            raise ArgumentError(f"{name} must be one number or {count}, not {brief(value)}")
        return frozen(np.array([each(v, name) for v in np.broadcast_to(array, count)]))

    return convert


def flag(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_ | numbers.Integral) or value not in (0, 1):
        raise ArgumentError(f"{name} must be True or False, not {brief(value)}")
    return bool(value)


def choice(*options: T) -> Converter[T]:
    def convert(value: Any, name: str) -> T:
        if isinstance(value, np.ndarray) or value not in options:
            raise ArgumentError(f"{name} must be one of {', '.join(map(repr, options))}, not {brief(value)}")
        return options[options.index(value)]

    return convert


def instance_of(kind: type[T], described: str | None = None) -> Converter[T]:
    def convert(value: Any, name: str) -> T:
        if not isinstance(value, kind):
            raise ArgumentError(
                f"{name} must be {described or 'a ' + kind.__name__}, not {type(value).__name__}"
            )
        return value

    return convert


def switch(*kinds: type[T]) -> Converter[T | None]:
    """An object of one of these kinds, or None. True makes one of the first kind, and False is None."""

    def convert(value: Any, name: str) -> T | None:
        if value is None or isinstance(value, kinds):
            return value
        if isinstance(value, np.bool_ | numbers.Integral) and value in (0, 1):
            return kinds[0]() if value else None
        *others, last = ["None", "True", *(f"{kind.__name__}()" for kind in kinds)]
        given = f"{type(value).__name__}()" if is_dataclass(value) else brief(value)
        raise ArgumentError(f"{name} must be {', '.join(others)} or {last}, not {given}")

    return convert


def optional(convert: Converter[T]) -> Converter[T | None]:
    return lambda value, name: None if value is None else convert(value, name)
