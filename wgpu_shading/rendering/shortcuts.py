"""Rendering in one call."""

import functools
import inspect
from collections.abc import Iterable
from typing import Any

from ..frame import Frame
from ..scene.cameras import Camera
from ..scene.scene import Scene
from ..scene.tracking import Field
from .renderer import Renderer

_SETTINGS = (
    "_exposure",
    *(name for name, member in inspect.getmembers_static(Renderer) if isinstance(member, Field)),
)


@functools.cache
def _shortcut_renderer() -> Renderer:
    return Renderer()


def render(
    scene: Scene,
    camera: Camera | None = None,
    *,
    size: tuple[int, int] = (1280, 720),
    outputs: Iterable[str] = ("color",),
    color: bool = True,
    previous: Frame | None = None,
    **options: Any,
) -> Frame:
    """Draw one frame, with a renderer that all calls share.

    Args:
        scene: What to draw.
        camera: From where. The default, None, takes the scene's own, or frames the whole scene.
        size: The width and height in pixels. The default is (1280, 720).
        outputs: The names of the images that the `Frame` is to have.
        color: False to leave out the picture and all shading. The default is True.
        previous: The earlier `Frame` that the output "flow" leads back to. The default is None.
        **options: The arguments of `Renderer`, such as `tracing=True`.

    Returns:
        The images, as NumPy arrays.

    Examples:
        >>> ws.render(ws.load("model.glb"), size=(64, 48), exposure=1.5).save("picture.png")
    """
    configured = Renderer(**options)
    if options.get("device") is not None:
        with configured:
            return configured.render(
                scene, camera, size=size, outputs=outputs, color=color, previous=previous
            )
    # One renderer serves every call, so that a loop uploads and compiles once.
    with configured._context.exclusive():
        shared = _shortcut_renderer()
        for name in _SETTINGS:
            setattr(shared, name, getattr(configured, name))
        return shared.render(scene, camera, size=size, outputs=outputs, color=color, previous=previous)
