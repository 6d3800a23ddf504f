"""Keeps a Ctrl-C that Python would drop.

Python raises KeyboardInterrupt wherever the main thread happens to be. In a `__del__` or a callback from C,
of which wgpu-py runs hundreds for each frame, it can only print the exception and go on.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

_pending = False


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def interrupt(_: int, frame: FrameType | None) -> None:
    """A SIGINT handler whose interrupt comes again if a library swallows it or turns it into an error."""
    global _pending
    _pending = True
    # Raised there, it could leave the import lock held, and hang any other thread that imports.
    if frame is None or frame.f_code.co_filename != "<frozen importlib._bootstrap>":
        raise KeyboardInterrupt


def raise_lost_interrupt() -> None:
    """Call this between the steps of long work, and before what cannot be undone."""
    global _pending
    if _pending and _in_main_thread():
        _pending = False
        raise KeyboardInterrupt


@contextmanager
def keeping_interrupts() -> Iterator[None]:
    """An interrupt that is dropped within is raised by `raise_lost_interrupt`, or else at the end."""
    if not _in_main_thread():
        yield
        return
    outer = sys.unraisablehook

    def hook(dropped: Any) -> None:
        global _pending
        if issubclass(dropped.exc_type, KeyboardInterrupt):
            _pending = True
        else:
            outer(dropped)

    try:
        sys.unraisablehook = hook
        yield
    finally:
        if sys.unraisablehook is hook:
            sys.unraisablehook = outer
        raise_lost_interrupt()
