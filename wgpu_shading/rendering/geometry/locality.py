"""Puts vertices and triangles in an order in which neighbours follow each other.

A vertex is then shaded about once instead of two or three times, and triangles fill one tile at a time.
"""

import numpy as np

from ...scene.values import Array

_BITS = 10
_SPREAD_BITS = sum(((np.arange(1 << _BITS, dtype=np.uint32) >> bit) & 1) << 3 * bit for bit in range(_BITS))


def _stable_order(keys: Array) -> Array:
    """As a stable argsort of 32-bit keys, in a fraction of its time."""
    pairs = np.empty((len(keys), 2), "<u4")
    pairs[:, 0], pairs[:, 1] = np.arange(len(keys), dtype=np.uint32), keys
    pairs.view("<u8").sort(axis=0)
    return pairs[:, 0].astype(np.int32)


def morton_order(positions: Array) -> Array:
    low, extent = positions.min(axis=0), float(np.ptp(positions, axis=0).max())
    codes = np.zeros(len(positions), np.uint32)
    for axis in range(3):
        cells = (positions[:, axis] - low[axis]) / (extent or 1) * ((1 << _BITS) - 1)
        codes |= np.take(_SPREAD_BITS, cells.astype(np.int32)) << axis
    return _stable_order(codes)


def along_a_curve(positions: Array, faces: Array) -> tuple[Array, Array]:
    """The vertices in Morton order, and the faces in an order that follows them."""
    vertices = morton_order(positions)
    numbers = np.empty(len(vertices), np.int32)
    numbers[vertices] = np.arange(len(vertices), dtype=np.int32)
    first = np.minimum(np.minimum(numbers[faces[:, 0]], numbers[faces[:, 1]]), numbers[faces[:, 2]])
    return vertices, _stable_order(first)
