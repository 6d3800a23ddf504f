"""The built-in materials. Their formulas are in wgsl/brdf/."""

from dataclasses import KW_ONLY
from typing import Any, ClassVar

import numpy as np

from ..errors import ArgumentError
from ..limits import MAX_LAFORTUNE_LOBES
from . import pbr, values
from .colors import display_color, reflectance
from .lit_material import BRDFMaterial, LitMaterial
from .material import Material, Parameter, TextureSlot
from .tracking import Field
from .values import Array, frozen, optional

_METALS = {
    "gold": (1.00, 0.71, 0.29),
    "silver": (0.95, 0.93, 0.88),
    "copper": (0.95, 0.64, 0.54),
    "iron": (0.56, 0.57, 0.58),
    "aluminium": (0.91, 0.92, 0.92),
}
_PRESETS: dict[str, dict[str, Any]] = {
    "water": {"f0": 0.02, "diffuse": (0.02, 0.09, 0.16), "roughness": 0.06},
    "plastic": {"f0": 0.03, "diffuse": (0.6, 0.06, 0.04), "roughness": 0.15},
    "glass": {"f0": 0.08, "diffuse": (0.03, 0.05, 0.05), "roughness": 0.06},
    "diamond": {"f0": 0.17, "diffuse": (0.04, 0.04, 0.05), "roughness": 0.06},
    **{name: {"f0": f0, "diffuse": 0.0, "roughness": 0.2} for name, f0 in _METALS.items()},
}


class UnlitMaterial(Material):
    """A plain colour that lights and shadows do not change.

    It suits labels, lines, points, and scans whose textures hold their lighting already. In path tracing it
    lights its neighbours. It also takes the keyword arguments of `Material`, except those for normal and
    occlusion maps.

    Args:
        color: The colour, which may be brighter than 1. The default is 0.8.
        color_texture: A texture that multiplies `color`. The default is None.

    Examples:
        >>> import wgpu_shading as ws
        >>> marker = ws.UnlitMaterial("orange")
        >>> poster = ws.UnlitMaterial(1.0, color_texture="texture.png")
    """

    color: Parameter[Array] = Parameter("vec3f", display_color, 0.8)
    _: KW_ONLY
    color_texture: TextureSlot = TextureSlot("base")

    wgsl: ClassVar[str] = "brdf/unlit.wgsl"


class _GlossyMaterial(BRDFMaterial):
    specular: Parameter[Array] = Parameter.color(0.25)
    _: KW_ONLY
    specular_texture: TextureSlot = TextureSlot("specular")

    anisotropic: ClassVar[bool] = False


class _PhongFamily(_GlossyMaterial):
    shininess: Parameter[float] = Parameter.number(48.0, 0)
    ambient: Parameter[Array | None] = Parameter("vec3f", optional(reflectance), None)
    _: KW_ONLY
    ambient_texture: TextureSlot = TextureSlot("ambient")
    shininess_texture: TextureSlot = TextureSlot("roughness")

    def _uniforms(self) -> dict[str, Any]:
        return super()._uniforms() | {"ambient": self.diffuse if self.ambient is None else self.ambient}


class PhongMaterial(_PhongFamily):
    """Phong's textbook model: a matte colour, and a highlight around the mirror direction.

    Each light adds diffuse·(n·l) + specular·(r·v)^shininess, where n is the normal, l points to the light, v
    to the viewer, and r is l mirrored about n. The highlight has no π and no cosine, so the model does not
    conserve energy. It also takes the keyword arguments of `Material`.

    Args:
        diffuse: The matte colour. The default is 0.6.
        specular: The highlight's colour, where 0 makes the surface matte. The default is 0.25.
        shininess: The exponent, where more gives a smaller highlight. The default is 48.
        ambient: The colour under ambient light. The default, None, follows `diffuse`.
        diffuse_texture: A texture that multiplies `diffuse`. The default is None.
        specular_texture: A texture that multiplies `specular`. The default is None.
        ambient_texture: A texture that multiplies `ambient`. The default, None, follows `diffuse_texture`.
        shininess_texture: A texture whose red channel multiplies `shininess`. The default is None.

    Examples:
        >>> import wgpu_shading as ws
        >>> plastic = ws.PhongMaterial("crimson", specular=0.5, shininess=80)
    """

    wgsl: ClassVar[str] = "brdf/phong.wgsl"


