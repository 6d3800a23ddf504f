"""Prefilters environment images on the GPU, once each."""

from functools import partial
from typing import Any

import numpy as np
import wgpu

from ...gpu.inputs import Features, shader_inputs
from ...gpu.mipmaps import upload_image
from ...gpu.recorder import Recorder, Textures, in_tiles
from ...gpu.structs import Struct
from ...scene.images import linear_pixels
from ...scene.lights import EnvironmentLight
from ...scene.values import Array
from ..materials.images import LARGEST_HALF
from .environment_peaks import PEAKS, environment_peaks

ENVIRONMENT = Struct(
    "Environment",
    {
        "color": "vec3f",
        "rest": "f32",
        "turn": "vec2f",
        "peak_count": "u32",
        "shadow": "i32",
        "peaks": f"array<vec4f, {PEAKS}>",
        "peak_variances": f"array<vec4f, {PEAKS}>",
    },
)

_FORMAT = "rgba16float"
# The layout that wgsl/lights/equirectangular.wgsl describes.
_LEVEL_WIDTHS = [max(1024 >> level, 64) for level in range(12)]
_ATLAS_SIZE = (_LEVEL_WIDTHS[0] + 2, sum(width // 2 + 2 for width in _LEVEL_WIDTHS))


class _PrefilterFeatures(Features):
    wide: bool


def storage_scale(recorder: Recorder, image: Array) -> float:
    """The factor that fits the image into half floats, however bright its sun or dim its whole."""

    def compute() -> float:
        peak = float(image[..., :3].max()) if image.dtype.kind == "f" else 0.0
        return LARGEST_HALF / 2 / peak if peak > 1e-30 else 1.0

    return recorder.assets.get(image, "scale", compute)


def turn_of(light: EnvironmentLight) -> tuple[float, float]:
    return np.cos(np.radians(light.rotation)), np.sin(np.radians(light.rotation))


def resampled_image(image: Array, scale: float) -> Array:
    """The image at the atlas's sharpest size, with its energy kept."""
    from PIL import Image

    size = (_LEVEL_WIDTHS[0], _LEVEL_WIDTHS[0] // 2)
    linear = linear_pixels(image, srgb=True)
    result = np.ones((size[1], size[0], 4), np.float16)
    for channel in range(3):
        plane = Image.fromarray(linear[..., channel] * np.float32(scale))
        result[..., channel] = np.asarray(plane.resize(size, Image.Resampling.BILINEAR))
    return result


def _prepared(recorder: Recorder, image: Array) -> tuple[wgpu.GPUTexture, dict[str, Any]]:
    resampled = resampled_image(image, storage_scale(recorder, image))
    found, variances, rest = environment_peaks(resampled)
    peaks = np.zeros((2, PEAKS, 4))
    peaks[0, : len(found)], peaks[1, : len(found), 0] = found, variances
    members = {"rest": rest, "peak_count": len(found), "peaks": peaks[0], "peak_variances": peaks[1]}
    return _prefiltered(recorder, resampled), members


def prepared_image(recorder: Recorder, image: Array) -> tuple[wgpu.GPUTexture, dict[str, Any]]:
    """The atlas, and the members of `ENVIRONMENT` that depend on the image alone."""
    return recorder.assets.get(image, "atlas", partial(_prepared, recorder, image))


def _prefiltered(recorder: Recorder, resampled: Array) -> wgpu.GPUTexture:
    usage = Textures.STORAGE_BINDING | Textures.TEXTURE_BINDING | Textures.COPY_SRC
    atlas = recorder.device.create_texture(size=(*_ATLAS_SIZE, 1), format=_FORMAT, usage=usage)
    images = shader_inputs(
        source=upload_image(recorder, resampled, _FORMAT, mipmaps=True),
        source_sampler=panorama_sampler(recorder),
        atlas=atlas.create_view(),
    )
    kernels = []
    for level, width in enumerate(_LEVEL_WIDTHS):
        levels = recorder.constant(np.full(4, level, np.uint32))
        inputs = images | shader_inputs(_PrefilterFeatures(wide=width == _LEVEL_WIDTHS[-1]), levels=levels)
        groups = in_tiles((width + 2, width // 2 + 2))
        kernels.append(recorder.dispatch("lighting/prefilter.wgsl", "prefilter", inputs, groups))
    recorder.compute("environment", kernels)
    return atlas


def panorama_sampler(recorder: Recorder) -> wgpu.GPUSampler:
    return recorder.sampler(
        address_mode_u="repeat", mag_filter="linear", min_filter="linear", mipmap_filter="linear"
    )


def _stacked(recorder: Recorder, atlases: list[wgpu.GPUTexture]) -> wgpu.GPUTextureView:
    usage = Textures.TEXTURE_BINDING | Textures.COPY_DST
    stack = recorder.device.create_texture(size=(*_ATLAS_SIZE, len(atlases)), format=_FORMAT, usage=usage)
    for layer, atlas in enumerate(atlases):
        recorder.encoder.copy_texture_to_texture(
            {"texture": atlas}, {"texture": stack, "origin": (0, 0, layer)}, atlas.size
        )
    return stack.create_view(dimension="2d-array")


def prepare_environments(
    recorder: Recorder, lights: list[EnvironmentLight]
) -> tuple[Array, wgpu.GPUTextureView | None]:
    """Each light's `ENVIRONMENT`, and their atlases as the layers of one texture."""
    records = ENVIRONMENT.zeros(len(lights))
    atlases = []
    for index, light in enumerate(lights):
        atlas, members = prepared_image(recorder, light.image)
        atlases.append(atlas)
        color = light.color * light.intensity / storage_scale(recorder, light.image)
        ENVIRONMENT.write(records, index, members | {"color": color, "turn": turn_of(light), "shadow": -1})
    return records, recorder.cache.get(
        "environments", lambda: _stacked(recorder, atlases), atlases
    ) if lights else None
