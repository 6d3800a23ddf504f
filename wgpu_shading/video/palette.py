"""One palette for all of a GIF's frames, so that a colour that stays is shown the same in each."""

import numpy as np

from ..scene.values import Array

ALL_COLORS = 1 << 24
# Pillow's time grows with the number of colours. This is as many as 6 bits for each channel give.
_MOST_COLORS = 1 << 18
_WEIGHTS = 1 << 17


def color_codes(rgb: Array) -> Array:
    """Each pixel as one number below `ALL_COLORS`."""
    return rgb @ np.array([1, 1 << 8, 1 << 16], np.uint32)


def shared_palette(counts: Array, size: int) -> tuple[bytes, Array]:
    """From how often each code occurs: up to `size` RGB entries, and the entry for each code."""
    from PIL import Image

    codes = np.flatnonzero(counts)
    coarse = codes if len(codes) <= _MOST_COLORS else codes & 0xFCFCFC | 0x020202
    kinds, kind_of = np.unique(coarse, return_inverse=True)
    repeats = np.ceil(np.bincount(kind_of, counts[codes]) * (_WEIGHTS / counts.sum())).astype(int)
    sample = np.repeat(kinds, repeats).astype("<u4").view(np.uint8).reshape(1, -1, 4)[..., :3]
    # Median cut, the default, leaves small things such as highlights far from their colours.
    image = Image.fromarray(sample).quantize(size, Image.Quantize.MAXCOVERAGE, kmeans=sample.shape[1] // 500)
    entries = np.zeros(ALL_COLORS, np.uint8)
    entries[codes] = np.asarray(image)[0, np.cumsum(repeats) - 1][kind_of]
    # The commonest colour is usually the background, which should match the page around it.
    palette, commonest = bytearray(image.getpalette() or ()), int(counts.argmax())
    start = 3 * int(entries[commonest])
    palette[start : start + 3] = commonest.to_bytes(3, "little")
    return bytes(palette), entries
