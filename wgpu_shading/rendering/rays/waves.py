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
_RESUMPTIONS = 15
MOST_STEPS = _STEPS_PER_DISPATCH * (1 + _RESUMPTIONS)


class _WaveFeatures(Features):
    steps_per_dispatch: int = _STEPS_PER_DISPATCH


class Tracer:
    """Fill `inputs`' rays with a kernel that includes wgsl/rays/ray.wgsl, and then trace them."""

    def __init__(self, recorder: Recorder, trees: SceneTrees) -> None:
        self._recorder, self._trees = recorder, trees
        self.inputs = shader_inputs(rays=recorder.buffer("rays", _RAY_BYTES * RAYS_PER_WAVE, Buffers.STORAGE))
        # The arguments for resuming the queue, its length, and the rays that were given up.
        usage = Buffers.STORAGE | Buffers.INDIRECT | Buffers.COPY_SRC
        self.counts = recorder.device.create_buffer(size=20, usage=usage)
        queue = recorder.buffer("ray queue", 16 * RAYS_PER_WAVE, Buffers.STORAGE)
        self._queue = self.inputs | shader_inputs(_WaveFeatures(), queue=queue, counts=self.counts)

    def attenuate(self, commands: wgpu.GPUComputePassEncoder, arguments: wgpu.GPUBuffer, offset: int) -> None:
        """Dim each ray by all that it crosses. `arguments` dispatch one invocation for each ray."""
        use = self._recorder.use_kernel
        for group in self._trees.groups:
            use(commands, "rays/begin.wgsl", "begin", self._queue | group)
            commands.dispatch_workgroups_indirect(arguments, offset)
            use(commands, "rays/resume.wgsl", "resume", self._queue | group)
            for _ in range(_RESUMPTIONS):
                commands.dispatch_workgroups_indirect(self.counts, 0)
            use(commands, "rays/close_queue.wgsl", "close", self._queue)
            commands.dispatch_workgroups(1)
