"""Checked pixel arrays."""

import os
from typing import Any

import numpy as np

from ..decoders import decode_image
from ..decoders.common import from_pillow
from ..errors import ArgumentError
from ..files import read_bytes
from ..limits import MAX_TEXTURE_PIXELS
from .colors import linear_from_srgb
from .values import Array, finite, frozen, numeric

# Enough for one image of 4096×2048 floats and some small ones. Each also keeps an atlas on the GPU.
_REMEMBERED_BYTES, _LEAST_COUNTED_BYTES = 192 << 20, 8 << 20
_recent: dict[bytes, Array] = {}


def pixels(value: Any, name: str) -> Array:
    """H×W×4 uint8, uint16 or float32, from a path, a Pillow image or an array."""
    if isinstance(value, str | os.PathLike):
        name = os.fspath(value)
        value = decode_image(read_bytes(value), name)
    array = from_pillow(value) if hasattr(value, "getbands") else numeric(value, name)
    if array.ndim == 2:
        array = array[..., None]
    if array.ndim != 3 or not 1 <= array.shape[2] <= 4 or not array.size:
        raise ArgumentError(
            f"{name} must be a path, or have shape (H, W) or (H, W, 1 to 4), not {array.shape}"
        )
    if array.shape[0] * array.shape[1] > MAX_TEXTURE_PIXELS:
        raise ArgumentError(f"{name} has shape {array.shape}; the limit is {MAX_TEXTURE_PIXELS:,} pixels")
    if array.dtype not in (np.uint8, np.uint16):
        if array.dtype.kind in "iu" and array.max() > 1:
            raise ArgumentError(
                f"{name} has {array.dtype} values above 1: pass uint8 for sRGB, or floats for linear"
            )
        array = finite(array, name, np.float32)
    if array.shape[2] < 4:
        rgba = np.full((*array.shape[:2], 4), full_scale(array), dtype=array.dtype)
        for channel in range(3):  # NumPy takes several times as long over runs of three
            rgba[..., channel] = array[..., channel if array.shape[2] == 3 else 0]
        if array.shape[2] == 2:
            rgba[..., 3] = array[..., 1]
        array = rgba
    return frozen(array)


def remembered_pixels(value: Any, name: str) -> Array:
    """As `pixels`, but the very same array for a file that was read lately, so its GPU copies serve again."""
    if not isinstance(value, str | os.PathLike):
        return pixels(value, name)
    import hashlib

    data, name = read_bytes(value), os.fspath(value)
    key = hashlib.sha256(data).digest()
    image = _recent.pop(key, None)
    _recent[key] = image = pixels(decode_image(data, name), name) if image is None else image
    kept = 0
    for older, each in reversed(list(_recent.items())):
        if (kept := kept + max(each.nbytes, _LEAST_COUNTED_BYTES)) > _REMEMBERED_BYTES:
            _recent.pop(older, None)
    return image


def full_scale(image: Array) -> int:
    """The stored value that stands for 1."""
    return 1 if image.dtype.kind == "f" else int(np.iinfo(image.dtype).max)


def linear_pixels(image: Array, srgb: bool) -> Array:
    """float32 pixels. Integers are decoded from sRGB if `srgb`; floats are linear already."""
    if image.dtype.kind == "f":
        return np.maximum(image, 0)  # lossy EXR files ring below zero
    levels = np.arange(full_scale(image) + 1) / full_scale(image)
    linear = (linear_from_srgb(levels) if srgb else levels).astype(np.float32)[image]
    linear[..., 3] = image[..., 3] / full_scale(image)
    return linear
