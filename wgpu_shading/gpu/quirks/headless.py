"""Keeps Mesa from printing errors that mean nothing. It can go when Mesa probes for Wayland quietly."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_VARIABLE = "XDG_RUNTIME_DIR"


@contextmanager
def quiet_wayland_probe() -> Iterator[None]:
    """Without the variable, libwayland complains. With a folder that has no socket, it fails silently."""
    lent = sys.platform == "linux" and _VARIABLE not in os.environ
    if lent:
        os.environ[_VARIABLE] = "/nonexistent"
    try:
        yield
    finally:
        if lent:
            del os.environ[_VARIABLE]
