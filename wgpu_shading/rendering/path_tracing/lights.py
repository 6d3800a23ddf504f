"""What paths need to know of the lights, beyond what the rasteriser does."""

import numpy as np

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder
from ...gpu.structs import Struct
from ...limits import MAX_ENVIRONMENT_LIGHTS, MAX_SHADOW_LIGHTS
from ..lighting.environment_samples import environment_samples
from ..lighting.packing import lighting_inputs
from ..lighting.world_lights import LightSet
from ..shadows.maps.fitting import light_radius
from ..shadows.shadows import Shadows
from ..view.view import View

BRIGHT_PARTS = Struct("BrightParts", {"mean": "f32", "excess": "f32"})
TRACED_LIGHTS = Struct(
    "TracedLights",
    {
        "environments": (BRIGHT_PARTS, MAX_ENVIRONMENT_LIGHTS),
        "radii": f"array<vec4f, {MAX_SHADOW_LIGHTS}>",  # by the light's `shadow`
        "punctual": "u32",
    },
)


class _LightFeatures(Features):
    has_emitters: bool
    traced_lights_struct: Struct = TRACED_LIGHTS


def traced_lighting(recorder: Recorder, lights: LightSet, view: View, has_emitters: bool) -> ShaderInputs:
    """For wgsl/path_tracing/light_sampler.wgsl."""
    samples = [environment_samples(recorder, light.image) for light in lights.environments]
    bright, radii = BRIGHT_PARTS.zeros(MAX_ENVIRONMENT_LIGHTS), np.zeros((MAX_SHADOW_LIGHTS, 4))
    bright[: len(samples)] = [(each.mean, each.excess) for each in samples]
    radii[: len(lights.casting), 0] = [light_radius(world) for world in lights.casting.values()]
    punctual = sum(world.half_axes is None for world in lights.placed)
    own = shader_inputs(
        _LightFeatures(has_emitters),
        traced_lights=recorder.upload(
            "traced lights", TRACED_LIGHTS.pack(environments=bright, radii=radii, punctual=punctual)
        ),
        importance_samples=recorder.upload("bright places", np.stack([s.places for s in samples]))
        if samples
        else None,
    )
    return lighting_inputs(recorder, lights, tuple(lights.casting), view) | Shadows().inputs | own
