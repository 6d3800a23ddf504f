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
    """A colour that lights do not change."""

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
        return super()._uniforms() | {"ambient": 0.0 if self.ambient is None else self.ambient}

    def _constants(self) -> tuple[tuple[str, bool | int], ...]:
        return (("OWN_AMBIENT", self.ambient is not None),)


class PhongMaterial(_PhongFamily):
    """The textbook model with the highlight (r·v)^shininess. `ambient=None` follows `diffuse`."""

    wgsl: ClassVar[str] = "brdf/phong.wgsl"


class BlinnPhongMaterial(_PhongFamily):
    """The textbook model with the highlight (n·h)^shininess. `ambient=None` follows `diffuse`."""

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
    """Beckmann microfacets with V-groove masking; `roughness` is their RMS slope.

    Fresnel is Schlick's from `f0`, or exact from `ior`, which may be complex. With neither, `f0` is 0.04.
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
        """One of `PRESETS`, with any arguments changed.

        All are opaque, "glass" and "water" too. For glass to see through, use `PBRMaterial(transmission=1)`.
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
    """Ward's Gaussian lobe. `roughness` is one slope, or those along the tangent and across it."""

    roughness: Parameter[Array] = Parameter("vec2f", values.several(2, values.number(0, 10)), 0.2)

    wgsl: ClassVar[str] = "brdf/ward.wgsl"
    anisotropic: ClassVar[bool] = True

    def _constants(self) -> tuple[tuple[str, bool | int], ...]:
        return (("STRETCHED", bool(self.roughness[0] != self.roughness[1])),)


class HeMaterial(BRDFMaterial):
    """He, Torrance, Sillion and Greenberg's physical optics: a mirror, a directional lobe and `diffuse`.

    `sigma` is the surface's RMS height and `tau` its correlation length, both in micrometres. `ior` is as in
    `CookTorranceMaterial`.
    """

    sigma: Parameter[float] = Parameter.number(0.2, 0, 1e4)
    tau: Parameter[float] = Parameter.number(3.0, 1e-3, 1e6)
    ior: Parameter[Array] = Parameter("vec3f", _refractive_index, 1.5)

    wgsl: ClassVar[str] = "brdf/he.wgsl"
    _computed: ClassVar[dict[str, str]] = {"extinction": "vec3f"}
    anisotropic: ClassVar[bool] = False

    def _uniforms(self) -> dict[str, Any]:
        return super()._uniforms() | {"ior": self.ior.real, "extinction": self.ior.imag}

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
    """A sum of generalised cosine lobes, each `(Cx, Cy, Cz, exponent)` of numbers or RGB triples."""

    lobes: Field[Array] = Field(_lobes, ((-1.0, -1.0, 0.98, 40.0),))

    wgsl: ClassVar[str] = "brdf/lafortune.wgsl"
    _computed: ClassVar[dict[str, str]] = {"lobes": f"array<vec4f, {4 * MAX_LAFORTUNE_LOBES}>"}

    def _uniforms(self) -> dict[str, Any]:
        padded = np.zeros((4 * MAX_LAFORTUNE_LOBES, 4))
        padded[: 4 * len(self.lobes), :3] = self.lobes.reshape(-1, 3)
        return super()._uniforms() | {"lobes": padded}

    def _constants(self) -> tuple[tuple[str, bool | int], ...]:
        return (("LOBE_COUNT", len(self.lobes)),)


class SpecularGlossinessMaterial(_GlossyMaterial):
    """glTF's specular-glossiness model. `specular_texture` has glossiness in its alpha."""

    specular: Parameter[Array] = Parameter.color(0.04)
    glossiness: Parameter[float] = Parameter.number(0.5, 0, 1)

    wgsl: ClassVar[str] = "brdf/specular_glossiness.wgsl"


class ShadowCatcher(LitMaterial):
    """Invisible but for the shadows on it, which darken what is behind it as they would a matte surface.

    `strength` scales them. It casts no shadow, and is left out of framing, `bounds`, depth, normals and ids.
    """

    strength: Parameter[float] = Parameter.number(1.0, 0, 1)

    wgsl: ClassVar[str] = "brdf/catcher.wgsl"


# Scenes that the first release pickled look for it here.
PBRMaterial = pbr.PBRMaterial
