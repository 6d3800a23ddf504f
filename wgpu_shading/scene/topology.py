"""Which vertices coincide, and which triangles share an edge."""

import numpy as np

from .values import Array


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
    offsets = positions - positions.min(axis=0)
    return group_rows(np.rint(offsets * (2**30 / (offsets.max() or 1))).astype(np.int32))


def _edge_ends(faces: Array) -> tuple[Array, Array]:
    start, end = faces.ravel(), faces[:, [1, 2, 0]].ravel()
    return np.minimum(start, end), np.maximum(start, end)


def edge_groups(faces: Array) -> tuple[Array, Array]:
    """`group_rows` for the edge from each corner to the next, whichever way it runs."""
    return group_pairs(*_edge_ends(faces))


def next_corner(corners: Array) -> Array:
    return corners + np.where(corners % 3 == 2, -2, 1)


def twin_corners(faces: Array) -> tuple[Array, Array]:
    """For each edge with just two triangles, which run it in opposite ways: the corners it starts at."""
    order, starts_run = _sorted_pairs(*_edge_ends(faces))
    starts_run = np.append(starts_run, True)
    pairs = np.flatnonzero(starts_run[:-2] & ~starts_run[1:-1] & starts_run[2:])
    first, second = order[pairs], order[pairs + 1]
    opposite = faces.ravel()[first] != faces.ravel()[second]
    return first[opposite], second[opposite]
