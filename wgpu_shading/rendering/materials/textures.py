"""A material's textures, as wgsl/material/textures.wgsl reads them.

A shader may have 16 textures, of which lights, shadows and tables need up to 10. So a material's largest
textures get bindings of their own, and if it has more than fit, the rest share one array.
"""

from typing import Any, NamedTuple

import numpy as np
import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.mipmaps import level_copies
from ...gpu.recorder import Buffers, Recorder, Textures
from ...gpu.structs import Struct
from ...scene.textures import TEXTURE_ROLES, Texture, is_color
from .images import ImageUse, half_float_texture, image_view

MATERIAL_BINDINGS = 6
_PICTURE_ROLES = ("base", "opacity", "ambient", "emissive")
_ADDRESS_MODES = {"repeat": "repeat", "clamp": "clamp-to-edge", "mirror": "mirror-repeat"}

TEXTURE_MAP = Struct(
    "TextureMap",
    {
        "u_row": "vec4f",
        "v_row": "vec4f",
        "offset": "vec2f",
        # The rest stand in for a sampler. `linear` is for magnifying, minifying and between levels.
        "size": "vec2u",
        "linear": "vec3u",
        "last_level": "u32",
        "wrap": "vec2u",
        "layer": "u32",
    },
)


class TextureSet(NamedTuple):
    """A material's textures by role, as they are used on one mesh."""

    textures: tuple[tuple[str, Texture], ...] = ()
    uv_sets: int = 0
    premultiplied: bool = False  # the base texture's colour, by its alpha

    def use_of(self, role: str, texture: Texture) -> ImageUse:
        return ImageUse(
            srgb=is_color(role),
            premultiply=self.premultiplied and role == "base",
            alpha_as_red=role == "opacity" and texture._has_alpha(),
        )


class Slot(NamedTuple):
    role: str
    map: int  # its place in `texture_maps`
    anisotropic: int  # 0 or 1


class TextureFeatures(Features):
    texture_count: int = 0
    bound_textures: tuple[Slot, ...] = ()
    layered_textures: tuple[Slot, ...] = ()
    normal_texture: bool = False
    ambient_texture: bool = False
    premultiplied: bool = False
    texture_roles: tuple[str, ...] = tuple(TEXTURE_ROLES)
    texture_map_struct: Struct = TEXTURE_MAP


def _filters(texture: Texture) -> tuple[str, str, str]:
    return texture.filter, texture.min_filter or texture.filter, texture.mip_filter or "nearest"


def _sampler(recorder: Recorder, texture: Texture) -> wgpu.GPUSampler:
    filters = _filters(texture)
    return recorder.sampler(
        address_mode_u=_ADDRESS_MODES[texture.wrap[0]],
        address_mode_v=_ADDRESS_MODES[texture.wrap[1]],
        mag_filter=filters[0],
        min_filter=filters[1],
        mipmap_filter=filters[2],
        lod_max_clamp=32 if texture.mip_filter else 0.25,  # above 0, or the minifying filter is never chosen
    )


def _map(texture: Texture, uv_sets: int, stored: wgpu.GPUTexture, layer: int) -> dict[str, Any]:
    unused, (u_row, v_row) = (0, 0), texture.transform[:, :2]
    second = min(texture.uv_set, uv_sets - 1)
    return {
        "u_row": (*unused, *u_row) if second else (*u_row, *unused),
        "v_row": (*unused, *v_row) if second else (*v_row, *unused),
        "offset": texture.transform[:, 2],
        "size": stored.size[:2],
        "linear": [name == "linear" for name in _filters(texture)],
        "last_level": stored.mip_level_count - 1 if texture.mip_filter else 0,
        "wrap": [list(_ADDRESS_MODES).index(mode) for mode in texture.wrap],
        "layer": layer,
    }


def _as_layers(recorder: Recorder, images: list[wgpu.GPUTexture]) -> wgpu.GPUTextureView:
    width, height = (max(image.size[axis] for image in images) for axis in (0, 1))
    array = recorder.device.create_texture(
        size=(width, height, len(images)),
        format=images[0].format,
        mip_level_count=max(width, height).bit_length(),
        usage=Textures.TEXTURE_BINDING | Textures.COPY_DST,
    )
    for layer, image in enumerate(images):
        recorder.before_next_pass(copies=level_copies(image, array, layer=layer))
    return array.create_view(dimension="2d-array")


def texture_inputs(recorder: Recorder, used: TextureSet) -> ShaderInputs:
    textures = dict(used.textures)
    if not textures:
        return shader_inputs(TextureFeatures())
    slots = [
        Slot(role, place, int(role in _PICTURE_ROLES or not recorder.quirks.slow_texture_reads))
        for place, role in enumerate(textures)
    ]
    layered = []
    if len(slots) > MATERIAL_BINDINGS:
        layered = sorted(
            sorted(slots, key=lambda slot: -np.prod(textures[slot.role].image.size))[MATERIAL_BINDINGS - 1 :]
        )

    maps, layers = TEXTURE_MAP.zeros(len(slots)), list[wgpu.GPUTexture]()
    resources: dict[str, Any] = {}
    for slot in slots:
        texture, layer = textures[slot.role], len(layers)
        if slot in layered:
            layers.append(
                stored := half_float_texture(recorder, texture.image, used.use_of(slot.role, texture))
            )
        else:
            view = image_view(recorder, texture.image, used.use_of(slot.role, texture), texture._version)
            resources |= {f"{slot.role}_texture": view, f"{slot.role}_sampler": _sampler(recorder, texture)}
            stored = view.texture
        TEXTURE_MAP.write(maps, slot.map, _map(texture, used.uv_sets, stored, layer))
    features = TextureFeatures(
        len(slots),
        tuple(slot for slot in slots if slot not in layered),
        tuple(layered),
        "normal" in textures,
        "ambient" in textures,
        used.premultiplied,
    )
    return shader_inputs(
        features,
        texture_maps=recorder.constant_buffer(maps, Buffers.UNIFORM | Buffers.STORAGE),
        texture_layers=_as_layers(recorder, layers) if layers else None,
        **resources,
    )
