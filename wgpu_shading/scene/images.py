"""Image files and arrays to checked pixel arrays."""

import io
import os
import warnings
from typing import Any

import numpy as np

from ..errors import ArgumentError, FileError, ShadingError
from ..files import read_bytes
from ..limits import MAX_TEXTURE_PIXELS
from .colors import linear_from_srgb
from .values import Array, finite, frozen, numeric

# EPS is left out because Pillow runs Ghostscript on it.
_FORMATS = ("PNG", "JPEG", "WEBP", "BMP", "GIF", "TIFF", "PPM", "DDS", "TGA")


def check_image_size(width: int, height: int, name: str) -> None:
    if width * height > MAX_TEXTURE_PIXELS:
        raise FileError(f"{name}: the image is {width}×{height}; the limit is {MAX_TEXTURE_PIXELS:,} pixels")


def _from_pillow(image: Any) -> Array:
    if image.mode.startswith("I"):
        return np.asarray(image).clip(0, 65535).astype(np.uint16)
    if image.mode == "F":
        return np.asarray(image)
    return np.asarray(image.convert("RGBA"))


def _open_large(data: bytes) -> Any:
    """Open an image without Pillow's own size limit, which is below ours and can only be set globally."""
    from PIL import Image

    Image.init()
    plugins = (Image.OPEN[name] for name in _FORMATS if name in Image.OPEN)
    factory = next(factory for factory, accepts in plugins if accepts is None or accepts(data[:16]))
    return factory(io.BytesIO(data), "")


def _decode_with_pillow(data: bytes, name: str) -> Array:
    from PIL import Image

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", Image.DecompressionBombWarning)
        try:
            image = Image.open(io.BytesIO(data), formats=_FORMATS)
        except Image.DecompressionBombError:
            image = _open_large(data)
        except Image.UnidentifiedImageError:
            raise FileError(f"{name}: not an image in a known format") from None
        check_image_size(*image.size, name)
        return _from_pillow(image)


def decode_image(data: bytes, name: str) -> Array:
    """The pixels of an image file's contents, as `pixels` gives them."""
    from .hdr_formats import decode_exr, decode_radiance

    decoders = {b"v/": decode_exr, b"#?": decode_radiance}
    try:
        return pixels(decoders.get(data[:2], _decode_with_pillow)(data, name), name)
    except (ShadingError, MemoryError):
        raise
    except Exception as error:  # decoders raise many kinds of error on damaged input
        raise FileError(f"{name}: unreadable image ({error})") from None


def pixels(value: Any, name: str) -> Array:
    """H×W×4 uint8, uint16 or float32, from a path, a Pillow image or an array."""
    if isinstance(value, str | os.PathLike):
        return decode_image(read_bytes(value), os.fspath(value))
    array = _from_pillow(value) if hasattr(value, "getbands") else numeric(value, name)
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
        rgba[..., :3] = array if array.shape[2] == 3 else array[..., :1]
        if array.shape[2] == 2:
            rgba[..., 3] = array[..., 1]
        array = rgba
    return frozen(array)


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
