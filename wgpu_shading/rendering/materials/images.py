"""Images on the GPU, in the right colour space for their use."""

import functools
import warnings
from typing import NamedTuple

import numpy as np
import wgpu

from ...errors import LoadWarning
from ...gpu.mipmaps import upload_image
from ...gpu.recorder import Recorder
from ...scene.colors import linear_from_srgb, srgb_from_linear
from ...scene.images import linear_pixels
from ...scene.values import Array

LARGEST_HALF = 65504.0


class ImageUse(NamedTuple):
    srgb: bool
    premultiply: bool = False
    alpha_as_red: bool = False
    scale: float = 1.0  # multiplies float pixels, to fit them into half floats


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
    return upload_image(recorder, linear.astype(np.float16, order="C"), "rgba16float", mipmaps=True)


def half_float_texture(recorder: Recorder, image: Array, use: ImageUse) -> wgpu.GPUTexture:
    """A new texture with mipmaps, in the one format that can hold any image."""
    return _upload_halves(
        recorder, _prepared(image, use, recorder.limits["max-texture-dimension-2d"]), use
    ).texture


def image_view(recorder: Recorder, image: Array, use: ImageUse) -> wgpu.GPUTextureView:
    """The image with its mipmaps, kept for as long as it lives."""

    def make() -> wgpu.GPUTextureView:
        pixels = _prepared(image, use, recorder.limits["max-texture-dimension-2d"])
        if pixels.dtype != np.uint8:
            return _upload_halves(recorder, pixels, use)
        format = "rgba8unorm-srgb" if use.srgb else "rgba8unorm"
        return upload_image(recorder, np.ascontiguousarray(pixels), format, mipmaps=True)

    return recorder.assets.get(image, use, make)
