"""The light that some shadow rays are for, and how many they are."""

from typing import NamedTuple

from ....gpu.inputs import Features, ShaderInputs, shader_inputs
from ....gpu.recorder import Recorder
from ....gpu.structs import Struct
from ...lighting.packing import pack_lights, struct_of
from ...lighting.world_lights import WorldLight
from ...materials.models import ggx_table_inputs
from ...rays.queues import RAYS_PER_WAVE
from ...view.view import View

_DEFAULT_RAYS = 16
_DRAFT_RAYS = 2


class _EmitterFeatures(Features):
    emitter_struct: Struct


class Emitter(NamedTuple):
    inputs: ShaderInputs
    rays: int  # for each pixel
    entries_per_wave: int
    is_soft: bool  # whether its rays differ by chance


def emitter_of(recorder: Recorder, world: WorldLight, view: View, number: int, draft: bool) -> Emitter:
    """`number` tells a frame's lights apart."""
    kind = world.light._kind
    is_soft = kind != "punctual" or world.radius > 0
    # A hard shadow is exact with one ray from each sample.
    rays = getattr(world.light.shadow, "rays", None) or _DEFAULT_RAYS if is_soft else view.samples
    rays = min(rays, _DRAFT_RAYS) if draft else rays
    entries = RAYS_PER_WAVE // (64 * rays) * 64
    packed = pack_lights(recorder, {kind: [world]}, (), view.origin, sampled=True)
    light_struct, light = packed.records[kind]
    light["color"] = 1  # rays find only the share of it that arrives
    counts = {"rays": rays, "entries_per_wave": entries, "seed": 0x9E3779B1 * (number + 1) % 2**32}
    struct = struct_of("Emitter", ("light", (light_struct, 1)), *((name, "u32") for name in counts))
    emitter = recorder.upload(("emitter", number), struct.pack(light=light, **counts))
    inputs = (
        packed.inputs | ggx_table_inputs(recorder) | shader_inputs(_EmitterFeatures(struct), emitter=emitter)
    )
    return Emitter(inputs, rays, entries, is_soft)
