"""The viewer: draws a scene on a canvas, and turns the canvas's events into changes."""

import itertools
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..errors import ArgumentError, ShadingError
from ..frame import Frame
from ..rendering.renderer import Renderer
from ..scene import values
from ..scene.cameras import Camera, Size
from ..scene.lights import Light
from ..scene.scene import Scene
from ..scene.tracing import Tracing
from ..staging.fill_light import fill_lights, wants_fill
from . import orbit
from .help_panel import help_panel
from .overrides import Overrides
from .player import Player

_SETTING_KEYS = {"s": "shading", "m": "material", "d": "shadows", "w": "wireframe", "t": "transparency"}
_EVENTS = ("pointer_down", "pointer_move", "pointer_up", "wheel", "key_down", "resize", "close")
# A window has nothing behind it to show through a clear background.
_BACKDROP = "#202428"
_WHEEL_STEPS_TO_DOUBLE = 400


def _submit(renderer: Renderer, scene: Scene, camera: Camera | None, target: Any, clear: bool = True) -> None:
    encoder = renderer.device.create_command_encoder()
    renderer.encode(encoder, scene, camera, target, clear=clear)
    renderer.device.queue.submit([encoder.finish()])


class Viewer:
    """Shows a scene on a rendercanvas canvas: a window, a Qt widget or a notebook's canvas.

    It draws after input and after `request_draw`. With `on_frame`, which is called with the seconds
    since the start, it draws continuously. `options` are those of `Renderer`. `camera` is a copy that
    the pointer moves. A model that has only its file's lights is drawn with a fill light too. Shadows take
    fewer rays while the camera moves, and a traced view is rasterised until it rests.
    """

    def __init__(
        self,
        canvas: Any,
        scene: Scene,
        camera: Camera | None = None,
        *,
        on_frame: Callable[[float], object] | None = None,
        title: str = "wgpu-shading",
        **options: Any,
    ) -> None:
        if not hasattr(canvas, "get_wgpu_context"):
            raise ArgumentError(f"canvas must be a rendercanvas canvas, not {type(canvas).__name__}")
        if on_frame is not None and not callable(on_frame):
            raise ArgumentError(f"on_frame must be callable, not {type(on_frame).__name__}")
        self.canvas, self.scene = canvas, values.instance_of(Scene)(scene, "scene")
        self.on_frame, self.title = on_frame, title
        self.renderer = Renderer(**options)
        self._other_tracing = None if self.renderer.tracing else Tracing()
        self._given_exposure = options.get("exposure")
        self._fill: tuple[object, list[Light]] = (None, [])
        self.camera: Camera = camera or scene.camera or orbit.movable(None, scene, self._size())
        self._scene_camera, self._moved = scene.camera, False
        # A camera of our choosing is framed again for each new size, because a widget starts with none.
        self._framed = None if camera or scene.camera else (self.camera, self._size())
        self._overrides, self._player = Overrides(scene), Player(scene)
        self._help: tuple[Size, Scene] | None = None
        self._help_renderer: Renderer | None = None  # the scene's exposure is not for the list of keys
        self._shows_help = self._owns_canvas = self._has_just_moved = False
        self._pointer: tuple[float, float] | None = None
        self._started = time.perf_counter()
        self._failure: Exception | None = None

        self._context = canvas.get_wgpu_context()
        self._context.configure(
            device=self.renderer.device,
            format=self._context.get_preferred_format(self.renderer.device.adapter),
        )
        canvas.add_event_handler(self._on_event, *_EVENTS)
        canvas.set_title(title)
        canvas.request_draw(self._draw)

    def request_draw(self) -> None:
        """Draw again soon. Call this after changing the scene from outside `on_frame`."""
        self.canvas.request_draw()

    def screenshot(self) -> Frame:
        """The present view, at the canvas's size."""
        with self._filled():
            return self.renderer.render(self.scene, self.camera, size=self._size())

    def close(self) -> None:
        """Close the canvas, free the renderer, and undo what the keys changed in the scene."""
        self.canvas.close()
        self._release()

    def _repr_mimebundle_(self, **options: Any) -> Any:
        return self.canvas._repr_mimebundle_(**options) if hasattr(self.canvas, "_repr_mimebundle_") else None

    def _release(self) -> None:
        self._overrides.restore()
        self._player.restore()
        self.renderer.close()
        if self._help_renderer is not None:
            self._help_renderer.close()

    @contextmanager
    def _filled(self) -> Iterator[None]:
        """The fill light is in the caller's scene only while that is drawn."""
        scene, lights = self.scene, self.scene.lights
        if wants_fill(scene, self._given_exposure):
            if (lit_by := (scene, [light._version for light in lights])) != self._fill[0]:
                self._fill = (lit_by, fill_lights(scene))
            scene.lights = lights + self._fill[1]
        try:
            yield
        finally:
            scene.lights = lights

    def _size(self) -> Size:
        width, height = self.canvas.get_physical_size()
        return max(width, 1), max(height, 1)

    def _draw(self) -> None:
        try:
            self._draw_frame()
        except Exception as error:
            if type(error).__name__ == "DrawCancelled" or not self._owns_canvas:
                raise
            self._failure = error  # for `show` to raise, instead of a window that stays blank
            self.canvas.submit_event({"event_type": "key_down", "key": "Escape", "modifiers": ()})

    def _draw_frame(self) -> None:
        if self.on_frame is not None:
            self.on_frame(time.perf_counter() - self._started)
            if self.canvas.get_closed():
                return
            self.request_draw()
        self._follow_scene()
        target = self._context.get_current_texture()
        started, background, tracing = time.perf_counter(), self.scene.background, self.renderer.tracing
        try:
            self.scene.background = _BACKDROP if background is None else background
            self.renderer._draft = draft = (
                self._pointer is not None or self._has_just_moved or self._player.playing
            )
            self.renderer.tracing = None if draft else tracing
            with self._filled():
                _submit(self.renderer, self.scene, self.camera, target)
        finally:
            self.renderer.tracing = tracing
            self.scene.background, self.renderer._draft, self._has_just_moved = background, False, False
        stats = self.renderer.stats  # waits for the frame, which makes the time below the true one
        milliseconds = 1000 * (time.perf_counter() - started)
        unrefined = draft and self._pointer is None and self._refines()
        if unrefined or stats.progress < 1 or self._player.playing or (stats.overflow and not stats.too_deep):
            self.request_draw()
        if self._shows_help:
            self._draw_help(target)
        note = ", too many layers to sort" if stats.too_deep else ""
        note += f", {stats.traced_rays} rays traced" if stats.traced_rays else ""
        note += self._player.describe()
        self.canvas.set_title(
            f"{self.title} | {self._overrides.describe()}{note} | {milliseconds:.0f} ms | H for keys"
        )

    def _refines(self) -> bool:
        return self.renderer.tracing is not None or self.renderer._last.traced

    def _follow_scene(self) -> None:
        self._overrides.follow(self.scene)
        if self._player.scene is not self.scene:
            self._player.restore()
            self._player = Player(self.scene)
        self._player.next_frame()
        if self.scene.camera is not self._scene_camera and self.scene.camera is not None:
            self.camera = self._scene_camera = self.scene.camera
            self._moved = False
        if self._framed is not None and self._framed[0] is self.camera and self._framed[1] != self._size():
            self.camera = orbit.movable(None, self.scene, self._size())
            self._framed = (self.camera, self._size())

    def _draw_help(self, target: Any) -> None:
        size = target.size[:2]
        if self._help is None or self._help[0] != size:
            self._help = (size, help_panel(size, self.canvas.get_pixel_ratio()))
        self._help_renderer = self._help_renderer or Renderer(self.renderer.device, samples=1)
        _submit(self._help_renderer, self._help[1], None, target, clear=False)

    def _movable_camera(self) -> orbit.Movable:
        """The caller's camera is left where it is."""
        if not (self._moved and isinstance(self.camera, orbit.Movable)):
            self.camera, self._moved = orbit.movable(self.camera, self.scene, self._size()), True
        assert isinstance(self.camera, orbit.Movable)
        self._has_just_moved = True
        return self.camera

    def _on_event(self, event: dict[str, Any]) -> None:
        kind = event["event_type"]
        if kind == "close":
            self._release()
        elif kind in ("pointer_down", "pointer_up"):
            self._pointer = (event["x"], event["y"]) if kind == "pointer_down" else None
            if kind == "pointer_up" and self._refines():
                self.request_draw()  # with all the rays
        elif kind == "pointer_move":
            self._on_move(event)
        elif kind == "key_down":
            self._on_key(event["key"].lower())
        else:
            if kind == "wheel":
                orbit.zoom(
                    self._movable_camera(),
                    2 ** (-max(min(event["dy"], 2000), -2000) / _WHEEL_STEPS_TO_DOUBLE),
                )
            self.request_draw()

    def _on_move(self, event: dict[str, Any]) -> None:
        if self._pointer is None or not event["buttons"]:
            return
        height = max(self.canvas.get_logical_size()[1], 1)
        dx, dy = (event["x"] - self._pointer[0]) / height, (event["y"] - self._pointer[1]) / height
        self._pointer = (event["x"], event["y"])
        orbits = tuple(event["buttons"]) == (1,) and "Shift" not in event["modifiers"]
        (orbit.orbit if orbits else orbit.pan)(self._movable_camera(), dx, dy)
        self.request_draw()

    def _on_key(self, key: str) -> None:
        if key in _SETTING_KEYS:
            self._overrides.step(_SETTING_KEYS[key])
        elif key == "l":
            self.renderer.tracing, self._other_tracing = self._other_tracing, self.renderer.tracing
        elif key in ("r", "f"):
            self._reframe()
        elif key in ("h", "?", "f1"):
            self._shows_help = not self._shows_help
        elif not self._player.press(key):
            if key == "p":
                self._save_screenshot()
            elif key == "escape" and self._owns_canvas:
                self.close()
            return
        self.request_draw()

    def _reframe(self) -> None:
        """Frame what casts shadows, if anything does: a ground that only receives them is scenery."""
        camera, subject = self._movable_camera(), Scene()
        for instance in self.scene.instances:
            if instance._is_shown() and instance.casts_shadow and not instance._is_scenery:
                subject.add(instance.mesh, instance.material, transform=instance.world_transform)
        camera.near = camera.far = None
        self.camera = camera.framed(subject if subject.instances else self.scene, self._size())

    def _save_screenshot(self) -> None:
        path = next(p for n in itertools.count(1) if not (p := Path(f"screenshot-{n}.png")).exists())
        try:
            self.screenshot().save(path)
            print(f"saved {path}")
        except ShadingError as error:
            print(error, file=sys.stderr)
