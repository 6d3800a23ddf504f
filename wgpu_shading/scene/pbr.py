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
    """glTF's metallic-roughness material, with its extensions for glass, coats, cloth and thin films.

    The highlight is a GGX lobe with α = roughness², height-correlated Smith masking and Schlick's Fresnel
    term. The keyword arguments have glTF's meanings, defaults and texture channels. Every texture is None by
    default, and multiplies its argument. It also takes the keyword arguments of `Material`.

    A shader has only the layers that its material uses, so raising one from 0 compiles a shader. A clear coat
    and `multiple_scattering` depend on the viewer's angle alone, so they are not reciprocal.

    Args:
        base_color: A dielectric's matte colour, a metal's reflectance, or glass's tint. The default is 0.6.
        metallic: From 0 (the default) for a dielectric, such as plastic or wood, to 1 for a metal.
        roughness: From 0 for a mirror to 1 for a dull surface. The default is 0.5.
        base_color_texture: A texture for `base_color`, whose alpha multiplies `opacity`.
        metallic_roughness_texture: A texture with `roughness` in green and `metallic` in blue.
        multiple_scattering: Whether to give back the light that a rough highlight loses, which for a metal is
            up to 70%. The default is False, as in glTF.
        ior: The index of refraction, which sets how much a dielectric reflects and how glass bends light. It
            is at least 1, or 0 for a surface that reflects all. The default is 1.5.
        specular: The strength of a dielectric's reflection, from 0 to 1. The default is 1.
        specular_texture: A texture with `specular` in alpha.
        specular_color: What tints a dielectric's reflection head on. The default is 1.
        specular_color_texture: A texture for `specular_color`.
        transmission: The share of the light that is not reflected which goes straight through, from 0 (the
            default) to 1 for glass. Unlike `opacity`, it keeps the reflections.
        transmission_texture: A texture with `transmission` in red.
        thickness: How thick glass is, in the mesh's own units. The default, 0, is a thin wall. Above 0, the
            mesh stands for a solid that bends and absorbs light. Path tracing then takes the real length
            inside, and needs a closed mesh.
        thickness_texture: A texture with `thickness` in green.
        attenuation_color: The colour that white light has after `attenuation_distance` inside the solid. The
            default is 1.
        attenuation_distance: That distance, in world units. The default is infinity, for no absorption.
        dispersion: How far solid glass spreads colours, as 20 over its Abbe number: about 0.33 for crown
            glass. The default is 0.
        diffuse_transmission: The share of the matte light that comes out on the other side, as through a
            leaf or paper, from 0 (the default) to 1.
        diffuse_transmission_texture: A texture with `diffuse_transmission` in alpha.
        diffuse_transmission_color: The colour of that light. The default is 1.
        diffuse_transmission_color_texture: A texture for `diffuse_transmission_color`.
        clearcoat: The strength of a layer of varnish over all the rest, from 0 (the default) to 1.
        clearcoat_texture: A texture with `clearcoat` in red.
        clearcoat_roughness: The varnish's roughness, from 0 (the default) to 1.
        clearcoat_roughness_texture: A texture with `clearcoat_roughness` in green.
        clearcoat_normal_texture: The varnish's own normal map.
        clearcoat_normal_scale: How strongly that map tilts the normal. The default is 1.
        sheen_color: The colour of the soft rim that cloth has. The default is 0, for none.
        sheen_color_texture: A texture for `sheen_color`.
        sheen_roughness: How far the sheen spreads from the outline, from 0 (the default) to 1. It counts as
            at least 0.07.
        sheen_roughness_texture: A texture with `sheen_roughness` in alpha.
        anisotropy: How far the highlight is stretched along the tangent, from 0 (the default) to 1.
        anisotropy_rotation: The angle of the stretch from the tangent, in degrees. The default is 0.
        anisotropy_texture: A texture with the stretch's direction in red and green, and its strength in blue.
        iridescence: The strength of a thin film's colours, as on a soap bubble, from 0 (the default) to 1.
        iridescence_texture: A texture with `iridescence` in red.
        iridescence_ior: The film's index of refraction. The default is 1.3.
        iridescence_thickness: The film's thickness in nanometres: one number, or the two for a texture's 0
            and 1. Without a texture the second is used. The default is (100, 400).
        iridescence_thickness_texture: A texture whose green goes from the first thickness to the second.

    Examples:
        >>> import wgpu_shading as ws
        >>> gold = ws.PBRMaterial((1.0, 0.77, 0.34), metallic=1, roughness=0.3)
        >>> glass = ws.PBRMaterial(1.0, roughness=0, transmission=1, thickness=2)
        >>> car_paint = ws.PBRMaterial("darkred", clearcoat=1, clearcoat_roughness=0.05)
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
    dispersion: Parameter[float] = Parameter.number(0.0, 0, 1e3)

    diffuse_transmission: Parameter[float] = Parameter.number(0.0, 0, 1)
    diffuse_transmission_texture: TextureSlot = TextureSlot("diffuse_transmission")
    diffuse_transmission_color: Parameter[Array] = Parameter.color(1.0)
    diffuse_transmission_color_texture: TextureSlot = TextureSlot("diffuse_transmission_color")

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
            "DISPERSIVE": self.transmission > 0 and self.thickness > 0 and self.dispersion > 0,
            "TRANSLUCENT": self.diffuse_transmission > 0,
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
