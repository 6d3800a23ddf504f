"""glTF's material, with its extensions. The formulas are in wgsl/brdf/gltf/."""

import math
from dataclasses import KW_ONLY
from typing import Any, ClassVar

import numpy as np

from ..errors import ArgumentError
from . import values
from .colors import radiance, reflectance
from .lit_material import LitMaterial
from .material import Parameter, TextureSlot
from .tracking import Field
from .values import Array

_DEFAULT_IOR = 1.5


def _ior(value: Any, name: str) -> float:
    if 0 < (ior := values.number(0, 1e6)(value, name)) < 1:
        raise ArgumentError(f"{name} must be at least 1, or 0 for a surface that reflects all, not {ior:g}")
    return ior


def _distance(value: Any, name: str) -> float:
    return math.inf if isinstance(value, float) and value == math.inf else values.positive(value, name)


class PBRMaterial(LitMaterial):
    """glTF's metallic-roughness model. Its texture has roughness in green and metalness in blue.

    The keywords are glTF's extensions, with their defaults and texture channels. `transmission=1` is glass:
    a thin wall, or with a `thickness` in the mesh's own units, a solid that bends and absorbs light.
    `anisotropy_rotation` is in degrees, and `iridescence_thickness` in nanometres: one number, or those for
    the texture's 0 and 1. `multiple_scattering` gives back the light that a rough highlight loses.
    """

    base_color: Parameter[Array] = Parameter.color(0.6)
    metallic: Parameter[float] = Parameter.number(0.0, 0, 1)
    roughness: Parameter[float] = Parameter.number(0.5, 0, 1)
    _: KW_ONLY
    base_color_texture: TextureSlot = TextureSlot("base")
    metallic_roughness_texture: TextureSlot = TextureSlot("roughness")
    multiple_scattering: Field[bool] = Field(values.flag, False)

    ior: Parameter[float] = Parameter("f32", _ior, _DEFAULT_IOR)
    specular: Parameter[float] = Parameter.number(1.0, 0, 1)
    specular_texture: TextureSlot = TextureSlot("specular_weight")
    specular_color: Parameter[Array] = Parameter("vec3f", radiance, 1.0)
    specular_color_texture: TextureSlot = TextureSlot("specular")

    transmission: Parameter[float] = Parameter.number(0.0, 0, 1)
    transmission_texture: TextureSlot = TextureSlot("transmission")
    thickness: Parameter[float] = Parameter.number(0.0, 0)
    thickness_texture: TextureSlot = TextureSlot("thickness")
    attenuation_color: Field[Array] = Field(reflectance, 1.0)
    attenuation_distance: Field[float] = Field(_distance, math.inf)

    clearcoat: Parameter[float] = Parameter.number(0.0, 0, 1)
    clearcoat_texture: TextureSlot = TextureSlot("clearcoat")
    clearcoat_roughness: Parameter[float] = Parameter.number(0.0, 0, 1)
    clearcoat_roughness_texture: TextureSlot = TextureSlot("clearcoat_roughness")
    clearcoat_normal_texture: TextureSlot = TextureSlot("clearcoat_normal")
    clearcoat_normal_scale: Parameter[float] = Parameter.number(1.0)

    sheen_color: Parameter[Array] = Parameter.color(0.0)
    sheen_color_texture: TextureSlot = TextureSlot("sheen_color")
    sheen_roughness: Parameter[float] = Parameter.number(0.0, 0, 1)
    sheen_roughness_texture: TextureSlot = TextureSlot("sheen_roughness")

    anisotropy: Parameter[float] = Parameter.number(0.0, 0, 1)
    anisotropy_rotation: Field[float] = Field(values.real, 0.0)
    anisotropy_texture: TextureSlot = TextureSlot("anisotropy")

    iridescence: Parameter[float] = Parameter.number(0.0, 0, 1)
    iridescence_texture: TextureSlot = TextureSlot("iridescence")
    iridescence_ior: Parameter[float] = Parameter.number(1.3, 1, 1e6)
    iridescence_thickness: Field[Array] = Field(values.several(2, values.number(0, 1e9)), (100.0, 400.0))
    iridescence_thickness_texture: TextureSlot = TextureSlot("iridescence_thickness")

    wgsl: ClassVar[str] = "brdf/metallic_roughness.wgsl"
    _computed: ClassVar[dict[str, str]] = {
        "absorption": "vec3f",
        "clearcoat_tilt": "vec3f",  # the coat's normal in the surface's frame, less +Z
        "anisotropy_direction": "vec2f",
        "film_thicknesses": "vec2f",
    }

    def _uniforms(self) -> dict[str, Any]:
        turn = math.radians(self.anisotropy_rotation)
        return super()._uniforms() | {
            "absorption": np.minimum(
                -np.log(np.maximum(self.attenuation_color, 1e-30)) / self.attenuation_distance, 1e30
            ),
            "clearcoat_tilt": 0.0,
            "anisotropy_direction": (math.cos(turn), math.sin(turn)),
            "film_thicknesses": self.iridescence_thickness,
        }

    def _constants(self) -> tuple[tuple[str, bool | int], ...]:
        layers = {
            "TRANSMITS": self.transmission > 0,
            "VOLUME_INSIDE": self.transmission > 0 and self.thickness > 0,
            "SECOND_LOBE": self.clearcoat > 0,
            "SHEEN": bool(self.sheen_color.any()),
            "STRETCHED": self.anisotropy > 0,
            "IRIDESCENT": self.iridescence > 0,
            "COMPENSATED": self.multiple_scattering,
        }
        own_specular = (
            (self.ior, self.specular, *self.specular_color) != (_DEFAULT_IOR, 1, 1, 1, 1)
            or self.specular_texture is not None
            or self.specular_color_texture is not None
        )
        return (
            ("LAYERED", own_specular or any(layers.values())),
            ("ANISOTROPY_TEXTURE", self.anisotropy_texture is not None),
            ("CLEARCOAT_NORMAL_TEXTURE", self.clearcoat_normal_texture is not None),
            *layers.items(),
        )

    def _follows_tangents(self) -> bool:
        return self.anisotropy > 0 or self.clearcoat_normal_texture is not None
