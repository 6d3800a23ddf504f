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

    Dragging orbits around its target. Right, middle and Shift dragging pan, and the wheel zooms. It orbits
    about the camera's `up`, or if that is the default, about the up of the scene that was last drawn with it.

    Args:
        camera: The camera to move. It needs a position and a target, which `camera.framed(scene)` gives.
        pick: Called as `pick(x, y)` with the logical pixel of a double click. The camera then orbits around
            the point that it returns, unless that is None. The default is None.

    Attributes:
        EVENTS: The kinds of event that it needs.
        height: The canvas's height in logical pixels. A drag that long turns the camera by 180°.

    Examples:
        >>> controller = ws.OrbitController(ws.PerspectiveCamera((0, 0, 5), (0, 0, 0)))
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
        self.height = 600.0
        self._pointer: tuple[float, float] | None = None

    @property
    def dragging(self) -> bool:
        """Whether a pointer's button is down."""
        return self._pointer is not None

    def register_events(self, canvas: Any) -> None:
        """Take the canvas's events, and have it draw again after each move.

        Args:
            canvas: Any canvas of rendercanvas.

        Examples:
            >>> from rendercanvas.offscreen import RenderCanvas
            >>> ws.OrbitController(ws.PerspectiveCamera((0, 0, 5), (0, 0, 0))).register_events(RenderCanvas())
        """
        self.height = canvas.get_logical_size()[1]
        canvas.add_event_handler(
            lambda event: self.handle_event(event) and canvas.request_draw(), *self.EVENTS
        )

    def handle_event(self, event: dict[str, Any]) -> bool:
        """Take one event, for an app that decides itself which are the camera's.

        Args:
            event: A rendercanvas event.

        Returns:
            Whether the camera moved.

        Examples:
            >>> controller = ws.OrbitController(ws.PerspectiveCamera((0, 0, 5), (0, 0, 0)))
            >>> controller.handle_event({"event_type": "wheel", "dy": 100})
            True
        """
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
            if (up := self.camera._up_as_drawn()) is not self.camera.up:
                self.camera.up = up
            (orbit.orbit if orbits else orbit.pan)(self.camera, dx, dy)
            return True
        elif kind == "wheel":
            steps = max(min(event["dy"], _LARGEST_WHEEL_STEP), -_LARGEST_WHEEL_STEP)
            orbit.zoom(self.camera, 2 ** (-steps / _WHEEL_STEPS_TO_DOUBLE))
            return True
        elif (
            kind == "double_click" and self.pick and (point := self.pick(event["x"], event["y"])) is not None
        ):
            orbit.centre_on(self.camera, point)
            return True
        return False
