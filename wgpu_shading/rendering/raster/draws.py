"""A pass's draws, kept between frames and culled for each. Every pass over the scene's geometry uses this."""

import bisect
from concurrent.futures import Future
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import wgpu

from ...gpu.inputs import ShaderInputs
from ...gpu.pipelines import RenderState
from ...gpu.recorder import Recorder
from ...gpu.tape import Tape
from ...scene.values import Array
from ...scene.vectors import translation
from ..batching.batches import Batch
from ..batching.packed_scene import PackedScene
from ..geometry.chunks import primitives_in_view
from ..geometry.parts import Selection, pixels_of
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


class NarrowDraws:
    """As `Draws`, for a view of a pixel or so. It culls every instance, and within large ones."""

    def __init__(
        self,
        recorder: Recorder,
        scene: PackedScene,
        drawing: ScenePass,
        state: RenderState,
        inputs: ShaderInputs,
        pixel_ratio: float,
    ) -> None:
        self._scene, self._pixel_ratio = scene, pixel_ratio
        self._calls = scene.per_pool(
            ("calls", drawing, state, inputs), lambda: prepare_calls(recorder, scene, drawing, state, inputs)
        )

    def record(self, commands: Tape, clip_from_world: Array) -> None:
        scene, table, given = self._scene, self._scene.instances, clip_from_world.tobytes()
        widest = scene.per_layout(
            "widest", lambda: max((pixels_of(b.geometry) for b in scene.batches), default=0)
        )
        # Points and lines reach beyond their boxes.
        clip = np.diag([*[1 / (2 + widest * self._pixel_ratio)] * 2, 1, 1]) @ clip_from_world
        rows, found = scene.cache.get(
            "narrow view",
            lambda: (np.flatnonzero(table.boxes.in_view(clip)), dict[Any, list[Run]]()),
            (scene.version, given),
        )
        firsts = [call.batch.first for call in self._calls]
        for row in rows.tolist() if firsts else ():
            call = self._calls[bisect.bisect(firsts, row) - 1]
            if 0 <= row - call.batch.first < call.batch.count:
                call.issue_ranges(commands, row, partial(self._ranges, found, call.batch, row, clip))

    def _ranges(
        self, found: dict[Any, list[Run]], batch: Batch, row: int, clip: Array, part: Selection
    ) -> list[Run]:
        if (key := (row, id(part))) not in found:
            world_from_pool = translation(self._scene.instances.boxes.centres[row])
            world_from_pool[:3, :3] = self._scene.instances.linear_parts(slice(row, row + 1))[0]
            found[key] = primitives_in_view(batch.geometry, part, clip @ world_from_pool)
        return found[key]
