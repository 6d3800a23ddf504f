"""Image files to pixel arrays."""

from typing import Any

from numpy.typing import NDArray

from ..errors import FileError, ShadingError
from .common import decode_with_pillow
from .hdr import decode_exr, decode_radiance
from .ktx2 import decode_ktx2


def decode_image(data: bytes, name: str) -> NDArray[Any]:
    """The pixels of an image file's contents, with the channels and the type that it stores."""
    decoders = {b"v/": decode_exr, b"#?": decode_radiance, b"\xabK": decode_ktx2}
    try:
        return decoders.get(data[:2], decode_with_pillow)(data, name)
    except (ShadingError, MemoryError):
        raise
    except Exception as error:  # decoders raise many kinds of error on damaged input
        raise FileError(f"{name}: unreadable image ({error})") from None
