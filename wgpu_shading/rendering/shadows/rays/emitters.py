"""What a light's shadow rays are aimed at, for the files in wgsl/shadows/emitters/."""

from typing import Any, NamedTuple

import numpy as np

from ....gpu.inputs import Features, ShaderInputs, shader_inputs
from ....gpu.recorder import Buffers, Recorder
from ....gpu.structs import Struct
from ....scene.lights import AmbientLight, EnvironmentLight, Light
from ....scene.shadows import RayShadow
from ...lighting.environment import panorama_sampler, prepared_image, turn_of
from ...lighting.environment_samples import environment_samples
from ...lighting.world_lights import WorldLight
from ...rays.queues import RAYS_PER_WAVE
from ...view.view import View
from ..maps.fitting import light_radius, light_source

EMITTER = Struct(
    "Emitter",
    {
        "light_from_world": "mat4x4f",
        "source": "vec4f",
        "half_width": "vec3f",
        "radius": "f32",
        "half_height": "vec3f",
        "mean": "f32",
        "excess": "f32",
        "rays": "u32",
        "entries_per_wave": "u32",
        "seed": "u32",
    },
)
_DEFAULT_RAYS = 16
_DRAFT_RAYS = 2


class _EmitterFeatures(Features):
    emitter: str
    highlights: bool
    emitter_struct: Struct = EMITTER


class Emitter(NamedTuple):
    inputs: ShaderInputs
    rays: int  # for each pixel
    entries_per_wave: int
    is_soft: bool  # whether its rays differ by chance


def _environment(recorder: Recorder, light: EnvironmentLight) -> tuple[dict[str, Any], ShaderInputs]:
    def prepare() -> tuple[dict[str, Any], ShaderInputs]:
        samples = environment_samples(recorder, light.image)
        return {"mean": samples.mean, "excess": samples.excess}, shader_inputs(
            atlas=prepared_image(recorder, light.image)[0].create_view(),
            atlas_sampler=panorama_sampler(recorder),
            importance_samples=recorder.constant_buffer(samples.places, Buffers.STORAGE),
        )

    members, inputs = recorder.assets.get(light.image, "emitter", prepare)
    cosine, sine = turn_of(light)
    turn = np.array([[cosine, 0, -sine, 0], [0, 1, 0, 0], [sine, 0, cosine, 0], [0, 0, 0, 1]])
    return members | {"light_from_world": turn}, inputs


def emitter_of(
    recorder: Recorder, light: Light, world: WorldLight | None, view: View, number: int, draft: bool
) -> Emitter:
    """`world` is for a light that is placed. `number` tells a frame's lights apart."""
    given_rays = light.shadow.rays if isinstance(light.shadow, RayShadow) else None
    kind, is_soft, inputs = "ambient" if isinstance(light, AmbientLight) else "studio", True, ShaderInputs()
    members: dict[str, Any] = dict.fromkeys(EMITTER.members, 0) | {
        "light_from_world": view.world_from_camera.T
    }
    if isinstance(light, EnvironmentLight):
        kind, (own, inputs) = "environment", _environment(recorder, light)
        members |= own
    elif world is not None:
        kind, is_soft = "punctual" if world.half_axes is None else "area", light_radius(world) > 0
        members |= {"source": light_source(world, view.origin), "radius": light_radius(world)}
        if world.half_axes is not None:
            members["half_width"], members["half_height"] = world.half_axes

    # A hard shadow is exact with one ray from each sample.
    rays = given_rays or _DEFAULT_RAYS if is_soft else view.samples
    rays = min(rays, _DRAFT_RAYS) if draft else rays
    entries = RAYS_PER_WAVE // (64 * rays) * 64
    seed = 0x9E3779B1 * (number + 1) % 2**32
    members |= {"rays": rays, "entries_per_wave": entries, "seed": seed}
    inputs |= shader_inputs(
        _EmitterFeatures(f"shadows/emitters/{kind}.wgsl", highlights=kind != "ambient"),
        emitter=recorder.upload(("emitter", number), EMITTER.pack(**members)),
    )
    return Emitter(inputs, rays, entries, is_soft)
