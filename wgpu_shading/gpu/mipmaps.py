"""Uploading images, with mipmaps averaged in linear light."""

from itertools import pairwise
from typing import Any

import wgpu
from numpy.typing import NDArray

from .inputs import Features, shader_inputs
from .pipelines import RenderState
from .recorder import DRAWN_AND_READ, Recorder, Textures, color_attachment


class _MipmapFeatures(Features):
    odd_sides: bool


def upload_image(recorder: Recorder, pixels: NDArray[Any], format: str, mipmaps: bool) -> wgpu.GPUTextureView:
    """A texture of (H, W, 4) pixels, or a 3D one of (D, H, W, 4)."""
    depth, height, width = (1, *pixels.shape[:-1])[-3:]
    texture = recorder.device.create_texture(
        size=(width, height, depth),
        dimension="3d" if pixels.ndim == 4 else "2d",
        format=format,
        mip_level_count=max(width, height).bit_length() if mipmaps else 1,
        usage=Textures.COPY_SRC
        | Textures.COPY_DST
        | (DRAWN_AND_READ if mipmaps else Textures.TEXTURE_BINDING),
    )
    row_bytes = width * 4 * pixels.itemsize
    # The upload is staged in a buffer, so a large image goes in bands.
    step = height if depth > 1 else max(2**26 // row_bytes, 1)
    for top in range(0, height, step):
        band = pixels[..., top : top + step, :, :]
        layout = {"bytes_per_row": row_bytes, "rows_per_image": band.shape[-3]}
        destination = {"texture": texture, "origin": (0, top, 0)}
        recorder.device.queue.write_texture(
            destination, band.reshape(-1).view("u1"), layout, (width, band.shape[-3], depth)
        )

    draw_mipmaps(recorder, level_views(texture))
    return texture.create_view()


def level_views(texture: wgpu.GPUTexture) -> list[wgpu.GPUTextureView]:
    return [texture.create_view(base_mip_level=n, mip_level_count=1) for n in range(texture.mip_level_count)]


def draw_mipmaps(recorder: Recorder, levels: list[wgpu.GPUTextureView]) -> None:
    """Fill each level from the one before it."""
    state = RenderState((levels[0].texture.format,))
    # A side of 1 reads its one texel twice, so only other odd sides need a third.
    features = _MipmapFeatures(any(side.bit_count() > 1 for side in levels[0].texture.size[:2]))
    for larger, smaller in pairwise(levels):
        with recorder.render_pass("mipmaps", [color_attachment(smaller, (0, 0, 0, 0))]) as commands:
            recorder.use(commands, "mipmap.wgsl", shader_inputs(features, larger=larger), state)
            commands.draw(3)
