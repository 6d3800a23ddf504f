"""The base of all materials, and how a material declares what its shader sees."""

import functools
from collections.abc import Callable
from dataclasses import KW_ONLY, MISSING
from typing import Any, ClassVar, TypeVar, cast

from ..errors import ArgumentError
from ..files import PathLike
from . import values
from .colormaps import ColorMap, checked_color_map
from .colors import radiance, reflectance
from .textures import TEXTURE_ROLES, Texture, texture
from .tracking import Field, Tracked
from .values import LARGEST, Array, Converter

T = TypeVar("T")
Function = TypeVar("Function", bound=Callable[..., Any])


class Parameter(Field[T]):
    """An argument of a material of your own, which its WGSL reads as a member of the struct `Material`.

    Assign one to a class attribute of a `BRDFMaterial` subclass. It becomes an argument of the class, and a
    checked attribute of its objects. `Parameter.number`, `Parameter.color`, `Parameter.vector` and
    `Parameter.texture` make the usual kinds.

    Args:
        wgsl_type: The member's type in WGSL, such as "f32" or "vec3f".
        convert: `convert(value, name)` checks what is assigned, and returns the value to keep.
        default: The argument's default. Without one, the argument is required.

    Examples:
        >>> import wgpu_shading as ws
        >>> class Velvet(ws.BRDFMaterial):
        ...     wgsl = "velvet.wgsl"
        ...     sheen = ws.Parameter.color(0.8)
        ...     power = ws.Parameter.number(3.0, low=0)
        >>> Velvet("darkred", power=2).power
        2.0
    """

    def __init__(self, wgsl_type: str, convert: Converter[T], default: Any = MISSING) -> None:
        super().__init__(convert, default)
        self.wgsl_type, self._range = wgsl_type, (-LARGEST, LARGEST)

    @staticmethod
    def number(default: float, low: float = -LARGEST, high: float = LARGEST) -> "Parameter[float]":
        """Make a parameter that is one number, and an `f32` in WGSL.

        Args:
            default: The value of a material that is given none.
            low: The least value that can be assigned. The default is −10¹⁸.
            high: The greatest value that can be assigned. The default is 10¹⁸.

        Returns:
            The parameter, to assign to a class attribute.

        Examples:
            >>> import wgpu_shading as ws
            >>> class Clay(ws.BRDFMaterial):
            ...     sigma = ws.Parameter.number(0.5, low=0, high=1)
            >>> Clay().sigma
            0.5
        """
        parameter = Parameter("f32", values.number(low, high), default)
        parameter._range = low, high
        return parameter

    @staticmethod
    def color(default: Any) -> "Parameter[Array]":
        """Make a parameter that is a reflectance from 0 to 1, and a `vec3f` of linear RGB in WGSL.

        Args:
            default: The value of a material that is given none, in any form that a colour can have.

        Returns:
            The parameter, to assign to a class attribute.

        Examples:
            >>> import wgpu_shading as ws
            >>> class Velvet(ws.BRDFMaterial):
            ...     sheen = ws.Parameter.color(0.8)
            >>> Velvet(sheen="red").sheen.tolist()
            [1.0, 0.0, 0.0]
        """
        parameter = Parameter("vec3f", reflectance, default)
        parameter._range = 0, 1
        return parameter

    @staticmethod
    def vector(default: tuple[float, ...]) -> "Parameter[Array]":
        """Make a parameter that is a `vec2f`, `vec3f` or `vec4f` in WGSL.

        One number can be assigned for all of its components.

        Args:
            default: The value of a material that is given none. Its length sets the type.

        Returns:
            The parameter, to assign to a class attribute.

        Examples:
            >>> import wgpu_shading as ws
            >>> class Brushed(ws.BRDFMaterial):
            ...     slopes = ws.Parameter.vector((0.1, 0.3))
            >>> Brushed(slopes=0.2).slopes.tolist()
            [0.2, 0.2]
        """
        return Parameter(f"vec{len(default)}f", values.several(len(default), values.real), default)

    @staticmethod
    def texture(color: bool = False) -> "Field[Texture | None]":
        """Make a parameter that is a texture. In WGSL it is a `vec4f`: the texel at the point, or 1 for none.

        Args:
            color: True if integer pixels are sRGB colours. With the default, False, they are plain data.

        Returns:
            The parameter, to assign to a class attribute. Its default is None.

        Examples:
            >>> import wgpu_shading as ws
            >>> class Worn(ws.BRDFMaterial):
            ...     wear = ws.Parameter.texture()
            >>> Worn(wear="texture.png").wear.uv_set
            0
        """
        return TextureParameter(values.flag(color, "color"))


