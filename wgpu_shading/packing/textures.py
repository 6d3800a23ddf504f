"""Textures and tables on the GPU, in the right colour space for their use."""

import functools
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import wgpu

from ..errors import LoadWarning
from ..gpu.mipmaps import upload_image
from ..gpu.recorder import Buffers, Recorder
from ..gpu.structs import Struct
from ..scene.colors import linear_from_srgb, srgb_from_linear
from ..scene.images import linear_pixels
from ..scene.material import Material
from ..scene.textures import Texture
from ..scene.values import Array

_SLOTS = ("base", "opacity", "specular", "roughness", "ambient", "normal", "occlusion", "emissive")
_COLOR_SLOTS = ("base", "specular", "ambient", "emissive")
_ADDRESS_MODES = {"repeat": "repeat", "clamp": "clamp-to-edge", "mirror": "mirror-repeat"}
LARGEST_HALF = 65504.0

UV_MAPS = Struct("UvMaps", dict.fromkeys(_SLOTS, "array<vec4f, 3>"))


@functools.cache
def _premultiplied_levels() -> Array:
    """For each alpha and sRGB level, the level of their product in linear light."""
    levels = np.arange(256) / 255
    return np.rint(255 * srgb_from_linear(levels[:, None] * linear_from_srgb(levels))).astype(np.uint8)


def _shrunk(image: Array, srgb: bool, largest: int) -> Array:
    """Linear pixels, averaged down until the device can hold them."""
    height, width = image.shape[:2]
    down, across = -(-height // largest), -(-width // largest)
    columns = np.arange(0, width, across)
    widths = np.diff(columns, append=width)[:, None].astype(np.float32)
    rows = [
        np.add.reduceat(linear_pixels(image[top : top + down], srgb).mean(axis=0), columns) / widths
        for top in range(0, height, down)
    ]
    warnings.warn(
        f"a {width}×{height} texture is beyond the device's limit of {largest}, "
        f"and was scaled down to {len(columns)}×{len(rows)}",
        LoadWarning,
        stacklevel=2,
    )
    return np.stack(rows)


def image_view(
    recorder: Recorder,
    image: Array,
    *,
    srgb: bool,
    premultiply: bool = False,
    alpha_as_red: bool = False,
    scale: float = 1,
) -> wgpu.GPUTextureView:
    """The image with its mipmaps. `scale` multiplies float pixels, to fit them into half floats."""

    def make() -> wgpu.GPUTextureView:
        pixels = image[..., [3, 3, 3, 3]] if alpha_as_red else image
        if premultiply and pixels.dtype == np.uint8:
            pixels = pixels.copy()
            pixels[..., :3] = _premultiplied_levels()[pixels[..., 3:], pixels[..., :3]]
        elif premultiply:
            pixels = linear_pixels(pixels, srgb)
            pixels[..., :3] *= pixels[..., 3:]
        if max(pixels.shape) > (largest := recorder.limits["max-texture-dimension-2d"]):
            pixels = _shrunk(pixels, srgb, largest)
        if pixels.dtype == np.uint8:
            return upload_image(
                recorder, np.ascontiguousarray(pixels), "rgba8unorm" + "-srgb" * srgb, mipmaps=True
            )
        halves = np.minimum(linear_pixels(pixels, srgb) * np.float32(scale), LARGEST_HALF).astype(
            np.float16, order="C"
        )
        return upload_image(recorder, halves, "rgba16float", mipmaps=True)

    return recorder.assets.get(image, ("image", srgb, premultiply, alpha_as_red, scale), make)


def _sampler(recorder: Recorder, texture: Texture) -> wgpu.GPUSampler:
    filters = (texture.filter, texture.min_filter or texture.filter, texture.mip_filter)
    # Lavapipe's anisotropic filter costs many times the frame.
    sharpen = set(filters) == {"linear"} and recorder.device.adapter.info["adapter_type"] != "CPU"
    return recorder.sampler(
        address_mode_u=_ADDRESS_MODES[texture.wrap[0]],
        address_mode_v=_ADDRESS_MODES[texture.wrap[1]],
        mag_filter=filters[0],
        min_filter=filters[1],
        mipmap_filter=filters[2] or "nearest",
        lod_max_clamp=32 if texture.mip_filter else 0.25,  # above 0, or the minifying filter is never chosen
        max_anisotropy=8 if sharpen else 1,
    )


def texture_resources(
    recorder: Recorder, textures: tuple[tuple[str, Texture], ...], uv_sets: int, premultiply: bool
) -> dict[str, Any]:
    """The bindings of wgsl/surface/textures.wgsl."""
    if not textures:
        return {}
    resources: dict[str, Any] = {}
    maps = UV_MAPS.zeros(1)
    for slot, texture in textures:
        resources[f"{slot}_sampler"] = _sampler(recorder, texture)
        resources[f"{slot}_texture"] = image_view(
            recorder,
            texture.image,
            srgb=slot in _COLOR_SLOTS,
            premultiply=premultiply and slot == "base",
            alpha_as_red=slot == "opacity" and texture._has_alpha(),
        )
        first = 2 * min(texture.uv_set, uv_sets - 1)
        maps[slot][0, :2, first : first + 2] = texture.transform[:, :2]
        maps[slot][0, 2, :2] = texture.transform[:, 2]
    key = ("uv maps", maps.tobytes())
    return resources | {
        "uv_maps": recorder.cache.get(
            key, lambda: recorder.constant_buffer(maps, Buffers.UNIFORM | Buffers.STORAGE)
        )
    }


def table_resources(recorder: Recorder, material: Material | None) -> dict[str, Any]:
    """The bindings of a measured material's table."""
    if material is None or (table := material._table()) is None:
        return {}

    def make() -> wgpu.GPUTextureView:
        cells = np.ones((*table.shape[:3], 4), np.float16)
        cells[..., :3] = np.clip(table, 0, LARGEST_HALF)
        cells[(table < 0).any(axis=3)] = 0
        return upload_image(recorder, cells, "rgba16float", mipmaps=False)

    sampler = recorder.sampler(address_mode_u="repeat", mag_filter="linear", min_filter="linear")  # φd wraps
    return {"material_table": recorder.assets.get(table, "table", make), "table_sampler": sampler}


def ggx_resources(recorder: Recorder) -> dict[str, Any]:
    """The bindings of wgsl/surface/ggx_table.wgsl."""

    def make() -> wgpu.GPUTextureView:
        table = np.load(Path(__file__).with_name("ggx_table.npy"))
        return upload_image(recorder, table, "rgba16float", mipmaps=False)

    return {
        "ggx_table": recorder.assets.get(recorder.device, "ggx table", make),
        "linear_sampler": recorder.sampler(mag_filter="linear", min_filter="linear"),
    }
