"""Image files to pixel arrays."""

from ...errors import FileError, ShadingError
from ...scene.images import pixels
from ...scene.values import Array
from .common import decode_with_pillow
from .hdr import decode_exr, decode_radiance
from .ktx2 import decode_ktx2


def decode_image(data: bytes, name: str) -> Array:
    """The pixels of an image file's contents, as `pixels` gives them."""
    decoders = {b"v/": decode_exr, b"#?": decode_radiance, b"\xabK": decode_ktx2}
    try:
        return pixels(decoders.get(data[:2], decode_with_pillow)(data, name), name)
    except (ShadingError, MemoryError):
        raise
    except Exception as error:  # decoders raise many kinds of error on damaged input
        raise FileError(f"{name}: unreadable image ({error})") from None
