"""Directional, point and spot lights, packed for wgsl/lights/punctual.wgsl."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ...gpu.inputs import Features
from ...gpu.structs import Struct
from ...gpu.texels import Item
from ...limits import MAX_LIGHTS
from ...scene.lights import DirectionalLight, Light, PunctualLight, SpotLight
from ...scene.values import Array
from .generality import room_for
from .grid import GRID_SLABS, LightGrid, light_grid
from .world_lights import WorldLight

PUNCTUAL = Struct(
    "PunctualLight",
    {
        "position": "vec3f",
        "inverse_range": "f32",
        "color": "vec3f",
        "kind": "u32",
        "direction": "vec3f",
        "cos_cutoff": "f32",
        "attenuation": "vec3f",
        "exponent": "f32",
        "specular": "vec3f",
        "shadow": "i32",
        "ambient": "vec3f",
        "cone_scale": "f32",  # 0 without an inner cutoff
        "radius": "f32",
        "own_specular": "u32",
    },
)
# Of `Lighting`: their number, how many of them are not in the grid, and the grid's place.
LIST_MEMBERS = dict.fromkeys(("punctual", "listed", "grid_words"), "u32")
LIST_MEMBERS |= {"grid_corner": "vec3f", "grid_scale": "vec3f"}
TABLES: dict[str, Item] = {"punctual_lights": PUNCTUAL, "light_grid": "u32"}  # the other uploads are uniforms
_DIRECTIONAL, _POINT, _SPOT = 1, 2, 3
_UNIFORM_LIGHTS = 65536 // PUNCTUAL.dtype.itemsize
_FEW_LIGHTS, _LEAST_ROOM = 4, 16
LEAST_FOR_GRID = 8


class _FewLight(NamedTuple):
    number: int
    kind: int
    shadow: int


class PunctualFeatures(Features):
    """None of these changes with a light's colour or intensity."""

    punctual_lights: bool = False
    light_capacity: int = 0
    lights_in_table: bool = False
    few_lights: tuple[_FewLight, ...] = ()
    listed_lights: bool = False
    light_grid: bool = False
    any_spot: bool = False
    any_inner_cutoff: bool = False
    any_range: bool = False
    any_own_attenuation: bool = False
    any_own_specular: bool = False
    any_own_ambient: bool = False
    directional: int = _DIRECTIONAL
    point: int = _POINT
    spot: int = _SPOT
    grid_slabs: int = GRID_SLABS
    punctual_struct: Struct = PUNCTUAL


class PunctualLights(NamedTuple):
    features: PunctualFeatures
    values: dict[str, Any]  # of `LIST_MEMBERS`
    uploads: dict[str, Array]


def punctual_record(world: WorldLight, shadow: int, origin: Array) -> tuple[Any, ...]:
    light = world.light
    assert isinstance(light, PunctualLight)
    kind, cos_cutoff, exponent, cone_scale = _POINT, np.cos(np.radians(world.cutoff)), 0.0, 0.0
    if isinstance(light, DirectionalLight):
        kind = _DIRECTIONAL
    elif isinstance(light, SpotLight):
        kind, exponent = _SPOT, light.exponent
        if light.inner_cutoff is not None:  # the floor is that of glTF's specification
            cone_scale = 1 / max(np.cos(np.radians(light.inner_cutoff)) - cos_cutoff, 1e-3)
    return (
        world.position - origin,
        1 / (world.range or np.inf),
        world.color,
        kind,
        world.direction,
        cos_cutoff,
        getattr(light, "attenuation", (0, 0, 1)),
        exponent,
        (light.color if light.specular is None else light.specular) * light.intensity,
        shadow,
        light.ambient * light.intensity,
        cone_scale,
        world.radius if light.shadow else 0,
        light.specular is not None,
    )


def _split_off_grid(records: Array) -> tuple[Array, int, LightGrid | None]:
    """The records with those of the grid last, and how many come before them."""
    gridded = (records["inverse_range"] > 0) & (records["shadow"] < 0)
    if gridded.sum() >= LEAST_FOR_GRID:
        grid = light_grid(records["position"][gridded], 1 / records["inverse_range"][gridded])
        # The limit on lights is set for a plain list, so that lavapipe's cap on loops is never met.
        if (listed := int((~gridded).sum())) + grid.most_iterations <= MAX_LIGHTS:
            return records[np.argsort(gridded, kind="stable")], listed, grid
    return records, len(records), None


def pack_punctual(
    worlds: list[WorldLight], shadows: Mapping[Light, int], origin: Array, general: bool
) -> PunctualLights:
    values: dict[str, Any] = dict.fromkeys(LIST_MEMBERS, 0)
    if not (worlds or general):
        return PunctualLights(PunctualFeatures(), values, {})
    lights = [world.light for world in worlds if isinstance(world.light, PunctualLight)]
    rows = [punctual_record(world, shadows.get(world.light, -1), origin) for world in worlds]
    records, listed, grid = _split_off_grid(np.array(rows, PUNCTUAL.dtype))
    values |= {"punctual": len(records), "listed": listed}
    if grid:
        values |= {"grid_words": len(grid.bits), "grid_corner": grid.corner, "grid_scale": grid.scale}
    # Room is rounded up, so that one more light seldom means another shader.
    capacity = max(room_for(len(records)), _LEAST_ROOM)
    # With a grid, neighbouring pixels read different lights, which is slow from a uniform.
    in_table = grid is not None or len(records) > _UNIFORM_LIGHTS
    padded = PUNCTUAL.zeros(capacity if in_table else min(capacity, _UNIFORM_LIGHTS))
    padded[: len(records)] = records
    few = records if len(records) <= _FEW_LIGHTS and not general else records[:0]
    features = PunctualFeatures(
        punctual_lights=True,
        light_capacity=0 if in_table else len(padded),
        lights_in_table=in_table,
        few_lights=tuple(_FewLight(n, int(r["kind"]), int(r["shadow"])) for n, r in enumerate(few)),
        listed_lights=general or listed > len(few),
        light_grid=grid is not None,
        any_spot=general or bool((records["kind"] == _SPOT).any()),
        any_inner_cutoff=general or bool(records["cone_scale"].any()),
        any_range=general or bool(records["inverse_range"].any()),
        any_own_attenuation=general or bool((records["attenuation"] != (0, 0, 1)).any()),
        any_own_specular=general or bool(records["own_specular"].any()),
        any_own_ambient=general or any(light.ambient.any() for light in lights),
    )
    uploads = {"punctual_lights" if in_table else "uniform_lights": padded}
    return PunctualLights(features, values, uploads | ({"light_grid": grid.bits} if grid else {}))
