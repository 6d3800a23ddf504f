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
    **options: Any,
) -> Frame:
    """Draw one frame. `options` are those of `Renderer`."""
    configured = Renderer(**options)
    if options.get("device") is not None:
        with configured:
            return configured.render(scene, camera, size=size, outputs=outputs)
    # One renderer serves every call, so that a loop uploads and compiles once.
    with configured._context.exclusive():
        shared = _shortcut_renderer()
        for name in _SETTINGS:
            setattr(shared, name, getattr(configured, name))
        return shared.render(scene, camera, size=size, outputs=outputs)
