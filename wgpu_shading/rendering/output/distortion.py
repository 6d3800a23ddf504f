"""Bends a pinhole's picture as a `Lens` does. Light is filtered, and no other output is ever blended."""

from collections.abc import Mapping

import numpy as np
import wgpu

from ...gpu.inputs import Features, shader_inputs
from ...gpu.mipmaps import upload_image
from ...gpu.pipelines import RenderState
from ...gpu.recorder import Recorder, color_attachment
from ..view.lens import Lens
from ..view.view import View
from .placing import Image
from .target import RADIANCE_FORMAT


class _LookUpFeatures(Features):
    images: tuple[Image]
    filtered: bool


def _places(recorder: Recorder, lens: Lens) -> wgpu.GPUTextureView:
    return recorder.assets.get(
        lens, "places", lambda: upload_image(recorder, lens.places, "rg32float", mipmaps=False)
    )


def lens_offsets(recorder: Recorder, lens: Lens) -> wgpu.GPUTextureView:
    """For wgsl/raster/aovs.wgsl."""

    def upload() -> wgpu.GPUTextureView:
        offsets, pixels = np.zeros((lens.size[1], lens.size[0], 2), np.float32), lens.places.astype(int)
        offsets[pixels[..., 1], pixels[..., 0]] = lens.places % 1 - 0.5
        return upload_image(recorder, offsets, "rg32float", mipmaps=False)

    return recorder.assets.get(lens, "offsets", upload)


def _look_up(
    recorder: Recorder, lens: Lens, source: wgpu.GPUTextureView, result: wgpu.GPUTextureView, filtered: bool
) -> None:
    format = result.texture.format
    image = Image("texture_2d<f32>", "f") if filtered else Image.of(source)
    inputs = shader_inputs(
        _LookUpFeatures((image,), filtered),
        places=_places(recorder, lens),
        pinhole=source,
        linear_sampler=recorder.sampler(mag_filter="linear", min_filter="linear"),
    )
    with recorder.render_pass("lens", [color_attachment(result, (0, 0, 0, 0))]) as commands:
        recorder.use(commands, "output/distortion.wgsl", inputs, RenderState((format,)))
        commands.draw(3)


def distort_light(
    recorder: Recorder, light: wgpu.GPUTextureView, *, view: View, name: str = "light"
) -> wgpu.GPUTextureView:
    assert view.lens is not None
    result = recorder.target(f"distorted {name}", view.finished_size, RADIANCE_FORMAT)
    _look_up(recorder, view.lens, light, result, True)
    return result


def distort_outputs(
    recorder: Recorder,
    lens: Lens,
    sources: Mapping[str, wgpu.GPUTextureView],
    results: Mapping[str, wgpu.GPUTextureView],
) -> None:
    for name, source in sources.items():
        _look_up(recorder, lens, source, results[name], False)
