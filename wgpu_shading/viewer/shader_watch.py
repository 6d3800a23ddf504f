"""Follows the files of the BRDFs that a user has written."""

from collections.abc import Iterable

from ..files import FileWatch
from ..rendering.materials.models import read_again, users_files
from ..scene.material import Material


class ShaderWatch:
    def __init__(self) -> None:
        self._watches: dict[type[Material], tuple[int, FileWatch]] = {}
        self.has_reloaded = False

    def reload_changed(self, materials: Iterable[Material]) -> bool:
        """Returns whether there were any."""
        materials, changed = {each for own in materials for each in (own, own.back) if each}, set()
        for kind in set(map(type, materials)):
            count, watch = self._watches.get(kind, (0, None))
            if watch is not None and watch.has_changed():
                changed.add(kind)
                read_again(kind)
            elif len(files := users_files(kind)) != count:
                self._watches[kind] = len(files), FileWatch(files)
        for material in materials:
            if type(material) in changed:
                material._changed()
        self.has_reloaded |= bool(changed)
        return bool(changed)
