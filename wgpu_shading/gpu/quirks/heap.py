"""Two hints to glibc's allocator, which elsewhere do nothing."""

import ctypes
import sys

import numpy as np


def keep_freed_pages() -> None:
    """Lavapipe frees its bins after every frame, and glibc would hand the pages back each time.

    Once it has seen a block this large freed, it keeps them. That saves up to a third of a frame.
    """
    np.empty(31 << 20, np.uint8)


def return_freed_pages() -> None:
    """What packing a large mesh has used would otherwise stay with the process."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
