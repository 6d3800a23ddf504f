"""The viewer: draws a scene on a canvas, and turns the canvas's events into changes."""

import itertools
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import ArgumentError, ShadingError
from ..frame import Frame
from ..rendering.renderer import Renderer
from ..scene import values
from ..scene.cameras import Camera, PerspectiveCamera, Size
from ..scene.lights import Light
from ..scene.scene import Scene
from ..scene.tracing import Tracing
from ..scene.values import Array
from ..staging.fill_light import fill_lights, wants_fill
from . import facts, orbit
from .controller import OrbitController
from .gallery import Gallery
from .overrides import Overrides
from .panels import Panels
from .player import Player

_SETTING_KEYS = {
    "s": "shading",
    "m": "material",
    "d": "shadows",
    "w": "wireframe",
    "t": "transparency",
    "e": "points",
}
_FILE_KEYS = {"n": 1, "arrowright": 1, "pagedown": 1, "b": -1, "arrowleft": -1, "pageup": -1}
# With one of these, a key is meant for the host or the desktop. Shift is needed to type "?".
_SHORTCUT_MODIFIERS = {"Control", "Alt", "Meta"}
# A window has nothing behind it to show through a clear background.
_BACKDROP = "#202428"


class Viewer:
    """Shows a scene on a rendercanvas canvas: a window, a Qt widget or a notebook's canvas.

    It draws after input and after `request_draw`. With `on_frame`, which is called with the seconds
    since the start, it draws continuously. `options` are those of `Renderer`. `camera` is a copy that
    the pointer moves. A model that has only its file's lights is drawn with a fill light too, and unlit
    points are shaded. Shadows take fewer rays while the camera moves, and a traced view is rasterised until
    it rests.
    """

    def __init__(
        self,
        canvas: Any,
        scene: Scene,
        camera: Camera | None = None,
        *,
        on_frame: Callable[[float], object] | None = None,
        title: str = "wgpu-shading",
        axes: bool = False,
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
        self._scene_camera = scene.camera
        # A camera of our choosing is framed again for each new size, because a widget starts with none.
        self._framed = None if camera or scene.camera else (self.camera, self._size())
        self._controller = OrbitController(PerspectiveCamera((0, 0, 1), (0, 0, 0)), pick=self._pick)
        self._overrides, self._player, self._panels = (
            Overrides(scene),
            Player(scene),
            Panels(self.renderer.device),
        )
        self._panels.shows_axes = values.flag(axes, "axes")
        self._gallery: Gallery | None = None
        self._summary: tuple[object, str] = (None, "")
        self._owns_canvas = self._has_just_moved = False
        self._started = time.perf_counter()
        self._failure: Exception | None = None

        self._context = canvas.get_wgpu_context()
        self._context.configure(
            device=self.renderer.device,
            format=self._context.get_preferred_format(self.renderer.device.adapter),
        )
        canvas.add_event_handler(self._on_event, *OrbitController.EVENTS, "key_down", "close")
        canvas.set_title(title)
        canvas.request_draw(self._draw)

    def request_draw(self) -> None:
        """Draw again soon. Call this after changing the scene from outside `on_frame`."""
        self.canvas.request_draw()

    def screenshot(self) -> Frame:
        """The present view with its background, at the canvas's size."""
        self._overrides.follow(self.scene)
        with self._as_shown():
            return self.renderer.render(self.scene, self.camera, size=self._size())

    def close(self) -> None:
        """Close the canvas, free the renderer, and undo what the keys changed in the scene."""
        self.canvas.close()
        self._release()

    def _repr_mimebundle_(self, **options: Any) -> Any:
        return self.canvas._repr_mimebundle_(**options) if hasattr(self.canvas, "_repr_mimebundle_") else None

    def _release(self) -> None:
        if sys.is_finalizing():  # a canvas closes as Python exits, when nothing can be imported any more
            return
        self._overrides.restore()
        self._player.restore()
        self.renderer.close()
        self._panels.close()

    @contextmanager
    def _as_shown(self) -> Iterator[None]:
        """The fill light and the backdrop are in the caller's scene only while that is drawn."""
        scene, lights, background = self.scene, self.scene.lights, self.scene.background
        if wants_fill(scene, self._given_exposure):
            if (lit_by := (scene, [light._version for light in lights])) != self._fill[0]:
                self._fill = (lit_by, fill_lights(scene))
            scene.lights = lights + self._fill[1]
        scene.background = _BACKDROP if background is None else background
        try:
            yield
        finally:
            scene.lights, scene.background = lights, background

    def _size(self) -> Size:
        width, height = self.canvas.get_physical_size()
        return max(width, 1), max(height, 1)

    def _say(self, *parts: str) -> None:
        self.canvas.set_title(" | ".join([self.title, *filter(None, parts)]))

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
        dragging, started = self._controller.dragging, time.perf_counter()
        draft, self._has_just_moved = dragging or self._has_just_moved or self._player.playing, False
        self._submit(self._context.get_current_texture(), draft)
        stats = self.renderer.stats  # waits for the frame, which makes the time below the true one
        unrefined = stats.progress < 1 or (draft and not dragging and self._refines())
        if unrefined or self._player.playing or (stats.overflow and not stats.too_deep):
            self.request_draw()
        if self._summary[0] is not self.scene.instances:
            self._summary = (self.scene.instances, facts.summary(self.scene))
        mode = self._overrides.describe() + ", too many layers to sort" * stats.too_deep
        mode += f", {stats.traced_rays} rays traced" if stats.traced_rays else ""
        milliseconds = 1000 * (time.perf_counter() - started)
        self._say(self._summary[1], mode, self._player.describe(), f"{milliseconds:.0f} ms", "H for keys")

    def _submit(self, target: Any, draft: bool) -> None:
        renderer, scene = self.renderer, self.scene
        encoder, tracing = renderer.device.create_command_encoder(), renderer.tracing
        renderer._draft, renderer.tracing = draft, None if draft else tracing
        compiling = renderer._context.pipelines.announcing(lambda: self._say("compiling shaders…"))
        try:
            with renderer._context.exclusive(), compiling, self._as_shown():
                renderer.encode(encoder, scene, self.camera, target)
                rotation = renderer._last.rotation
                self._panels.encode(encoder, target, rotation, self.canvas.get_pixel_ratio())
        finally:
            renderer._draft, renderer.tracing = False, tracing
        renderer.device.queue.submit([encoder.finish()])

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
        if self._framed is not None and self._framed[0] is self.camera and self._framed[1] != self._size():
            self.camera = orbit.movable(None, self.scene, self._size())
            self._framed = (self.camera, self._size())

    def _movable_camera(self) -> orbit.Movable:
        """The controller's own, so that the caller's camera is left where it is."""
        if self.camera is not self._controller.camera:
            self._controller.camera = orbit.movable(self.camera, self.scene, self._size())
        return self._controller.camera

    def _pick(self, x: float, y: float) -> Array | None:
        place = np.array([x, y]) / np.maximum(self.canvas.get_logical_size(), 1)
        return facts.point_at(self.renderer, self.scene, self.camera, self._size(), place)

    def _on_event(self, event: dict[str, Any]) -> None:
        kind = event["event_type"]
        if kind == "close":
            self._release()
        elif kind == "key_down":
            if _SHORTCUT_MODIFIERS.isdisjoint(event.get("modifiers", ())):
                self._on_key(event["key"].lower())
        elif kind != "pointer_move" or self._controller.dragging:
            camera = self._movable_camera()
            self._controller.height = self.canvas.get_logical_size()[1]
            if moved := self._controller.handle_event(event):
                self.camera, self._has_just_moved = camera, True
            if moved or kind == "resize" or (kind == "pointer_up" and self._refines()):
                self.request_draw()

    def _on_key(self, key: str) -> None:
        if key in _SETTING_KEYS:
            self._overrides.step(_SETTING_KEYS[key])
        elif key == "l":
            self.renderer.tracing, self._other_tracing = self._other_tracing, self.renderer.tracing
        elif key in ("r", "f", "o", "x", "y", "z"):
            self.camera = self._controller.camera = self._camera_for(key)
        elif key in _FILE_KEYS and self._gallery is not None:
            self._say("loading…")
            self.scene, self.title = self._gallery.step(_FILE_KEYS[key]), self._gallery.title
        elif key in ("h", "?", "f1"):
            self._panels.shows_help = not self._panels.shows_help
        elif key == "a":
            self._panels.shows_axes = not self._panels.shows_axes
        elif not self._player.press(key):
            if key == "p":
                self._save_screenshot()
            elif key == "escape" and self._owns_canvas:
                self.close()
            return
        self.request_draw()

    def _camera_for(self, key: str) -> orbit.Movable:
        camera = self._movable_camera()
        if key == "o":
            return orbit.other_projection(camera)
        if key in "xyz":
            orbit.look_along(camera, "xyz".index(key))
        # What casts shadows, if anything does: a ground that only receives them is scenery.
        subject = Scene()
        for instance in self.scene.instances:
            if instance._is_shown() and instance.casts_shadow and not instance._is_scenery:
                subject.add(instance.mesh, instance.material, transform=instance.world_transform)
        camera.near = camera.far = None
        return camera.framed(subject if subject.instances else self.scene, self._size())

    def _save_screenshot(self) -> None:
        path = next(p for n in itertools.count(1) if not (p := Path(f"screenshot-{n}.png")).exists())
        try:
            self.screenshot().save(path)
            print(f"saved {path}")
        except ShadingError as error:
            print(error, file=sys.stderr)
