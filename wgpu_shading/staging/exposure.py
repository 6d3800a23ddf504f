"""One exposure for all the views of a model, so that a video does not flicker and a dataset is consistent."""

from typing import TYPE_CHECKING, Any

from ..scene.cameras import Camera, OpenCVCamera
from ..scene.scene import Scene
from .options import Options

if TYPE_CHECKING:
    from ..rendering.renderer import Renderer

_METERED_SIDE = 256


def hold_exposure(renderer: "Renderer") -> None:
    """Keep the exposure of its last frame, however that was chosen."""
    renderer.exposure = None
    renderer.exposure = renderer.exposure


def held_options(scene: Scene, cameras: list[Camera], options: Options, several: bool) -> dict[str, Any]:
    """`Renderer`'s options. For `several` frames, an automatic exposure is metered from the first camera."""
    chosen = options.renderer_options()
    if not several or (scene.exposure if options.exposure is None else options.exposure) != "auto":
        return chosen
    from ..rendering.renderer import Renderer

    shrink = 1 if isinstance(cameras[0], OpenCVCamera) else -(-max(options.size) // _METERED_SIDE)
    with Renderer(**chosen) as renderer:
        renderer.render(
            scene, cameras[0], size=(-(-options.size[0] // shrink), -(-options.size[1] // shrink))
        )
        hold_exposure(renderer)
        return chosen | {"exposure": renderer.exposure}
