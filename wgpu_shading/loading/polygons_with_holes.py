"""Triangles for a polygon with holes."""

import numpy as np

from ..scene.values import Array, finite
from ..scene.vectors import cross


def cover(points: Array, ring_lengths: list[int]) -> Array:
    """(T, 3) indices into `points`, wound like the outline. The outline comes first, then each hole."""
    import mapbox_earcut

    points = finite(points - points[0], "positions")
    outline = points[: ring_lengths[0]]
    normal = cross(outline, np.roll(outline, -1, axis=0)).sum(axis=0)
    flat = np.ascontiguousarray(np.delete(points, np.abs(normal).argmax(), axis=1))
    ends = np.cumsum(ring_lengths, dtype=np.uint32)
    triangles = mapbox_earcut.triangulate_float64(flat, ends).reshape(-1, 3).astype(int)
    a, b, c = (points[column] for column in triangles.T)
    return np.where((cross(b - a, c - a) @ normal < 0)[:, None], triangles[:, ::-1], triangles)
