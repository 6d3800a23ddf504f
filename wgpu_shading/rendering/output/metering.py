"""Automatic exposure, worked out on the GPU so that `encode` need not wait for it."""

import wgpu

from ...gpu.inputs import Features, shader_inputs
from ...gpu.recorder import Buffers, Recorder, in_tiles

# Enough to judge a picture by, however large it is.
_GRID = 256
_BINS = 256


class _MeterFeatures(Features):
    multisampled: bool
    grid: int = _GRID
    bins: int = _BINS


def meter(recorder: Recorder, radiance: wgpu.GPUTextureView) -> wgpu.GPUBuffer:
    """A buffer that starts with the exposure for what the texture covers."""
    result = recorder.device.create_buffer(size=4 + 4 * _BINS, usage=Buffers.STORAGE | Buffers.COPY_SRC)
    inputs = shader_inputs(_MeterFeatures(radiance.texture.sample_count > 1), radiance=radiance, meter=result)
    steps = ("count", in_tiles((_GRID, _GRID))), ("expose", 1)
    recorder.compute("metering", [recorder.dispatch("output/metering.wgsl", e, inputs, g) for e, g in steps])
    return result
