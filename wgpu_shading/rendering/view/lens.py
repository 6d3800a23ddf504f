"""A distorting lens, as a finer and wider pinhole picture from which each pixel is looked up."""

import functools
from dataclasses import dataclass

import numpy as np

from ...scene.cameras import Size
from ...scene.distortion import undistorted
from ...scene.values import Array

# With this many of the pinhole's pixels for each, no two pixels fall on one of them.
_FINENESS = 1.5
# Newton's method starts from its results on so coarse a grid.
_COARSE = 8


@dataclass(frozen=True, eq=False)
class Lens:
    size: Size  # of the pinhole's picture
    intrinsics: Array  # the pinhole's K
    pixel_ratio: float  # its pixels for each, in the middle
    places: Array  # (H, W, 2): where each pixel's centre lies in that picture, from its corner


def _rays(intrinsics: Array, coefficients: Array, size: Size) -> Array:
    """For each pixel and one more each way, at a depth of 1."""
    pixels = np.dstack(np.meshgrid(np.arange(size[0] + 1), np.arange(size[1] + 1)))
    seen = (pixels - intrinsics[:2, 2]) @ np.linalg.inv(intrinsics[:2, :2]).T
    coarse = undistorted(seen[::_COARSE, ::_COARSE], coefficients)
    return undistorted(seen, coefficients, coarse[pixels[..., 1] // _COARSE, pixels[..., 0] // _COARSE])


@functools.lru_cache(maxsize=8)
def _lens(matrix: bytes, coefficients: bytes, size: Size) -> Lens:
    intrinsics = np.frombuffer(matrix).reshape(3, 3)
    rays = _rays(intrinsics, np.frombuffer(coefficients), size)
    corner = rays[:-1, :-1]
    steps = [np.linalg.norm(other - corner, axis=2).min() for other in (rays[1:, :-1], rays[:-1, 1:])]
    focal, low, high = _FINENESS / min(steps), corner.min(axis=(0, 1)), corner.max(axis=(0, 1))
    centre = np.ceil(2 - focal * low)
    width, height = np.ceil(focal * high + centre + 3).astype(int).tolist()
    pinhole = np.array([[focal, 0, centre[0]], [0, focal, centre[1]], [0, 0, 1]])
    ratio = focal / np.sqrt(intrinsics[0, 0] * intrinsics[1, 1])
    return Lens((width, height), pinhole, float(ratio), (focal * corner + centre + 0.5).astype(np.float32))


def lens_of(intrinsics: Array, coefficients: Array, size: Size) -> Lens:
    return _lens(intrinsics.astype(float).tobytes(), coefficients.tobytes(), size)
