"""Small vector and matrix helpers, in float64."""

import math

import numpy as np

from .values import Array

_IDENTITY = np.eye(4)
# Which of (low, high) each corner of a box takes, per axis.
_CORNERS = np.array([[x, y, z] for x in (0, 1) for y in (0, 1) for z in (0, 1)], dtype=bool)


def dot(a: Array, b: Array) -> Array:
    return np.einsum("...i,...i->...", a, b)


def cross(a: Array, b: Array) -> Array:
    """As `np.cross`, at a fraction of its cost per call."""
    if a.ndim == b.ndim == 1:
        (ax, ay, az), (bx, by, bz) = a.tolist(), b.tolist()
        return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])
    return a[..., [1, 2, 0]] * b[..., [2, 0, 1]] - a[..., [2, 0, 1]] * b[..., [1, 2, 0]]


def length(vector: Array) -> float:
    return math.hypot(*vector.tolist())


def plane_through(point: Array, normal: Array) -> Array:
    return np.array([*normal.tolist(), -(normal @ point)])


def unit(vectors: Array) -> Array:
    """Normalise along the last axis. Zero vectors stay zero."""
    if vectors.ndim == 1:
        return vectors / (length(vectors) or 1.0)
    lengths = np.sqrt(dot(vectors, vectors))[..., None]
    return vectors / np.where(lengths > 0, lengths, 1)


def sum_by(groups: Array, values: Array, count: int) -> Array:
    """The sum of the rows of `values` in each of `count` groups."""
    return np.stack([np.bincount(groups, column, count) for column in values.T], axis=1).astype(float)


def look_rotation(forward: Array, up: Array | None = None) -> Array:
    """Rows right, up and back, for an eye that looks along `forward`."""
    back = -unit(forward)
    right = cross(np.array([0.0, 1.0, 0.0]) if up is None else unit(up), back)
    if right @ right < 1e-16:  # looking along `up`: keep +X to the right where that is possible
        axis = np.eye(3)[0 if abs(back[0]) < 0.9 else 2]
        right = axis - back * (axis @ back)
    right = unit(right)
    return np.array([right, cross(back, right), back])


def translation(offset: Array) -> Array:
    matrix = _IDENTITY.copy()
    matrix[:3, 3] = offset
    return matrix


def transform_points(matrix: Array, points: Array) -> Array:
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def box_corners(low: Array, high: Array) -> Array:
    """The eight corners of each box, as (..., 8, 3)."""
    return np.where(_CORNERS, high[..., None, :], low[..., None, :])


def world_from_upright(up: str) -> Array:
    """The turn from a frame with +Y up and its front toward +Z, to a world with this axis up."""
    return np.eye(3) if up == "y" else np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])


def upright_transform(up: str) -> Array:
    """The same, as a 4×4 matrix."""
    matrix = np.eye(4)
    matrix[:3, :3] = world_from_upright(up)
    return matrix


def round_step(least: float) -> float:
    """The least of 1, 2 or 5 times a power of ten that is at least this."""
    power = 10.0 ** np.floor(np.log10(least))
    return float(next(each for each in power * np.array([1, 2, 5, 10]) if each >= least * (1 - 1e-9)))
