"""Other materials for a model, as the command's flags and the viewer's keys ask for them."""

import copy
import os
from collections.abc import Callable
from typing import Any

import numpy as np

from ..errors import ArgumentError
from ..scene import values
from ..scene.colormaps import ColorMap
from ..scene.geometry import Points
from ..scene.instance import Instance
from ..scene.lit_material import LitMaterial
from ..scene.material import Material, Parameter, TextureSlot, declared
from ..scene.materials import (
    BlinnPhongMaterial,
    CookTorranceMaterial,
    HeMaterial,
    LafortuneMaterial,
    PhongMaterial,
    SpecularGlossinessMaterial,
    UnlitMaterial,
    WardMaterial,
)
from ..scene.measured import MeasuredMaterial
from ..scene.pbr import PBRMaterial

MODELS: dict[str, Callable[..., Material]] = {
    "Phong": PhongMaterial,
    "Blinn-Phong": BlinnPhongMaterial,
    "Cook-Torrance": CookTorranceMaterial,
    "Ward": WardMaterial,
    "Lafortune": LafortuneMaterial,
    "PBR": PBRMaterial,
    "He": HeMaterial,
}
_OTHER_MODELS = {"specular-glossiness": SpecularGlossinessMaterial, "unlit": UnlitMaterial}
_BY_FLAG = {name.lower(): model for name, model in MODELS.items()} | _OTHER_MODELS
MATERIAL_NAMES = (*_BY_FLAG, "clear-glass", *CookTorranceMaterial.PRESETS)
_COLORS = ("base_color", "diffuse", "tint", "color")
_POINT_GREY = 0.6


def material_name(value: Any, name: str) -> Any:
    """One of `MATERIAL_NAMES`, or the path of a MERL table."""
    text = os.fspath(value) if isinstance(value, os.PathLike) else value
    if value is None or (isinstance(text, str) and text.endswith(".binary")):
        return value
    return values.choice(*MATERIAL_NAMES)(
        text.lower().replace("_", "-") if isinstance(text, str) else text, name
    )


def _color_attribute(material: Material) -> str:
    return next(name for name in _COLORS if hasattr(material, name))


def _is_metal(material: Material) -> bool:
    return isinstance(material, CookTorranceMaterial) and not material.diffuse.any()


def color_of(material: Material) -> Any:
    """A metal's colour is its F0."""
    color = (
        material._uniforms()["f0"] if _is_metal(material) else getattr(material, _color_attribute(material))
    )
    return np.minimum(color, 1)


def new_material(name: Any, thickness: float = 1.0) -> Material:
    """`thickness` is for glass."""
    if name in _BY_FLAG:
        return _BY_FLAG[name]()
    if name == "clear-glass":
        return PBRMaterial(1, roughness=0, transmission=1, thickness=thickness)
    return CookTorranceMaterial.preset(name) if name in MATERIAL_NAMES else MeasuredMaterial.load(name)


def as_model(material: Material, other: Material, keeps_color: bool = True) -> Material:
    """A copy of `other` with all that both kinds of material have, and with the colour of `material`."""
    result, shared = copy.copy(other), LitMaterial if isinstance(other, LitMaterial) else Material
    for name in (
        *declared(shared, Parameter),
        *declared(shared, TextureSlot),
        "double_sided",
        "alpha_mode",
        "color_map",
    ):
        if hasattr(material, name):
            setattr(result, name, getattr(material, name))
    result.back = material.back and as_model(material.back, other, keeps_color)
    if keeps_color:
        setattr(result, color := _color_attribute(result), color_of(material))
        setattr(result, f"{color}_texture", material._textures().get("base"))
    return result


def _set_color(material: Material, color: Any) -> None:
    setattr(material, "f0" if _is_metal(material) else _color_attribute(material), color)
    setattr(material, f"{_color_attribute(material)}_texture", None)


def _set_roughness(material: Material, roughness: float) -> None:
    """So that the highlight is about as wide as glTF's at this roughness."""
    slope = max(roughness**2 / np.sqrt(np.log(2)), 1e-3)  # RMS, of a Gaussian with GGX's median slope
    exponent = max(2 / slope**2 - 2, 1)  # Blinn's
    if isinstance(material, PBRMaterial):
        material.roughness = roughness
    elif isinstance(material, SpecularGlossinessMaterial):
        material.glossiness = 1 - roughness
    elif isinstance(material, CookTorranceMaterial | WardMaterial):
        material.roughness = slope
    elif isinstance(material, PhongMaterial | BlinnPhongMaterial):
        material.shininess = exponent / (4 if isinstance(material, PhongMaterial) else 1)
    elif isinstance(material, LafortuneMaterial):
        material.lobes = [(-1, -1, 1, exponent / 4)]
    elif isinstance(material, HeMaterial):
        material.sigma = slope * material.tau / 2
    elif not isinstance(material, UnlitMaterial):
        raise ArgumentError(f"a {type(material).__name__} has no roughness to set")


def adjusted(material: Material, color: Any, roughness: float | None, opacity: float | None) -> Material:
    """A copy, with those that are not None."""
    result = copy.copy(material)
    result.back = material.back and adjusted(material.back, color, roughness, opacity)
    if color is not None:
        _set_color(result, color)
    if roughness is not None:
        _set_roughness(result, roughness)
    if opacity is not None:
        result.opacity, result.alpha_mode = opacity, "blend"
    return result


def restyle(
    instances: list[Instance], name: Any, color: Any, roughness: float | None, opacity: float | None
) -> None:
    """A model keeps each surface's colour. A preset, a table or a `color` replaces it, vertex colours too."""
    if name is None and color is None and roughness is None and opacity is None:
        return
    other, keeps_color = name and new_material(name), name is None or name in _BY_FLAG
    made: dict[tuple[Material, float], Material] = {}
    for instance in instances:
        bounds, material = instance.mesh.bounds, instance.material
        thickness = (
            float(np.ptp(bounds, axis=0).min()) / 2 if name == "clear-glass" and bounds is not None else 0
        )
        if (material, thickness) not in made:
            model = new_material(name, thickness) if name == "clear-glass" else other
            modelled = as_model(material, model, keeps_color) if model else material
            made[material, thickness] = adjusted(modelled, color, roughness, opacity)
        instance.material = made[material, thickness]
        for attribute in ("colors", "face_colors") if color is not None or not keeps_color else ():
            if getattr(instance.mesh, attribute, None) is not None:
                setattr(instance.mesh, attribute, None)


def shape_showing(instance: Instance) -> list[tuple[Any, str, Any]]:
    """What to assign, as (owner, attribute, value), so that a cloud of unlit points shows its shape."""
    cloud, material = instance.mesh, instance.material
    if (
        not isinstance(cloud, Points)
        or cloud.radius is not None
        or (isinstance(material, LitMaterial) and cloud.normals is not None)
    ):
        return []
    if cloud.colors is None and np.array_equal(color_of(material), [0.3] * 3):  # too dark to shade
        material = adjusted(material, _POINT_GREY, None, None)
    if cloud.normals is None:
        return [(cloud, "eye_dome", True), (instance, "material", material)]
    return [(instance, "material", as_model(material, BlinnPhongMaterial(specular=0.1)))]


def color_by_values(instances: list[Instance], color_map: ColorMap) -> None:
    """In place of the colours and textures of those that have values."""
    for instance in instances:
        if instance.mesh._numbers() is not None:
            restyle([instance], None, 1.0, None, None)
            instance.material.color_map = color_map
