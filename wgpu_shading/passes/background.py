"""An environment image behind the scene."""

from typing import Any

import numpy as np
import wgpu

from ..errors import ArgumentError
from ..gpu.pipelines import RenderState
from ..gpu.structs import Struct
from ..packing.textures import image_view
from ..scene.lights import EnvironmentLight
from .environment import panorama_sampler, storage_scale, turn_of
from .job import Job

BACKDROP = Struct(
    "Backdrop", {"ahead": "vec3f", "right": "vec3f", "up": "vec3f", "color": "vec3f", "turn": "vec2f"}
)


def prepare_background(job: Job, environments: list[EnvironmentLight]) -> dict[str, Any] | None:
    """The bindings for `draw_background`, if there is one to draw."""
    shown = [light for light in environments if light.background]
    if len(shown) > 1:
        raise ArgumentError(
            f"{len(shown)} environment lights have background=True; only one can be the background"
        )
    if not shown or not job.target.clear:
        return None
    light, recorder = shown[0], job.recorder
    scale = storage_scale(recorder, light.image)
    ahead, right, up = job.view.rays(np.array([[0.0, 0], [1, 0], [0, 1]]))[1]
    color = light.color * light.intensity / scale
    backdrop = BACKDROP.pack(
        ahead=ahead, right=right - ahead, up=up - ahead, color=color, turn=turn_of(light)
    )
    return {
        "backdrop": recorder.upload("backdrop", backdrop),
        "image": image_view(recorder, light.image, srgb=True, scale=scale),
        "image_sampler": panorama_sampler(recorder),
    }


def draw_background(
    job: Job,
    commands: wgpu.GPURenderPassEncoder,
    state: RenderState,
    switches: dict[str, Any],
    bindings: dict[str, Any],
) -> None:
    switches = switches | {"BACKDROP_STRUCT": BACKDROP}
    job.recorder.use(
        commands,
        "passes/background.wgsl",
        switches,
        state._replace(writes_depth=False),
        job.resources | bindings,
    )
    commands.draw(3)
