"""Readers of OpenEXR and Radiance pictures."""

import io
import re
import struct

import numpy as np

from ...scene.images import check_image_size
from ...scene.values import Array
from .. import native_output

_TILED, _DEEP_OR_MULTIPART = 0x200, 0x1800
_RESOLUTION = re.compile(rb"\n\r?\n([-+])Y (\d+) ([-+])X (\d+)\r?\n")


def decode_exr(data: bytes, name: str) -> Array:
    import OpenEXR

    if _is_cut_short(data):  # OpenEXR would print its own lines about that
        raise ValueError("the EXR data is damaged or cut short")
    with native_output.around_native_code():
        low, high = OpenEXR.File(io.BytesIO(data), header_only=True).header()["dataWindow"]
        check_image_size(int(high[0]) - int(low[0]) + 1, int(high[1]) - int(low[1]) + 1, name)
        file = OpenEXR.File(io.BytesIO(data))
    if not file.parts:
        raise ValueError("the EXR data is damaged or cut short")
    channels = file.channels()
    for key in ("RGB", "RGBA", "Y"):
        if key in channels and "RY" not in channels:
            stored = channels[key].pixels
            # A sun that overflowed half floats is stored as infinity.
            return np.minimum(stored, np.finfo(stored.dtype).max).astype(np.float32)
    raise ValueError(f"no RGB or Y channels among {', '.join(channels)}")


def _is_cut_short(data: bytes) -> bool:
    """Whether an EXR file of one flat part ends before its last chunk of pixels does."""
    try:
        (flags,) = struct.unpack_from("<I", data, 4)
        if flags & _DEEP_OR_MULTIPART:
            return False
        place = 8
        while data[place]:  # an attribute is a name, a type, a size and a value
            place = data.index(0, data.index(0, place) + 1) + 1
            place += 4 + struct.unpack_from("<I", data, place)[0]
        place, first, last = place + 1, 2**64, 0
        while place < first:  # the table of offsets runs up to the first chunk
            (offset,) = struct.unpack_from("<Q", data, place)
            place, first, last = place + 8, min(first, offset), max(last, offset)
        if place != first:  # OpenEXR can rebuild a table that is damaged
            return False
        size_at = last + (16 if flags & _TILED else 4)
        return size_at + 4 + int.from_bytes(data[size_at : size_at + 4], "little") > len(data)
    except (IndexError, ValueError, struct.error):
        return True


def decode_radiance(data: bytes, name: str) -> Array:
    found = _RESOLUTION.search(data, 0, 1 << 16)
    if found is None or b"32-bit_rle_xyze" in data[: found.start()]:
        raise ValueError("only Radiance RGBE files stored row by row are supported")
    height, width = int(found[2]), int(found[4])
    check_image_size(width, height, name)
    rows, offset = [], found.end()
    try:
        for _ in range(height):
            row, offset = _read_scanline(data, offset, width)
            rows.append(row)
    except (IndexError, ValueError):
        raise ValueError(f"the data is damaged or cut short in row {len(rows)}") from None
    rgbe = np.stack(rows)[:: 1 if found[1] == b"-" else -1, :: 1 if found[3] == b"+" else -1]
    return np.ldexp(rgbe[..., :3].astype(np.float32), rgbe[..., 3:].astype(np.int32) - 136)


def _read_scanline(data: bytes, offset: int, width: int) -> tuple[Array, int]:
    if not 8 <= width < 32768 or data[offset : offset + 4] != b"\2\2" + width.to_bytes(2, "big"):
        return np.frombuffer(data, np.uint8, 4 * width, offset).reshape(width, 4), offset + 4 * width
    offset += 4
    planes = bytearray()
    while len(planes) < 4 * width:
        count = data[offset]
        if count > 128:
            planes += data[offset + 1 : offset + 2] * (count - 128)
            offset += 2
        else:
            planes += data[offset + 1 : offset + 1 + count]
            offset += 1 + count
    return np.frombuffer(planes, np.uint8).reshape(4, width).T, offset
