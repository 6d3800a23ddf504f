"""One batch's draw calls, with everything that they bind."""

import itertools
from collections.abc import Callable
from concurrent.futures import Future
from typing import NamedTuple

import numpy as np
import wgpu

from ...gpu.bindings import Slice
from ...gpu.inputs import ShaderInputs, shader_inputs
from ...gpu.pipelines import RenderState
from ...gpu.quirks import Quirks
from ...gpu.recorder import Recorder, bind
from ...gpu.tape import Tape
from ...scene.mesh import Mesh
from ..batching.batches import SIDES, Batch
from ..batching.packed_scene import PackedScene
from ..geometry.parts import Selection
from .scene_pass import Needs, ScenePass, rasteriser_features
from .variants import batch_variant, vertex_source

Run = tuple[int, int]  # the first row of the instance table, and the end


class _PartCall(NamedTuple):
    pipeline: Future[wgpu.GPURenderPipeline]
    bind_groups: list[wgpu.GPUBindGroup]
    vertices: list[Slice]
    indices: Slice | None
    corners: int
    selection: Selection

    def draw(self, commands: Tape, corners: int, instances: int, first_corner: int, first_row: int) -> None:
        if self.indices is None:
            commands.draw(corners, instances, first_corner, first_row)
        else:
            commands.draw_indexed(corners, instances, first_corner, 0, first_row)


class BatchCall(NamedTuple):
    batch: Batch
    instances: wgpu.GPUBuffer | None
    parts: list[_PartCall]  # for each side
    sides: int
    samples: int

    @property
    def triangles(self) -> int:
        """Of one instance."""
        return sum(part.corners for part in self.parts) // (3 * self.sides)

    def issue(self, recorder: Recorder, commands: Tape, runs: list[Run]) -> tuple[int, int]:
        """Draw into a pass or a bundle. Returns how many calls and triangles that made."""
        for part in self.parts if runs else ():
            self._bind(commands, part)
            for first, end in runs:
                for corners, count, corner, offset in recorder.pacer.pieces(
                    commands, part.corners, end - first, self.samples
                ):
                    part.draw(commands, corners, count, corner, first + offset)
        instances = sum(end - first for first, end in runs)
        return len(runs) * len(self.parts) // self.sides, instances * self.triangles

    def issue_ranges(self, commands: Tape, row: int, ranges: Callable[[Selection], list[Run]]) -> None:
        """Draw some of one instance's primitives."""
        for part in self.parts:
            self._bind(commands, part)
            each = part.corners // len(part.selection.primitives)
            for first, end in ranges(part.selection):
                part.draw(commands, each * (end - first), 1, each * first, row)

    def _bind(self, commands: Tape, part: _PartCall) -> None:
        bind(commands, part.pipeline, part.bind_groups)
        commands.set_vertex_buffer(0, self.instances)
        for slot, stream in enumerate(part.vertices, 1):
            commands.set_vertex_buffer(slot, *stream)
        if part.indices is not None:
            commands.set_index_buffer(part.indices.buffer, "uint32", *part.indices[1:])


def prepare_calls(
    recorder: Recorder, scene: PackedScene, drawing: ScenePass, state: RenderState, inputs: ShaderInputs
) -> list[BatchCall]:
    needed = {batch: drawing.needs(batch) for batch in scene.batches if drawing.includes(batch)}
    scene.pool.require(
        recorder, [(b.geometry, vertex_source(b, needs).streams) for b, needs in needed.items()]
    )
    return [_call(recorder, scene, drawing, batch, needs, state, inputs) for batch, needs in needed.items()]


def _call(
    recorder: Recorder,
    scene: PackedScene,
    drawing: ScenePass,
    batch: Batch,
    needs: Needs,
    state: RenderState,
    shared: ShaderInputs,
) -> BatchCall:
    key, source = batch.key, vertex_source(batch, needs)
    own, buffers = batch_variant(recorder, scene, batch, needs, source, state.samples > 1)
    snapped = drawing.shows_nearest and scene.has_back_faces  # all alike, or coplanar surfaces would fight
    inputs = shared | own | shader_inputs(rasteriser_features(recorder.quirks, snapped))
    program = recorder.pipelines.program(drawing.shader, inputs.features)
    state = state._replace(
        buffers=buffers,
        cull="none" if batch.mark_ends or (drawing.both_sides and key.casts_from_both_sides) else key.cull,
        front_face="cw" if key.mirrored != (state.front_face == "cw") else "ccw",
    )
    states = [state]
    if drawing.shows_nearest and isinstance(batch.geometry, Mesh):
        states = _fronts_before_backs(state, recorder.quirks)
    parts = []
    for each, part in itertools.product(states, scene.pool.parts(batch.geometry)):
        own = inputs | shader_inputs(drawn_side=recorder.constant(np.full(4, SIDES[each.cull], np.float32)))
        vertices, indices = list[Slice](), None
        if source.indexed:
            vertices, indices = [part.stream(name) for name in source.streams], part.stream("indices")
        else:
            own |= shader_inputs(
                pool=part.page.readable(recorder), drawn_part=recorder.constant(part.record(batch.geometry))
            )
        pipeline, groups = recorder.pipelines.render(program, each), recorder.bind_groups(program, own)
        parts.append(
            _PartCall(
                pipeline,
                groups,
                vertices,
                indices,
                source.corners * len(part.selection.primitives),
                part.selection,
            )
        )
    return BatchCall(batch, scene.instances.buffer, parts, len(states), state.samples)


def _fronts_before_backs(state: RenderState, quirks: Quirks) -> list[RenderState]:
    """At a silhouette a front and a back face have one depth, and rounding would let the back show as specks.

    So backs get a draw of their own, a little further away.
    """
    away = -1 if state.depth_compare.startswith("greater") else 1
    backs = state._replace(cull="front", depth_bias=(4 * away, away * quirks.depth_slack_pixels))
    return [each for each in (state._replace(cull="back"), backs) if state.cull in ("none", each.cull)]
