"""Oriented boxes around instances, for clip planes, culling and the fitting of shadow maps."""

from typing import NamedTuple

import numpy as np

from ...scene.values import Array
from ...scene.vectors import box_corners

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
        """(P, N) each: the least and greatest value of each plane (a, b, c, d) over each box."""
        normals = np.ascontiguousarray(planes[:, :3])
        middle = normals @ self.centres.T + planes[:, 3:]
        reach = sum(np.abs(normals @ self.axes[:, axis].T) for axis in range(3))
        return middle - reach, middle + reach

    def bounds(self) -> tuple[Array, Array]:
        low, high = self.spans(np.eye(4)[:3])
        return low.min(axis=1), high.max(axis=1)

    def diagonal(self) -> float:
        low, high = self.bounds()
        return float(np.linalg.norm(high - low))

    def in_view(self, clip_from_world: Array) -> Array:
        """Which boxes reach inside the four side planes of a view."""
        x, y, _, w = clip_from_world
        return self.spans(np.array([w + x, w - x, w + y, w - y]))[1].min(axis=0) >= 0
