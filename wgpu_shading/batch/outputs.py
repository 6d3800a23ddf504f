"""A batch's output folder, and its record of what each picture was made from."""

import errno
import hashlib
import itertools
import json
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import FileError
from ..files import atomic_write, make_folder, read_bytes
from ..staging.exports import output_paths
from ..staging.poses import write_transforms
from .fingerprints import fingerprint, left_to_the_model
from .tasks import Task

# Each picture has a stamp here, of two lines: its fingerprint, empty while it is written, and its input.
_STAMPS = ".wgpu-shading"
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EROFS)


class UnwritableFolder(FileError):
    """No later picture would fare better."""


class OutputFolder:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        make_folder(folder)
        make_folder(folder / _STAMPS)

    def is_done(self, task: Task) -> bool:
        # The first release wrote only the fingerprint's first word.
        done = self._stamp(task)[0] in (made_from := _made_from(task), made_from.partition(" ")[0])
        return done and all(map(os.path.isfile, self._paths(task)))

    def objection(self, task: Task, force: bool) -> str | None:
        """Why the task must not replace a file that is there."""
        source = self._stamp(task)[1]
        for path in filter(os.path.exists, self._paths(task)):
            beside = isinstance(task.model, Path) and path.resolve().is_relative_to(
                task.model.resolve().parent
            )
            if not source and beside and path.suffix == ".png":
                return f"{path} was not made by a batch and may be its texture: use another output folder"
            if source != task.name and os.path.isfile(source) and not force:
                return f"{path} is the picture of {source}: use another output folder, or --force"
        return None

    def check_writable(self) -> None:
        for folder in (self.folder, self.folder / _STAMPS):
            with self._stopping_the_batch(), tempfile.TemporaryFile(dir=folder, buffering=0) as probe:
                probe.write(b"?")

    def write(self, task: Task, files: dict[Path, bytes]) -> None:
        """The fingerprint comes last, so that an interrupted write is never taken for done."""
        self._set_stamp(task, "")
        for name, data in files.items():
            with self._stopping_the_batch(only=_NO_ROOM):
                (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
                with atomic_write(self.folder / name) as file:
                    file.write(data)
        self._set_stamp(task, _made_from(task))

    def write_transforms(self, tasks: list[Task]) -> None:
        """For each model whose views are all done, from the pose beside each."""
        for folder, group in itertools.groupby(tasks, lambda task: task.output.parent):
            if all(map(self.is_done, views := list(group))):
                poses = [json.loads(read_bytes(self.folder / task.pose_path)) for task in views]
                write_transforms(self.folder / folder, poses, "depth" in views[0].options.outputs)

    @contextmanager
    def _stopping_the_batch(self, only: tuple[int, ...] | None = None) -> Iterator[None]:
        try:
            yield
        except (FileError, OSError) as error:
            cause = error.__context__ if isinstance(error, FileError) else error
            if not isinstance(cause, OSError) or (only is not None and cause.errno not in only):
                raise
            raise UnwritableFolder(f"cannot write in the folder {self.folder}: {cause.strerror}") from None

    def _paths(self, task: Task) -> list[Path]:
        poses = [self.folder / task.pose_path] * task.options.transforms
        return output_paths(self.folder / task.output, task.options.outputs) + poses

    def _stamp_path(self, task: Task) -> Path:
        return self.folder / _STAMPS / hashlib.sha256(os.fsencode(task.output.as_posix())).hexdigest()[:32]

    def _stamp(self, task: Task) -> tuple[str, str]:
        path = self._stamp_path(task)
        made_from, _, source = os.fsdecode(path.read_bytes() if path.is_file() else b"").partition("\n")
        return made_from, source

    def _set_stamp(self, task: Task, made_from: str) -> None:
        with self._stopping_the_batch(), atomic_write(self._stamp_path(task)) as file:
            file.write(os.fsencode(f"{made_from}\n{task.name}"))


def _made_from(task: Task) -> str:
    views = [view for view in (task.view, task.previous_view) if view is not None]
    return f"{fingerprint(task.fingerprint, *views)} {left_to_the_model(task.options)}"
