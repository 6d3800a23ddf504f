"""Uploading images, with mipmaps averaged in linear light."""

from typing import Any

import wgpu
from numpy.typing import NDArray

from .inputs import Features, shader_inputs
from .recorder import WRITTEN_AND_READ, Dispatch, Recorder, TextureCopy, Textures, in_tiles


class _MipmapFeatures(Features):
    odd_sides: bool
    half_floats: bool


def upload_image(recorder: Recorder, pixels: NDArray[Any], format: str, mipmaps: bool) -> wgpu.GPUTextureView:
    """A texture of (H, W, channels) pixels, or a 3D one of (D, H, W, channels)."""
    depth, height, width = (1, *pixels.shape[:-1])[-3:]
    # A kernel can neither read nor write sRGB, so only the view that is sampled has that format.
    stored = format.removesuffix("-srgb")
    texture = recorder.device.create_texture(
        size=(width, height, depth),
        dimension="3d" if pixels.ndim == 4 else "2d",
        format=stored,
        view_formats=[format] * (format != stored),
        mip_level_count=max(width, height).bit_length() if mipmaps else 1,
        usage=Textures.COPY_SRC
        | Textures.COPY_DST
        | (WRITTEN_AND_READ if mipmaps else Textures.TEXTURE_BINDING),
    )
    _write(recorder, texture, pixels)
    if mipmaps:
        recorder.before_next_pass(mipmap_kernels(recorder, level_views(texture), srgb=format != stored))
    return texture.create_view(format=format, usage=Textures.TEXTURE_BINDING)


def _write(recorder: Recorder, texture: wgpu.GPUTexture, pixels: NDArray[Any]) -> None:
    width, height, depth = texture.size
    row_bytes = width * pixels.shape[-1] * pixels.itemsize
    # The upload is staged in a buffer, so a large image goes in bands.
    step = height if depth > 1 else max(2**26 // row_bytes, 1)
    for top in range(0, height, step):
        band = pixels[..., top : top + step, :, :]
        layout = {"bytes_per_row": row_bytes, "rows_per_image": band.shape[-3]}
        destination = {"texture": texture, "origin": (0, top, 0)}
        recorder.device.queue.write_texture(
            destination, band.reshape(-1).view("u1"), layout, (width, band.shape[-3], depth)
        )


def level_views(texture: wgpu.GPUTexture) -> list[wgpu.GPUTextureView]:
    return [texture.create_view(base_mip_level=n, mip_level_count=1) for n in range(texture.mip_level_count)]


def level_copies(source: wgpu.GPUTexture, destination: wgpu.GPUTexture, layer: int = 0) -> list[TextureCopy]:
    """Of all the source's levels."""
    return [
        (
            {"texture": source, "mip_level": level},
            {"texture": destination, "mip_level": level, "origin": (0, 0, layer)},
            tuple(max(side >> level, 1) for side in source.size),
        )
        for level in range(source.mip_level_count)
    ]


def mipmap_kernels(
    recorder: Recorder, levels: list[wgpu.GPUTextureView], srgb: bool = False
) -> list[Dispatch]:
    """They fill each level from the one before it."""
    (width, height, _), format = levels[0].texture.size, levels[0].texture.format
    # A side of 1 reads its one texel twice, so only other odd sides need a third.
    features = _MipmapFeatures(width.bit_count() > 1 or height.bit_count() > 1, format == "rgba16float")
    encoding = recorder.number(srgb)
    return [
        recorder.dispatch(
            "mipmap.wgsl",
            "halve",
            shader_inputs(features, encoding=encoding, larger=levels[level - 1], smaller=levels[level]),
            in_tiles((width >> level or 1, height >> level or 1)),
        )
        for level in range(1, len(levels))
    ]
