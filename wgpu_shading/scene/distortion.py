"""OpenCV's model of lens distortion. Points are (..., 2), on the plane at a depth of 1."""

from typing import Any

import numpy as np

from ..errors import ArgumentError
from . import values
from .values import Array

_COUNTS = (4, 5, 8, 12, 14)
_MOST_STEPS, _SMALL = 40, 1e-6


def coefficients(value: Any, name: str) -> Array | None:
    """OpenCV gives them as one row, or one column."""
    if value is None:
        return None
    given = values.finite(values.numeric(value, name).ravel(), name)
    if len(given) not in _COUNTS:
        raise ArgumentError(
            f"{name} must be (k1, k2, p1, p2[, k3[, k4, k5, k6[, s1, s2, s3, s4[, τx, τy]]]]), "
            f"not {len(given)} numbers"
        )
    return values.frozen(given.astype(float))


def _tilt(tau_x: float, tau_y: float) -> Array:
    """The homography of a sensor that is not square to the lens."""
    (cx, cy), (sx, sy) = np.cos([tau_x, tau_y]), np.sin([tau_x, tau_y])
    turn = np.array([[cy, 0, -sy], [0, 1, 0], [sy, 0, cy]]) @ [[1, 0, 0], [0, cx, sx], [0, -sx, cx]]
    return np.array([[turn[2, 2], 0, -turn[0, 2]], [0, turn[2, 2], -turn[1, 2]], [0, 0, 1]]) @ turn


def distorted(points: Array, given: Array) -> Array:
    k1, k2, p1, p2, k3, k4, k5, k6, s1, s2, s3, s4, *tilts = np.pad(given, (0, 14 - len(given)))
    x, y = points[..., 0], points[..., 1]
    r2, xy = x * x + y * y, 2 * x * y
    radial = (1 + r2 * (k1 + r2 * (k2 + r2 * k3))) / (1 + r2 * (k4 + r2 * (k5 + r2 * k6)))
    x, y = (
        x * (radial + 2 * p2 * x) + p1 * xy + r2 * (p2 + s1 + r2 * s2),
        y * (radial + 2 * p1 * y) + p2 * xy + r2 * (p1 + s3 + r2 * s4),
    )
    if any(tilts):
        x, y, w = (a * x + b * y + c for a, b, c in _tilt(*tilts))
        x, y = x / w, y / w
    return np.stack([x, y], axis=-1)


def _with_slopes(points: Array, given: Array) -> tuple[Array, Array, Array, Array]:
    """Where they land; the change of that along x and along y; and the determinant of those."""
    here = distorted(points, given)
    along_x, along_y = ((distorted(points + step, given) - here) / _SMALL for step in _SMALL * np.eye(2))
    return here, along_x, along_y, along_x[..., 0] * along_y[..., 1] - along_x[..., 1] * along_y[..., 0]


def undistorted(seen: Array, given: Array, guess: Array | None = None) -> Array:
    """By Newton's method. It raises if the lens folds the picture over before it reaches one of them."""
    points = np.zeros_like(seen) if guess is None else guess
    with np.errstate(all="ignore"):
        for _ in range(_MOST_STEPS):
            here, along_x, along_y, determinant = _with_slopes(points, given)
            if np.abs(error := seen - here).max() < 1e-9:
                break
            x = error[..., 0] * along_y[..., 1] - error[..., 1] * along_y[..., 0]
            y = error[..., 1] * along_x[..., 0] - error[..., 0] * along_x[..., 1]
            step = np.stack([x, y], axis=-1) / determinant[..., None]
            # Short steps keep to the part of the lens that its middle belongs to.
            most = 0.25 * (1 + np.abs(points).max(axis=-1, keepdims=True))
            points = points + step * np.minimum(
                most / np.abs(step).max(axis=-1, keepdims=True).clip(1e-30), 1
            )
        some = points.reshape(-1, 2)[:: points.size // 4000 + 1] * np.linspace(0, 1, 32)[:, None, None]
        if np.abs(error).max() < 1e-9 and determinant.min() > 0 and _with_slopes(some, given)[3].min() > 0:
            return points
    raise ArgumentError(
        "the camera's distortion folds over within the picture, so that some pixels have no ray, or several: "
        "check that K is for this size, or calibrate with fewer coefficients"
    )
