"""A pass's draws, kept between frames and culled for each. Every pass over the scene's geometry uses this."""

from concurrent.futures import Future
from typing import NamedTuple

import numpy as np
import wgpu

from ...gpu.inputs import ShaderInputs
from ...gpu.pipelines import RenderState
from ...gpu.recorder import Recorder
from ...gpu.tape import Tape
from ...scene.values import Array
from ..batching.packed_scene import PackedScene
from .calls import BatchCall, Run, prepare_calls
from .scene_pass import ScenePass

# The heaviest batches are culled and drawn anew each frame. The rest are recorded once, in a bundle.
_MOST_CULLED_BATCHES = 32
_MOST_RUNS = 16


class _Bundle(NamedTuple):
    commands: Future[wgpu.GPURenderBundle]
    calls: int
    triangles: int


def _bundled(recorder: Recorder, calls: list[BatchCall], state: RenderState) -> _Bundle:
    tape, device = Tape(), recorder.device
    counts = [c.issue(recorder, tape, [(c.batch.first, c.batch.first + c.batch.count)]) for c in calls]

    def make() -> wgpu.GPURenderBundle:
        tape.wait()
        commands = device.create_render_bundle_encoder(
            color_formats=list(state.formats),
            depth_stencil_format=state.depth_format,
            sample_count=state.samples,
            depth_read_only=not state.writes_depth,
            stencil_read_only=state.stencil is None,
        )
        tape.play(commands)
        return commands.finish()

    return _Bundle(recorder.pipelines.in_background(make), *np.sum(counts, axis=0).tolist())


class Draws:
    """Make it before the pass begins, because uploads cannot happen inside one."""

    def __init__(
        self,
        recorder: Recorder,
        scene: PackedScene,
        drawing: ScenePass,
        state: RenderState,
        inputs: ShaderInputs,
    ) -> None:
        def prepare() -> tuple[list[BatchCall], _Bundle | None]:
            calls = prepare_calls(recorder, scene, drawing, state, inputs)
            if len(calls) <= _MOST_CULLED_BATCHES:
                return calls, None
            calls.sort(key=lambda call: -call.batch.count * call.triangles)
            return calls[:_MOST_CULLED_BATCHES], _bundled(recorder, calls[_MOST_CULLED_BATCHES:], state)

        self._recorder, self._scene = recorder, scene
        self._culled, self._bundle = scene.per_pool(("draws", drawing, state, inputs), prepare)

    def __bool__(self) -> bool:
        return bool(self._culled)

    def record(self, commands: Tape, clip_from_world: Array | None, rows: Array | None = None) -> None:
        """Draw what is inside the view. `rows` may name the only rows of the instance table that matter."""
        recorder, scene = self._recorder, self._scene
        given = [array is not None and array.tobytes() for array in (clip_from_world, rows)]
        each = scene.cache.get(
            ("runs", id(self._culled)),
            lambda: [self._runs(c, clip_from_world, rows) for c in self._culled],
            (scene.shape_version, self._culled, given),
        )
        counts = [call.issue(recorder, commands, runs) for call, runs in zip(self._culled, each, strict=True)]
        if self._bundle is not None:
            commands.execute_bundle(self._bundle.commands)
            counts.append(self._bundle[1:])
        recorder.draw_calls += sum(calls for calls, _ in counts)
        recorder.triangles += sum(triangles for _, triangles in counts)

    def _runs(self, call: BatchCall, clip_from_world: Array | None, rows: Array | None) -> list[Run]:
        batch = call.batch
        span = slice(batch.first, batch.first + batch.count)
        shown = np.ones(batch.count, bool) if rows is None else rows[span]
        if clip_from_world is not None and batch.solid:  # points and lines reach beyond their box
            shown = shown & self._scene.instances.boxes.take(span).in_view(clip_from_world)
        if shown.all():
            return [(span.start, span.stop)]
        ends = (np.flatnonzero(np.diff(shown, prepend=False, append=False)) + batch.first).tolist()
        if len(ends) > 2 * _MOST_RUNS:
            return [(ends[0], ends[-1])]
        return list(zip(ends[::2], ends[1::2], strict=True))
