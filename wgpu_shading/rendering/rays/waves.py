"""Traces rays a wave at a time, so that neither memory nor one dispatch grows with the picture."""

import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Buffers, Dispatch, Recorder
from .scene_trees import SceneTrees

RAYS_PER_WAVE = 1 << 19
_RAY_BYTES = 32
# Lavapipe's cap on loops is shared by up to 16 invocations that run in step. A ray that needs more steps
# than its share is put in a queue, and taken up again in further dispatches.
_STEPS_PER_DISPATCH = 4000
_ROUNDS = 8
MOST_STEPS = _STEPS_PER_DISPATCH * _ROUNDS
# A ray that met every node of a tree would take no more than this for each.
_MOST_STEPS_PER_NODE = 4


class QueryFeatures(Features):
    query: str = "rays/dimming.wgsl"
    listed_rays: bool = False  # whether wgsl/rays/list.wgsl names the rays, and not their places in the wave
    steps_per_dispatch: int = _STEPS_PER_DISPATCH


def unfinished_counter(recorder: Recorder) -> wgpu.GPUBuffer:
    return recorder.device.create_buffer(size=4, usage=Buffers.STORAGE | Buffers.COPY_SRC)


class Tracer:
    """Fill `inputs`' rays with a kernel that includes wgsl/rays/ray.wgsl, and then trace them."""

    def __init__(self, recorder: Recorder, trees: SceneTrees, given_up: wgpu.GPUBuffer) -> None:
        self._recorder, self._trees, self._given_up = recorder, trees, given_up
        self.inputs = shader_inputs(rays=recorder.buffer("rays", _RAY_BYTES * RAYS_PER_WAVE, Buffers.STORAGE))
        size, usage = 16 + 12 * RAYS_PER_WAVE, Buffers.STORAGE | Buffers.INDIRECT
        self._queues = [recorder.buffer(("ray queue", n), size, usage) for n in (0, 1)]

    def dimming(self, arguments: wgpu.GPUBuffer) -> list[Dispatch]:
        """Dims each ray by all that it crosses. `arguments` dispatch one invocation for each ray."""
        return self.walk(self.inputs | shader_inputs(QueryFeatures()), arguments)

    def walk(self, query: ShaderInputs, arguments: wgpu.GPUBuffer) -> list[Dispatch]:
        dispatch, steps = self._recorder.dispatch, []
        for group, inputs in zip(*self._trees, strict=True):
            rounds = min(_MOST_STEPS_PER_NODE * group.nodes // _STEPS_PER_DISPATCH + 1, _ROUNDS)
            for number in range(rounds + 1):
                filled, emptied = self._queues[number % 2], self._queues[1 - number % 2]
                queue = shader_inputs(filled=filled, given_up=self._given_up)
                own = query | inputs | shader_inputs(filled=filled, emptied=emptied)
                entry, over = ("resume", emptied) if number else ("begin", arguments)
                steps.append(dispatch("rays/clear_queue.wgsl", "clear", queue, 1))
                steps.append(dispatch(f"rays/{entry}.wgsl", entry, own, over))
            steps.append(dispatch("rays/clear_queue.wgsl", "give_up", queue, 1))
        return steps
