"""Images on the GPU, in the right colour space for their use."""

import functools
import warnings
from typing import Any, NamedTuple

import numpy as np
import wgpu

from ...errors import ArgumentError, LoadWarning
from ...gpu.caches import Kept
from ...gpu.inputs import Features, shader_inputs
from ...gpu.mipmaps import level_views, mipmap_kernels, upload_image
from ...gpu.quirks.wgpu_py import device_of
from ...gpu.recorder import WRITTEN_AND_READ, Recorder, Textures, in_tiles
from ...gpu.structs import Struct
from ...scene.colors import linear_from_srgb, srgb_from_linear
from ...scene.host_data import is_host_texture
from ...scene.images import linear_pixels
from ...scene.values import Array

LARGEST_HALF = 65504.0
_CONVERSION = Struct(
    "Conversion", dict.fromkeys(("grey", "alpha_as_red", "decodes_srgb", "premultiplies"), "u32")
)


class ImageUse(NamedTuple):
    srgb: bool
    premultiply: bool = False
    alpha_as_red: bool = False
    scale: float = 1.0  # multiplies float pixels, to fit them into half floats
    mipmaps: bool = True


class _HostImageFeatures(Features):
    conversion_struct: Struct = _CONVERSION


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


def _prepared(image: Array, use: ImageUse, largest: int) -> Array:
    pixels = image[..., [3, 3, 3, 3]] if use.alpha_as_red else image
    if use.premultiply and pixels.dtype == np.uint8:
        if pixels[..., 3].min() < 255:
            pixels = pixels.copy()
            pixels[..., :3] = _premultiplied_levels()[pixels[..., 3:], pixels[..., :3]]
    elif use.premultiply:
        pixels = linear_pixels(pixels, use.srgb)
        pixels[..., :3] *= pixels[..., 3:]
    return _shrunk(pixels, use.srgb, largest) if max(pixels.shape) > largest else pixels


def _upload_halves(recorder: Recorder, pixels: Array, use: ImageUse) -> wgpu.GPUTextureView:
    linear = np.minimum(linear_pixels(pixels, use.srgb) * np.float32(use.scale), LARGEST_HALF)
    return upload_image(recorder, linear.astype(np.float16, order="C"), "rgba16float", use.mipmaps)


def _copy_of_hosts(recorder: Recorder, source: Any, use: ImageUse) -> wgpu.GPUTexture:
    if device_of(source) is not recorder.device:
        raise ArgumentError("a Texture's image belongs to another device: pass that device to Renderer")
    result = recorder.device.create_texture(
        size=source.size,
        format="rgba16float",
        mip_level_count=max(source.size).bit_length(),
        usage=WRITTEN_AND_READ | Textures.COPY_SRC,
    )
    conversion = _CONVERSION.pack(
        grey=source.format[1].isdigit(),
        alpha_as_red=use.alpha_as_red,
        decodes_srgb=use.srgb and source.format.endswith("unorm"),
        premultiplies=use.premultiply,
    )
    levels = level_views(result)
    inputs = shader_inputs(
        _HostImageFeatures(),
        conversion=recorder.constant(conversion),
        source=source.create_view(mip_level_count=1),
        result=levels[0],
    )
    copy = recorder.dispatch("material/host_image.wgsl", "copy", inputs, in_tiles(source.size))
    recorder.before_next_pass([copy, *mipmap_kernels(recorder, levels)])
    return result


def half_float_texture(recorder: Recorder, image: Array, use: ImageUse) -> wgpu.GPUTexture:
    """A new texture with mipmaps, in the one format that can hold any image."""
    if is_host_texture(image):
        return _copy_of_hosts(recorder, image, use)
    return _upload_halves(
        recorder, _prepared(image, use, recorder.limits["max-texture-dimension-2d"]), use
    ).texture


def image_view(recorder: Recorder, image: Array, use: ImageUse, version: int = 0) -> wgpu.GPUTextureView:
    """The image with its mipmaps, kept for as long as it lives. A host's is copied for each `version`."""
    if is_host_texture(image):
        kept = recorder.assets.get(image, use, Kept[wgpu.GPUTextureView])
        return kept.get(version, lambda: _copy_of_hosts(recorder, image, use).create_view())

    def make() -> wgpu.GPUTextureView:
        pixels = _prepared(image, use, recorder.limits["max-texture-dimension-2d"])
        if pixels.dtype != np.uint8:
            return _upload_halves(recorder, pixels, use)
        format = "rgba8unorm-srgb" if use.srgb else "rgba8unorm"
        return upload_image(recorder, np.ascontiguousarray(pixels), format, use.mipmaps)

    return recorder.assets.get(image, use, make)
