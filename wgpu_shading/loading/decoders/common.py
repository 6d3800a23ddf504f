"""The formats that Pillow reads."""

import io
import warnings
from typing import Any

from ...errors import FileError
from ...scene.images import check_image_size, from_pillow
from ...scene.values import Array

# EPS is left out because Pillow runs Ghostscript on it.
_FORMATS = ("PNG", "JPEG", "WEBP", "BMP", "GIF", "TIFF", "PPM", "DDS", "TGA")


def _open_large(data: bytes) -> Any:
    """Open an image without Pillow's own size limit, which is below ours and can only be set globally."""
    from PIL import Image

    Image.init()
    plugins = (Image.OPEN[name] for name in _FORMATS if name in Image.OPEN)
    factory = next(factory for factory, accepts in plugins if accepts is None or accepts(data[:16]))
    return factory(io.BytesIO(data), "")


def decode_with_pillow(data: bytes, name: str) -> Array:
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
        return from_pillow(image)
