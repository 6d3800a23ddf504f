"""Plays a scene's clips in the viewer."""

import copy
import time

from ..gpu.caches import Kept
from ..scene.cameras import Camera
from ..scene.merging import shared_parts
from ..scene.scene import Scene
from ..staging.views import carried_in

_STEP_SECONDS = 1 / 30


class Player:
    """Once a key asks for another pose, it poses a copy of the scene."""

    def __init__(self, scene: Scene) -> None:
        self.scene, self.playing = scene, False
        posed = next(filter(None, (clip._rig.posed for clip in scene.animations)), None)
        self._index, self._seconds = (scene.animations.index(posed[0]), posed[1]) if posed else (0, 0.0)
        self._last_frame, self._has_posed = 0.0, False
        self._copy: Kept[Scene] = Kept()
        self._camera: Kept[Camera] = Kept()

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

    def posed(self) -> Scene:
        """The scene itself, or its copy, which is made anew when the program changes the scene."""
        scene = self.scene

        def make() -> Scene:
            shared = shared_parts(scene.instances, scene.lights, scene.animations, scene._texts)
            made = copy.deepcopy(scene, shared)
            made.pose(self._seconds, self._index)
            return made

        if not self._has_posed:
            return scene
        return self._copy.get([each._version for each in (*scene.instances, *scene.lights)], make)

    def posed_camera(self, camera: Camera) -> Camera:
        """The one that the pose moves in its place. It is the same object for as long as nothing changes."""
        scene, posed = self.scene, self.posed()
        moved = dict(zip((scene.camera, *scene.cameras), (posed.camera, *posed.cameras), strict=True))
        version = posed, camera, camera._version
        return moved.get(camera) or self._camera.get(version, lambda: carried_in(posed, scene, camera))

    def describe(self) -> str:
        if not self.scene.animations:
            return ""
        name = self.scene.animations[self._index].name or f"clip {self._index}"
        return f"{name} at {self._seconds:.2f} s" + ("" if self.playing else ", Space plays")

    def _advance(self, seconds: float) -> None:
        duration = self.scene.animations[self._index].duration
        self._seconds = (self._seconds + seconds) % duration if duration else 0.0
        self._last_frame, self._has_posed = time.perf_counter(), True
        self.posed().pose(self._seconds, self._index)