class BlinnPhongMaterial(_PhongFamily):
    """Blinn's form of Phong's model, which is the default material and that of OBJ files.

    Each light adds diffuse·(n·l) + specular·(n·h)^shininess, where n is the normal, l points to the light,
    and h lies halfway between l and the viewer. The highlight has no π and no cosine, so the model does not
    conserve energy. It also takes the keyword arguments of `Material`.

    Args:
        diffuse: The matte colour. The default is 0.6.
        specular: The highlight's colour, where 0 makes the surface matte. The default is 0.25.
        shininess: The exponent, where more gives a smaller highlight. It takes about four times
            `PhongMaterial`'s for the same size. The default is 48.
        ambient: The colour under ambient light. The default, None, follows `diffuse`.
        diffuse_texture: A texture that multiplies `diffuse`. The default is None.
        specular_texture: A texture that multiplies `specular`. The default is None.
        ambient_texture: A texture that multiplies `ambient`. The default, None, follows `diffuse_texture`.
        shininess_texture: A texture whose red channel multiplies `shininess`. The default is None.

    Examples:
        >>> import wgpu_shading as ws
        >>> varnished = ws.BlinnPhongMaterial(1.0, shininess=200, diffuse_texture="texture.png")
    """

    wgsl: ClassVar[str] = "brdf/blinn_phong.wgsl"


def _refractive_index(value: Any, name: str) -> Array:
    try:
        index = np.broadcast_to(np.asarray(value, dtype=complex), 3)
    except (TypeError, ValueError):
        raise ArgumentError(f"{name} must be one real or complex number, or three") from None
    if not (np.abs(index) < 1e3).all() or (index.real <= 0).any() or (index.imag < 0).any():
        raise ArgumentError(f"{name} must be n + ik with n above 0, k at least 0, and a size below 1000")
    return frozen(index)


class _FresnelChoice(Parameter[Array | None]):
    """`f0` or `ior`. Assigning one after construction clears the other, so that it takes effect."""

    def __set__(self, instance: Any, value: Any) -> None:
        constructed = "ior" in vars(instance)
        super().__set__(instance, value)
        if constructed and value is not None:
            vars(instance)["ior" if self.name == "f0" else "f0"] = None


class CookTorranceMaterial(_GlossyMaterial):
    """Cook and Torrance's microfacet model, for metals and plastics with a physical Fresnel term.

    The BRDF is diffuse/π + specular·F·D·G / (4 (n·l)(n·v)), with Beckmann's distribution D and V-groove
    masking G. The Fresnel term F is Schlick's from `f0`, or exact from `ior`. Assigning one of those two
    clears the other. The lobe loses up to 40% of the light at a roughness of 0.8, and `diffuse` adds to it.
    It also takes the keyword arguments of `Material`.

    Args:
        diffuse: The matte colour, which is 0 for a metal. The default is 0.6.
        specular: What multiplies the lobe. The default is 1.
        roughness: The RMS slope of the microfacets, from 0 to 10. The default is 0.2.
        f0: The reflectance head on, which is a metal's colour. The default is None, which is 0.04 if there is
            no `ior` either.
        ior: The index of refraction: one number or three for RGB, which for a metal are complex, as n + ik.
            The default is None.
        diffuse_texture: A texture that multiplies `diffuse`. The default is None.
        specular_texture: A texture that multiplies `specular`. The default is None.

    Attributes:
        PRESETS: The names that `preset` takes.

    Raises:
        ArgumentError: Both `f0` and `ior` are given.

    Examples:
        >>> import wgpu_shading as ws
        >>> plastic = ws.CookTorranceMaterial("navy", roughness=0.1, ior=1.5)
        >>> metal = ws.CookTorranceMaterial(0, ior=(0.2 + 3.9j, 0.9 + 2.4j, 1.1 + 2.1j))
    """

    specular: Parameter[Array] = Parameter.color(1.0)
    roughness: Parameter[float] = Parameter.number(0.2, 0, 10)
    f0: _FresnelChoice = _FresnelChoice("vec3f", optional(reflectance), None)
    ior: _FresnelChoice = _FresnelChoice("vec3f", optional(_refractive_index), None)

    wgsl: ClassVar[str] = "brdf/cook_torrance.wgsl"
    _computed: ClassVar[dict[str, str]] = {"extinction": "vec3f"}
    PRESETS: ClassVar[tuple[str, ...]] = tuple(_PRESETS)

    def __post_init__(self) -> None:
        if self.f0 is not None and self.ior is not None:
            raise ArgumentError("give f0 (Schlick's Fresnel) or ior (exact Fresnel), not both")

    @classmethod
    def preset(cls, name: str, **changes: Any) -> "CookTorranceMaterial":
        """Make one of the common materials by its name.

        All are opaque, "glass" and "water" too. For glass to see through, use `PBRMaterial(transmission=1)`.

        Args:
            name: "water", "plastic", "glass", "diamond", "gold", "silver", "copper", "iron" or "aluminium".
            **changes: Any arguments of the class, which replace the preset's.

        Returns:
            A new material.

        Examples:
            >>> import wgpu_shading as ws
            >>> ws.CookTorranceMaterial.preset("gold", roughness=0.3).f0.tolist()
            [1.0, 0.71, 0.29]
        """
        name = values.choice(*_PRESETS)("aluminium" if name == "aluminum" else name, "preset")
        return cls(**_PRESETS[name] | ({"f0": None} if "ior" in changes else {}) | changes)

    def _uniforms(self) -> dict[str, Any]:
        if self.ior is None:
            fresnel = {"f0": 0.04 if self.f0 is None else self.f0, "ior": 1.0, "extinction": 0.0}
        else:
            f0 = np.abs((self.ior - 1) / (self.ior + 1)) ** 2
            fresnel = {"f0": f0, "ior": self.ior.real, "extinction": self.ior.imag}
        return super()._uniforms() | fresnel

    def _constants(self) -> tuple[tuple[str, bool | int], ...]:
        return (("EXACT_FRESNEL", self.ior is not None),)


