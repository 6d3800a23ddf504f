"""Oriented boxes around instances, for clip planes, culling and the fitting of shadow maps."""

from typing import NamedTuple

import numpy as np

from ..scene.values import Array
from ..scene.vectors import box_corners

_SIGNS = box_corners(-np.ones(3), np.ones(3))


class Boxes(NamedTuple):
    centres: Array  # (N, 3)
    axes: Array  # (N, 3, 3): each box's three half-edges, as rows

    def __len__(self) -> int:
        return len(self.centres)

    def take(self, rows: Array | slice) -> "Boxes":
        return Boxes(self.centres[rows], self.axes[rows])

    def corners(self) -> Array:
        return self.centres[:, None] + _SIGNS @ self.axes

    def radii(self) -> Array:
        return np.sqrt(np.einsum("nij,nij->n", self.axes, self.axes))

    def spans(self, planes: Array) -> tuple[Array, Array]:
        """(N, P) each: the least and greatest value of each plane (a, b, c, d) over each box."""
        middle = self.centres @ planes[:, :3].T + planes[:, 3]
        parts = np.abs(self.axes.reshape(-1, 3) @ planes[:, :3].T).reshape(len(self), 3, len(planes))
        reach = parts[:, 0] + parts[:, 1] + parts[:, 2]
        return middle - reach, middle + reach

    def bounds(self) -> tuple[Array, Array]:
        low, high = self.spans(np.eye(4)[:3])
        return np.array([column.min() for column in low.T]), np.array([column.max() for column in high.T])

    def diagonal(self) -> float:
        low, high = self.bounds()
        return float(np.linalg.norm(high - low))

    def in_view(self, clip_from_world: Array) -> Array:
        """Which boxes reach inside the four side planes of a view."""
        x, y, _, w = clip_from_world
        return (self.spans(np.array([w + x, w - x, w + y, w - y]))[1] >= 0).all(axis=1)
