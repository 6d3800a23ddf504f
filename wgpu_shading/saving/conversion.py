"""The nearest of glTF's materials to each of our others."""

import math
from typing import Any

import numpy as np

from ..scene.material import Material, TextureSlot, declared
from ..scene.materials import (
    BlinnPhongMaterial,
    CookTorranceMaterial,
    HeMaterial,
    LafortuneMaterial,
    PhongMaterial,
    UnlitMaterial,
    WardMaterial,
)
from ..scene.measured import MeasuredMaterial
from ..scene.pbr import PBRMaterial

_KEPT = ("normal_texture", "normal_scale", "occlusion_texture", "occlusion_strength")
_SHARED = ("opacity", "double_sided", "alpha_mode", "alpha_cutoff", "opacity_texture")
_OFF_PEAK = (70, 30)  # the half and difference angles' rows of a measured table where little gloss is left


def _slope(material: Material) -> float:
    """The root mean square slope of the facets that would give its highlight."""
    match material:
        case PhongMaterial():
            return math.sqrt(2 / (4 * material.shininess + 2))
        case BlinnPhongMaterial():
            return math.sqrt(2 / (material.shininess + 2))
        case CookTorranceMaterial() | WardMaterial():
            return float(np.mean(material.roughness))
        case HeMaterial():
            return 2 * material.sigma / material.tau
        case LafortuneMaterial() if len(material.lobes):
            return math.sqrt(2 / (4 * material.lobes[:, 3].mean() + 2))
    return 0.25


def _settings(material: Material, *names: str) -> dict[str, Any]:
    return {name: getattr(material, name) for name in names if hasattr(material, name)}


def as_pbr(material: Material) -> PBRMaterial:
    """It keeps the matte colour and the highlight's width. What has only a highlight becomes a metal."""
    color, metallic = getattr(material, "diffuse", np.full(3, 0.6)), 0.0
    if isinstance(material, MeasuredMaterial):
        color = math.pi * material.table[_OFF_PEAK].mean(axis=0) * material.tint
    elif not color.any():
        color, metallic = getattr(material, "specular", 1.0) * material._uniforms().get("f0", 1.0), 1.0
    return PBRMaterial(
        np.clip(color, 0, 1),
        metallic,
        min(math.sqrt(_slope(material)), 1),
        base_color_texture=material._textures().get("base"),
        **_settings(material, *_KEPT, *_SHARED, "emissive", "emissive_texture"),
    )


def as_emitter(material: UnlitMaterial) -> PBRMaterial:
    """For one that glTF's unlit material cannot hold, as it is brighter than 1 or emits as well."""
    texture = material.color_texture if material.color.any() else material.emissive_texture
    emission = {"emissive": material.color + material.emissive, "emissive_texture": texture}
    return PBRMaterial(0, specular=0, **emission, **_settings(material, *_SHARED))


def lost_textures(material: Material, converted: Material) -> list[str]:
    kept = [None, *converted._textures().values()]
    return [name for name in declared(type(material), TextureSlot) if getattr(material, name) not in kept]
