"""Finding faces that lie back to back with another, however each is cut into triangles.

Each point is given two pseudo-random integers. A triangle's signed area in those coordinates, modulo 2⁶⁴,
is its signature. Areas add up, so a polygon's depends only on its outline, and its twin's is the negative.
"""

from typing import NamedTuple

import numpy as np

from ..scene.normals import triangle_areas
from ..scene.topology import blocks, scrambled
from ..scene.values import Array
from ..scene.vectors import dot, unit

# Coordinates that differ by less than this share of the model's size count as one.
_ROUNDING = 1e-6
# Planes are compared on a grid, which is shifted for a second look at those on a cell's border.
_PLANE_CELLS, _GRID_SHIFTS = 512, (0.2871, 0.7871)
# No face of an ordinary model lies edge-on to this.
_OBLIQUE = np.array([0.8191725, 0.6710436, 0.5497005])


class Twins(NamedTuple):
    """Per triangle, its signature, and a number that it shares with those it lies against, or else 0."""

    signatures: Array
    pairs: Array


def find_twins(positions: Array, faces: Array, polygon_ids: Array | None) -> Twins:
    low, high = positions.min(axis=0), positions.max(axis=0)
    size = float((high - low).max()) or 1.0
    points = np.zeros(len(positions), np.uint64)
    for column in positions.T:
        points = scrambled(points ^ _ranks(column, _ROUNDING * size))
    signatures = _signatures(points, faces)
    pairs = _opposed(signatures)
    if polygon_ids is not None:
        pairs = np.where(pairs != 0, pairs, _opposed(_sums(polygon_ids, signatures))[polygon_ids])
    for planes in _planes(positions, faces, (low + high) / 2, size):
        planes[pairs != 0] = 0
        if len(candidates := np.flatnonzero(_opposed(planes))):
            patches = _patches(points[faces[candidates]], planes[candidates])
            pairs[candidates] = _opposed(_sums(patches, signatures[candidates]))[patches]
    return Twins(signatures, pairs)


def _ranks(values: Array, tolerance: float) -> Array:
    """Number the values so that close ones are alike. A grid would part those astride its lines."""
    order = np.argsort(values)
    ordered = values[order]
    starts_run = np.diff(ordered, prepend=-np.inf) > tolerance
    run_start = np.maximum.accumulate(np.where(starts_run, ordered, -np.inf))
    starts_run[1:] |= np.diff((ordered - run_start) // (4 * tolerance)) != 0  # a dense run is not one value
    ranks = np.empty(len(values), np.uint64)
    ranks[order] = np.cumsum(starts_run)
    return ranks


def _signatures(points: Array, faces: Array) -> Array:
    others, signatures = scrambled(points), np.empty(len(faces), np.uint64)
    for rows in blocks(len(faces)):
        x, y = points[faces[rows]].T, others[faces[rows]].T
        signatures[rows] = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0])
    return signatures.view(np.int64)


def _sums(groups: Array, signatures: Array) -> Array:
    sums = np.zeros(int(groups.max()) + 1, np.int64)
    np.add.at(sums, groups, signatures)
    return sums


def _opposed(numbers: Array) -> Array:
    """The size of each number whose negative is there too, and 0 for the others."""
    keys = np.abs(numbers).view(np.uint64)
    keys <<= np.uint64(1)
    keys |= numbers < 0
    keys.sort()
    both = (keys[:-1][keys[:-1] ^ keys[1:] == 1] >> np.uint64(1)).view(np.int64)
    del keys
    sizes = np.zeros(len(numbers), np.int64)
    for rows in blocks(len(numbers)) if len(both) else ():
        size = np.abs(numbers[rows])
        sizes[rows] = size * (both[np.searchsorted(both[:-1], size)] == size)
    return sizes


def _planes(positions: Array, faces: Array, centre: Array, size: float) -> Array:
    """For each shift of the grid, a hash of each triangle's plane, whose sign is the way that it faces."""
    planes = np.empty((len(_GRID_SHIFTS), len(faces)), np.int64)
    for rows in blocks(len(faces)):
        normals = unit(triangle_areas(positions, faces[rows]))
        signs = np.sign(normals @ _OBLIQUE)
        offsets = dot(normals, positions[faces[rows, 0]] - centre) / size
        cells = np.vstack([normals.T, offsets]) * (signs * _PLANE_CELLS) + 2 * _PLANE_CELLS
        for hashes, shift in zip(planes, _GRID_SHIFTS, strict=True):
            x, y, z, w = (cells + shift).astype(np.int64)
            hashes[rows] = (x << 45 | y << 30 | z << 15 | w) * signs.astype(np.int64)
    return planes


def _patches(corners: Array, planes: Array) -> Array:
    """Label the triangles so that those joined by edges within one plane are alike."""
    hashes = corners + corners[:, [1, 2, 0]] + scrambled(planes)[:, None]
    edges = np.unique(hashes, return_inverse=True)[1].reshape(-1, 3)
    labels = np.arange(len(corners))
    while True:
        least = np.full(edges.size, len(corners))
        np.minimum.at(least, edges.ravel(), np.repeat(labels, 3))
        merged = labels.copy()
        np.minimum.at(merged, labels, least[edges].min(axis=1))
        while not np.array_equal(merged, onward := merged[merged]):
            merged = onward
        if np.array_equal(merged, labels):
            return labels
        labels = merged
