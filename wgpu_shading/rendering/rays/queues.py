"""Traces rays a wave at a time, so that neither memory nor one dispatch grows with the picture."""

from typing import NamedTuple

import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Buffers, Dispatch, Recorder
from .tlas import SceneBvh

RAYS_PER_WAVE = 1 << 19
_RAY_BYTES = 32
# A ray that needs more steps than one dispatch allows is put in a queue, and taken up again in another round.
# That keeps each short for a GPU's watchdog, and within lavapipe's cap, which up to 16 invocations share.
_STEPS = 4000
MOST_STEPS = 8 * _STEPS


class _Round(NamedTuple):
    lanes: int  # of a workgroup
    steps: int


_ROUNDS = [_Round(64, _STEPS)] * (MOST_STEPS // _STEPS)
# A ray that has its workgroup to itself has the whole cap.
_FEWEST_ROUNDS = [_Round(64, _STEPS), _Round(1, MOST_STEPS - _STEPS)]


class QueryFeatures(Features):
    query: str = "rays/any_hit.wgsl"
    listed_rays: bool = False  # whether wgsl/rays/list.wgsl names the rays, and not their places in the wave


class _RoundFeatures(Features):
    lanes: int
    steps_per_dispatch: int
    next_lanes: int


def unfinished_counter(recorder: Recorder) -> wgpu.GPUBuffer:
    """A queue with room for one ray. Its fourth word counts those that were given up."""
    return recorder.device.create_buffer(size=32, usage=Buffers.STORAGE | Buffers.COPY_SRC)


class RayQueues:
    """Fill `inputs`' rays with a kernel that includes wgsl/rays/shadow_ray.wgsl, and then trace them."""

    def __init__(self, recorder: Recorder, bvhs: SceneBvh, given_up: wgpu.GPUBuffer) -> None:
        self._recorder, self._bvh, self._given_up = recorder, bvhs, given_up
        self.inputs = shader_inputs(rays=recorder.buffer("rays", _RAY_BYTES * RAYS_PER_WAVE, Buffers.STORAGE))
        size, usage = 16 + 12 * RAYS_PER_WAVE, Buffers.STORAGE | Buffers.INDIRECT
        self._queues = [recorder.buffer(("ray queue", n), size, usage) for n in (0, 1)]

    def any_hit(self, arguments: wgpu.GPUBuffer) -> list[Dispatch]:
        """Dims each ray by all that it crosses. `arguments` dispatch one invocation for each ray."""
        return self.walk(self.inputs | shader_inputs(QueryFeatures()), arguments)

    def walk(self, query: ShaderInputs, arguments: wgpu.GPUBuffer) -> list[Dispatch]:
        dispatch, queues, steps = self._recorder.dispatch, self._queues, []
        rounds = [_Round(64, _STEPS), *(_FEWEST_ROUNDS if self._recorder.quirks.slow_dispatches else _ROUNDS)]
        for group in self._bvh.inputs:
            for number, (this, following) in enumerate(zip(rounds, [*rounds[1:], _Round(0, 0)], strict=True)):
                filled, emptied = (
                    queues[number % 2] if following.lanes else self._given_up,
                    queues[1 - number % 2],
                )
                if following.lanes and number != 1:
                    both = shader_inputs(filled=filled, also_filled=emptied)
                    steps.append(
                        dispatch("rays/clear_queue.wgsl", "clear_one" if number else "clear_both", both, 1)
                    )
                own = shader_inputs(_RoundFeatures(*this, following.lanes), filled=filled, emptied=emptied)
                entry, over = ("resume", emptied) if number else ("begin", arguments)
                steps.append(dispatch(f"rays/{entry}.wgsl", entry, query | group | own, over))
        return steps
