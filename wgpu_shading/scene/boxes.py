"""Oriented boxes around instances, for clip planes, culling and the fitting of shadow maps."""

from typing import NamedTuple

import numpy as np

from .values import Array
from .vectors import box_corners

Rectangle = tuple[int, int, int, int]  # x, y, width and height, in pixels

_SIGNS = box_corners(-np.ones(3), np.ones(3))
_SIDE_PLANES = np.array([[1.0, 0, 0, 1], [-1, 0, 0, 1], [0, 1, 0, 1], [0, -1, 0, 1]])  # in clip space
# More are likely to fill most of a picture, and take too long to project.
_MOST_PROJECTED = 64


class Boxes(NamedTuple):
    centres: Array  # (N, 3)
    axes: Array  # (N, 3, 3): each box's three half-edges, as rows

    @staticmethod
    def placed(transforms: Array, centres: Array, halves: Array) -> "Boxes":
        """Boxes along their own axes, under transforms (N, 3 or 4, 4)."""
        linear = transforms[:, :3, :3]
        moved = np.einsum("nij,nj->ni", linear, centres) + transforms[:, :3, 3]
        return Boxes(moved, linear.transpose(0, 2, 1) * halves[:, :, None])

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
        reach = np.abs(normals @ self.axes.T.swapaxes(0, 1)).sum(axis=0)
        return middle - reach, middle + reach

    def bounds(self) -> tuple[Array, Array]:
        low, high = self.spans(np.eye(4)[:3])
        return low.min(axis=1), high.max(axis=1)

    def diagonal(self) -> float:
        low, high = self.bounds()
        return float(np.linalg.norm(high - low))

    def volume_is_cut_by(self, planes: Array) -> bool:
        """Whether a plane passes through them, and they do not all lie flat in one plane of their own."""
        if not len(self):
            return False
        low, high = self.spans(planes)
        spread = np.concatenate([self.axes.reshape(-1, 3), self.centres - self.centres[0]])
        thinnest, _, widest = np.linalg.eigvalsh(spread.T @ spread)
        return bool(thinnest > 1e-12 * widest and ((low.min(axis=1) < 0) & (high.max(axis=1) > 0)).any())

    def in_view(self, clip_from_world: Array) -> Array:
        """Which boxes reach inside the four side planes of a view."""
        return self.spans(_SIDE_PLANES @ clip_from_world)[1].min(axis=0) >= 0

    def rectangle(self, clip_from_world: Array, size: tuple[int, int], margin: int = 0) -> Rectangle:
        """It holds all the pixels that the boxes reach in a picture."""
        if not 0 < len(self) <= _MOST_PROJECTED:
            return 0, 0, *size
        clips = self.corners().reshape(-1, 3) @ clip_from_world[:, :3].T + clip_from_world[:, 3]
        if clips[:, 3].min() <= 0:
            return 0, 0, *size
        pixels = (clips[:, :2] / clips[:, 3:] * (0.5, -0.5) + 0.5) * size
        low, high = np.clip(
            [pixels.min(axis=0) - 1 - margin, pixels.max(axis=0) + 2 + margin], 0, size
        ).astype(int)
        return *low.tolist(), *(high - low).tolist()
