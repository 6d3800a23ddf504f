"""Readers of OpenEXR and Radiance pictures."""

import io
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .common import check_image_size
from .native_output import without_lines

# OpenEXR prints these about damaged data, and has no setting against that.
_COMPLAINTS = r"(<python_buffer>: \(EXR_ERR_|Warning: Exception raised reading pixel data).*\n"
_RESOLUTION = re.compile(rb"\n\r?\n([-+])Y (\d+) ([-+])X (\d+)\r?\n")


def decode_exr(data: bytes, name: str) -> NDArray[Any]:
    import OpenEXR

    try:
        with without_lines(_COMPLAINTS):
            headers = OpenEXR.File(io.BytesIO(data), header_only=True)
            low, high = headers.header()["dataWindow"]
            check_image_size(int(high[0]) - int(low[0]) + 1, int(high[1]) - int(low[1]) + 1, name)
            file = OpenEXR.File(io.BytesIO(data))
    except (RuntimeError, ValueError) as error:
        raise ValueError(f"the EXR data is damaged or cut short: {error}") from None
    if len(file.parts) < len(headers.parts):  # it skips a part that it cannot decode
        raise ValueError("the EXR data is damaged or cut short")
    channels = file.channels()
    for key in ("RGB", "RGBA", "Y"):
        if key in channels and "RY" not in channels:
            stored = channels[key].pixels
            # A sun that overflowed half floats is stored as infinity.
            return np.minimum(stored, np.finfo(stored.dtype).max).astype(np.float32)
    raise ValueError(f"no RGB or Y channels among {', '.join(channels)}")


def decode_radiance(data: bytes, name: str) -> NDArray[Any]:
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


def _read_scanline(data: bytes, offset: int, width: int) -> tuple[NDArray[Any], int]:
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
