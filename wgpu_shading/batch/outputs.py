"""A batch's output folder, and its record of what each picture was made from."""

import hashlib
import os
from pathlib import Path

from ..errors import FileError
from ..files import atomic_write
from ..staging.exports import output_paths
from .planning import fingerprint
from .tasks import Task

# Each picture has a stamp here, of two lines: its fingerprint, empty while it is written, and its input.
_STAMPS = ".wgpu-shading"


class OutputFolder:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        try:
            (folder / _STAMPS).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise FileError(f"cannot make the folder {folder}: {error.strerror}") from None

    def is_done(self, task: Task) -> bool:
        done = self._stamp(task)[0] == fingerprint(task.fingerprint, task.view)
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

    def write(self, task: Task, files: dict[Path, bytes]) -> None:
        """The fingerprint comes last, so that an interrupted write is never taken for done."""
        self._set_stamp(task, "")
        for name, data in files.items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            with atomic_write(self.folder / name) as file:
                file.write(data)
        self._set_stamp(task, fingerprint(task.fingerprint, task.view))

    def _paths(self, task: Task) -> list[Path]:
        return output_paths(self.folder / task.output, task.options.outputs)

    def _stamp_path(self, task: Task) -> Path:
        return self.folder / _STAMPS / hashlib.sha256(os.fsencode(task.output.as_posix())).hexdigest()[:32]

    def _stamp(self, task: Task) -> tuple[str, str]:
        path = self._stamp_path(task)
        made_from, _, source = os.fsdecode(path.read_bytes() if path.is_file() else b"").partition("\n")
        return made_from, source

    def _set_stamp(self, task: Task, made_from: str) -> None:
        with atomic_write(self._stamp_path(task)) as file:
            file.write(os.fsencode(f"{made_from}\n{task.name}"))
