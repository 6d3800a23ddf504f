"""What readers raise. `load` turns it into one of the package's errors, with the file's name."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from ..errors import ArgumentError, FileError, MissingFileError
from ..scene.values import Array


class BadModel(Exception):
    """The model cannot be loaded, for the reason given."""


class Unavailable(BadModel):
    """A file that the model refers to cannot be used. The model may do without it."""


def one_line(text: str) -> str:
    """`text` without the line breaks and terminal codes that a damaged file can put in it."""
    printable = "".join(character if character.isprintable() else " " for character in text)
    return printable if len(printable) <= 1000 else f"{printable[:600]} … {printable[-300:]}"


def listed(names: Iterable[str], most: int = 6) -> str:
    unique = list(dict.fromkeys(names))
    return ", ".join(unique[:most]) + (f" and {len(unique) - most} more" if len(unique) > most else "")


def check_indices(indices: Array, count: int, what: str) -> None:
    if indices.size and not 0 <= indices.min() <= indices.max() < count:
        worst = indices.min() if indices.min() < 0 else indices.max()
        raise BadModel(f"{what} index {worst} is out of range: there are {count:,}")


@contextmanager
def reported_as(kind: type[Exception], name: str) -> Iterator[None]:
    """Raise whatever goes wrong in the block as `kind`, on one line that starts with `name`."""
    try:
        yield
    except MissingFileError:
        raise
    except Exception as error:  # damaged input can fail in any way
        if isinstance(error, FileError) and str(error).startswith(f"{name}:"):
            raise
        raise kind(one_line(f"{name}: {_cause(error)}")) from error


def _cause(error: Exception) -> str:
    if isinstance(error, BadModel | ArgumentError | FileError):
        return str(error)
    if isinstance(error, MemoryError):
        return "there is not enough memory to load it"
    if isinstance(error, json.JSONDecodeError):
        return f"malformed or truncated JSON: {error}"
    if isinstance(error, KeyError):
        return f"malformed: {error} is missing or unknown"
    return f"malformed: {error}"
