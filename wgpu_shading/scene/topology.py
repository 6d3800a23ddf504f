"""Which vertices coincide, and which triangles share an edge."""

from collections.abc import Callable, Iterator

import numpy as np

from .values import Array

_BLOCK_ROWS = 2**16


def blocks(count: int) -> Iterator[slice]:
    """Runs of rows whose working arrays fit the processor's cache."""
    return (slice(start, start + _BLOCK_ROWS) for start in range(0, count, _BLOCK_ROWS))


def scrambled(numbers: Array) -> Array:
    """64-bit hashes of integers, by SplitMix64's finaliser."""
    bits = numbers.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits ^= bits >> np.uint64(shift)
        bits *= np.uint64(factor)
    return bits ^ bits >> np.uint64(31)


def row_hashes(*tables: Array) -> Array:
    """One 64-bit hash for each row of these tables, side by side."""
    hashes = np.zeros(len(tables[0]), np.uint64)
    for table in tables:
        for column in table.T:
            hashes = scrambled(hashes ^ (column.astype(float) + 0.0).view(np.uint64))  # −0 becomes 0
    return hashes


def _runs(order: Array, starts_run: Array) -> tuple[Array, Array]:
    groups = np.empty(len(order), dtype=np.int32)
    groups[order] = np.cumsum(starts_run, dtype=np.int32) - 1
    return groups, order[starts_run]


def group_rows(rows: Array) -> tuple[Array, Array]:
    """The number of each row's set of equal rows, and one member of each set."""
    order = np.lexsort(rows.T)
    ordered = rows[order]
    starts_run = np.ones(len(rows), dtype=bool)
    starts_run[1:] = (ordered[1:] != ordered[:-1]).any(axis=1)
    return _runs(order, starts_run)


def _sorted_pairs(first: Array, second: Array) -> tuple[Array, Array]:
    keys = first.astype(np.int64) << 32 | second
    order = np.argsort(keys)
    ordered = keys[order]
    starts_run = np.ones(len(keys), dtype=bool)
    starts_run[1:] = ordered[1:] != ordered[:-1]
    return order, starts_run


def group_pairs(first: Array, second: Array) -> tuple[Array, Array]:
    """`group_rows` for pairs of indices, which is quicker."""
    return _runs(*_sorted_pairs(first, second))


def weld(positions: Array) -> tuple[Array, Array]:
    """`group_rows` for positions, where a seam's rounding errors do not keep vertices apart."""
    if not len(positions):
        return group_rows(positions)
    low = positions.min(axis=0)
    scale = 2**30 / ((positions.max(axis=0) - low).max() or 1)
    cells = np.empty(positions.shape, np.int32)
    for rows in blocks(len(positions)):
        cells[rows] = np.rint((positions[rows] - low) * scale)
    return group_rows(cells)


def _edge_ends(faces: Array) -> tuple[Array, Array]:
    start, end = faces.ravel(), faces[:, [1, 2, 0]].ravel()
    return np.minimum(start, end), np.maximum(start, end)


def edge_groups(faces: Array) -> tuple[Array, Array]:
    """`group_rows` for the edge from each corner to the next, whichever way it runs."""
    return group_pairs(*_edge_ends(faces))


def next_corner(corners: Array) -> Array:
    return corners + np.where(corners % 3 == 2, -2, 1)


def on_proper_triangles(faces: Array) -> tuple[Array, Callable[[Array], Array]]:
    """The triangles with three different corners, and a map from their corners to those of `faces`.

    One with two corners in one place, as at a sphere's pole, must not part its neighbours.
    """
    proper = np.flatnonzero((faces != faces[:, [1, 2, 0]]).all(axis=1))
    if len(proper) == len(faces):
        return faces, lambda corners: corners
    return faces[proper], lambda corners: proper[corners // 3] * 3 + corners % 3


def sorted_edges(faces: Array) -> tuple[Array, Array]:
    """The corners in order of the edge that each starts, and where in that order each edge begins."""
    order, starts_run = _sorted_pairs(*_edge_ends(faces))
    return order, np.flatnonzero(np.append(starts_run, True))


def crowded_edges(edges: tuple[Array, Array], triangles: int) -> Array:
    """A row of corners for each of the `sorted_edges` that has just so many triangles."""
    order, starts = edges
    return order[starts[:-1][np.diff(starts) == triangles, None] + np.arange(triangles)]


def paired_edges(faces: Array, edges: tuple[Array, Array]) -> tuple[Array, Array]:
    """For each edge with just two triangles, which run it in opposite ways: the corners it starts at."""
    first, second = crowded_edges(edges, 2).T
    opposite = faces.ravel()[first] != faces.ravel()[second]
    return first[opposite], second[opposite]


def fans(corners: int, first: Array, second: Array) -> tuple[Array, int]:
    """Number the sets of corners that these `paired_edges` join around a point, and count them."""
    # Each corner points at its neighbour around the point. Doubling the stride spreads the least label.
    labels = np.arange(corners, dtype=np.int32)
    ahead, behind = labels.copy(), labels.copy()
    for here, there in ((first, next_corner(second)), (second, next_corner(first))):
        ahead[here], behind[there] = there, here
    while True:
        least = np.minimum(labels, np.minimum(labels.take(ahead), labels.take(behind)))
        if np.array_equal(least, labels):
            used, labels = compacted(labels, corners)
            return labels, len(used)
        labels, ahead, behind = least, ahead.take(ahead), behind.take(behind)


def compacted(indices: Array, count: int) -> tuple[Array, Array]:
    """Which of `count` vertices `indices` uses, and `indices` renumbered to count only those."""
    if indices.size * 8 < count:  # a small part of a large model must not pay for all of it
        used, renumbered = np.unique(indices, return_inverse=True)
        return used, renumbered.reshape(indices.shape)
    is_used = np.zeros(count, dtype=bool)
    is_used[indices] = True
    if is_used.all():
        return np.arange(count, dtype=np.int32), indices
    return np.flatnonzero(is_used), (np.cumsum(is_used, dtype=np.int32) - 1)[indices]


def wound_alike(faces: Array) -> Array:
    """The triangles, each turned if need be to run as most of those that it is joined to do."""
    first, second = crowded_edges(sorted_edges(faces), 2).T
    if not (clashes := faces.ravel()[first] == faces.ravel()[second]).any():
        return faces
    # Each triangle has two sides, and each side joins the one of its neighbour that continues it.
    here, there = 2 * (first // 3), 2 * (second // 3) + clashes
    sides = connected_sets(2 * len(faces), np.append(here, here + 1), np.append(there, there ^ 1))
    fronts, backs = sides[::2], sides[1::2]
    votes = np.bincount(fronts, minlength=len(sides)) + 0.5 * (np.arange(len(sides)) % 2 == 0)
    return np.where((votes[fronts] < votes[backs])[:, None], faces[:, ::-1], faces)


def connected_sets(count: int, first: Array, second: Array) -> Array:
    """For each of `count` vertices, the least one that these edges join it to."""
    labels = np.arange(count)
    while (apart := labels[first] != labels[second]).any():
        first, second = labels[first[apart]], labels[second[apart]]
        np.minimum.at(labels, np.maximum(first, second), np.minimum(first, second))
        while not np.array_equal(labels, onward := labels[labels]):
            labels = onward
    return labels
