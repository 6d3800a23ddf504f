"""Directions toward an environment's bright parts, for shadow rays to be aimed at."""

from typing import NamedTuple

import numpy as np

from ...scene.values import Array

IMPORTANCE_SAMPLES = 8192


class EnvironmentSamples(NamedTuple):
    """Only radiance above the mean is sampled: rays that follow the surface's lobes find the rest well."""

    uvs: Array  # in the image, ordered so that an even choice of them is spread evenly over the sphere
    mean: float
    excess: float  # the integral of the radiance above it


def _z_order(side: int) -> Array:
    """The flat indices of a square's texels along a Z curve."""
    bits = side.bit_length() - 1
    interleaved = np.arange(2 * bits).reshape(2, bits).T.ravel()
    return np.arange(side * side).reshape([2] * 2 * bits).transpose(interleaved).ravel()


def environment_samples(image: Array) -> EnvironmentSamples:
    """From an equirectangular image whose height is a power of two."""
    height = len(image)
    grey = image[..., :3].mean(axis=2, dtype=np.float32)
    solid_angles = np.sin((np.arange(height) + 0.5) * np.pi / height)[:, None] * (np.pi / height) ** 2
    mean = float((grey * solid_angles).sum() / (4 * np.pi))
    rows, columns = np.divmod(_z_order(height), height)
    rows, columns = np.tile(rows, 2), np.append(columns, columns + height)
    totals = np.cumsum((np.maximum(grey - mean, 0) * solid_angles)[rows, columns])
    chosen = totals.searchsorted((np.arange(IMPORTANCE_SAMPLES) + 0.5) / IMPORTANCE_SAMPLES * totals[-1])
    # The plastic number's sequence spreads those that fall in one texel.
    within = np.arange(IMPORTANCE_SAMPLES)[:, None] * (0.7548776662, 0.5698402910) % 1
    uvs = (np.column_stack([columns[chosen], rows[chosen]]) + within) / (2 * height, height)
    return EnvironmentSamples(uvs.astype(np.float32), mean, float(totals[-1]))
