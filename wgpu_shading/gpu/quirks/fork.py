"""Lets the child of a fork exit. It can go when Mesa's exit handlers no longer join the parent's threads."""

import ctypes
import sys


def skip_native_exit_handlers() -> None:
    """Python still shuts down as usual, and the status is kept. Without glibc, this does nothing."""
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "on_exit"):
        # Handlers run last to first, and `on_exit` passes the status first.
        libc.on_exit(libc._exit, None)
        libc["__cxa_atexit"](libc.fflush, None, None)
