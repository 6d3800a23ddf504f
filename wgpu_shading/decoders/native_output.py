"""Taking a native decoder's complaints out of the process's output, and passing all else on."""

import io
import os
import re
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress

_STDERR = 2
_one_at_a_time = threading.Lock()


@contextmanager
def without_lines(pattern: str) -> Iterator[None]:
    """Hold back `sys.stdout` and the native standard error for the block, then write what does not match.

    Both belong to the whole process, so what other threads write meanwhile comes late, but is not lost.
    """
    with _one_at_a_time, ExitStack() as stack:
        stack.callback(_print_others, pattern, printed := io.StringIO())
        stack.enter_context(redirect_stdout(printed))
        with suppress(OSError):  # there may be no standard error, or no folder to write in
            stack.callback(os.close, original := os.dup(_STDERR))
            held = stack.enter_context(tempfile.TemporaryFile())
            stack.callback(_restore, pattern, held, original)
            os.dup2(held.fileno(), _STDERR)
        yield


def _print_others(pattern: str, printed: io.StringIO) -> None:
    if (others := re.sub(pattern, "", printed.getvalue())) and sys.stdout:
        sys.stdout.write(others)


def _restore(pattern: str, held: io.BufferedRandom, original: int) -> None:
    os.dup2(original, _STDERR)
    held.seek(0)
    with suppress(OSError), open(_STDERR, "wb", closefd=False) as stream:
        stream.write(re.sub(pattern.encode(), b"", held.read()))
