"""The viewer: draws a scene on a canvas, and turns the canvas's events into changes."""

import itertools
import math
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import wgpu

from ..errors import ArgumentError, ShaderError, ShadingError
from ..frame import Frame
from ..rendering.picking import Hit
from ..rendering.renderer import Renderer
from ..scene import values
from ..scene.cameras import Camera, PerspectiveCamera, Size
from ..scene.geometry import Points
from ..scene.scene import Scene
from ..scene.tracing import Tracing
from ..scene.values import Array
from . import facts, orbit
from .controller import OrbitController
from .gallery import Gallery
from .output_view import OutputView
from .panels import Panels
from .player import Player
from .shader_watch import ShaderWatch
from .stand_in import StandIn

_SETTING_KEYS = {
    "s": "shading",
    "m": "material",
    "d": "shadows",
    "w": "wireframe",
    "t": "transparency",
    "e": "points",
    "k": "edges",
    "g": "grid",
    "u": "blur",
}
_TURN_KEYS = {"[": -15, "]": 15}  # degrees
_CLICK_SLACK = 3  # logical pixels that the pointer may move in a click
_FILE_KEYS = {"n": 1, "arrowright": 1, "pagedown": 1, "b": -1, "arrowleft": -1, "pageup": -1}
# With one of these, a key is meant for the host or the desktop. Shift is needed to type "?".
_SHORTCUT_MODIFIERS = {"Control", "Alt", "Meta"}


