"""The lights of KHR_lights_punctual."""

import math
from typing import Any

from ...scene.lights import DirectionalLight, PlacedLight, PointLight, SpotLight
from ...scene.values import Array
from ...scene.vectors import unit
from ..problems import BadModel
from .document import Document, Json, extension, numbers


def all_lights(document: Document) -> list[Json]:
    return (extension(document.json, "KHR_lights_punctual") or {}).get("lights", [])


def read_light(light: Json, world_from_node: Array) -> PlacedLight:
    common: dict[str, Any] = {
        "color": numbers(light, "color", (1, 1, 1)),
        "intensity": light.get("intensity", 1) / math.pi,
    }
    position, direction = world_from_node[:3, 3], unit(-world_from_node[:3, 2])
    if light["type"] == "directional":
        return DirectionalLight(direction, **common)
    common["range"] = light.get("range") or None
    if light["type"] == "point":
        return PointLight(position, **common)
    if light["type"] != "spot":
        raise BadModel(f"{light['type']!r} is not a type of light")
    cone = light.get("spot", {})
    outer = min(cone.get("outerConeAngle", math.pi / 4), math.pi / 2)
    inner = min(max(cone.get("innerConeAngle", 0), 0), outer)
    return SpotLight(position, direction, math.degrees(outer), inner_cutoff=math.degrees(inner), **common)
