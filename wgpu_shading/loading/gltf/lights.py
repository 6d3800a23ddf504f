"""The lights of KHR_lights_punctual."""

import math
from typing import Any

from ...scene.lights import DirectionalLight, Light, PointLight, SpotLight
from ...scene.values import Array
from ...scene.vectors import unit
from ..builder import SceneBuilder
from ..problems import BadModel
from .document import Json, numbers

_GLARE = 20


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


def warn_of_glare(builder: SceneBuilder) -> None:
    """Lights in real units are meant for a camera that adapts to them."""
    if not builder.scene.lights or (bounds := builder.scene.bounds) is None:
        return
    brightness = 0.0
    for light in builder.scene.lights:
        squared_distance = 1.0
        if isinstance(light, PointLight | SpotLight):
            offset, half = light.position - bounds.mean(axis=0), (bounds[1] - bounds[0]) / 2
            squared_distance = float(max(offset @ offset, half @ half)) or 1.0
        brightness += light.intensity * light.color.max() / squared_distance
    if brightness > _GLARE:
        builder.warn(
            f"its lights are about {brightness:.0f} times as bright as white; "
            f"render it with exposure={1 / brightness:.1g} or --exposure {1 / brightness:.1g}"
        )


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
