"""Prefilters environment images on the GPU, once each."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.mipmaps import upload_image
from ...gpu.recorder import WRITTEN_AND_READ, Buffers, Recorder, Textures, in_tiles
from ...gpu.structs import Struct
from ...limits import MAX_ENVIRONMENT_LIGHTS
from ...scene.images import linear_pixels
from ...scene.lights import EnvironmentLight
from ...scene.values import Array
from ..materials.images import LARGEST_HALF
from .environment_peaks import PEAKS, environment_peaks
from .environment_samples import IMPORTANCE_SAMPLES, EnvironmentSamples, environment_samples
from .generality import stand_in_size
from .world_lights import WorldLight

# What a record has beside the light's own members: which way is up, the atlas's layer, its peaks and the
# mean radiance beside those, and
# `EnvironmentSamples`' figures.
ENVIRONMENT_MEMBERS = {"z_up": "u32"} | {
    "layer": "u32",
    "peak_count": "u32",
    "rest": "f32",
    "mean": "f32",
    "excess": "f32",
}
_PEAKS = Struct("Peaks", dict.fromkeys(("directions", "variances"), f"array<vec4f, {PEAKS}>"))
_NO_SAMPLES = EnvironmentSamples(np.zeros((1, 2), np.float32), 0, 0)
_FORMAT = "rgba16float"
# The layout that wgsl/lights/equirectangular.wgsl describes.
_LEVEL_WIDTHS = [max(1024 >> level, 64) for level in range(12)]
_ATLAS_SIZE = (_LEVEL_WIDTHS[0] + 2, sum(width // 2 + 2 for width in _LEVEL_WIDTHS))
_ATLAS_USAGE = WRITTEN_AND_READ | Textures.COPY_SRC


class _PrefilterFeatures(Features):
    wide: bool


class _EnvironmentFeatures(Features):
    environments: int = MAX_ENVIRONMENT_LIGHTS
    importance_samples: int = IMPORTANCE_SAMPLES
    peaks_struct: Struct = _PEAKS


def storage_scale(recorder: Recorder, image: Array) -> float:
    """The factor that fits the image into half floats, however bright its sun or dim its whole."""

    def compute() -> float:
        peak = float(image[..., :3].max()) if image.dtype.kind == "f" else 0.0
        return LARGEST_HALF / 2 / peak if peak > 1e-30 else 1.0

    return recorder.assets.get(image, "scale", compute)


def resized_image(image: Array, size: Any, scale: float = 1.0) -> Array:
    """Linear RGB, with its energy kept."""
    from PIL import Image

    linear = linear_pixels(image, srgb=True)
    planes = (Image.fromarray(linear[..., channel] * np.float32(scale)) for channel in range(3))
    return np.dstack([np.asarray(plane.resize(size, Image.Resampling.BILINEAR)) for plane in planes])


def resampled_image(image: Array, scale: float) -> Array:
    """At the atlas's sharpest size, and in its format."""
    result = np.ones((_LEVEL_WIDTHS[0] // 2, _LEVEL_WIDTHS[0], 4), np.float16)
    result[..., :3] = resized_image(image, result.shape[1::-1], scale)
    return result


def _prepared(recorder: Recorder, image: Array) -> tuple[wgpu.GPUTexture, Array, dict[str, Any]]:
    """Its atlas, its `_PEAKS`, and what its record says of those."""
    resampled = resampled_image(image, storage_scale(recorder, image))
    found, variances, rest = environment_peaks(resampled)
    peaks = _PEAKS.zeros(1)
    peaks["directions"][0, : len(found)], peaks["variances"][0, : len(found), 0] = found, variances
    return _prefiltered(recorder, resampled), peaks, {"rest": rest, "peak_count": len(found)}


def _prefiltered(recorder: Recorder, resampled: Array) -> wgpu.GPUTexture:
    atlas = recorder.texture(_ATLAS_SIZE, _FORMAT, usage=_ATLAS_USAGE)
    images = shader_inputs(
        source=upload_image(recorder, resampled, _FORMAT, mipmaps=True),
        source_sampler=panorama_sampler(recorder),
        atlas=atlas.create_view(),
    )
    kernels = []
    for level, width in enumerate(_LEVEL_WIDTHS):
        levels = recorder.number(level)
        inputs = images | shader_inputs(_PrefilterFeatures(wide=width == _LEVEL_WIDTHS[-1]), levels=levels)
        groups = in_tiles((width + 2, width // 2 + 2))
        kernels.append(recorder.dispatch("lights/prefilter.wgsl", "prefilter", inputs, groups))
    recorder.compute("environment", kernels)
    return atlas


def panorama_sampler(recorder: Recorder) -> wgpu.GPUSampler:
    return recorder.sampler(
        address_mode_u="repeat", mag_filter="linear", min_filter="linear", mipmap_filter="linear"
    )


def _stacked(recorder: Recorder, atlases: Sequence[wgpu.GPUTexture]) -> wgpu.GPUTextureView:
    if (layers := max(len(atlases), recorder.quirks.least_array_layers)) == 1:
        return atlases[0].create_view(dimension="2d-array")
    usage = Textures.TEXTURE_BINDING | Textures.COPY_DST
    stack = recorder.device.create_texture(size=(*atlases[0].size[:2], layers), format=_FORMAT, usage=usage)
    for layer, atlas in enumerate(atlases):
        recorder.encoder.copy_texture_to_texture(
            {"texture": atlas}, {"texture": stack, "origin": (0, 0, layer)}, atlas.size
        )
    return stack.create_view(dimension="2d-array")


def pack_environments(
    recorder: Recorder, worlds: list[WorldLight], sampled: bool
) -> tuple[list[WorldLight], ShaderInputs]:
    """The lights with their `ENVIRONMENT_MEMBERS`, and the inputs of wgsl/lights/environment.wgsl."""
    images = [world.light.image for world in worlds if isinstance(world.light, EnvironmentLight)]
    if not images:  # a general shader binds these all the same
        make = partial(recorder.texture, stand_in_size(_ATLAS_SIZE), _FORMAT, usage=_ATLAS_USAGE)
        nothing = recorder.assets.get(recorder.device, "no atlas", make)
        return [], _bound(recorder, (nothing,), [_PEAKS.zeros(1)], [_NO_SAMPLES], sampled)
    scales = [storage_scale(recorder, image) for image in images]
    atlases, peaks, members = zip(
        *(recorder.assets.get(each, "atlas", partial(_prepared, recorder, each)) for each in images),
        strict=True,
    )
    samples = [
        recorder.assets.get(each, "samples", partial(_sampled, each, scale)) if sampled else _NO_SAMPLES
        for each, scale in zip(images, scales, strict=True)
    ]
    completed = []
    for layer, (world, own, scale, each) in enumerate(zip(worlds, members, scales, samples, strict=True)):
        own = world.members | own | {"layer": layer, "mean": each.mean, "excess": each.excess}
        completed.append(world._replace(color=world.color / scale, members=own))
    return completed, _bound(recorder, atlases, peaks, samples, sampled)


def _bound(
    recorder: Recorder,
    atlases: tuple[wgpu.GPUTexture, ...],
    peaks: Sequence[Array],
    samples: list[EnvironmentSamples],
    sampled: bool,
) -> ShaderInputs:
    def bind() -> ShaderInputs:
        padded = _PEAKS.zeros(MAX_ENVIRONMENT_LIGHTS)
        padded[: len(peaks)] = np.hstack(peaks)
        return shader_inputs(
            _EnvironmentFeatures(),
            environment_atlas=_stacked(recorder, atlases),
            environment_sampler=recorder.sampler(mag_filter="linear", min_filter="linear"),
            environment_peaks=recorder.constant_buffer(padded, Buffers.UNIFORM | Buffers.STORAGE),
            importance_samples=recorder.constant_buffer(np.vstack([s.uvs for s in samples]), Buffers.STORAGE),
        )

    return recorder.cache.get(("environments", atlases, sampled), bind)


def _sampled(image: Array, scale: float) -> EnvironmentSamples:
    return environment_samples(resampled_image(image, scale))
