"""Denoises a film's light with Intel's Open Image Denoise, which runs on the CPU."""

import numpy as np
import wgpu

from ...errors import ShadingError
from ...gpu.inputs import shader_inputs
from ...gpu.readback import Downloads, download_bytes
from ...gpu.recorder import Recorder
from .film import Film


def denoise_in_place(recorder: Recorder, film: Film, light: wgpu.GPUTextureView) -> None:
    """This submits what has been recorded, and waits for it."""
    import pyoidn

    albedo, normal = (film.image(recorder, name, "rgba32float") for name in ("albedo", "normal"))
    outputs = shader_inputs(albedo_out=albedo, normal_out=normal)
    recorder.compute(
        "denoise", film.over_bands(recorder, "path_tracing/denoise/features.wgsl", "features", outputs)
    )
    downloads = Downloads(recorder, 3 * download_bytes(film.size, "rgba32float"))
    pixels, *features = (downloads.add(each.texture) for each in (light, albedo, normal))
    recorder.finish()
    downloads.wait()
    try:
        pixels[..., :3] = np.maximum(
            pyoidn.denoise(*(each[..., :3] for each in (pixels, *features)), hdr=True), 0
        )
    except RuntimeError as error:
        raise ShadingError(f"Open Image Denoise failed: {error}") from error
    recorder.write_texture(light.texture, pixels)
