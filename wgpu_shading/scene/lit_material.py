"""The bases of the materials that reflect light."""

from dataclasses import KW_ONLY
from typing import Any, ClassVar

from .material import Material, Parameter, TextureSlot
from .values import Array


class LitMaterial(Material):
    """Base of the materials that have a BRDF."""

    _: KW_ONLY
    normal_texture: TextureSlot = TextureSlot("normal")
    normal_scale: Parameter[float] = Parameter.number(1.0)
    occlusion_texture: TextureSlot = TextureSlot("occlusion")
    occlusion_strength: Parameter[float] = Parameter.number(1.0, 0, 1)

    _has_brdf: ClassVar[bool] = True

    def evaluate(self, l: Any, v: Any) -> Array:
        # The BRDF exists only as WGSL, so this is the one import from scene/ of a later layer.
        from ..rendering.materials.evaluate import evaluate_brdf

        return evaluate_brdf(self, l, v)


class BRDFMaterial(LitMaterial):
    """Base for a reflectance model of your own: set `wgsl` to its file and add `Parameter`s."""

    diffuse: Parameter[Array] = Parameter.color(0.6)
    _: KW_ONLY
    diffuse_texture: TextureSlot = TextureSlot("base")

    anisotropic: ClassVar[bool] = True
