"""Shows a frame's other outputs in the viewer, as pictures."""

import numpy as np

from ..frame import Frame
from ..outputs import TERMS, offered_outputs
from ..rendering.renderer import Renderer
from ..scene.cameras import Camera, Size
from ..scene.scene import Scene
from ..scene.values import Array
from ..staging.exports import preview

_NAMES = list(dict.fromkeys(["color", *TERMS, *(name for name in offered_outputs() if name != "linear")]))


class OutputView:
    def __init__(self) -> None:
        self.name, self._is_prepared = "color", False
        self._last: Frame | None = None  # which the flow leads back to

    def step(self) -> None:
        self.name = _NAMES[(_NAMES.index(self.name) + 1) % len(_NAMES)]
        self._is_prepared, self._last = False, None

    def picture(
        self, renderer: Renderer, scene: Scene, camera: Camera, size: Size, wait: bool
    ) -> Array | None:
        """Rasterised, and on black. None while its shaders compile."""
        tracing, renderer.tracing = renderer.tracing, None
        try:
            if not (wait or self._is_prepared):
                self._is_prepared = True
                renderer.prepare(scene, camera, size=size, outputs=[self.name], wait=False)
                return None
            previous = self._last if self.name == "flow" and self._last and self._last._size == size else None
            self._last = renderer.render(scene, camera, size=size, outputs=[self.name], previous=previous)
        finally:
            renderer.tracing = tracing
        image, exposure = getattr(self._last, self.name), renderer.exposure
        pixels = preview(self.name, image * exposure if self.name in TERMS and exposure != "auto" else image)
        return np.maximum(pixels, np.array([0, 0, 0, 255], np.uint8))
