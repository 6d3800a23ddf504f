"""Filters the noise out of a sheet's ray-traced shadows."""

from typing import NamedTuple

import wgpu

from ....gpu.inputs import Features, ShaderInputs, shader_inputs
from ....gpu.recorder import Recorder
from ....gpu.structs import Struct

FILTER_STEP = Struct("FilterStep", {"stride": "i32", "noise": "f32", "strictness": "f32"})


class Pair(NamedTuple):
    """Two opposite neighbours in a 3×3 binomial filter."""

    x: int
    y: int
    weight: float


PAIRS = (Pair(1, 0, 0.5), Pair(0, 1, 0.5), Pair(1, 1, 0.25), Pair(1, -1, 0.25))


class _FilterFeatures(Features):
    filter_pairs: tuple[Pair, ...] = PAIRS
    filter_step_struct: Struct = FILTER_STEP


class Image(NamedTuple):
    """A sheet's points, and one light's estimates there."""

    points: wgpu.GPUTextureView
    estimates: wgpu.GPUTextureView


def filter_steps(rays: int) -> list[tuple[int, float]]:
    """Each step's stride, and the difference in share that it takes for noise.

    The error of stratified rays across an edge falls as their number to the power −3/4.
    """
    return [(stride, noise * rays**-0.75) for stride, noise in ((1, 6.0), (2, 0.8), (4, 0.18))]


def filter_inputs(
    recorder: Recorder, step: tuple[int, float], own: Image, around: Image, result: wgpu.GPUTextureView
) -> ShaderInputs:
    stride, noise = step
    return shader_inputs(
        _FilterFeatures(),
        filter_step=recorder.constant(FILTER_STEP.pack(stride=stride, noise=noise, strictness=0.7 / stride)),
        points=own.points,
        estimates=own.estimates,
        points_around=around.points,
        estimates_around=around.estimates,
        estimates_out=result,
    )
