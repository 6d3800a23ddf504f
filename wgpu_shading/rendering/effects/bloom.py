"""Bloom: a share of each pixel's light is spread over a pyramid of ever wider blurs."""

import numpy as np
import wgpu

from ...gpu.inputs import ShaderInputs, shader_inputs
from ...gpu.recorder import WRITTEN_AND_READ, Recorder, in_tiles
from ..output.target import RADIANCE_FORMAT

# The widest blur's texels are about this share of the picture's height.
_WIDEST = 1 / 16


def bloom(
    recorder: Recorder, light: wgpu.GPUTextureView, *, share: float, frame: ShaderInputs
) -> wgpu.GPUTextureView:
    width, height, _ = light.texture.size
    levels, kernels = [light], []
    count = max(round(float(np.log2(height * _WIDEST))), 1)

    def step(entry: str, level: int, **images: wgpu.GPUTextureView) -> wgpu.GPUTextureView:
        size = -(-width >> level), -(-height >> level)
        result = recorder.target(f"bloom's {entry} {level}", size, RADIANCE_FORMAT, usage=WRITTEN_AND_READ)
        settings = recorder.constant(np.array([share, level, count, 0], np.float32))
        inputs = frame | shader_inputs(result=result, settings=settings, **images)
        kernels.append(recorder.dispatch(f"effects/bloom/{entry}.wgsl", entry, inputs, in_tiles(size)))
        return result

    for level in range(1, count + 1):
        levels.append(step("down", level, finer=levels[-1]))
    spread = levels[-1]
    for level in reversed(range(count)):
        spread = step("up", level, own=levels[level], coarser=spread)
    recorder.compute("bloom", kernels)
    return spread
