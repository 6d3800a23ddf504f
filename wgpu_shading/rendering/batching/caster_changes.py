"""What has happened to the shadow casters, so that maps are redrawn no more than they must be."""

from .batches import BatchKey

_FRAMES_UNTIL_STILL = 60


class CasterChanges:
    def __init__(self) -> None:
        self.version = 0  # changes when any shadow might
        self.still_version = 0  # changes when the shadows of the batches that are not `moving` might
        self.moving: dict[BatchKey, int] = {}  # to the frame in which each last moved
        self._frame = 0

    def next_frame(self) -> None:
        self._frame += 1

    def changed(self) -> None:
        self.version += 1
        self.still_version += 1
        self.moving = {}

    def moved(self, batches: list[BatchKey]) -> None:
        """Batches that have come to rest rejoin the still ones only when those are redrawn anyway."""
        self.version += bool(batches)
        if any(key not in self.moving for key in batches):
            self.still_version += 1
            self.moving = {k: at for k, at in self.moving.items() if self._frame - at < _FRAMES_UNTIL_STILL}
        self.moving |= dict.fromkeys(batches, self._frame)
