"""Reading and writing whole files, with errors that name them."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from .errors import ArgumentError, FileError, MissingFileError
from .interrupts import keeping_interrupts

PathLike = str | os.PathLike[str]


def checked_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in (name := os.fsdecode(path)):
        raise ArgumentError(f"path must be the name of a file, not {path!r:.60}")
    return Path(name)


def read_bytes(path: PathLike) -> bytes:
    checked_path(path)
    try:
        if Path(path).exists() and not Path(path).is_file():
            raise FileError(f"{path}: not a regular file")
        return Path(path).read_bytes()
    except FileNotFoundError:
        raise MissingFileError(f"{path}: no such file") from None
    except OSError as error:
        raise FileError(f"{path}: {error.strerror or error}") from None


@contextmanager
def atomic_write(path: PathLike) -> Iterator[BinaryIO]:
    """Open a file that takes the place of `path` only once it is written in full."""
    target = Path(os.path.realpath(checked_path(path)))
    partial = target.with_name(f".{os.urandom(8).hex()}.partial")
    try:
        if target.exists() and not target.is_file():
            raise FileError(f"cannot write {path}: it is not a regular file")
        with open(partial, "xb") as file, keeping_interrupts():
            yield file
        if target.exists():
            shutil.copymode(target, partial)
        os.replace(partial, target)
    except FileNotFoundError:
        raise FileError(f"cannot write {path}: the folder {target.parent} does not exist") from None
    except OSError as error:
        raise FileError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        if os.path.exists(partial):
            partial.unlink()


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(f"cannot make the folder {folder}: {error.strerror}") from None


def write_bytes(path: PathLike, contents: bytes) -> None:
    with atomic_write(path) as file:
        file.write(contents)


class FileWatch:
    """Tells when some files have changed, once whoever writes them has paused."""

    def __init__(self, paths: Iterable[Path]) -> None:
        self._paths = list(paths)
        self._known = self._last_seen = self._stamps()

    def has_changed(self) -> bool:
        """True once for each change, at the second call that finds it."""
        before, self._last_seen = self._last_seen, self._stamps()
        if changed := self._known != self._last_seen == before:
            self._known = before
        return changed

    def _stamps(self) -> list[tuple[int, int] | None]:
        def stamp(path: Path) -> tuple[int, int] | None:
            try:
                return (status := path.stat()).st_mtime_ns, status.st_size
            except OSError:
                return None

        return [stamp(path) for path in self._paths]
