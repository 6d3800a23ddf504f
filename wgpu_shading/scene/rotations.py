"""Quaternions, as x y z w, and transforms made of a translation, a rotation and a scale."""

import numpy as np

from .values import Array
from .vectors import unit


def compose(translation: Array, rotation: Array, scale: Array) -> Array:
    x, y, z, w = unit(rotation.astype(float)).tolist()
    matrix = np.eye(4)
    matrix[:3, :3] = scale * np.array(
        [
            [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)],
            [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)],
            [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)],
        ]
    )
    matrix[:3, 3] = translation
    return matrix


def decompose(linear: Array) -> tuple[Array, Array]:
    """The rotation and the scale of a 3×3 matrix. A mirror is put in the scale's x; shear is lost."""
    scale = np.linalg.norm(linear, axis=0) * (-1 if np.linalg.det(linear) < 0 else 1, 1, 1)
    m = linear / np.where(scale == 0, 1, scale)
    # The nearest rotation is this matrix's first eigenvector (Bar-Itzhack 2000).
    symmetric = np.zeros((4, 4))
    symmetric[:3, :3] = m + m.T - np.trace(m) * np.eye(3)
    symmetric[3] = m[2, 1] - m[1, 2], m[0, 2] - m[2, 0], m[1, 0] - m[0, 1], np.trace(m) + 1e-12
    rotation = np.linalg.eigh(symmetric)[1][:, -1]
    return rotation * (-1 if rotation[3] < 0 else 1) + 0.0, scale


def slerp(first: Array, second: Array, share: float) -> Array:
    """Along the shorter way."""
    first, second = unit(first), unit(second)
    second = -second if first @ second < 0 else second
    turns = np.arccos(min(float(first @ second), 1.0)) / np.pi
    return unit((1 - share) * np.sinc((1 - share) * turns) * first + share * np.sinc(share * turns) * second)
