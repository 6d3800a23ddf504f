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
    """The base for a reflectance model of your own, which is one WGSL function and one class.

    In a subclass, set `wgsl` to a string of WGSL, or to a file's path, which is absolute or relative to your
    module. The viewer reads a file again when it changes. Then add a `Parameter` for each member that the
    function reads from `m`. The code must define this function, which returns the diffuse and the specular
    part of f(l, v):

        fn brdf(m: Material, g: Geometry) -> Reflectance

    `g` has the unit vectors `l`, `v` and `h` in the frame where the normal is +Z, and `n_dot_l`, `n_dot_v`,
    `n_dot_h`, `v_dot_h`, `r_dot_v` and `sin2_h`. The file may `#include "brdf/microfacet.wgsl"` or
    `"brdf/fresnel.wgsl"`. A mistake in it raises a `ShaderError` with your file and line, when the material
    is first used.

    The model works under every kind of light, and in path tracing. For area and environment light, the
    renderer fits a matte term and one GGX lobe to it. It also takes the keyword arguments of `Material`.

    Args:
        diffuse: The colour that the function reads as `m.diffuse`. The default is 0.6.
        diffuse_texture: A texture that multiplies `diffuse`. The default is None.

    Examples:
        >>> import wgpu_shading as ws
        >>> class Velvet(ws.BRDFMaterial):
        ...     wgsl = '''fn brdf(m: Material, g: Geometry) -> Reflectance {
        ...         return Reflectance(m.diffuse / PI, m.sheen * g.sin2_h / PI);
        ...     }'''
        ...     sheen = ws.Parameter.color(0.8)
        >>> Velvet("darkred").evaluate((0, 0, 1), (0, 0.6, 0.8)).shape
        (3,)
    """

    diffuse: Parameter[Array] = Parameter.color(0.6)
    _: KW_ONLY
    diffuse_texture: TextureSlot = TextureSlot("base")

    anisotropic: ClassVar[bool] = True