class WardMaterial(_GlossyMaterial):
    """Ward's Gaussian model, whose highlight can be stretched, as on brushed metal.

    The BRDF is diffuse/π + specular·exp(−tan²θ (cos²φ/mx² + sin²φ/my²)) / (4π mx my √((n·l)(n·v))), where θ
    is the half vector's angle from the normal and φ its azimuth from the tangent. The tangent follows the
    mesh's `tangents`, or else its UVs. The lobe loses up to 75% of the light, at 75° from the normal. It also
    takes the keyword arguments of `Material`.

    Args:
        diffuse: The matte colour. The default is 0.6.
        specular: The highlight's colour. The default is 0.25.
        roughness: The RMS slope, from 0 to 10, or the slopes (mx, my) along the tangent and across it. The
            default is 0.2.
        diffuse_texture: A texture that multiplies `diffuse`. The default is None.
        specular_texture: A texture that multiplies `specular`. The default is None.

    Examples:
        >>> import wgpu_shading as ws
        >>> brushed = ws.WardMaterial(0.1, specular=0.6, roughness=(0.08, 0.35))
    """

    roughness: Parameter[Array] = Parameter("vec2f", values.several(2, values.number(0, 10)), 0.2)

    wgsl: ClassVar[str] = "brdf/ward.wgsl"
    anisotropic: ClassVar[bool] = True

    def _constants(self) -> tuple[tuple[str, bool | int], ...]:
        return (("STRETCHED", bool(self.roughness[0] != self.roughness[1])),)


class HeMaterial(BRDFMaterial):
    """He, Torrance, Sillion and Greenberg's model, which comes from the wave optics of a rough surface.

    It is the sum of diffuse/π, a mirror that fades as `sigma` grows, and a directional lobe, for unpolarised
    light of 610, 550 and 465 nm. When the surface is rough, the lobe is Beckmann's with the slope
    2·sigma/tau. It also takes the keyword arguments of `Material`.

    Args:
        diffuse: The matte colour. The default is 0.6.
        sigma: The surface's RMS height, in micrometres. The default is 0.2.
        tau: The length over which its heights are correlated, in micrometres. The default is 3.
        ior: The index of refraction: one number or three for RGB, which for a metal are complex, as n + ik.
            The default is 1.5.
        diffuse_texture: A texture that multiplies `diffuse`. The default is None.

    Examples:
        >>> import wgpu_shading as ws
        >>> aluminium = ws.HeMaterial(0, sigma=0.28, tau=1.77, ior=0.96 + 6.7j)
    """

    sigma: Parameter[float] = Parameter.number(0.2, 0, 1e4)
    tau: Parameter[float] = Parameter.number(3.0, 1e-3, 1e6)
    ior: Parameter[Array] = Parameter("vec3f", _refractive_index, 1.5)

    wgsl: ClassVar[str] = "brdf/he.wgsl"
    _computed: ClassVar[dict[str, str]] = {"extinction": "vec3f", "lobe_tint": "vec3f"}
    anisotropic: ClassVar[bool] = False

    def _uniforms(self) -> dict[str, Any]:
        return super()._uniforms() | {"ior": self.ior.real, "extinction": self.ior.imag, "lobe_tint": 1.0}

    def _constants(self) -> tuple[tuple[str, bool | int], ...]:
        return ("SECOND_LOBE", True), ("HE_TERMS", 21)


