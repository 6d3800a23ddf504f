"""Runs a material's BRDF over arrays of directions."""

import functools
from typing import Any

import numpy as np
import wgpu

from ...errors import ArgumentError
from ...gpu.caches import RecentCache
from ...gpu.device import context_of, default_device
from ...gpu.inputs import shader_inputs
from ...gpu.recorder import Buffers, Recorder, Workspace
from ...scene.material import Material
from ...scene.values import Array, finite
from ...scene.vectors import unit
from .models import model_inputs, model_of

_PAIRS_PER_DISPATCH = 1 << 21


@functools.cache
def _workspace(device: wgpu.GPUDevice) -> Workspace:
    return Workspace(context_of(device))


def _directions(value: Any, name: str) -> Array:
    array = finite(value, name)
    if array.ndim == 0 or array.shape[-1] != 3:
        raise ArgumentError(f"{name} must have shape (..., 3), not {array.shape}")
    if not array.any(axis=-1).all():
        raise ArgumentError(f"{name} must not hold a zero vector")
    return unit(array)


def _evaluate(workspace: Workspace, material: Material, pairs: Array) -> Array:
    device, (model, constants) = workspace.context.device, model_of(material)
    recorder = Recorder(workspace, RecentCache(frames=0))
    results = device.create_buffer(size=16 * len(pairs), usage=Buffers.STORAGE | Buffers.COPY_SRC)
    inputs = model_inputs(recorder, model, constants, material._table()) | shader_inputs(
        evaluated=recorder.constant(model.material_struct.pack(**material._uniforms())),
        directions=recorder.constant_buffer(pairs, Buffers.STORAGE),
        results=results,
    )
    kernel = recorder.dispatch("material/evaluate.wgsl", "evaluate", inputs, -(-len(pairs) // 64))
    recorder.compute("evaluate", [kernel])
    recorder.finish()
    return np.frombuffer(device.queue.read_buffer(results), np.float32).reshape(-1, 4)[:, :3]


def evaluate_brdf(material: Material, l: Any, v: Any) -> Array:
    l, v = _directions(l, "l"), _directions(v, "v")
    try:
        shape = np.broadcast_shapes(l.shape, v.shape)
    except ValueError:
        raise ArgumentError(
            f"l and v must broadcast together, but have shapes {l.shape} and {v.shape}"
        ) from None
    pairs = np.zeros((*shape[:-1], 2, 4), np.float32)
    pairs[..., 0, :3], pairs[..., 1, :3] = l, v
    pairs = pairs.reshape(-1, 2, 4)
    result = np.empty((len(pairs), 3), np.float32)
    workspace = _workspace(default_device())
    with workspace.context.exclusive():
        for first in range(0, len(pairs), _PAIRS_PER_DISPATCH):
            span = slice(first, first + _PAIRS_PER_DISPATCH)
            result[span] = _evaluate(workspace, material, pairs[span])
    return result.reshape(shape)
