"""The light that some shadow rays are for, and how many they are."""

from typing import NamedTuple

import numpy as np

from ....gpu.inputs import Features, ShaderInputs, shader_inputs
from ....gpu.recorder import Recorder
from ....gpu.structs import Struct
from ....scene.lights import PlacedLight
from ...lighting.environment import pack_environments
from ...lighting.packing import kind_records
from ...lighting.punctual import PUNCTUAL, PunctualFeatures, punctual_record
from ...lighting.world_lights import WorldLight
from ...materials.models import ggx_table_inputs
from ...rays.traversal import RAYS_PER_WAVE
from ...view.view import View

_EMITTER = Struct("Emitter", dict.fromkeys(("rays", "entries_per_wave", "seed"), "u32"))
# The light that a ray stands for: its colour by `pack_rgb`, and its amount in each lobe.
RAY_WEIGHTS = Struct("RayWeights", {"color": "u32", "diffuse": "f32", "specular": "f32"})
_DEFAULT_RAYS = 16
_DRAFT_RAYS = 2


class _Kind(NamedTuple):
    name: str
    struct: str


class _EmitterFeatures(Features):
    emitter_kinds: tuple[_Kind]
    light_struct: Struct
    is_punctual: bool
    is_ambient: bool
    is_infinite: bool
    samples_lights: bool = True
    emitter_struct: Struct = _EMITTER
    ray_weights_struct: Struct = RAY_WEIGHTS


class Emitter(NamedTuple):
    inputs: ShaderInputs
    rays: int  # for each pixel
    entries_per_wave: int
    is_soft: bool  # whether its rays are random


def emitter_of(recorder: Recorder, world: WorldLight, view: View, number: int, draft: bool) -> Emitter:
    """`number` tells a frame's lights apart."""
    kind = world.light._kind
    is_soft = kind != "punctual" or world.radius > 0
    # A hard shadow is exact with one ray from each sample.
    rays = getattr(world.light.shadow, "rays", None) or _DEFAULT_RAYS if is_soft else view.samples
    rays = min(rays, _DRAFT_RAYS) if draft else rays
    entries = RAYS_PER_WAVE // (64 * rays) * 64
    inputs, worlds = shader_inputs(PunctualFeatures()), [world]
    if kind == "environment":
        worlds, inputs = pack_environments(recorder, worlds, sampled=True)
    if kind == "punctual":
        struct, light = PUNCTUAL, np.array([punctual_record(world, -1, view.origin)], PUNCTUAL.dtype)
    else:
        struct, light = kind_records(type(world.light), worlds, {}, view.origin, 1)
    light["color"] = 1  # rays find only the share of it that arrives
    counts = _EMITTER.pack(rays=rays, entries_per_wave=entries, seed=0x9E3779B1 * (number + 1) % 2**32)
    inputs |= shader_inputs(
        _EmitterFeatures(
            (_Kind(kind, struct.name),),
            struct,
            kind == "punctual",
            kind == "ambient",
            not isinstance(world.light, PlacedLight),
        ),
        emitter=recorder.upload(("emitter", number), counts),
        emitter_light=recorder.upload(("emitter's light", number), light),
    )
    return Emitter(inputs | ggx_table_inputs(recorder), rays, entries, is_soft)
