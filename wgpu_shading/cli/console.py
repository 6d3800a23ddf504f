"""What the command prints of errors, warnings and notes, on any console."""

import codecs
import io
import logging
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from ..errors import ShadingError
from ..interrupts import raise_lost_interrupt

_PLAIN = {"×": "x", "−": "-", "±": "+-", "²": "^2", "…": "...", "°": " degrees"}


def _plainly(error: UnicodeError) -> tuple[str, int]:
    """For a character that the console lacks: our symbols in ASCII, and an escape for any other."""
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    return _PLAIN.get(character) or character.encode("ascii", "backslashreplace").decode(), error.start + 1


@contextmanager
def printable_output() -> Iterator[None]:
    codecs.register_error(__name__, _plainly)
    with ExitStack() as stack:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stack.callback(_set_errors, stream, stream.errors)
                _set_errors(stream, __name__)
        yield


def _set_errors(stream: io.TextIOWrapper, errors: str | None) -> None:
    try:
        stream.reconfigure(errors=errors)
    except BrokenPipeError:  # it flushes first
        _discard_output()


def _discard_output() -> None:
    """The reader, such as `head`, has had enough."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def say(kind: str, message: object) -> None:
    print(f"wgpu-shading: {kind}: {message}", file=sys.stderr)


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    say("warning", message)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say("warning" if record.levelno >= logging.WARNING else "note", record.getMessage())


@contextmanager
def _showing_log() -> Iterator[None]:
    """Notes are for a person at a terminal: in a script, success stays silent."""
    logger, handler = logging.getLogger("wgpu_shading"), _Notes()
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO if sys.stderr and sys.stderr.isatty() else level)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


def reported(command: Callable[[], int | None]) -> int:
    """Run it with one line for each problem, and return the exit status."""
    with warnings.catch_warnings(), _showing_log():
        warnings.showwarning = _show_warning
        try:
            return command() or 0
        except ShadingError as error:
            raise_lost_interrupt()  # which may be the error's cause
            say("error", error)
        except MemoryError:
            say("error", "out of memory")
        except BrokenPipeError:
            _discard_output()
    return 1
