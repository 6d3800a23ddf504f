"""Face normals, vertex normals and tangents."""

import numpy as np

from .topology import blocks, fans, on_proper_triangles, paired_edges, row_hashes, sorted_edges
from .values import Array
from .vectors import cross, dot, sum_by, unit

WEIGHTINGS = ("angle", "area", "equal")


def _corner_positions(positions: Array, faces: Array) -> list[Array]:
    """The three corners of every triangle, stored by coordinate, which makes arithmetic quicker."""
    return [np.asfortranarray(positions.take(column, axis=0)) for column in faces.T]


def triangle_areas(positions: Array, faces: Array) -> Array:
    """(p1 − p0) × (p2 − p0): the normal times twice the area."""
    areas = np.empty((len(faces), 3), order="F")
    for rows in blocks(len(faces)):
        a, b, c = _corner_positions(positions, faces[rows])
        areas[rows] = cross(b - a, c - a)
    return areas


def polygon_areas(positions: Array, faces: Array, polygon_ids: Array) -> Array:
    """Each polygon's area vector. That sum of its triangles' is Newell's normal."""
    sums = np.zeros((int(polygon_ids.max(initial=-1)) + 1, 3), order="F")
    for rows in blocks(len(faces)):
        for column, areas in zip(sums.T, triangle_areas(positions, faces[rows]).T, strict=True):
            np.add.at(column, polygon_ids[rows], areas)
    return sums


def face_areas(positions: Array, faces: Array, polygon_ids: Array | None) -> Array:
    """Per triangle, the area vector of its polygon."""
    if polygon_ids is None:
        return triangle_areas(positions, faces)
    return polygon_areas(positions, faces, polygon_ids)[polygon_ids]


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
    positions: Array,
    faces: Array,
    polygon_ids: Array | None,
    groups: Array,
    count: int,
    weighting: str,
    areas: Array,
) -> Array:
    """A unit normal for each of `count` `groups` of corners, from the triangles' `face_areas`."""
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


def _uv_steps(faces: Array, uvs: Array) -> tuple[Array, Array, Array]:
    """The UV steps from each triangle's first corner to its others, and the sign of their area."""
    d1, d2 = (uvs[faces[:, i]].astype(float) - uvs[faces[:, 0]] for i in (1, 2))
    return d1, d2, np.sign(d1[:, 0] * d2[:, 1] - d2[:, 0] * d1[:, 1])


def tangent_groups(positions: Array, faces: Array, normals: Array, uvs: Array) -> tuple[Array, Array]:
    """Number the corners that share a tangent in MikkTSpace, and give the sign of each group's UV area.

    They are alike in position, normal and UV, and joined by edges across which the UVs are not mirrored.
    """
    alike = np.unique(row_hashes(positions, normals, uvs), return_inverse=True)[1].astype(np.int32)[faces]
    proper, renumbered = on_proper_triangles(alike)
    first, second = map(renumbered, paired_edges(proper, sorted_edges(proper)))
    windings = _uv_steps(faces, uvs)[2]
    for here, there in ((first // 3, second // 3), (second // 3, first // 3)):
        unmapped = (windings[here] == 0) & (windings[there] != 0)  # it sides with a neighbour
        windings[here[unmapped]] = windings[there[unmapped]]
    joined = windings[first // 3] == windings[second // 3]
    groups, count = fans(faces.size, first[joined], second[joined])
    signs = np.zeros(count)
    signs[groups] = np.repeat(windings, 3)
    return groups.reshape(-1, 3), signs


def _mapped_tangents(positions: Array, faces: Array, normals: Array, uvs: Array) -> tuple[Array, Array]:
    """Each vertex's direction of +u, or zero, and the sign of its UV area."""
    groups, windings = tangent_groups(positions, faces, normals, uvs)
    d1, d2, winding = _uv_steps(faces, uvs)
    corners = _corner_positions(positions, faces)
    along_u = (corners[1] - corners[0]) * d2[:, 1:] - (corners[2] - corners[0]) * d1[:, 1:]
    along_u *= winding[:, None]
    sums = np.zeros((len(windings), 3))
    for corner in range(3):
        normal = normals[faces[:, corner]].astype(float)
        tangent, ahead, behind = (
            unit(vector - normal * dot(normal, vector)[:, None])
            for vector in (along_u, *(corners[corner - back] - corners[corner] for back in (2, 1)))
        )
        angle = np.arccos(dot(ahead, behind).clip(-1, 1))
        sums += sum_by(groups[:, corner], tangent * angle[:, None], len(sums))
    # A vertex that is in several groups, because it was not split, takes the weightiest.
    weights = dot(sums, sums)[groups]
    most = np.zeros(len(positions))
    np.maximum.at(most, faces, weights)
    chosen, best = np.full(len(positions), len(sums)), weights == most[faces]
    chosen[faces[best]] = groups[best]
    return np.vstack([sums, np.zeros(3)])[chosen], np.append(windings, 0)[chosen]


def vertex_tangents(positions: Array, faces: Array, normals: Array, uvs: Array | None) -> Array:
    """glTF's tangents: MikkTSpace's, with the sign of the bitangent last. Without UVs they circle Y."""
    tangents, signs = cross(np.array([0.0, 1.0, 0.0]), normals), np.ones(len(positions))
    tangents[dot(tangents, tangents) < 1e-12] = (1, 0, 0)
    if uvs is not None:
        along_u, windings = _mapped_tangents(positions, faces, normals, uvs)
        tangents = np.where((dot(along_u, along_u) > 1e-20)[:, None], along_u, tangents)
        signs[windings > 0] = -1  # v runs down the image
    return np.column_stack([unit(tangents), signs])


def sagittas(positions: Array, faces: Array, normals: Array) -> Array:
    """Per vertex, how far the curved surface that the normals imply rises above the triangles."""
    heights = np.zeros(len(positions))
    for start, end in ((0, 1), (1, 2), (2, 0)):
        a, b = faces[:, start], faces[:, end]
        # An arc rises by chord × turn / 8 over its chord, and up to 4/3 of that over a triangle.
        rise = dot(positions[a] - positions[b], normals[a] - normals[b]) / 6
        np.maximum.at(heights, a, rise)
        np.maximum.at(heights, b, rise)
    return heights
