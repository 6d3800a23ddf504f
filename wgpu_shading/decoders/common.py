"""The formats that Pillow reads, and the limit on any image's size."""

import io
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import FileError
from ..limits import MAX_TEXTURE_PIXELS

# EPS is left out because Pillow runs Ghostscript on it.
_FORMATS = ("PNG", "JPEG", "WEBP", "BMP", "GIF", "TIFF", "PPM", "DDS", "TGA")
_BAND_PIXELS = 1 << 18


def check_image_size(width: int, height: int, name: str) -> None:
    if width * height > MAX_TEXTURE_PIXELS:
        raise FileError(f"{name}: the image is {width}×{height}; the limit is {MAX_TEXTURE_PIXELS:,} pixels")


def from_pillow(image: Any) -> NDArray[Any]:
    if image.mode.startswith("I"):
        return np.asarray(image).clip(0, 65535).astype(np.uint16)
    if image.mode == "F":
        return np.asarray(image)
    # Converting it whole would take three more copies, whose fresh pages cost as much as decoding a JPEG.
    (width, height), rgba = image.size, io.BytesIO()
    rows = max(_BAND_PIXELS // (width or 1), 1)
    for top in range(0, height, rows):
        rgba.write(image.crop((0, top, width, min(top + rows, height))).convert("RGBA").tobytes())
    return np.ndarray((height, width, 4), np.uint8, rgba.getvalue())


def _open_large(data: bytes) -> Any:
    """Open an image without Pillow's own size limit, which is below ours and can only be set globally."""
    from PIL import Image

    Image.init()
    plugins = (Image.OPEN[name] for name in _FORMATS if name in Image.OPEN)
    factory = next(factory for factory, accepts in plugins if accepts is None or accepts(data[:16]))
    return factory(io.BytesIO(data), "")


def decode_with_pillow(data: bytes, name: str) -> NDArray[Any]:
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
        image.decodermaxblock = max(len(data), image.decodermaxblock)  # each block has to wait for the GIL
        return from_pillow(image)