def _lobes(value: Any, name: str) -> Array:
    try:
        lobes = [(cx, cy, cz, exponent) for cx, cy, cz, exponent in value]
    except (TypeError, ValueError):
        raise ArgumentError(
            f"{name} must be a sequence of (Cx, Cy, Cz, exponent), each a number or RGB"
        ) from None
    if len(lobes) > MAX_LAFORTUNE_LOBES:
        raise ArgumentError(f"{name} has {len(lobes)} lobes; the limit is {MAX_LAFORTUNE_LOBES}")
    per_channel = values.several(3, values.real)
    array = np.array([[per_channel(term, name) for term in lobe] for lobe in lobes]).reshape(-1, 4, 3)
    if (array[:, 3] < 0).any():
        raise ArgumentError(f"{name} must not have a negative exponent")
    return frozen(array)


class LafortuneMaterial(BRDFMaterial):
    """Lafortune's sum of generalised cosine lobes, in which fits to measured materials are published.

    The BRDF is diffuse/π + Σ max(Cx·lx·vx + Cy·ly·vy + Cz·lz·vz, 0)^exponent, in the frame where the normal
    is +Z and the tangent +X. Negative Cx and Cy give a highlight, and positive ones reflect back toward the
    light. Under area and environment light, that retro-reflection and any anisotropy are lost. It also takes
    the keyword arguments of `Material`.

    Args:
        diffuse: The matte colour. The default is 0.6.
        lobes: Up to 8 lobes, each (Cx, Cy, Cz, exponent). Each of the four is one number, or three for RGB.
            The default is the one lobe (-1, -1, 0.98, 40).
        diffuse_texture: A texture that multiplies `diffuse`. The default is None.

    Examples:
        >>> import wgpu_shading as ws
        >>> paint = ws.LafortuneMaterial("steelblue", [(-1, -1, 0.95, 60), (0.5, 0.5, 0.5, 4)])
    """

    lobes: Field[Array] = Field(_lobes, ((-1.0, -1.0, 0.98, 40.0),))

    wgsl: ClassVar[str] = "brdf/lafortune.wgsl"
    _computed: ClassVar[dict[str, str]] = {
        "lobes": f"array<vec4f, {4 * MAX_LAFORTUNE_LOBES}>",
        "lobe_tint": "vec3f",
    }

    def _uniforms(self) -> dict[str, Any]:
        padded = np.zeros((4 * MAX_LAFORTUNE_LOBES, 4))
        padded[: 4 * len(self.lobes), :3] = self.lobes.reshape(-1, 3)
        return super()._uniforms() | {"lobes": padded, "lobe_tint": 1.0}

    def _constants(self) -> tuple[tuple[str, bool | int], ...]:
        return (("LOBE_COUNT", len(self.lobes)),)


class SpecularGlossinessMaterial(_GlossyMaterial):
    """glTF's older specular-glossiness model, which has the same GGX lobe as `PBRMaterial`.

    `load` makes one for KHR_materials_pbrSpecularGlossiness. It also takes the keyword arguments of
    `Material`.

    Args:
        diffuse: The matte colour, which is 0 for a metal. The default is 0.6.
        specular: The reflectance head on, which is a metal's colour. The default is 0.04.
        glossiness: 1 less the roughness, so from 0 for dull to 1 for a mirror. The default is 0.5.
        diffuse_texture: A texture that multiplies `diffuse`. The default is None.
        specular_texture: A texture whose RGB multiplies `specular`, and whose alpha multiplies `glossiness`.
            The default is None.

    Examples:
        >>> import wgpu_shading as ws
        >>> brass = ws.SpecularGlossinessMaterial(0, specular=(0.9, 0.7, 0.3), glossiness=0.8)
    """

    specular: Parameter[Array] = Parameter.color(0.04)
    glossiness: Parameter[float] = Parameter.number(0.5, 0, 1)

    wgsl: ClassVar[str] = "brdf/specular_glossiness.wgsl"


class ShadowCatcher(LitMaterial):
    """A surface that is invisible but for the shadows on it, to stand a model on a page or a photograph.

    It is black, and its alpha is the share of light that shadows take from it, so it darkens any background
    without a tint. It takes shadows of every technique, and casts none. Its extent does not count toward
    framing or `Scene.bounds`, and it is left out of depth, normals and ids. `Scene.add_ground` puts one under
    a scene. It also takes the keyword arguments of `Material`.

    Args:
        strength: What multiplies the shadows' darkness, from 0 to 1. The default is 1.

    Examples:
        >>> import wgpu_shading as ws
        >>> scene = ws.Scene(background="white")
        >>> ball = scene.add(ws.shapes.sphere())
        >>> ground = scene.add_ground(ws.ShadowCatcher(strength=0.6))
    """

    strength: Parameter[float] = Parameter.number(1.0, 0, 1)

    wgsl: ClassVar[str] = "brdf/catcher.wgsl"


# Scenes that the first release pickled look for it here.
PBRMaterial = pbr.PBRMaterial
