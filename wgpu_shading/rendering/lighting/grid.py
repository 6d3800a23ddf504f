"""The grid that wgsl/lighting/punctual.wgsl finds nearby lights in.

It lies in world space, so it holds for any camera, for transparent layers and for vertices off screen.
"""

from typing import NamedTuple

import numpy as np

from ...scene.values import Array

GRID_SLABS = 256


class LightGrid(NamedTuple):
    bits: Array  # (word, axis, slab)
    corner: Array
    scale: Array
    # A bound on the shader's loops: two turns for each light of a cell, and a scan of the words by each of
    # the eight pixels that run in step.
    most_iterations: int


def light_grid(positions: Array, ranges: Array) -> LightGrid:
    low, high = positions.astype(float) - ranges[:, None], positions.astype(float) + ranges[:, None]
    width = np.maximum(high.max(axis=0) - low.min(axis=0), 1e-30) / (GRID_SLABS - 3)
    corner = low.min(axis=0) - 1.5 * width
    # The slack covers the shader's float32 arithmetic.
    first, last = np.floor((low - corner) / width - 0.01), np.floor((high - corner) / width + 0.01)
    words = -(-len(positions) // 32)
    slabs = np.arange(GRID_SLABS)[:, None]
    reaches = np.zeros((3, GRID_SLABS, 32 * words), bool)
    reaches[..., : len(positions)] = (first.T[:, None] <= slabs) & (slabs <= last.T[:, None])
    bits = np.packbits(reaches, axis=2, bitorder="little").view("<u4")
    fullest = int(reaches.sum(axis=2).max(axis=1).min())
    return LightGrid(bits.transpose(2, 0, 1), corner, 1 / width, 2 * fullest + 8 * words)
