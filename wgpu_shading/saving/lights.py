"""Lights as those of KHR_lights_punctual."""

import math

import numpy as np

from ..scene.lights import AreaLight, DirectionalLight, PlacedLight, SpotLight
from ..scene.values import Array
from ..scene.vectors import look_rotation, translation
from .document import Document, Json

EXTENSION = "KHR_lights_punctual"


def parent_from_light(light: PlacedLight) -> Array:
    matrix = translation(getattr(light, "position", np.zeros(3)))
    if (direction := getattr(light, "direction", None)) is not None:
        matrix[:3, :3] = look_rotation(direction).T
    return matrix


def light_json(light: PlacedLight, document: Document) -> Json:
    for name in ("shadow", "ambient", "specular"):
        if (value := getattr(light, name, None)) is not None and (name != "ambient" or value.any()):
            document.warn("these settings of lights are left out", name)
    peak = max(light.color.max(), 1)
    item = {"type": "point", "color": light.color / peak, "intensity": math.pi * peak * light.intensity}
    if isinstance(light, DirectionalLight):
        return item | {"type": "directional"}
    if isinstance(light, AreaLight):
        document.warn("an AreaLight becomes a spot light")
        intensity = item["intensity"] * light.size.prod() / math.pi
        return item | {"type": "spot", "intensity": intensity, "spot": {"outerConeAngle": math.pi / 2}}
    terms, reach = vars(light)["attenuation"], vars(light)["range"]
    if terms[:2].any():
        document.warn("lights' attenuation becomes the inverse square that agrees with it at a distance of 1")
    item["intensity"] /= terms.sum()
    if isinstance(light, SpotLight):
        if light.inner_cutoff is None:
            document.warn("a SpotLight's exponent is replaced by a fade at the rim of its cone")
        outer = math.radians(light.cutoff)
        inner = 0.9 * outer if light.inner_cutoff is None else math.radians(light.inner_cutoff)
        cone = {"innerConeAngle": min(inner, outer * (1 - 1e-6)), "outerConeAngle": outer}
        item |= {"type": "spot", "spot": cone}
    return item | ({} if reach is None else {"range": reach})
