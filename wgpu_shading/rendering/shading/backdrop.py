"""An environment image behind the scene."""

from functools import partial

import numpy as np

from ...errors import ArgumentError
from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder, color_attachment, depth_attachment
from ...gpu.structs import Struct
from ...scene.lights import EnvironmentLight
from ..lighting.environment import panorama_sampler, storage_scale
from ..lighting.environment_blur import blurred_image
from ..materials.images import ImageUse, image_view
from ..output.canvas import Canvas
from ..view.view import View

BACKDROP = Struct(
    "Backdrop",
    {"ahead": "vec3f", "right": "vec3f", "up": "vec3f", "color": "vec3f", "turn": "vec2f", "z_up": "u32"},
)
_LEAST_BLUR = 0.1  # degrees


class _BackdropFeatures(Features):
    backdrop_struct: Struct = BACKDROP


def only_backdrop(shown: list[EnvironmentLight]) -> EnvironmentLight | None:
    if len(shown) > 1:
        raise ArgumentError(
            f"{len(shown)} environment lights have background=True; only one can be the background"
        )
    return shown[0] if shown else None


def backdrop_inputs(
    recorder: Recorder, view: View, light: EnvironmentLight, defocused: bool = True
) -> ShaderInputs:
    """For wgsl/shading/backdrop_image.wgsl. If `defocused`, it has the blur of the view's lens."""
    image = light.image
    # A disc's deviation is a quarter of its diameter. It is rounded, so that focusing seldom blurs anew.
    by_lens = np.degrees(view.aperture / view.focus_distance) / 4 * defocused
    by_lens = 0.0 if by_lens < _LEAST_BLUR else 1.1 ** round(np.log(by_lens) / np.log(1.1))
    if blur := min(float(np.hypot(light.background_blur, by_lens)), 90):
        image = recorder.assets.get(image, "blurred", partial(blurred_image, image, blur), blur)
    scale = storage_scale(recorder, image)
    ahead, right, up = view.rays(np.array([[0.0, 0], [1, 0], [0, 1]]))[1]
    color = light.color * light.intensity / scale
    record = BACKDROP.pack(
        ahead=ahead,
        right=right - ahead,
        up=up - ahead,
        color=color,
        z_up=view.z_up,
        **light._record(np.eye(3)),
    )
    return shader_inputs(
        _BackdropFeatures(),
        backdrop=recorder.upload("backdrop", record),
        backdrop_image=image_view(recorder, image, ImageUse(srgb=True, scale=scale)),
        backdrop_sampler=panorama_sampler(recorder),
    )


def draw_backdrop(
    recorder: Recorder,
    view: View,
    light: EnvironmentLight,
    canvas: Canvas,
    frame: ShaderInputs,
    defocused: bool,
) -> None:
    """Fills what the opaque pass has left."""
    own = backdrop_inputs(recorder, view, light, defocused)
    state = canvas.state(view)._replace(writes_depth=False)
    with recorder.render_pass(
        "backdrop", [color_attachment(canvas.color)], depth_attachment(canvas.depth)
    ) as commands:
        recorder.use(commands, "shading/backdrop.wgsl", frame | canvas.inputs | own, state)
        commands.draw(3)
