"""Moves a camera with the pointer."""

from collections.abc import Callable
from typing import Any

from ..errors import ArgumentError
from ..scene import values
from ..scene.cameras import LookAtCamera
from ..scene.values import Array
from . import orbit

_WHEEL_STEPS_TO_DOUBLE = 400
_LARGEST_WHEEL_STEP = 2000


class OrbitController:
    """Moves a `PerspectiveCamera` or an `OrthographicCamera` by rendercanvas events.

    Dragging orbits around its target. Right, middle and Shift dragging pan, and the wheel zooms. If `pick` is
    set, a double click orbits around the point that `pick(x, y)` returns, unless that is None.
    """

    EVENTS = ("pointer_down", "pointer_move", "pointer_up", "double_click", "wheel", "resize")

    def __init__(
        self, camera: orbit.Movable, *, pick: Callable[[float, float], Array | None] | None = None
    ) -> None:
        values.instance_of(LookAtCamera, "a PerspectiveCamera or an OrthographicCamera")(camera, "camera")
        if camera.position is None or camera.target is None:
            raise ArgumentError(
                "the camera needs a position and a target: give it those, or use camera.framed(scene)"
            )
        self.camera, self.pick = camera, pick
        self.height = 600.0  # of the canvas, in logical pixels. A drag that long turns by 180°
        self._pointer: tuple[float, float] | None = None

    @property
    def dragging(self) -> bool:
        return self._pointer is not None

    def register_events(self, canvas: Any) -> None:
        """Take the canvas's events, and have it draw again after each move."""
        self.height = canvas.get_logical_size()[1]
        canvas.add_event_handler(
            lambda event: self.handle_event(event) and canvas.request_draw(), *self.EVENTS
        )

    def handle_event(self, event: dict[str, Any]) -> bool:
        """Returns whether the camera moved."""
        kind = event["event_type"]
        if kind == "resize":
            self.height = event["height"]
        elif kind in ("pointer_down", "pointer_up"):
            self._pointer = (event["x"], event["y"]) if kind == "pointer_down" else None
        elif kind == "pointer_move" and self._pointer is not None and event["buttons"]:
            before, self._pointer = self._pointer, (event["x"], event["y"])
            dx, dy = (
                (now - then) / max(self.height, 1) for now, then in zip(self._pointer, before, strict=True)
            )
            orbits = tuple(event["buttons"]) == (1,) and "Shift" not in event.get("modifiers", ())
            (orbit.orbit if orbits else orbit.pan)(self.camera, dx, dy)
            return True
        elif kind == "wheel":
            steps = max(min(event["dy"], _LARGEST_WHEEL_STEP), -_LARGEST_WHEEL_STEP)
            orbit.zoom(self.camera, 2 ** (-steps / _WHEEL_STEPS_TO_DOUBLE))
            return True
        elif (
            kind == "double_click" and self.pick and (point := self.pick(event["x"], event["y"])) is not None
        ):
            self.camera.target = point
            return True
        return False