class Viewer:
    """Shows a scene on a rendercanvas canvas: a window, a Qt widget or a notebook's canvas.

    It draws after input and after `request_draw`, and H lists its keys. Neither the keys nor the pointer
    change your scene or your camera. A model that has only its file's lights is drawn with a fill light too,
    and unlit points are shaded. While the camera moves, frames are drafts: see `Renderer.encode`. While a new
    shader compiles, it keeps its last picture and goes on taking input. Only an offscreen canvas waits.

    Args:
        canvas: Any canvas of rendercanvas.
        scene: What to show. Changes to it appear in the next frame, and another can be assigned.
        camera: Where to start. The default, None, takes the scene's own, or frames the whole scene. Once
            the pointer has moved the view, the attribute is the viewer's own copy.
        on_frame: Called before each frame with the seconds since the start. With it the viewer draws
            continuously. The default is None.
        title: The start of the window's title. The default is "wgpu-shading".
        axes: Whether to show the world's axes in a corner. The default is False.
        on_pick: Called after a click that is no drag, with the `Hit` under the pointer, or with None for the
            background. The viewer then draws again. The default is None.
        **options: The arguments of `Renderer`. Its `pixel_ratio` is the canvas's, unless you give one.

    Attributes:
        renderer: The `Renderer` that it draws with.

    Examples:
        >>> from rendercanvas.offscreen import RenderCanvas
        >>> viewer = ws.Viewer(RenderCanvas(size=(64, 48)), ws.load("model.glb"))
        >>> viewer.close()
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
        on_pick: Callable[[Hit | None], object] | None = None,
        **options: Any,
    ) -> None:
        if not hasattr(canvas, "get_wgpu_context"):
            raise ArgumentError(f"canvas must be a rendercanvas canvas, not {type(canvas).__name__}")
        for name, callback in {"on_frame": on_frame, "on_pick": on_pick}.items():
            if callback is not None and not callable(callback):
                raise ArgumentError(f"{name} must be callable, not {type(callback).__name__}")
        self.canvas, self.scene = canvas, values.instance_of(Scene)(scene, "scene")
        self.on_frame, self.on_pick, self.title = on_frame, on_pick, title
        self.renderer = Renderer(**options)
        self._other_tracing = None if self.renderer.tracing else Tracing()
        self.renderer.on_progress = self.renderer.on_progress or (lambda task, _: self._say(f"{task}…"))
        self.camera: Camera = camera or scene.camera or orbit.movable(None, scene, self._size())
        self._scene_camera = scene.camera
        # A camera of our choosing is framed again for each new size, because a widget starts with none.
        self._framed = None if camera or scene.camera else (self.camera, self._size())
        self._controller = OrbitController(PerspectiveCamera((0, 0, 1), (0, 0, 0)), pick=self._point_at)
        self._stand_in, self._player = StandIn(options.get("exposure")), Player(scene)
        self._panels = Panels(self.renderer.device)
        self._panels.shows_axes = values.flag(axes, "axes")
        self._gallery: Gallery | None = None
        self._outputs, self._shaders = OutputView(), ShaderWatch()
        self._shader_problem: list[str] = []
        self._key_problem: list[str] = []  # why the look that the keys have chosen cannot be drawn
        self._has_swapped_tracing = False
        self._summary: tuple[object, str] = (None, "")
        self._owns_canvas = self._has_just_moved = self._is_unrefined = False
        self._started = time.perf_counter()
        self._failure: Exception | None = None
        # Whoever draws an offscreen canvas takes the picture at once, and has no window to keep alive.
        self._waits = any(base.__module__ == "rendercanvas.offscreen" for base in type(canvas).__mro__)
        self._screenshots_due = 0
        self._follows_pixel_ratio = "pixel_ratio" not in options
        self._pressed_at: tuple[float, float] | None = None  # until the pointer moves away

        self._surface = canvas.get_wgpu_context()
        self._surface.configure(
            device=self.renderer.device,
            format=self._surface.get_preferred_format(self.renderer.device.adapter),
        )
        canvas.add_event_handler(self._on_event, *OrbitController.EVENTS, "key_down", "close")
        canvas.set_title(title)
        canvas.request_draw(self._draw)

    def request_draw(self) -> None:
        """Draw again soon. Call this after changing the scene from outside `on_frame`.

        Examples:
            >>> ws.show(ws.load("model.glb"), size=(64, 48)).request_draw()
        """
        self.canvas.request_draw()

    def screenshot(self) -> Frame:
        """Draw the present view with its background, without the help and the axes.

        Returns:
            A frame of the canvas's size.

        Examples:
            >>> from rendercanvas.offscreen import RenderCanvas
            >>> ws.Viewer(RenderCanvas(size=(64, 48)), ws.load("model.glb")).screenshot().save("view.png")
        """
        self._follow_scene()
        return self.renderer.render(*self._shown(), size=self._size())

    def close(self) -> None:
        """Close the canvas, and free the renderer's memory.

        Examples:
            >>> ws.show(ws.load("model.glb"), size=(64, 48)).close()
        """
        self.canvas.close()
        self._release()

    def _repr_mimebundle_(self, **options: Any) -> Any:
        return self.canvas._repr_mimebundle_(**options) if hasattr(self.canvas, "_repr_mimebundle_") else None

    def _release(self) -> None:
        if sys.is_finalizing():  # a canvas closes as Python exits, when nothing can be imported any more
            return
        self.renderer.close()
        self._panels.close()

    def _shown(self) -> tuple[Scene, Camera]:
        camera = self._player.posed_camera(self.camera)
        return self._stand_in.follow(self._player.posed(), self.scene), camera

    def _size(self) -> Size:
        width, height = self.canvas.get_physical_size()
        return max(width, 1), max(height, 1)

    def _say(self, *parts: str) -> None:
        self.canvas.set_title(" | ".join([self.title, *filter(None, parts)]))

    def _draw(self) -> None:
        try:
            self._draw_frame()
        except Exception as error:
            if isinstance(error, wgpu.DrawCancelled) or not self._owns_canvas:
                raise
            self._failure = error  # for `show` to raise, instead of a window that stays blank
            self.canvas.submit_event({"event_type": "key_down", "key": "Escape", "modifiers": ()})

    def _draw_frame(self) -> None:
        if self.on_frame is not None:
            self.on_frame(time.perf_counter() - self._started)
            if self.canvas.get_closed():
                return
            self.request_draw()
        if not (self.renderer.ready and self._panels.ready):
            self._skip_frame()
        while self._screenshots_due:
            self._screenshots_due -= 1
            self._save_screenshot()
        if not self._owns_canvas:  # where no loop of ours looks between the frames
            self._look_for_changes()
        self._follow_scene()
        dragging, started = self._controller.dragging, time.perf_counter()
        draft, self._has_just_moved = dragging or self._has_just_moved or self._player.playing, False
        self._submit(self._surface.get_current_texture(), draft)
        stats = self.renderer.stats  # waits for the frame, which makes the time below the true one
        self._is_unrefined = stats.progress < 1
        if (
            (self._is_unrefined and not dragging)
            or self._player.playing
            or (stats.overflow and not stats.too_deep)
            or (
                not isinstance(exposure := self.renderer.exposure, str)
                and self._stand_in.expose_grid(exposure)
            )
        ):
            self.request_draw()
        if self._summary[0] is not self.scene.instances:
            self._summary = (self.scene.instances, facts.summary(self.scene))
        mode = self._stand_in.describe() + ", too many layers to sort" * stats.too_deep
        mode += f", showing {self._outputs.name}" * (self._outputs.name != "color")
        mode += f", {stats.traced_rays} rays traced" if stats.traced_rays else ""
        milliseconds = 1000 * (time.perf_counter() - started)
        self._say(self._summary[1], mode, self._player.describe(), f"{milliseconds:.0f} ms", "H for keys")

    def _submit(self, target: Any, draft: bool) -> None:
        (scene, camera), drawn = self._shown(), True
        background: Any = None
        self._key_problem = []
        try:
            if self._shader_problem:
                background = "black"
            elif self._outputs.name != "color":
                background = self._outputs.picture(self.renderer, scene, camera, self._size(), self._waits)
                drawn = background is not None
            else:
                drawn = self._run(self.renderer.encode, scene, camera, target, draft=draft, wait=self._waits)
        except ShaderError as error:
            if not self._shaders.has_reloaded:
                raise
            self._shader_problem, background = [str(error)], "black"
        except ArgumentError as error:
            if not self._has_other_look():
                raise
            self._key_problem, background = [str(error)], "black"
        file_problems = self._gallery.problems if self._gallery else []
        self._panels.notices = self._shader_problem + self._key_problem + file_problems
        if drawn and (self._panels.shows_any or background is not None):
            rotation = orbit.movable(camera, scene, self._size())._view_from_world()[:3, :3]
            ratio = self.canvas.get_pixel_ratio()
            drawn = self._run(self._panels.encode, target, rotation, ratio, self._waits, background)
        if not drawn:
            self._skip_frame()

    def _run(self, encode: Callable[..., bool], *arguments: Any, **options: Any) -> bool:
        """Submit only what was recorded: even an empty submit would wait for a driver that is compiling."""
        encoder = self.renderer.device.create_command_encoder()
        if recorded := encode(encoder, *arguments, **options):
            self.renderer.device.queue.submit([encoder.finish()])
        return recorded

    def _has_other_look(self) -> bool:
        """Whether the keys ask for something that the program did not."""
        chosen = self._stand_in.chosen.values()
        return self._has_swapped_tracing or self._outputs.name != "color" or any(chosen)

    def _skip_frame(self) -> None:
        """The window keeps its last picture."""
        self._say(self._stand_in.describe(), "compiling…")
        self.request_draw()
        raise wgpu.DrawCancelled("compiling")

    def _follow_scene(self) -> None:
        if self._player.scene is not self.scene:
            self._player = Player(self.scene)
        self._player.next_frame()
        if self._follows_pixel_ratio:
            self.renderer.pixel_ratio = self.canvas.get_pixel_ratio()
        if self.scene.camera is not self._scene_camera and self.scene.camera is not None:
            self.camera = self._scene_camera = self.scene.camera
        if self._framed is not None and self._framed[0] is self.camera and self._framed[1] != self._size():
            self.camera = orbit.movable(None, self.scene, self._size())
            self._framed = (self.camera, self._size())

    def _movable_camera(self) -> orbit.Movable:
        """The controller's own, so that the caller's camera is left where it is."""
        if self.camera is not self._controller.camera:
            self._controller.camera = orbit.movable(self._shown()[1], self.scene, self._size())
        return self._controller.camera

    def _pick(self, x: float, y: float) -> Hit | None:
        if self._key_problem:  # the scene is not shown
            return None
        size, (scene, camera) = np.array(self._size()), self._shown()
        pixel = np.clip(size * (x, y) / np.maximum(self.canvas.get_logical_size(), 1), 0, size - 1)
        hit = self.renderer.pick(scene, camera, tuple(pixel), size=self._size())
        if hit is None or (posed := self._stand_in.original_of(hit.instance)) is None:
            return None
        return replace(hit, instance=self.scene.instances[self._player.posed().instances.index(posed)])

    def _point_at(self, x: float, y: float) -> Array | None:
        return None if (hit := self._pick(x, y)) is None else hit.position

    def _follow_click(self, event: dict[str, Any]) -> None:
        kind, place = event["event_type"], (event["x"], event["y"])
        if kind == "pointer_down":
            self._pressed_at = place if event.get("button") == 1 else None
        elif self._pressed_at is not None and math.dist(place, self._pressed_at) > _CLICK_SLACK:
            self._pressed_at = None
        elif kind == "pointer_up" and self._pressed_at is not None and self.on_pick is not None:
            self._pressed_at = None
            self.on_pick(self._pick(*place))
            self.request_draw()

    def _look_for_changes(self) -> None:
        """A file that is loaded again is shown from the same place."""
        if self._shaders.reload_changed(each.material for each in self._player.posed().instances):
            self._shader_problem = []
            self.request_draw()
        if self._gallery is not None and self._gallery.reload_if_changed():
            self.camera = self._movable_camera()
            self._show_gallery()
            self._scene_camera = self.scene.camera
            self.request_draw()

    def _show_gallery(self) -> None:
        assert self._gallery is not None
        self.scene, self.title = self._gallery.scene, self._gallery.title

    def _on_event(self, event: dict[str, Any]) -> None:
        kind = event["event_type"]
        if kind == "close":
            self._release()
        elif kind == "key_down":
            if _SHORTCUT_MODIFIERS.isdisjoint(event.get("modifiers", ())):
                self._on_key(event["key"].lower())
        elif kind != "pointer_move" or self._controller.dragging:
            if kind.startswith("pointer"):
                self._follow_click(event)
            camera = self._movable_camera()
            self._controller.height = self.canvas.get_logical_size()[1]
            if moved := self._controller.handle_event(event):
                self.camera, self._has_just_moved = camera, True
            if moved or kind == "resize" or (kind == "pointer_up" and self._is_unrefined):
                self.request_draw()

    def _on_key(self, key: str) -> None:
        if key in _SETTING_KEYS:
            self._stand_in.step(_SETTING_KEYS[key])
        elif key == "l":
            self.renderer.tracing, self._other_tracing = self._other_tracing, self.renderer.tracing
            self._has_swapped_tracing = not self._has_swapped_tracing
        elif key in ("r", "f", "o", "x", "y", "z"):
            self.camera = self._controller.camera = self._camera_for(key)
        elif key in _FILE_KEYS and self._gallery is not None:
            self._say("loading…")
            self._gallery.step(_FILE_KEYS[key])
            self._show_gallery()
        elif key in _TURN_KEYS:
            self._stand_in.environment_turn += _TURN_KEYS[key]
        elif key == "v" and (cameras := self.scene.cameras):
            self.camera = cameras[
                (cameras.index(self.camera) + 1) % len(cameras) if self.camera in cameras else 0
            ]
        elif key in ("h", "?", "f1"):
            self._panels.shows_help = not self._panels.shows_help
        elif key == "q":
            self._outputs.step()
        elif key == "a":
            self._panels.shows_axes = not self._panels.shows_axes
        elif not self._player.press(key):
            if key == "p":
                self._ask_for_screenshot()
            elif key == "i":
                scene, camera = self._shown()
                print(facts.view_as_code(orbit.movable(camera, scene, self._size()), scene), flush=True)
            elif key == "escape" and self._owns_canvas:
                self.close()
            return
        self.request_draw()

    def _camera_for(self, key: str) -> orbit.Movable:
        camera = self._movable_camera()
        if key == "o":
            return orbit.other_projection(camera)
        if camera.up["xyz".index(self.scene.up)] < 0:  # it was orbited over a pole
            camera.up = -camera.up
        if key in "xyz":
            orbit.look_along(camera, "xyz".index(key))
        # What casts shadows, if anything does: a ground that only receives them is scenery.
        subject = Scene(up=self.scene.up)
        subject._texts = self.scene._texts
        for instance in self._player.posed().instances:
            if instance._is_shown() and instance.casts_shadow and not instance._is_scenery:
                subject.add(Points(instance._hull()), transform=instance.world_transform)
        camera.near = camera.far = None
        return camera.framed(subject if subject.instances else self.scene, self._size())

    def _ask_for_screenshot(self) -> None:
        if self._waits or self._key_problem:
            self._save_screenshot()
            return
        if self.renderer.ready:
            self.renderer.prepare(*self._shown(), size=self._size(), wait=False)
        self._screenshots_due += 1
        self.request_draw()

    def _save_screenshot(self) -> None:
        path = next(p for n in itertools.count(1) if not (p := Path(f"screenshot-{n}.png")).exists())
        try:
            self.screenshot().save(path)
            print(f"saved {path}")
        except ShadingError as error:
            print(error, file=sys.stderr)
