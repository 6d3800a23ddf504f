"""Gives Mesa a runtime folder while it starts, on a machine that has none.

Without one, its probe for Wayland prints errors that mean nothing. Worse, a lavapipe that was built without
memfd, as conda-forge's is, keeps its memory in a nameless file there, and crashes if it cannot. This can go
when tests/test_processes.py passes without it on every Mesa.
"""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_VARIABLE = "XDG_RUNTIME_DIR"


def _new_folder() -> tempfile.TemporaryDirectory[str] | None:
    for parent in (None, "/dev/shm"):
        with suppress(OSError):
            return tempfile.TemporaryDirectory(dir=parent, ignore_cleanup_errors=True)
    return None


@contextmanager
def lent_runtime_folder() -> Iterator[None]:
    own = os.environ.get(_VARIABLE)
    needed = sys.platform == "linux" and not os.access(own or "", os.W_OK)
    if not needed or (folder := _new_folder()) is None:
        yield
        return
    with folder as os.environ[_VARIABLE]:
        try:
            yield
        finally:
            if own is None:
                del os.environ[_VARIABLE]
            else:
                os.environ[_VARIABLE] = own
