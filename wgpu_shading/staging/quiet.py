"""Keeping native decoders' chatter off the terminal, in a process that is ours alone."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress

from ..loading import native_output


@contextmanager
def quiet_decoders() -> Iterator[None]:
    before, native_output.around_native_code = native_output.around_native_code, _without_output
    try:
        yield
    finally:
        native_output.around_native_code = before


@contextmanager
def _without_output() -> Iterator[None]:
    with ExitStack() as stack:
        sink = stack.enter_context(open(os.devnull, "wb"))
        for descriptor, stream in ((1, sys.stdout), (2, sys.stderr)):
            with suppress(OSError, AttributeError):  # a windowed process has neither
                stream.flush()
                saved = os.dup(descriptor)
                stack.callback(os.close, saved)
                stack.callback(os.dup2, saved, descriptor)
                os.dup2(sink.fileno(), descriptor)
        stack.enter_context(redirect_stdout(io.StringIO()))
        yield
