"""Lights as records, for the functions of wgsl/lights/interface.wgsl."""

import functools
from collections.abc import Mapping
from typing import Any, NamedTuple

from ...gpu.caches import Kept
from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder
from ...gpu.structs import Struct
from ...limits import MAX_SHADOW_LIGHTS
from ...scene.lights import AmbientLight, AreaLight, EnvironmentLight, Light, PlacedLight, StudioLight
from ...scene.values import Array
from .environment import ENVIRONMENT_MEMBERS, pack_environments
from .generality import Generality, room_for
from .punctual import LIST_MEMBERS, PUNCTUAL, TABLES, pack_punctual
from .world_lights import LightSet, WorldLight

# Each light that casts, with its number among the shadows. Those by rays start at `FIRST_RAY_SHADOW`.
ShadowNumbers = tuple[tuple[Light, int], ...]
FIRST_RAY_SHADOW = MAX_SHADOW_LIGHTS
_WIDE_CLASSES = AreaLight, EnvironmentLight, StudioLight


class Kind(NamedTuple):
    """The lights of one kind, as `#for kind in LIGHT_KINDS` sees them."""

    name: str
    number: int  # 0 for punctual lights
    struct: str
    array: str  # in a uniform
    length: str
    infinite: bool


PUNCTUAL_KIND = Kind("punctual", 0, PUNCTUAL.name, "uniform_lights", "lighting.punctual", False)


class _LightFeatures(Features):
    light_kinds: tuple[Kind, ...]
    uniform_kinds: tuple[Kind, ...]
    wide_kinds: tuple[Kind, ...]  # those that are shaded through the stand-in lobes
    infinite_kinds: tuple[Kind, ...]
    ambient_lights: int
    any_wide_light: bool
    samples_lights: bool
    lighting_struct: Struct
    punctual_source: int = 0
    first_ray_shadow: int = FIRST_RAY_SHADOW


class _PackedLights(NamedTuple):
    inputs: ShaderInputs  # the features, and what any kind binds for itself
    uploads: dict[str, Array]


@functools.lru_cache(maxsize=256)
def _struct_of(name: str, *members: tuple[str, Any]) -> Struct:
    """The very same for the same members, so that features compare equal."""
    return Struct(name, dict(members))


def kind_records(
    kind: type[Light], worlds: list[WorldLight], shadows: Mapping[Light, int], origin: Array, length: int
) -> tuple[Struct, Array]:
    """Those beyond `worlds` are dark."""
    members = {"color": "vec3f", "shadow": "i32"} | kind._members
    members |= ENVIRONMENT_MEMBERS if issubclass(kind, EnvironmentLight) else {}
    members |= {"position": "vec3f", "direction": "vec3f"} if issubclass(kind, PlacedLight) else {}
    struct = _struct_of(f"{kind._kind.title().replace('_', '')}Light", *members.items())
    records = struct.zeros(length)
    records["shadow"] = -1
    for index, (light, color, position, direction, own) in enumerate(worlds):
        known = {"position": position - origin, "direction": direction, "shadow": shadows.get(light, -1)}
        known |= {"color": color} | own
        struct.write(records, index, {name: known[name] for name in members})
    return struct, records


def _pack(
    recorder: Recorder,
    lights: LightSet,
    numbers: ShadowNumbers,
    origin: Array,
    sampled: bool,
    general: Generality | None,
) -> _PackedLights:
    kinds, shadows = dict(lights.kinds), dict(numbers)
    punctual = pack_punctual(kinds.pop("punctual", []), shadows, origin, general is not None)
    classes = {name: type(worlds[0].light) for name, worlds in kinds.items()}
    if general is not None:
        classes |= {each._kind: each for each in (AmbientLight, *_WIDE_CLASSES * general.wide_lights)}
    inputs = shader_inputs(punctual.features)
    if "environment" in classes:
        kinds["environment"], own = pack_environments(recorder, kinds.get("environment", []), sampled)
        inputs |= own

    # Punctual lights can be many, so they have a buffer of their own.
    listed = [PUNCTUAL_KIND] * punctual.features.punctual_lights
    members: dict[str, Any] = LIST_MEMBERS | {"any_infinite": "u32"}
    values: dict[str, Any] = punctual.values | {"any_infinite": lights.any_infinite}
    for number, name in enumerate(sorted(classes), 1):
        worlds = kinds.get(name, [])
        length = len(worlds) if general is None else room_for(len(worlds))
        struct, records = kind_records(classes[name], worlds, shadows, origin, length)
        members |= {f"{name}_count": "u32", name: (struct, length)}
        values |= {f"{name}_count": len(worlds), name: records}
        count = f"{length}u" if general is None else f"lighting.{name}_count"
        listed.append(
            Kind(
                name,
                number,
                struct.name,
                f"lighting.{name}",
                count,
                not issubclass(classes[name], PlacedLight),
            )
        )
    lighting = _struct_of("Lighting", *members.items())
    wide = tuple(kind for kind in listed if kind.name not in ("punctual", "ambient"))
    ambients = min(len(values.get("ambient", ())), 2)  # one that casts, and one that does not
    uniform = tuple(kind for kind in listed if kind.number or not punctual.features.lights_in_table)
    infinite = tuple(kind for kind in listed if kind.infinite)
    features = _LightFeatures(tuple(listed), uniform, wide, infinite, ambients, bool(wide), sampled, lighting)
    return _PackedLights(
        inputs | shader_inputs(features), punctual.uploads | {"lighting": lighting.pack(**values)}
    )


class Lighting(NamedTuple):
    """A frame's lights, for wgsl/lighting/light_list.wgsl. If they are `sampled`, more is prepared."""

    recorder: Recorder
    lights: LightSet
    origin: Array
    shadows: ShadowNumbers = ()
    sampled: bool = False

    @property
    def arrangement(self) -> tuple[Features, ...]:
        """All that a specialised shader depends on."""
        return self._packed(None).inputs.features

    def inputs(self, general: Generality | None = None) -> ShaderInputs:
        inputs, uploads = self._packed(general)
        buffers = {name: self.recorder.upload(name, each) for name, each in uploads.items()}
        tables = {
            name: self.recorder.snapshot(buffers[name], TABLES[name]) for name in TABLES if name in buffers
        }
        return inputs | shader_inputs(**buffers | tables)

    def _packed(self, general: Generality | None) -> _PackedLights:
        recorder, lights, origin, shadows, sampled = self
        return lights.packed.setdefault((general, sampled), Kept()).get(
            (shadows, origin.tobytes()), lambda: _pack(recorder, lights, shadows, origin, sampled, general)
        )
