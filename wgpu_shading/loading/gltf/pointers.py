"""What the pointers of KHR_animation_pointer reach in materials, textures, lights and cameras.

Each function gives the properties of one loaded object. Their pointers are relative to that object's JSON.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from operator import itemgetter, mul
from typing import Any, NamedTuple

import numpy as np

from ...scene.animation import Binding
from ...scene.cameras import OrthographicCamera, PerspectiveCamera
from ...scene.lights import PlacedLight, SpotLight
from ...scene.material import Material
from ...scene.materials import SpecularGlossinessMaterial, UnlitMaterial
from ...scene.pbr import PBRMaterial
from ...scene.textures import Texture
from ...scene.tracking import Tracked
from ...scene.values import Array
from .document import Json, extension, numbers
from .layers import LAYERS, RANGES
from .materials import uv_placement, uv_transform

Limits = tuple[float, float]
ANY: Limits = (-1e15, 1e15)
_SHARE, _NOT_NEGATIVE, _POSITIVE = (0, 1), (0, 1e9), (1e-15, 1e15)
_METAL, _GLOSSY = "pbrMetallicRoughness", "extensions/KHR_materials_pbrSpecularGlossiness"


class Property(NamedTuple):
    """`rest` has the file's values that the attribute is made of, by their pointers."""

    binding: Binding
    rest: dict[str, Array]
    limits: Limits


def bound(
    owner: Tracked, attribute: str, rest: Json, limits: Limits, convert: Callable[..., Any] = np.asarray
) -> Property:
    arrays = {pointer: np.array(value, float, ndmin=1) for pointer, value in rest.items()}
    return Property(Binding([owner], attribute, convert), arrays, limits)


def _scaled(
    owner: Tracked, attribute: str, pointer: str, limits: Limits, by: float = 1
) -> Iterator[Property]:
    """An attribute that is one of the file's values times a constant. One that is None cannot be animated."""
    if (value := getattr(owner, attribute, None)) is not None:
        yield bound(owner, attribute, {pointer: value / by}, limits, partial(mul, by))


def of_material(material: Material, source: Json) -> Iterator[Property]:
    if isinstance(material, SpecularGlossinessMaterial):
        color, pointer = "diffuse", f"{_GLOSSY}/diffuseFactor"
        yield from _scaled(material, "specular", f"{_GLOSSY}/specularFactor", _SHARE)
        yield from _scaled(material, "glossiness", f"{_GLOSSY}/glossinessFactor", _SHARE)
    else:
        color, pointer = (
            "color" if isinstance(material, UnlitMaterial) else "base_color",
            f"{_METAL}/baseColorFactor",
        )
    rgba = {pointer: (*getattr(material, color), material.opacity)}
    yield bound(material, color, rgba, _SHARE, itemgetter(slice(3)))
    yield bound(material, "opacity", rgba, _SHARE, itemgetter(3))
    yield from _scaled(material, "alpha_cutoff", "alphaCutoff", _NOT_NEGATIVE)
    yield from _scaled(material, "normal_scale", "normalTexture/scale", ANY)
    yield from _scaled(material, "occlusion_strength", "occlusionTexture/strength", _SHARE)
    lost_its_map = "emissiveTexture" in source and material.emissive_texture is None
    if extension(source, "KHR_materials_unlit") is None and not lost_its_map:
        name = "KHR_materials_emissive_strength"
        factors = {
            "emissiveFactor": numbers(source, "emissiveFactor", (0, 0, 0)),
            f"extensions/{name}/emissiveStrength": (extension(source, name) or {}).get("emissiveStrength", 1),
        }
        yield bound(material, "emissive", factors, _NOT_NEGATIVE, mul)
    if isinstance(material, PBRMaterial):
        yield from _of_pbr_material(material)


def _of_pbr_material(material: PBRMaterial) -> Iterator[Property]:
    yield from _scaled(material, "metallic", f"{_METAL}/metallicFactor", _SHARE)
    yield from _scaled(material, "roughness", f"{_METAL}/roughnessFactor", _SHARE)
    for name, keys in LAYERS.items():
        for key, attribute in keys.items():
            if not key.endswith("Texture"):
                yield from _scaled(
                    material, attribute, f"extensions/{name}/{key}", RANGES.get(attribute, _SHARE)
                )
    layer = "extensions/KHR_materials_"
    yield from _scaled(
        material, "anisotropy_rotation", f"{layer}anisotropy/anisotropyRotation", ANY, 180 / math.pi
    )
    yield from _scaled(
        material, "clearcoat_normal_scale", f"{layer}clearcoat/clearcoatNormalTexture/scale", ANY
    )
    ends = (f"{layer}iridescence/iridescenceThickness{end}" for end in ("Minimum", "Maximum"))
    thicknesses = dict(zip(ends, material.iridescence_thickness, strict=True))
    yield bound(material, "iridescence_thickness", thicknesses, _NOT_NEGATIVE, np.append)


def of_texture(texture: Texture, reference: Json) -> Iterator[Property]:
    yield bound(texture, "transform", uv_placement(reference), ANY, uv_transform)


def of_light(light: PlacedLight) -> Iterator[Property]:
    yield from _scaled(light, "color", "color", _NOT_NEGATIVE)
    yield from _scaled(light, "intensity", "intensity", (0, 1e15), 1 / math.pi)
    yield from _scaled(light, "range", "range", _POSITIVE)
    if isinstance(light, SpotLight):
        outer = {"spot/outerConeAngle": math.radians(light.cutoff)}
        both = {"spot/innerConeAngle": math.radians(light.inner_cutoff or 0), **outer}
        yield bound(light, "cutoff", outer, (0, math.pi / 2), _cone_angle)
        yield bound(light, "inner_cutoff", both, (0, math.pi / 2), _cone_angle)


def _cone_angle(*radians: float) -> float:
    """The least of them in degrees. A cone that has closed keeps a sliver, since a light needs one."""
    return max(math.degrees(min(radians)), 1e-6)


def of_camera(camera: PerspectiveCamera | OrthographicCamera) -> Iterator[Property]:
    """`aspectRatio` and `xmag` are missing: the picture's size sets the shape of the view."""
    if isinstance(camera, PerspectiveCamera):
        kind, depths = "perspective", _POSITIVE
        yield from _scaled(camera, "fov_y", "perspective/yfov", (1e-9, math.pi - 1e-6), 180 / math.pi)
    else:
        kind, depths = "orthographic", ANY
        yield from _scaled(camera, "height", "orthographic/ymag", _POSITIVE, 2)
    yield from _scaled(camera, "near", f"{kind}/znear", depths)
    yield from _scaled(camera, "far", f"{kind}/zfar", depths)
