"""Works out a BVH's boxes on the GPU, so that a mesh that deforms keeps its bvh."""

import numpy as np
import wgpu

from ...gpu.inputs import Features, shader_inputs
from ...gpu.recorder import Recorder, in_rows
from ...gpu.structs import Struct
from ...scene.values import Array

# Boxes are stored in 16 bits. This leaves room to pad them by a cell.
GRID_REACH = 32760.0
REFIT = Struct(
    "Refit",
    {"grid_scale": "vec3f", "root": "u32", "nodes": "u32", "indices": "u32", "position": "u32"},
)
# Each step finishes the subtrees that are up to this many times as large as those of the last.
_GROWTH = 16


class _RefitFeatures(Features):
    growth: int = _GROWTH
    refit_struct: Struct = REFIT


def grid_scale(half_extent: Array) -> Array:
    """From offsets from the centre of a box to its grid. A flat box gets some thickness."""
    return GRID_REACH / np.maximum(half_extent, 1e-3 * half_extent.max(axis=-1, keepdims=True) + 1e-30)


def refit(recorder: Recorder, bvhs: list[tuple[wgpu.GPUBuffer, Array]], *, triangles: bool) -> None:
    """Each BVH is its buffer and its `REFIT`. Unless its leaves are `triangles`, they have their boxes."""
    steps = [(buffer, record, 1) for buffer, record in bvhs if triangles]
    for buffer, record in bvhs:
        largest = 1
        while largest < record["nodes"][0]:
            steps.append((buffer, record, largest := largest * _GROWTH))
    kernels = []
    for buffer, record, largest in steps:
        inputs = shader_inputs(
            _RefitFeatures(),
            words=buffer,
            bvh=recorder.constant(record),
            largest=recorder.constant(np.full(4, largest, np.uint32)),
        )
        entry, groups = "branches" if largest > 1 else "leaves", in_rows(int(record["nodes"][0]))
        kernels.append(recorder.dispatch("rays/refit.wgsl", entry, inputs, groups))
    recorder.compute("trees", kernels)
