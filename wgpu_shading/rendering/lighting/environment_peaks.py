"""The brightest parts of an environment, as a few small lights for wgsl/lights/environment.wgsl."""

import numpy as np

from ...scene.values import Array
from ...scene.vectors import unit

PEAKS = 16
_GRID = (64, 128)
# What is within this factor of the mean is smooth enough for the split sum alone.
_THRESHOLD = 3.0


def _groups(directions: Array, powers: Array) -> Array:
    """A group number for each direction: halve the widest group until there are enough, then settle."""
    labels = np.zeros(len(powers), int)
    for new in range(1, PEAKS):
        sums = _weighted_sums(labels, directions, powers)
        widest = np.argmax(np.bincount(labels, powers, PEAKS) - np.linalg.norm(sums, axis=1))
        members = np.flatnonzero(labels == widest)
        offsets = directions[members] - sums[widest] / powers[members].sum()
        axis = np.linalg.eigh((offsets.T * powers[members]) @ offsets)[1][:, -1]
        labels[members[offsets @ axis > 1e-9]] = new
    for _ in range(5):
        labels = (directions @ unit(_weighted_sums(labels, directions, powers)).T).argmax(axis=1)
    return labels


def _weighted_sums(labels: Array, directions: Array, powers: Array) -> Array:
    return np.column_stack([np.bincount(labels, powers * axis, PEAKS) for axis in directions.T])


def environment_peaks(image: Array) -> tuple[Array, Array, float]:
    """From an equirectangular image whose sides are multiples of the grid's.

    Returns each peak's direction and power, its angular variance, and the mean radiance of the rest.
    """
    rows, columns = _GRID
    grey = image[..., :3].astype(np.float32).reshape(rows, -1, columns, image.shape[1] // columns, 3)
    grey = grey.mean(axis=(1, 3, 4)).ravel()
    polars, longitudes = np.meshgrid(
        (np.arange(rows) + 0.5) * np.pi / rows,
        ((np.arange(columns) + 0.5) / columns - 0.5) * 2 * np.pi,
        indexing="ij",
    )
    sine, cosine, longitude = np.sin(polars).ravel(), np.cos(polars).ravel(), longitudes.ravel()
    directions = np.column_stack([sine * np.sin(longitude), cosine, -sine * np.cos(longitude)])
    shares = sine / sine.sum()
    excess = np.maximum(grey - _THRESHOLD * (grey @ shares), 0)
    rest, bright = float((grey - excess) @ shares), excess > 0
    if not bright.any():
        return np.zeros((0, 4)), np.zeros(0), rest

    directions, powers = directions[bright], (4 * np.pi * shares * excess)[bright]
    labels = _groups(directions, powers)
    totals = np.bincount(labels, powers, PEAKS)
    sums, totals = _weighted_sums(labels, directions, powers)[totals > 0], totals[totals > 0]
    variances = 2 * np.maximum(1 - np.linalg.norm(sums, axis=1) / totals, 0) + (np.pi / rows) ** 2 / 6
    return np.column_stack([unit(sums), totals]), variances, rest
