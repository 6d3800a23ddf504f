"""The files that a window steps through, and loads again when they change."""

import glob
import sys
from pathlib import Path

from ..errors import ShadingError
from ..files import FileWatch
from ..scene.scene import Scene
from ..staging.options import Options
from ..staging.stage import stage


class Gallery:
    """Holds one model at a time. A file that cannot be read is reported and dropped, if others remain."""

    def __init__(self, paths: list[Path], options: Options) -> None:
        self._paths, self._options, self._index = list(paths), options, 0
        self.problems: list[str] = []  # since the last step
        self._open(0)

    @property
    def title(self) -> str:
        count = f" ({self._index + 1} of {len(self._paths)})" if len(self._paths) > 1 else ""
        return self._paths[self._index].name + count

    def step(self, direction: int) -> None:
        if len(self._paths) > 1:
            self.problems = []
            self._open(direction)

    def reload_if_changed(self) -> bool:
        """Returns whether it has. A file that has become unreadable leaves the model as it was."""
        if not self._watch.has_changed():
            return False
        self.problems = []
        try:
            self._load()
        except ShadingError as error:
            self._report(error)
        return True

    def _load(self) -> None:
        path = self._paths[self._index]
        # Its materials and buffers usually share its name.
        self._watch = FileWatch([path, *path.parent.glob(f"{glob.escape(path.stem)}.*")])
        scene, cameras = stage(path, self._options, scene_up=self._options.up or "y")
        scene.camera = cameras[0]
        self.scene: Scene = scene

    def _report(self, error: ShadingError) -> None:
        self.problems.append(str(error))
        print(f"wgpu-shading: error: {error}", file=sys.stderr)

    def _open(self, direction: int) -> None:
        self._index += direction
        while True:
            self._index %= len(self._paths)
            try:
                return self._load()
            except ShadingError as error:
                if len(self._paths) == 1 and not direction:  # there is no window yet
                    raise
                self._report(error)
                if len(self._paths) == 1:  # the model stays, until the file is mended
                    return
                del self._paths[self._index]
                self._index -= direction < 0
