"""Face normals, vertex normals and tangents."""

import numpy as np

from .topology import next_corner, twin_corners, weld
from .values import Array
from .vectors import cross, dot, sum_by, unit

WEIGHTINGS = ("angle", "area", "equal")
_CREASE_ANGLE, _SCAN_CREASE_ANGLE = 35.0, 80.0


def _corner_positions(positions: Array, faces: Array) -> list[Array]:
    """The three corners of every triangle, stored by coordinate, which makes arithmetic quicker."""
    coordinates = np.ascontiguousarray(positions.T)
    return [coordinates.take(column, axis=1).T for column in faces.T]


def triangle_areas(positions: Array, faces: Array) -> Array:
    """(p1 − p0) × (p2 − p0): the normal times twice the area."""
    a, b, c = _corner_positions(positions, faces)
    b -= a
    c -= a
    return cross(b, c)


def face_areas(positions: Array, faces: Array, polygon_ids: Array | None) -> Array:
    """Per triangle, the area vector of its polygon. That sum of its triangles' is Newell's normal."""
    areas = triangle_areas(positions, faces)
    return areas if polygon_ids is None else sum_by(polygon_ids, areas, 0)[polygon_ids]


def face_means(positions: Array, faces: Array, polygon_ids: Array | None, values: Array) -> Array:
    """Per triangle, the mean of per-vertex `values` over its polygon's area."""
    means = (values[faces[:, 0]] + values[faces[:, 1]] + values[faces[:, 2]]) / 3
    if polygon_ids is None:
        return means
    weights = np.linalg.norm(triangle_areas(positions, faces), axis=1) + np.finfo(float).tiny
    totals = sum_by(polygon_ids, means * weights[:, None], 0)
    return totals[polygon_ids] / np.bincount(polygon_ids, weights)[polygon_ids, None]


def _corner_angles(positions: Array, faces: Array) -> Array:
    a, b, c = _corner_positions(positions, faces)
    ab, bc, ca = b - a, c - b, a - c
    del a, b, c
    areas = cross(ab, bc)
    sines = np.sqrt(dot(areas, areas))[:, None]
    angles = np.arctan2(sines, -np.stack([dot(ca, ab), dot(ab, bc), dot(bc, ca)], axis=1))
    return np.where(sines > 0, angles, 0)


def grouped_normals(
    positions: Array, faces: Array, polygon_ids: Array | None, groups: Array, count: int, weighting: str
) -> Array:
    """One unit normal for each of `count` groups of corners. `groups` has the shape of `faces`."""
    areas = face_areas(positions, faces, polygon_ids)
    normals = unit(areas)
    if weighting == "angle":
        weights = _corner_angles(positions, faces)
    else:
        weights = np.ones(faces.shape)
        if weighting == "area":
            weights *= np.linalg.norm(areas, axis=1)[:, None]
        if polygon_ids is not None:  # a polygon counts once, however many of its triangles meet here
            pairs = polygon_ids[:, None].astype(np.int64) << 32 | groups
            _, inverse, repeats = np.unique(pairs, return_inverse=True, return_counts=True)
            weights /= repeats[inverse].reshape(faces.shape)
    sums = np.zeros((count, 3))
    for corner in range(3):
        sums += sum_by(groups[:, corner], normals * weights[:, corner, None], count)

    # Where faces cancel, as on a sheet modelled with both sides, any one of them will do.
    cancelled = dot(sums, sums) <= (1e-9 * np.bincount(groups.ravel(), weights.ravel(), count)) ** 2
    sums[cancelled] = (0, 1, 0)
    if cancelled.any():
        rows, columns = np.nonzero(cancelled[groups] & normals.any(axis=1, keepdims=True))
        sums[groups[rows, columns]] = normals[rows]
    return unit(sums)


