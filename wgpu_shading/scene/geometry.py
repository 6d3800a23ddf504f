"""What meshes, point clouds and lines have in common, and the last two."""

from collections.abc import Callable, Hashable
from dataclasses import KW_ONLY
from typing import Any, ClassVar, TypeVar

import numpy as np

from ..errors import ArgumentError
from ..limits import MAX_TRIANGLES, MAX_VERTICES
from . import values
from .colors import color_rows
from .tracking import Field, Tracked
from .values import Array, optional

T = TypeVar("T")

_pixels = values.number(0, 1024, open_ends=True)


def checked_positions(value: Any, name: str) -> Array:
    if getattr(value, "size", 0) > 3 * MAX_VERTICES:
        raise ArgumentError(f"{name} has {len(value):,} vertices; the limit is {MAX_VERTICES:,}")
    return values.rows(3)(value, name)


def checked_faces(value: Any, name: str) -> Array:
    if getattr(value, "size", 0) > 3 * MAX_TRIANGLES:
        raise ArgumentError(f"{name} has {len(value):,} triangles; the limit is {MAX_TRIANGLES:,}")
    return values.indices(3)(value, name)


def checked_colors(value: Any, name: str) -> Array:
    """`color_rows`, without its copies for an array that it could have given."""
    is_rgba = isinstance(value, np.ndarray) and value.dtype == np.float32 and value.shape[1:] == (4,)
    if is_rgba and value.min(initial=0) >= 0 and value.max(initial=0) <= 1:
        return values.frozen(value)
    return color_rows(value, name)


class Geometry(Tracked):
    """Base of `Mesh`, `Points` and `Lines`. Arrays are read-only copies: assign a new one to change it."""

    positions: Field[Array] = Field(checked_positions)

    _per_vertex: ClassVar[tuple[str, ...]] = ("colors",)

    def __post_init__(self) -> None:
        self._check()

    def _changed(self) -> None:
        vars(self)["_derived"] = {}
        super()._changed()

    def _derive(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Keep the result of `compute` until the next change."""
        derived = vars(self)["_derived"]
        if key not in derived:
            self._check()
            derived[key] = compute()
        return derived[key]

    def _check(self) -> None:
        """Check that the arrays fit each other. They may not, between two assignments."""
        self._check_lengths(self._per_vertex, "positions")

    def _check_lengths(self, names: tuple[str, ...], other: str) -> None:
        count = len(vars(self)[other])
        for name in names:
            if (array := vars(self)[name]) is not None and len(array) != count:
                raise ArgumentError(f"{name} has {len(array)} rows, but {other} has {count}")

    def _check_indices(self, name: str) -> None:
        array, count = vars(self)[name], len(self.positions)
        if array.size and (largest := self._largest_index(array)) >= count:
            raise ArgumentError(f"{name} has index {largest}, out of range for {count} positions")

    def _largest_index(self, array: Array) -> int:
        derived = vars(self)["_derived"]
        if "largest index" not in derived:
            derived["largest index"] = int(array.max())
        return derived["largest index"]

    def _indices(self) -> Array | None:
        return None

    def _drawn_positions(self) -> Array:
        """The positions that some primitive uses."""

        def compute() -> Array:
            if (indices := self._indices()) is None:
                return self.positions
            used = np.zeros(len(self.positions), dtype=bool)
            used[indices] = True
            return self.positions if used.all() else self.positions[used]

        return self._derive("drawn", compute)

    @property
    def bounds(self) -> Array | None:
        """The low and high corner of the box around what is drawn, or None if that is nothing."""

        def compute() -> Array | None:
            points = self._drawn_positions()
            if not len(points):
                return None
            return values.frozen(np.array([[c.min() for c in points.T], [c.max() for c in points.T]]))

        return self._derive("bounds", compute)

    def _translucent(self) -> bool:
        arrays = [vars(self).get(name) for name in ("colors", "face_colors")]
        return self._derive("translucent", lambda: any(a is not None and (a[:, 3] < 1).any() for a in arrays))


class Points(Geometry):
    """A point cloud, drawn unlit as discs `size` pixels across."""

    _: KW_ONLY
    colors: Field[Array | None] = Field(optional(checked_colors), None)
    size: Field[float] = Field(_pixels, 3.0)


class Lines(Geometry):
    """Line segments between pairs of vertices, drawn unlit and `width` pixels wide."""

    segments: Field[Array] = Field(values.indices(2))
    _: KW_ONLY
    colors: Field[Array | None] = Field(optional(checked_colors), None)
    width: Field[float] = Field(_pixels, 1.5)

    def _check(self) -> None:
        super()._check()
        self._check_indices("segments")

    def _indices(self) -> Array:
        return self.segments
