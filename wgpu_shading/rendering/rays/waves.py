"""Traces rays a wave at a time, so that neither memory nor one dispatch grows with the picture."""

import wgpu

from ...gpu.inputs import Features, shader_inputs
from ...gpu.recorder import Buffers, Recorder
from .scene_trees import SceneTrees

RAYS_PER_WAVE = 1 << 19
_RAY_BYTES = 32
# Lavapipe's cap on loops is shared by up to 16 invocations that run in step. A ray that needs more steps
# than its share is put in a queue, and taken up again in further dispatches.
_STEPS_PER_DISPATCH = 4000
_ROUNDS = 8
MOST_STEPS = _STEPS_PER_DISPATCH * _ROUNDS


class _WaveFeatures(Features):
    steps_per_dispatch: int = _STEPS_PER_DISPATCH


class Tracer:
    """Fill `inputs`' rays with a kernel that includes wgsl/rays/ray.wgsl, and then trace them."""

    def __init__(self, recorder: Recorder, trees: SceneTrees) -> None:
        self._recorder, self._trees = recorder, trees
        self.inputs = shader_inputs(rays=recorder.buffer("rays", _RAY_BYTES * RAYS_PER_WAVE, Buffers.STORAGE))
        self.given_up = recorder.device.create_buffer(size=4, usage=Buffers.STORAGE | Buffers.COPY_SRC)
        size, usage = 16 + 12 * RAYS_PER_WAVE, Buffers.STORAGE | Buffers.INDIRECT
        self._queues = [recorder.buffer(("ray queue", n), size, usage) for n in (0, 1)]

    def attenuate(self, commands: wgpu.GPUComputePassEncoder, arguments: wgpu.GPUBuffer, offset: int) -> None:
        """Dim each ray by all that it crosses. `arguments` dispatch one invocation for each ray."""
        use = self._recorder.use_kernel
        for group in self._trees.groups:
            for number in range(_ROUNDS + 1):
                filled, emptied = self._queues[number % 2], self._queues[1 - number % 2]
                queue = shader_inputs(filled=filled, given_up=self.given_up)
                use(commands, "rays/clear_queue.wgsl", "clear", queue)
                commands.dispatch_workgroups(1)
                inputs = self.inputs | group | shader_inputs(_WaveFeatures(), filled=filled, emptied=emptied)
                use(
                    commands,
                    *(("rays/resume.wgsl", "resume") if number else ("rays/begin.wgsl", "begin")),
                    inputs,
                )
                commands.dispatch_workgroups_indirect(*((emptied, 0) if number else (arguments, offset)))
            use(commands, "rays/clear_queue.wgsl", "give_up", queue)
            commands.dispatch_workgroups(1)