def _chosen_crease_angle(cosines: Array) -> float:
    """A scan has next to no flat edges, and ever fewer the more they bend. Its sharpest are not creases."""
    curved, bent, sharp = (
        np.count_nonzero(cosines < np.cos(np.radians(a))) for a in (0.1, 25, _CREASE_ANGLE)
    )
    is_scan = curved > 0.9 * len(cosines) > 1000 and bent > 2 * sharp
    return _SCAN_CREASE_ANGLE if is_scan else _CREASE_ANGLE


def smoothing_groups(
    positions: Array, faces: Array, polygon_ids: Array | None, crease_angle: float | None
) -> Array:
    """Label the corners so that those joined around a point by soft edges have one label."""
    normals = unit(face_areas(positions, faces, polygon_ids))
    welded = weld(positions)[0][faces]
    # A triangle with two corners in one place, as at a sphere's pole, must not part its neighbours.
    proper = np.flatnonzero((welded != welded[:, [1, 2, 0]]).all(axis=1))
    first, second = twin_corners(welded.take(proper, axis=0))
    if len(proper) < len(faces):
        first, second = (proper[c // 3] * 3 + c % 3 for c in (first, second))
    here, there = first // 3, second // 3
    cosines = np.asarray(sum(column.take(here) * column.take(there) for column in normals.T))
    if crease_angle is None:
        crease_angle = _chosen_crease_angle(cosines)
    soft = cosines >= np.cos(np.radians(crease_angle)) - 1e-9
    del normals, welded, cosines
    first, second = first[soft], second[soft]

    # Each corner points at its neighbour around the point. Doubling the stride spreads the least label.
    labels = np.arange(faces.size, dtype=np.int32)
    ahead, behind = labels.copy(), labels.copy()
    for here, there in ((first, next_corner(second)), (second, next_corner(first))):
        ahead[here], behind[there] = there, here
    while True:
        least = np.minimum(labels, np.minimum(labels.take(ahead), labels.take(behind)))
        if np.array_equal(least, labels):
            return labels.reshape(faces.shape)
        labels, ahead, behind = least, ahead.take(ahead), behind.take(behind)


def vertex_tangents(positions: Array, faces: Array, normals: Array, uvs: Array | None) -> Array:
    """glTF's tangents: along +u, with the sign of the bitangent last. Without UVs they circle the Y axis."""
    around = cross(np.array([0.0, 1.0, 0.0]), normals)
    around[dot(around, around) < 1e-12] = (1, 0, 0)
    tangents, signs = around, np.ones(len(positions))
    if uvs is not None:
        e1, e2 = (positions[faces[:, i]] - positions[faces[:, 0]] for i in (1, 2))
        d1, d2 = (uvs[faces[:, i]].astype(float) - uvs[faces[:, 0]] for i in (1, 2))
        winding = np.sign(d1[:, :1] * d2[:, 1:] - d2[:, :1] * d1[:, 1:])
        along_u = unit(e1 * d2[:, 1:] - e2 * d1[:, 1:]) * winding
        along_v = unit(e2 * d1[:, :1] - e1 * d2[:, :1]) * winding
        u, v = (sum(sum_by(c, x, len(positions)) for c in faces.T) + 0 * normals for x in (along_u, along_v))
        u -= normals * dot(normals, u)[:, None]
        tangents = np.where((dot(u, u) > 1e-12)[:, None], u, around)
        signs = np.where(dot(cross(normals, tangents), v) > 0, -1.0, 1.0)  # v runs down the image
    return np.column_stack([unit(tangents), signs])


def bulges(positions: Array, faces: Array, normals: Array) -> Array:
    """Per vertex, how far the curved surface that the normals imply rises above the triangles."""
    heights = np.zeros(len(positions))
    for start, end in ((0, 1), (1, 2), (2, 0)):
        a, b = faces[:, start], faces[:, end]
        # An arc rises by chord × turn / 8 over its chord, and up to 4/3 of that over a triangle.
        rise = dot(positions[a] - positions[b], normals[a] - normals[b]) / 6
        np.maximum.at(heights, a, rise)
        np.maximum.at(heights, b, rise)
    return heights
