"""Opening a window of our own."""

import os
import sys
import warnings
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

from ..errors import DeviceError
from ..scene import values
from ..scene.cameras import Camera
from ..scene.scene import Scene
from .gallery import Gallery
from .viewer import Viewer

_SECONDS_BETWEEN_LOOKS = 0.25  # at the files that are shown
_NO_DISPLAY = (
    "no display to open a window on; write a picture instead with `wgpu-shading render` or ws.render(scene)"
)


def _in_notebook() -> bool:
    return "ipykernel" in sys.modules or "marimo" in sys.modules


def _check_notebook_packages() -> None:
    if missing := [name for name in ("anywidget", "simplejpeg") if find_spec(name) is None]:
        raise DeviceError(
            f"a canvas in a notebook needs {' and '.join(missing)}: install the `notebook` extra "
            "(pip install 'wgpu-shading[notebook]') and restart the kernel, or show ws.render(scene) instead"
        )


def _backend() -> Any:
    """glfw, unless the environment, a notebook or an imported GUI toolkit calls for another."""
    chosen = any(os.environ.get(f"RENDERCANVAS_{name}") for name in ("BACKEND", "FORCE_OFFSCREEN"))
    if not chosen and not _in_notebook():
        if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
            raise DeviceError(_NO_DISPLAY)
        if not any(toolkit in sys.modules for toolkit in ("PySide6", "PyQt6", "PyQt5", "wx")):
            import rendercanvas.glfw

            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                if not rendercanvas.glfw.glfw.init():
                    raise DeviceError(_NO_DISPLAY)
            return rendercanvas.glfw
    try:
        import rendercanvas.auto
    except ImportError:
        if _in_notebook():
            _check_notebook_packages()
        raise

    # Without anywidget the choice falls back to glfw, and without simplejpeg the widget stays grey.
    name = rendercanvas.auto.RenderCanvas.__module__.rpartition(".")[2]
    if _in_notebook() and (name == "anywidget" or (name == "glfw" and not chosen)):
        _check_notebook_packages()
        if name == "glfw":
            raise DeviceError("no notebook canvas is to be had: restart the kernel, or show ws.render(scene)")
    return rendercanvas.auto


def show(
    scene: Scene,
    camera: Camera | None = None,
    *,
    size: tuple[int, int] = (1280, 720),
    title: str = "wgpu-shading",
    on_frame: Callable[[float], object] | None = None,
    **options: Any,
) -> Viewer:
    """Open a window on a scene, and return when it is closed.

    In a notebook it returns at once, and the viewer displays itself as a cell's result.

    Args:
        scene: What to show.
        camera: Where to start. The default, None, takes the scene's own, or frames the whole scene.
        size: The window's width and height. The default is (1280, 720).
        title: The start of its title. The default is "wgpu-shading".
        on_frame: Called before each frame with the seconds since the start. The default is None.
        **options: The other arguments of `Viewer` and of `Renderer`.

    Returns:
        The viewer, whose `camera` is where the view was left.

    Raises:
        DeviceError: There is no display.

    Examples:
        >>> viewer = ws.show(ws.load("model.glb"), size=(64, 48))
    """
    values.instance_of(Scene)(scene, "scene")
    return _run(
        lambda canvas: Viewer(canvas, scene, camera, on_frame=on_frame, title=title, **options), size, title
    )


def show_gallery(gallery: Gallery, size: tuple[int, int], **options: Any) -> Viewer:
    def make(canvas: Any) -> Viewer:
        viewer = Viewer(canvas, gallery.scene, title=gallery.title, axes=True, **options)
        viewer._gallery = gallery
        viewer._show_gallery()
        return viewer

    return _run(make, size, gallery.title)


def _keep_looking(viewer: Viewer, loop: Any) -> None:
    if not viewer.canvas.get_closed():
        loop.call_later(_SECONDS_BETWEEN_LOOKS, _keep_looking, viewer, loop)
        viewer._look_for_changes()


def _run(make: Callable[[Any], Viewer], size: tuple[int, int], title: str) -> Viewer:
    width, height = values.several(2, values.number(1, 16384))(size, "size")
    try:
        backend = _backend()
    except ImportError as error:
        raise DeviceError(f"{_NO_DISPLAY} ({' '.join(str(error).split())})") from None
    canvas = backend.RenderCanvas(size=(width, height), title=title, update_mode="ondemand", max_fps=60)
    try:
        viewer = make(canvas)
    except BaseException:
        canvas.close()
        raise
    if not _in_notebook():
        viewer._owns_canvas = True
        _keep_looking(viewer, backend.loop)
        backend.loop.run()
        if viewer._failure is not None:
            raise viewer._failure
    return viewer
