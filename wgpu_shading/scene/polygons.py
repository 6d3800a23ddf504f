"""Polygons to triangles."""

from typing import Any

import numpy as np

from ..errors import ArgumentError
from .topology import blocks
from .values import Array, index_array
from .vectors import cross, dot, sum_by


def flatten(polygons: Any) -> tuple[Array, Array]:
    """All corners' vertex indices in one array, and each polygon's corner count."""
    if isinstance(polygons, np.ndarray) and polygons.ndim == 2:
        corners, counts = polygons.ravel(), np.full(len(polygons), polygons.shape[1])
    else:
        try:
            listed = list(polygons)
            counts = np.array([len(polygon) for polygon in listed], dtype=int)
            corners = np.array([index for polygon in listed for index in polygon])
        except (TypeError, ValueError):
            raise ArgumentError("polygons must be a sequence of sequences of vertex indices") from None
    if corners.ndim != 1:
        raise ArgumentError("polygons must be a sequence of sequences of vertex indices")
    return index_array(corners, "polygons"), counts


def triangulate(positions: Array, corners: Array, counts: Array) -> tuple[Array, Array]:
    """Cover each polygon, convex or not, with triangles that keep its winding.

    Returns (T, 3) indices into `corners`, and the polygon of each triangle.
    """
    if len(counts) and counts.min() < 3:
        raise ArgumentError(f"polygon {counts.argmin()} has {counts.min()} corners, but needs at least 3")
    if len(corners) and corners.max() >= len(positions):
        raise ArgumentError(
            f"polygons has index {corners.max()}, out of range for {len(positions)} positions"
        )
    total = len(corners) - 2 * len(counts)
    triangles, owners = np.empty((total, 3), np.int32), np.empty(total, np.int32)
    corner = triangle = 0
    for polygons in blocks(len(counts)):
        length = int(counts[polygons].sum())
        local, local_owners = _cover(positions, corners[corner : corner + length], counts[polygons])
        rows = slice(triangle, triangle + len(local))
        triangles[rows], owners[rows] = local + corner, local_owners + polygons.start
        corner, triangle = corner + length, rows.stop
    return triangles, owners


def _cover(positions: Array, corners: Array, counts: Array) -> tuple[Array, Array]:
    starts = np.cumsum(counts) - counts
    owners = np.repeat(np.arange(len(counts)), counts - 2)
    second = np.arange(len(owners)) + 2 * owners + 1
    triangles = np.stack([starts[owners], second, second + 1], axis=1)
    if len(owners) == len(counts):
        return triangles, owners

    # A fan is right unless one of its triangles winds against the polygon's Newell normal.
    a, b, c = (positions[corners[column]] for column in triangles.T)
    areas = cross(b - a, c - a)
    normals = sum_by(owners, areas, len(counts))
    for polygon in np.unique(owners[dot(areas, normals[owners]) < 0]):
        start, count = starts[polygon], counts[polygon]
        clipped = start + clip_ears(positions[corners[start : start + count]], normals[polygon], [count])
        first = start - 2 * polygon
        triangles[first : first + count - 2] = start  # collinear corners leave some triangles empty
        triangles[first : first + len(clipped)] = clipped
    return triangles, owners


def clip_ears(points: Array, normal: Array, ring_lengths: list[int]) -> Array:
    """(T, 3) indices into `points`, wound about `normal`. The outline comes first, then each hole."""
    import mapbox_earcut

    points = points - points[0]
    flat = np.ascontiguousarray(np.delete(points, np.abs(normal).argmax(), axis=1))
    ears = mapbox_earcut.triangulate_float64(flat, np.cumsum(ring_lengths, dtype=np.uint32))
    triangles = ears.reshape(-1, 3).astype(int)[: len(points) + 2 * len(ring_lengths) - 4]
    a, b, c = (points[column] for column in triangles.T)
    reverse = cross(b - a, c - a) @ normal < 0
    triangles[reverse] = triangles[reverse, ::-1]
    return triangles
