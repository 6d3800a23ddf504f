"""Cuts an emissive mesh's triangles into patches, which are small where its texture is bright."""

from typing import NamedTuple

import numpy as np

from ...scene.images import linear_pixels
from ...scene.textures import Texture
from ...scene.values import Array

_SQUARE = np.array([[0, 0], [1, 0], [0, 1], [1, 1]])
_WHOLE = np.array([[0, 0], [1, 0], [0, 1]], np.float32)
# Each quarter's corners, as weights of its parent's.
_QUARTERS = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2], [4, 5, 3]])
_QUARTERS = np.vstack([np.eye(3), (np.eye(3) + np.roll(np.eye(3), 1, axis=1)) / 2]).astype("f4")[_QUARTERS]
# A patch is cut for as long as it has more than this share of the light, and is wider than a part of a texel.
_LARGEST_SHARE, _NARROWEST_TEXELS = 1 / 2048, 0.03
_MOST_CUTS = 20


class Patches(NamedTuple):
    triangles: Array
    corners: Array  # (N, 3, 2): the weights of the triangle's second and third vertex
    shares: Array  # of the triangle's area
    powers: Array  # about the area times the texture's brightness, and never 0 where there is any

    def take(self, rows: Array) -> "Patches":
        return Patches(*(each[rows] for each in self))


def brightness_levels(image: Array) -> list[Array]:
    """The brightest channel of each texel, and ever coarser means of that."""
    grey = np.maximum(np.maximum(image[..., 0], image[..., 1]), image[..., 2])
    if grey.dtype.kind != "f":
        ramp = np.arange(np.iinfo(grey.dtype).max + 1, dtype=grey.dtype)
        grey = linear_pixels(np.tile(ramp[:, None], 4), srgb=True)[:, 0][grey]
    levels = [np.maximum(grey, 0)]
    while (level := levels[-1]).size > 1:
        level = np.pad(level, [(0, side % 2) for side in level.shape], "edge")
        levels.append((level[::2, ::2] + level[1::2, ::2] + level[::2, 1::2] + level[1::2, 1::2]) / 4)
    return levels


def _wrapped(texels: Array, texture: Texture) -> Array:
    columns = []
    for along, mode, size in zip(np.floor(texels).T, texture.wrap, texture.image.shape[1::-1], strict=True):
        mirrored = np.minimum(along % (2 * size), 2 * size - 1 - along % (2 * size))
        columns.append(
            {"repeat": along % size, "mirror": mirrored, "clamp": np.clip(along, 0, size - 1)}[mode]
        )
    return np.array(columns).astype(int)


def _filtered(texels: Array, texture: Texture, grey: Array) -> Array:
    """At these places, where whole numbers are texels' centres."""
    within, total = texels % 1 if texture.filter == "linear" else np.round(texels % 1), np.zeros(len(texels))
    for step in _SQUARE:
        x, y = _wrapped(texels + step, texture)
        total += grey[y, x] * np.where(step, within, 1 - within).prod(axis=1)
    return total


def _brightness(texels: Array, texture: Texture, levels: list[Array]) -> tuple[Array, Array]:
    """For patches with these corners in texels: a guess at their mean, and their width."""
    low, high = texels.min(axis=1) - 0.5, texels.max(axis=1) + 0.5
    widths = (high - low).max(axis=1)
    # Four cells of this level hold all that the patch can see.
    numbers = np.minimum(np.ceil(np.log2(widths)), len(levels) - 1).astype(int)
    around = np.zeros(len(texels))
    for number in np.unique(numbers):
        rows = np.flatnonzero(numbers == number)
        for step in _SQUARE:
            x, y = _wrapped(np.where(step, high[rows], low[rows]), texture) >> number
            around[rows] += levels[number][y, x] / 4
    rows = np.flatnonzero(widths < 2)
    # Within a texel's width, the brightest corner of the patch's box: a guess that is too low makes noise.
    corners = (np.where(corner, high[rows] - 1, low[rows]) for corner in _SQUARE)
    around[rows] = 0.02 * around[rows] + np.max(
        [_filtered(each, texture, levels[0]) for each in corners], axis=0
    )
    return around, widths - 1


def whole_triangles(areas: Array) -> Patches:
    count = len(areas)
    return Patches(np.arange(count), np.broadcast_to(_WHOLE, (count, 3, 2)), np.ones(count), areas)


def bright_patches(areas: Array, uvs: Array, texture: Texture, levels: list[Array]) -> Patches:
    """`uvs` has each triangle's three."""
    texels = (uvs @ texture.transform[:, :2].T + texture.transform[:, 2]) * texture.image.shape[1::-1]
    patches, finished, power = whole_triangles(areas), [], 0.0
    for cuts_left in range(_MOST_CUTS, -1, -1):
        own = texels[patches.triangles]
        brightness, widths = _brightness(
            own[:, :1] + patches.corners @ (own[:, 1:] - own[:, :1]), texture, levels
        )
        patches = patches._replace(powers=areas[patches.triangles] * patches.shares * brightness)
        is_large = patches.powers > _LARGEST_SHARE * (power + patches.powers.sum())
        is_cut = is_large & (widths > _NARROWEST_TEXELS) & (cuts_left > 0)
        finished.append(patches.take(~is_cut & (patches.powers > 0)))
        power += finished[-1].powers.sum()
        if not is_cut.any():
            break
        triangles, corners, shares, powers = patches.take(is_cut)
        quarters = (_QUARTERS @ corners[:, None]).reshape(-1, 3, 2)
        patches = Patches(np.repeat(triangles, 4), quarters, np.repeat(shares / 4, 4), np.repeat(powers, 4))
    return Patches(*map(np.concatenate, zip(*finished, strict=True)))
