"""Finding the files that a model refers to, without leaving its folder or touching the network."""

import os
import posixpath
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote

from ..errors import FileError
from ..files import PathLike, read_bytes
from .limits import MAX_FILE_BYTES
from .problems import Unavailable

_HEADER_BYTES = 2**16
_URL = re.compile(r"[a-z][a-z0-9+.-]+://", re.IGNORECASE)
_ABSOLUTE = re.compile(r"/|[a-z]:", re.IGNORECASE)


def read_file(path: PathLike) -> bytes:
    if os.path.isfile(path) and (size := os.path.getsize(path)) > MAX_FILE_BYTES:
        raise FileError(f"{path}: the file has {size:,} bytes; the limit is {MAX_FILE_BYTES:,}")
    return read_bytes(path)


def read_start(path: PathLike) -> tuple[bytes, int]:
    """Enough of a file to hold its header, and its size."""
    with suppress(OSError):
        if os.path.isfile(path):
            with open(path, "rb") as file:
                return file.read(_HEADER_BYTES), os.path.getsize(path)
    data = read_file(path)  # which names the fault
    return data[:_HEADER_BYTES], len(data)


def folded(name: str) -> str:
    """`name` without the differences that Windows or macOS overlook."""
    return unicodedata.normalize("NFC", name).casefold()


class Resources:
    """Where a model's other files are. A location is a string that `find` gives and `read` takes."""

    def find(self, reference: str, beside: str = "") -> str:
        """The location of `reference`, which is relative to the model or to the location `beside`."""
        path = re.sub(r"^file:(//(localhost)?)?", "", reference.strip().strip('"').replace("\\", "/"))
        if _URL.match(path):
            raise Unavailable(f"{reference!r} is a URL, and a model may not reach the network")
        refusal = None
        for candidate in _candidates(path, posixpath.dirname(beside)):
            try:
                if "\0" not in candidate and (location := self._locate(candidate)) is not None:
                    return location
            except Unavailable as error:
                refusal = refusal or Unavailable(f"{reference!r} {error}")
        raise refusal or Unavailable(f"{reference!r} was not found")

    def read(self, location: str) -> bytes:
        raise NotImplementedError

    def _locate(self, path: str) -> str | None:
        raise NotImplementedError


def _candidates(path: str, folder: str) -> Iterator[str]:
    for spelling in dict.fromkeys((path, unquote(path))):
        if folder:
            yield posixpath.join(folder, spelling)
        yield spelling
        if _ABSOLUTE.match(spelling):  # a path on the author's machine: its tail may be here
            parts = [part for part in spelling.split("/") if part]
            yield from (posixpath.join(folder, *parts[-kept:]) for kept in (3, 2, 1) if kept < len(parts))


class Folder(Resources):
    """The model's folder, and the wider `root` if the caller gave one."""

    def __init__(self, folder: Path, root: PathLike | None) -> None:
        self._folder = Path(os.path.realpath(folder))
        self._allowed = [self._folder]
        if root is not None:
            self._allowed += [Path(os.path.realpath(root)), Path(os.path.abspath(root))]

    def read(self, location: str) -> bytes:
        try:
            return read_file(location)
        except FileError as error:
            raise Unavailable(str(error)) from None

    def _locate(self, path: str) -> str | None:
        wanted = Path(os.path.normpath(self._folder / path))
        # Checked as text first: on Windows, merely looking at \\host\share reaches the network.
        found = self._allowed_folder(wanted)
        for part in wanted.relative_to(found).parts:
            if (name := _entry(found, part)) is None:
                return None
            found /= name
            self._allowed_folder(Path(os.path.realpath(found)))
        return found.as_posix() if os.path.isfile(found) else None

    def _allowed_folder(self, path: Path) -> Path:
        for folder in self._allowed:
            if path.is_relative_to(folder):
                return folder
        raise Unavailable(
            "is outside the model's folder; to allow it, name a folder that holds it with "
            "load(..., root=FOLDER) or --root FOLDER"
        )


def _entry(folder: Path, name: str) -> str | None:
    """The entry of `folder` with this name, in another letter case if need be."""
    if os.path.lexists(folder / name):
        return name
    try:
        return min((entry for entry in os.listdir(folder) if folded(entry) == folded(name)), default=None)
    except OSError:
        return None
