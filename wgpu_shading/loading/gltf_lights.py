"""The lights of KHR_lights_punctual."""

import math
from typing import Any

from ..scene.lights import DirectionalLight, Light, PointLight, SpotLight
from ..scene.values import Array
from ..scene.vectors import unit
from .gltf_document import Json, numbers
from .problems import BadModel


def read_light(light: Json, world_from_node: Array) -> Light:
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
    inner = min(cone.get("innerConeAngle", 0), outer)
    return SpotLight(position, direction, math.degrees(outer), _spot_exponent(inner, outer), **common)


def _spot_exponent(inner: float, outer: float) -> float:
    """The exponent with which cos(φ)^exponent, cut off at `outer`, sends out as much light as glTF's cone.

    glTF's is 1 inside `inner`, and from there falls to 0 as the square of a ramp in cos φ.
    """
    cos_inner, cos_outer = math.cos(inner), math.cos(outer)
    wanted = 1 - cos_inner + (cos_inner - cos_outer) / 3
    if cos_inner <= cos_outer:
        return 0.0
    low, high = 0.0, 1 / wanted
    for _ in range(60):
        exponent = (low + high) / 2
        if (1 - cos_outer ** (exponent + 1)) / (exponent + 1) > wanted:
            low = exponent
        else:
            high = exponent
    return low
