"""What is kept between the frames of one view, so that several views of a scene do not disturb each other."""

import weakref
from dataclasses import dataclass, field
from typing import Any

from ..gpu.caches import Kept
from ..scene.cameras import Camera
from .lighting.world_lights import LightSet
from .view.view import View

_MOST_VIEWS = 8
_FRAMES_UNTIL_FORGOTTEN = 64


@dataclass(eq=False)
class ViewState:
    """The scene's buffers, BVHs and shadow maps are shared, and not here."""

    view: Kept[View] = field(default_factory=Kept)
    lights: Kept[LightSet] = field(default_factory=Kept)
    ray_shadows: Kept[Any] = field(default_factory=Kept)
    film: Kept[Any] = field(default_factory=Kept)
    on_top: "ViewState | None" = None
    without_ambient: Kept[Any] = field(default_factory=Kept)  # lights and a film, for the terms
    camera: weakref.ref[Camera] | None = None
    idle_frames: int = 0

    def end_frame(self) -> None:
        for kept in (self.view, self.lights, self.ray_shadows, self.film, self.without_ambient):
            kept.end_frame()


class ViewStates:
    """A scene's views. To a host, a view is a camera object. All the frames of `render` are one view."""

    def __init__(self) -> None:
        self._states: list[ViewState] = []

    def of(self, camera: Camera | None) -> ViewState:
        self._states = [state for state in self._states if state.idle_frames < _FRAMES_UNTIL_FORGOTTEN]
        key = None if camera is None else weakref.ref(camera)
        state = next((state for state in self._states if state.camera == key), None)
        # A host that makes a new camera for each frame goes on with the textures of the last.
        state = state or next((each for each in self._states if each.camera and not each.camera()), None)
        if state is None and len(self._states) < _MOST_VIEWS:
            self._states.append(state := ViewState())
        state = state or max(self._states, key=lambda each: each.idle_frames)
        for each in self._states:
            each.idle_frames += 1
        state.camera, state.idle_frames = key, 0
        return state