class TextureSlot(Field[Texture | None]):
    """A material's texture. `role` is one of `TEXTURE_ROLES`."""

    def __init__(self, role: str) -> None:
        super().__init__(texture, None)
        self.role = values.choice(*TEXTURE_ROLES)(role, "role")


class TextureParameter(TextureSlot):
    """A user's own texture, whose texel becomes a member of the struct."""

    def __init__(self, is_color: bool) -> None:
        super().__init__("base")
        self._kind = "color" if is_color else "data"

    def __set_name__(self, owner: type, name: str) -> None:
        super().__set_name__(owner, name)
        self.role = f"{self._kind}_of_{name}"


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
    """The base of all materials, with the keyword arguments that they share.

    Use one of its subclasses: `PBRMaterial` suits most things. Instances can share a material, and a change
    to it shows on all of them. A colour is linear if it is given as floats, and sRGB if it is a string or
    uint8. One number is a grey.

    A texture argument takes a path, a Pillow image, an array or a `Texture`. It multiplies the argument of
    the same name, so make that 1 to see the texture as it is. Vertex and face colours multiply the main
    colour likewise.

    A surface's alpha is `opacity`, times the alpha of its colour texture and of its vertex or face colours,
    times its `opacity_texture`. Transparent surfaces are composited from far to near at each sample, so the
    order of objects and triangles has no effect.

    Args:
        opacity: From 0 for invisible to 1, the default, for opaque. It fades highlights too, so for glass use
            `PBRMaterial(transmission=1)`.
        emissive: The colour of the light that the surface emits, which may be brighter than 1. It lights
            other things only in path tracing. The default is 0.
        double_sided: Whether back faces are drawn too. The default is True.
        back: Another material, for the back faces. The default, None, draws them with this one.
        alpha_mode: What alpha does. "blend" makes the surface transparent, "mask" cuts it out where alpha is
            below `alpha_cutoff`, and "opaque" ignores alpha. The default, "auto", masks if there is an
            `alpha_cutoff`, and blends otherwise.
        alpha_cutoff: The alpha below which a masked surface is cut out. The default is None, which is 0.5 for
            "mask".
        emissive_texture: A texture that multiplies `emissive`. The default is None.
        opacity_texture: A texture whose red channel multiplies `opacity`. The default is None.
        color_map: A `ColorMap`, or a name for one, which turns the geometry's `values` into a colour that
            multiplies the main one. For a metal, whose `diffuse` is 0, that is the highlight's. The default
            is None.

    Other Parameters:
        normal_texture (Texture): A tangent-space normal map, whose green points up the image as in glTF. The
            default is None. This argument and the next three belong to every material but `UnlitMaterial`.
        normal_scale (float): How strongly the normal map tilts the normal. The default is 1.
        occlusion_texture (Texture): A texture whose red channel is the share of ambient and environment light
            that reaches the surface. Path tracing does not use it. The default is None.
        occlusion_strength (float): How much of that darkening is applied, from 0 to 1. The default is 1.

    Attributes:
        wgsl: The class's reflectance model, or the file that has it, for a `BRDFMaterial` subclass to set.
        anisotropic: Whether the class's BRDF depends on the tangent's direction.

    Examples:
        >>> import wgpu_shading as ws
        >>> leaf = ws.PBRMaterial(1.0, base_color_texture="texture.png", alpha_cutoff=0.5)
        >>> leaf.back = ws.PBRMaterial("olive")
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
    color_map: Field[ColorMap | None] = Field(values.optional(checked_color_map), None)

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
        uniforms |= dict.fromkeys(declared(type(self), TextureParameter), 1.0)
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
        """Compute the BRDF f(l, v) for arrays of directions, by running the renderer's own WGSL.

        Directions are in the frame where the normal is +Z and the tangent is +X, and may have any length.
        Textures are left out.

        Args:
            l: The directions toward the light, of shape (..., 3).
            v: The directions toward the viewer, of a shape that broadcasts against `l`.

        Returns:
            A float32 array of shape (..., 3), with linear RGB per steradian. It is 0 where either direction
            is below the surface.

        Raises:
            ArgumentError: The material is an `UnlitMaterial`, a direction is zero, or the shapes do not fit.

        Examples:
            >>> import numpy as np
            >>> import wgpu_shading as ws
            >>> f = ws.PhongMaterial(0.5, specular=0).evaluate((0, 0, 1), (0, 0.6, 0.8))
            >>> bool(np.allclose(f, 0.5 / np.pi))
            True
        """
        raise ArgumentError(f"{type(self).__name__} does not reflect light, so it has no BRDF to evaluate")
