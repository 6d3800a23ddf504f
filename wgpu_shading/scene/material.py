"""The base of all materials, and how a material declares what its shader sees."""

import functools
from collections.abc import Callable
from dataclasses import KW_ONLY, MISSING
from typing import Any, ClassVar, TypeVar, cast

from ..errors import ArgumentError
from ..files import PathLike
from . import values
from .colors import radiance, reflectance
from .textures import TEXTURE_ROLES, Texture, texture
from .tracking import Field, Tracked
from .values import LARGEST, Array, Converter

T = TypeVar("T")
Function = TypeVar("Function", bound=Callable[..., Any])


class Parameter(Field[T]):
    """A material attribute that its WGSL reads as a member of `Material`."""

    def __init__(self, wgsl_type: str, convert: Converter[T], default: Any = MISSING) -> None:
        super().__init__(convert, default)
        self.wgsl_type = wgsl_type

    @staticmethod
    def number(default: float, low: float = -LARGEST, high: float = LARGEST) -> "Parameter[float]":
        """An `f32` from `low` to `high`."""
        return Parameter("f32", values.number(low, high), default)

    @staticmethod
    def color(default: Any) -> "Parameter[Array]":
        """A `vec3f` reflectance, given like any other colour."""
        return Parameter("vec3f", reflectance, default)

    @staticmethod
    def vector(default: tuple[float, ...]) -> "Parameter[Array]":
        """A `vec2f`, `vec3f` or `vec4f`, by the length of `default`."""
        return Parameter(f"vec{len(default)}f", values.several(len(default), values.real), default)


class TextureSlot(Field[Texture | None]):
    """A material's texture. `role` is one of `TEXTURE_ROLES`."""

    def __init__(self, role: str) -> None:
        super().__init__(texture, None)
        self.role = values.choice(*TEXTURE_ROLES)(role, "role")


def _back(value: Any, name: str) -> "Material | None":
    return None if value is None else values.instance_of(Material)(value, name)


def per_class(function: Function) -> Function:
    """`functools.cache`, which keeps the signature: mypy does not take a dataclass's type as hashable."""
    return cast(Function, functools.cache(function))


@per_class
def declared(material_class: type, kind: type[T]) -> dict[str, T]:
    """The class's attributes of one kind, inherited ones first."""
    members = {name: value for base in reversed(material_class.__mro__) for name, value in vars(base).items()}
    return {name: value for name, value in members.items() if isinstance(value, kind)}


class Material(Tracked):
    """Base of all materials.

    A surface's alpha is `opacity` times that of its colour texture, opacity texture and vertex or face
    colours. `alpha_mode` says what it does: "blend", "mask" (cut out below `alpha_cutoff`) or "opaque"
    (ignored). "auto" masks if there is an `alpha_cutoff` and blends otherwise.
    """

    _: KW_ONLY
    opacity: Parameter[float] = Parameter.number(1.0, 0, 1)
    emissive: Parameter[Array] = Parameter("vec3f", radiance, 0.0)
    double_sided: Field[bool] = Field(values.flag, True)
    back: "Field[Material | None]" = Field(_back, None)
    alpha_mode: Field[str] = Field(values.choice("auto", "blend", "mask", "opaque"), "auto")
    alpha_cutoff: Parameter[float | None] = Parameter("f32", values.optional(values.non_negative), None)
    emissive_texture: TextureSlot = TextureSlot("emissive")
    opacity_texture: TextureSlot = TextureSlot("opacity")

    # The model's WGSL: absolute, or relative to the module that sets it.
    wgsl: ClassVar[PathLike] = ""
    # Members of the WGSL struct that `_uniforms` works out, with their types.
    _computed: ClassVar[dict[str, str]] = {}
    # Whether the BRDF depends on the tangent.
    anisotropic: ClassVar[bool] = False
    _has_brdf: ClassVar[bool] = False

    def _uniforms(self) -> dict[str, Any]:
        """The value of each member of the WGSL struct."""
        uniforms = {name: vars(self)[name] for name in declared(type(self), Parameter)}
        if self.alpha_cutoff is None:
            uniforms["alpha_cutoff"] = 0.5
        return uniforms

    def _textures(self) -> dict[str, Texture]:
        slots = declared(type(self), TextureSlot)
        return {field.role: vars(self)[name] for name, field in slots.items() if vars(self)[name] is not None}

    def _constants(self) -> tuple[tuple[str, bool | int], ...]:
        """Constants that specialise the model's WGSL."""
        return ()

    def _follows_tangents(self) -> bool:
        return self.anisotropic

    def _table(self) -> Array | None:
        """A 3D table that the model's WGSL samples."""
        return None

    def evaluate(self, l: Any, v: Any) -> Array:
        """The BRDF f(l, v) in RGB, from the renderer's own WGSL, without textures.

        `l` and `v` are directions of shape (..., 3) that broadcast against each other, in the frame
        where the normal is +Z and the tangent +X. The result is 0 where either is below the surface.
        """
        raise ArgumentError(f"{type(self).__name__} does not reflect light, so it has no BRDF to evaluate")
