"""Textures: an image and how to sample it."""

from dataclasses import KW_ONLY
from typing import Any, cast

import numpy as np

from ..errors import ArgumentError
from . import values
from .host_data import MayHoldHostData, is_host_texture, or_texture
from .images import full_scale, pixels
from .tracking import Field
from .values import Array

# What a material can have a texture for, and whether integer pixels are sRGB colour or plain data there.
# Each is a member of `TextureSamples` in the shaders.
TEXTURE_ROLES = {
    "base": "color",
    "opacity": "data",
    "specular": "color",
    "roughness": "data",
    "ambient": "color",
    "normal": "data",
    "occlusion": "data",
    "emissive": "color",
    "specular_weight": "data",
    "transmission": "data",
    "thickness": "data",
    "diffuse_transmission": "data",
    "diffuse_transmission_color": "color",
    "clearcoat": "data",
    "clearcoat_roughness": "data",
    "clearcoat_normal": "data",
    "sheen_color": "color",
    "sheen_roughness": "data",
    "anisotropy": "data",
    "iridescence": "data",
    "iridescence_thickness": "data",
}


def is_color(role: str) -> bool:
    """A user's own role starts with its kind."""
    return TEXTURE_ROLES.get(role, role).startswith("color")


_wrap_mode = values.choice("repeat", "clamp", "mirror")
_filter = values.choice("linear", "nearest")


def _wrap(value: Any, name: str) -> tuple[str, str]:
    pair = value if isinstance(value, tuple | list) else (value, value)
    if len(pair) != 2:
        raise ArgumentError(f"{name} must be one mode, or one each for u and v")
    return _wrap_mode(pair[0], name), _wrap_mode(pair[1], name)


class Texture(MayHoldHostData):
    """An image, and how a material samples it.

    A material's texture arguments also take a path or an image alone, which gets these defaults. The mesh
    needs `uvs`, where (0, 0) is the image's top left. Filtering and mipmaps work in linear light. An image
    that is larger than the device allows is scaled down, with a warning.

    Args:
        image: A path, a Pillow image, or an array of shape (H, W) or (H, W, 1 to 4), of up to 16,384² pixels.
            uint8 and uint16 pixels are sRGB where the material uses them as a colour, and plain data
            elsewhere. Float pixels are linear. The attribute reads as an (H, W, 4) array. It can also
            be a `wgpu.GPUTexture` of the renderer's device, which you assign again after each change. One
            with an alpha channel counts as transparent, unless the material's `alpha_mode` is "opaque".
        wrap: What lies outside the UVs from 0 to 1: "repeat" (the default), "clamp" or "mirror". A pair gives
            one mode for u and one for v.
        filter: "linear" (the default) to blend neighbouring texels, or "nearest" to show each as a square.
        min_filter: The same, for where a texel is smaller than a pixel. The default, None, follows `filter`.
        mip_filter: "linear" (the default) to blend two mipmap levels, "nearest" to take one, or None to use
            no mipmaps.
        uv_set: 0 (the default) for the mesh's `uvs`, or 1 for its `uvs2`.
        transform: A 2×3 matrix that is applied to (u, v, 1), to tile, turn or shift the image. The default is
            the identity.

    Raises:
        FileError: The file is missing or damaged, or is not a picture.
        ArgumentError: The array has another shape, or holds other integers than uint8 or uint16.

    Examples:
        >>> import wgpu_shading as ws
        >>> tiles = ws.Texture("texture.png", wrap="mirror", transform=[[4, 0, 0], [0, 4, 0]])
        >>> floor = ws.PBRMaterial(1.0, base_color_texture=tiles)
    """

    image: Field[Array] = Field(or_texture(pixels))
    _: KW_ONLY
    wrap: Field[tuple[str, str]] = Field(_wrap, "repeat")
    filter: Field[str] = Field(_filter, "linear")
    min_filter: Field[str | None] = Field(values.optional(_filter), None)
    mip_filter: Field[str | None] = Field(values.optional(_filter), "linear")
    uv_set: Field[int] = Field(values.choice(0, 1), 0)
    transform: Field[Array] = Field(values.shaped(2, 3), ((1, 0, 0), (0, 1, 0)))

    def _has_alpha(self) -> bool:
        if is_host_texture(image := cast(Any, self.image)):
            return "a" in image.format[:4]
        version, answer = vars(self).get("_derived", (None, False))
        if version != self._version:
            answer = bool(np.min(self.image[..., 3]) < full_scale(self.image))
            vars(self)["_derived"] = (self._version, answer)
        return answer


def texture(value: Any, name: str) -> Texture | None:
    return value if value is None or isinstance(value, Texture) else Texture(or_texture(pixels)(value, name))
