"""The files that a window steps through."""

import sys
from pathlib import Path

from ..errors import ShadingError
from ..scene.scene import Scene
from ..staging.options import Options
from ..staging.stage import stage


class Gallery:
    """Holds one model at a time. A file that cannot be read is reported and dropped, if others remain."""

    def __init__(self, paths: list[Path], options: Options) -> None:
        self._paths, self._options, self._index = list(paths), options, 0
        self.scene: Scene = self._open(0)

    @property
    def title(self) -> str:
        count = f" ({self._index + 1} of {len(self._paths)})" if len(self._paths) > 1 else ""
        return self._paths[self._index].name + count

    def step(self, direction: int) -> Scene:
        if len(self._paths) > 1:
            self.scene = self._open(direction)
        return self.scene

    def _open(self, direction: int) -> Scene:
        self._index += direction
        while True:
            self._index %= len(self._paths)
            try:
                scene, cameras = stage(self._paths[self._index], self._options)
                scene.camera = cameras[0]
                return scene
            except ShadingError as error:
                if len(self._paths) == 1:
                    raise
                print(f"wgpu-shading: error: {error}", file=sys.stderr)
                del self._paths[self._index]
                self._index -= direction < 0
