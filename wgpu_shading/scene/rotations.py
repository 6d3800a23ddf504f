"""Quaternions, as x y z w, and transforms made of a translation, a rotation and a scale."""

from typing import Any

import numpy as np

from ..errors import ArgumentError
from . import values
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


def rotation_matrix(value: Any, name: str) -> Array:
    matrix = values.shaped(3, 3)(value, name)
    if not np.allclose(matrix @ matrix.T, np.eye(3), atol=1e-3) or np.linalg.det(matrix) < 0:
        raise ArgumentError(f"{name} must be a rotation matrix: orthonormal, with determinant 1")
    return matrix


def quaternion(value: Any, name: str) -> Array:
    """From a quaternion, a 3×3 matrix, SciPy's `Rotation`, or Euler angles in degrees about fixed axes."""
    given = values.finite(value.as_quat() if hasattr(value, "as_quat") else value, name)
    if given.shape == (3, 3):
        return decompose(rotation_matrix(given, name))[0]
    if given.shape == (3,):
        (sx, sy, sz), (cx, cy, cz) = np.sin(half := np.radians(given) / 2), np.cos(half)
        x, y = sx * cy * cz - cx * sy * sz, cx * sy * cz + sx * cy * sz
        return np.array([x, y, cx * cy * sz - sx * sy * cz, cx * cy * cz + sx * sy * sz])
    if given.shape != (4,):
        raise ArgumentError(
            f"{name} must be three angles in degrees, a quaternion (x, y, z, w), a 3×3 matrix or one "
            f"SciPy Rotation, not of shape {given.shape}"
        )
    if np.linalg.norm(given) < 1e-12:
        raise ArgumentError(f"{name} must be a quaternion (x, y, z, w) that is not zero")
    return unit(given)


def slerp(first: Array, second: Array, t: float) -> Array:
    """Along the shorter way."""
    first, second = unit(first), unit(second)
    second = -second if first @ second < 0 else second
    turns = np.arccos(min(float(first @ second), 1.0)) / np.pi
    return unit((1 - t) * np.sinc((1 - t) * turns) * first + t * np.sinc(t * turns) * second)
