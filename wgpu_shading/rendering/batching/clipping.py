"""A scene's clip planes, for wgsl/geometry/clipping.wgsl."""

import numpy as np

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Buffers, Recorder
from ...limits import MAX_CLIP_PLANES
from ...scene.values import Array

_FEW = 2


class _ClipFeatures(Features):
    clip_planes: int


UNCLIPPED = shader_inputs(_ClipFeatures(0))


def clip_inputs(recorder: Recorder, planes: Array, origin: Array) -> ShaderInputs:
    """The buffer is the same for as long as the number of planes is."""
    if not len(planes):
        return UNCLIPPED
    # A shader has room for a few or for the most. Those to spare keep everything.
    shifted = np.tile(
        np.array([0, 0, 0, 1], np.float32), (_FEW if len(planes) <= _FEW else MAX_CLIP_PLANES, 1)
    )
    shifted[: len(planes)] = np.column_stack([planes[:, :3], planes @ np.append(origin, 1)])
    size, usage = shifted.nbytes, Buffers.UNIFORM | Buffers.STORAGE | Buffers.COPY_DST
    buffer = recorder.cache.get(
        "clip planes", lambda: recorder.device.create_buffer(size=size, usage=usage), size
    )
    recorder.write(buffer, 0, shifted)
    return shader_inputs(_ClipFeatures(len(shifted)), clip_planes=buffer)
