"""Plays a scene's clips in the viewer."""

import time

from ..scene.scene import Scene

_STEP_SECONDS = 1 / 30


class Player:
    """It leaves the scene's pose alone until a key asks for another."""

    def __init__(self, scene: Scene) -> None:
        self.scene, self.playing = scene, False
        self._before = {clip._rig: clip._rig.posed for clip in scene.animations}
        posed = next(filter(None, self._before.values()), None)
        self._index, self._seconds = (scene.animations.index(posed[0]), posed[1]) if posed else (0, 0.0)
        self._last_frame, self._has_posed = 0.0, False

    def press(self, key: str) -> bool:
        """Returns whether the key is one of the player's."""
        if not self.scene.animations or key not in (" ", "space", ",", ".", "c"):
            return False
        if key == "c":
            self._index, self._seconds = (self._index + 1) % len(self.scene.animations), 0.0
        else:
            self.playing = key not in (",", ".") and not self.playing
        self._advance({",": -_STEP_SECONDS, ".": _STEP_SECONDS}.get(key, 0))
        return True

    def next_frame(self) -> None:
        if self.playing:
            self._advance(time.perf_counter() - self._last_frame)

    def restore(self) -> None:
        for rig, posed in self._before.items() if self._has_posed else ():
            rig.apply(posed)
        self._has_posed = self.playing = False

    def describe(self) -> str:
        if not self.scene.animations:
            return ""
        name = self.scene.animations[self._index].name or f"clip {self._index}"
        return f"{name} at {self._seconds:.2f} s" + ("" if self.playing else ", Space plays")

    def _advance(self, seconds: float) -> None:
        duration = self.scene.animations[self._index].duration
        self._seconds = (self._seconds + seconds) % duration if duration else 0.0
        self._last_frame, self._has_posed = time.perf_counter(), True
        self.scene.pose(self._seconds, self._index)
