"""A scene's clip planes, for wgsl/geometry/clipping.wgsl."""

import numpy as np

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Buffers, Recorder
from ...scene.values import Array


class _ClipFeatures(Features):
    clip_planes: int


UNCLIPPED = shader_inputs(_ClipFeatures(0))


def clip_inputs(recorder: Recorder, planes: Array, origin: Array) -> ShaderInputs:
    """The buffer is the same for as long as the number of planes is."""
    if not len(planes):
        return UNCLIPPED
    shifted = np.column_stack([planes[:, :3], planes @ np.append(origin, 1)]).astype(np.float32)
    size, usage = shifted.nbytes, Buffers.UNIFORM | Buffers.STORAGE | Buffers.COPY_DST
    buffer = recorder.cache.get(
        "clip planes", lambda: recorder.device.create_buffer(size=size, usage=usage), size
    )
    recorder.write(buffer, 0, shifted)
    return shader_inputs(_ClipFeatures(len(planes)), clip_planes=buffer)
