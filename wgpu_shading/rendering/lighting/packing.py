"""Lights as records, for the functions of wgsl/lights/interface.wgsl."""

import functools
from collections.abc import Mapping
from typing import Any, NamedTuple

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder
from ...gpu.structs import Struct
from ...scene.lights import Light, PlacedLight
from ...scene.values import Array
from .environment import ENVIRONMENT_MEMBERS, pack_environments
from .punctual import LIST_MEMBERS, PUNCTUAL, pack_punctual
from .world_lights import LightSet, WorldLight


class Kind(NamedTuple):
    """The lights of one kind, as `#for kind in LIGHT_KINDS` sees them."""

    name: str
    number: int  # 0 for punctual lights
    array: str
    length: str
    infinite: bool


class _LightFeatures(Features):
    light_kinds: tuple[Kind, ...]
    wide_kinds: tuple[Kind, ...]  # those that are shaded through the stand-in lobes
    ambient_lights: int
    any_wide_light: bool
    any_infinite_light: bool
    samples_lights: bool
    lighting_struct: Struct
    punctual_source: int = 0


class PackedLights(NamedTuple):
    records: dict[str, tuple[Struct, Array]]  # by kind
    inputs: ShaderInputs  # the features, and what any kind binds for itself
    uploads: dict[str, Array]


@functools.lru_cache(maxsize=256)
def struct_of(name: str, *members: tuple[str, Any]) -> Struct:
    """The very same for the same members, so that features compare equal."""
    return Struct(name, dict(members))


def _records(
    worlds: list[WorldLight], shadows: Mapping[Light, int], origin: Array, more: list[dict[str, Any]]
) -> tuple[Struct, Array]:
    first = worlds[0].light
    members = {"color": "vec3f", "shadow": "i32"} | first._members | (ENVIRONMENT_MEMBERS if more else {})
    members |= {"position": "vec3f", "direction": "vec3f"} if isinstance(first, PlacedLight) else {}
    struct = struct_of(f"{first._kind.title().replace('_', '')}Light", *members.items())
    records = struct.zeros(len(worlds))
    for index, (light, color, position, direction, own) in enumerate(worlds):
        known = {"position": position - origin, "direction": direction, "shadow": shadows.get(light, -1)}
        known |= {"color": color} | own | (more[index] if more else {})
        struct.write(records, index, {name: known[name] for name in members})
    return struct, records


def pack_lights(
    recorder: Recorder,
    kinds: dict[str, list[WorldLight]],
    shadowed: tuple[Light, ...],
    origin: Array,
    sampled: bool,
) -> PackedLights:
    """`shadowed` has each shadow's light. If they are not to be `sampled`, less is prepared."""
    shadows = {light: shadow for shadow, light in enumerate(shadowed)}
    punctual = pack_punctual(kinds.get("punctual", []), shadows, origin)
    environments, inputs = pack_environments(recorder, kinds.get("environment", []), sampled)
    records = {
        kind: _records(worlds, shadows, origin, environments if kind == "environment" else [])
        for kind, worlds in kinds.items()
        if kind != "punctual"
    }
    # Punctual lights can be many, so they have a buffer of their own.
    listed = [Kind("punctual", 0, "lights", "lighting.punctual", False)] * ("punctual" in kinds)
    for number, kind in enumerate(records, 1):
        infinite = not isinstance(kinds[kind][0].light, PlacedLight)
        listed.append(Kind(kind, number, f"lighting.{kind}", f"{len(kinds[kind])}u", infinite))
    arrays = ((kind, (struct, len(each))) for kind, (struct, each) in records.items())
    lighting = struct_of("Lighting", *LIST_MEMBERS.items(), *arrays)
    wide = tuple(kind for kind in listed if kind.name not in ("punctual", "ambient"))
    any_infinite, ambients = any(kind.infinite for kind in listed), len(kinds.get("ambient", ()))
    features = _LightFeatures(tuple(listed), wide, ambients, bool(wide), any_infinite, sampled, lighting)
    uploads = {"lighting": lighting.pack(**punctual.values, **{k: each for k, (_, each) in records.items()})}
    if "punctual" in kinds:
        records["punctual"] = PUNCTUAL, punctual.uploads["lights"]
    return PackedLights(
        records, inputs | shader_inputs(features, punctual.features), uploads | punctual.uploads
    )


def lighting_inputs(
    recorder: Recorder, lights: LightSet, shadowed: tuple[Light, ...], origin: Array, sampled: bool = False
) -> ShaderInputs:
    """For wgsl/lighting/light_list.wgsl."""
    version = (shadowed, origin.tobytes(), sampled)
    packed = lights.packed.get(
        version, lambda: pack_lights(recorder, lights.kinds, shadowed, origin, sampled)
    )
    return packed.inputs | shader_inputs(**{n: recorder.upload(n, a) for n, a in packed.uploads.items()})
