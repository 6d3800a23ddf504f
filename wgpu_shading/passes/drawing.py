"""Turns batches into draw calls. Every pass over the scene's geometry goes through here."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
import wgpu

from ..gpu.pipelines import RenderState, VertexBuffer
from ..gpu.program import Attribute, Program
from ..packing.batches import Batch
from ..packing.instances import ROW
from ..packing.textures import ggx_resources, table_resources, texture_resources
from ..packing.vertices import Layout, Part, parts_of, triangle_count
from ..packing.view import FRAME
from ..scene.values import Array
from .job import Job

_INSTANCE_ATTRIBUTES = 4
_UNSHARED = ("FLAT", "LIT_AT_CORNERS", "WIREFRAME", "POINTS", "LINES")
# The heaviest batches are culled and drawn anew each frame. The rest are recorded once, in a bundle.
_MOST_CULLED_BATCHES = 32
_MOST_RUNS = 16


class Style(NamedTuple):
    """How a pass draws: `includes` picks its batches, and `switches_for` specialises its shader for each."""

    shader: str
    includes: Callable[[Batch], bool]
    switches_for: Callable[[Batch, Mapping[str, Any]], dict[str, Any]]
    # Shadows fall from both sides of a face, even where the camera sees only one.
    both_sides: bool = False
    # If given, no batches but these.
    among: frozenset[Batch] | None = None


class _Call(NamedTuple):
    batch: Batch
    pipeline: wgpu.GPURenderPipeline
    bind_groups: list[wgpu.GPUBindGroup]
    parts: list[Part]
    offsets: list[int]  # into a part's vertices, for each vertex buffer after the instances'


def _packed(attributes: list[Attribute]) -> tuple[tuple[Attribute, int], ...]:
    offsets = np.cumsum([0] + [4 * attribute.width for attribute in attributes]).tolist()
    return tuple(zip(attributes, offsets, strict=False))


def _vertex_buffers(program: Program, layout: Layout) -> tuple[VertexBuffer, ...]:
    """An input named `x_1` or `x_2` is `x` of a following vertex: the same buffer, bound further along."""
    own = _packed(list(layout.attributes))
    offsets = {attribute.name: offset for attribute, offset in own}
    buffers = [VertexBuffer(ROW.itemsize, True, _packed(program.attributes[:_INSTANCE_ATTRIBUTES]))]
    buffers.append(VertexBuffer(layout.stride, False, own))
    for suffix in ("_1", "_2"):
        if ahead := tuple((a, offsets[a.name[:-2]]) for a in program.attributes if a.name.endswith(suffix)):
            buffers.append(VertexBuffer(layout.stride, False, ahead))
    return tuple(buffers)


class Draws:
    """A pass's draws, prepared before the pass begins, because uploads cannot happen inside one."""

    def __init__(
        self,
        job: Job,
        style: Style,
        state: RenderState,
        switches: Mapping[str, Any],
        resources: Mapping[str, Any],
        mirrored: bool = False,
    ) -> None:
        self._job, self._style, self._state, self._mirrored = job, style, state, mirrored
        self._switches, self._resources = switches, resources
        key = ("draws", style, state, mirrored, frozenset(switches.items()), *resources.values())
        self._culled, self._bundle, self._bundled_calls, self._bundled_triangles = job.scene.per_layout(
            key, self._prepare
        )

    def __bool__(self) -> bool:
        return bool(self._culled)

    def record(
        self, commands: wgpu.GPURenderPassEncoder, clip_from_world: Array | None, rows: Array | None = None
    ) -> None:
        """Draw what is inside the view. `rows` may name the only rows of the instance table that matter."""
        recorder, scene = self._job.recorder, self._job.scene
        version = (
            scene.shape_version,
            self._culled,
            *(a is not None and a.tobytes() for a in (clip_from_world, rows)),
        )
        each = scene.cache.get(("runs", id(self._culled)), lambda: self._runs(clip_from_world, rows), version)
        for call, runs in zip(self._culled, each, strict=True):
            calls, triangles = self._issue(commands, call, runs)
            recorder.draw_calls += calls
            recorder.triangles += triangles
        if self._bundle is not None:
            commands.execute_bundles([self._bundle])
            recorder.draw_calls += self._bundled_calls
            recorder.triangles += self._bundled_triangles

    def _runs(self, clip_from_world: Array | None, rows: Array | None) -> list[list[list[int]]]:
        """For each call, the runs of rows to draw."""
        boxes, each = self._job.scene.instances.boxes, []
        for call in self._culled:
            span = slice(call.batch.first, call.batch.first + call.batch.count)
            shown = np.ones(call.batch.count, bool) if rows is None else rows[span]
            if clip_from_world is not None and call.batch.solid:  # points and lines reach beyond their box
                shown = shown & boxes.take(span).in_view(clip_from_world)
            ends = np.flatnonzero(np.diff(shown, prepend=False, append=False)) + call.batch.first
            each.append((ends if len(ends) <= 2 * _MOST_RUNS else ends[[0, -1]]).reshape(-1, 2).tolist())
        return each

    def _prepare(self) -> tuple[list[_Call], wgpu.GPURenderBundle | None, int, int]:
        includes, among = self._style.includes, self._style.among
        calls = [
            self._call(b) for b in self._job.scene.batches if includes(b) and (among is None or b in among)
        ]
        if len(calls) <= _MOST_CULLED_BATCHES:
            return calls, None, 0, 0
        calls.sort(key=lambda call: -call.batch.count * triangle_count(call.batch.key.geometry))
        state = self._state
        bundle = self._job.recorder.device.create_render_bundle_encoder(
            color_formats=list(state.formats),
            depth_stencil_format=state.depth_format,
            sample_count=state.samples,
            depth_read_only=not state.writes_depth,
            stencil_read_only=state.stencil is None,
        )
        rest = calls[_MOST_CULLED_BATCHES:]
        counts = [
            self._issue(bundle, call, [[call.batch.first, call.batch.first + call.batch.count]])
            for call in rest
        ]
        draws, triangles = np.sum(counts, axis=0).tolist()
        return calls[:_MOST_CULLED_BATCHES], bundle.finish(), draws, triangles

    def _call(self, batch: Batch) -> _Call:
        recorder, key = self._job.recorder, batch.key
        switches = {
            "FRAME_STRUCT": FRAME,
            **self._switches,
            **self._style.switches_for(batch, self._switches),
        }
        materials = self._job.scene.materials[key.look.model]
        if "MODEL" in switches:
            switches |= materials.switches(batch.many_materials, not switches.get("LIT_AT_CORNERS"))
        program = recorder.pipelines.program(self._style.shader, switches)

        own = tuple(a for a in program.attributes[_INSTANCE_ATTRIBUTES:] if not a.name.endswith(("_1", "_2")))
        per_face = switches.get("COLORS") and vars(key.geometry).get("face_colors") is not None
        shared = not per_face and not any(switches.get(name) for name in _UNSHARED)
        layout = Layout(own, shared, bool(switches.get("FLAT")), batch.tangent_uv_set)
        buffers = _vertex_buffers(program, layout)
        lone_side = self._style.both_sides and not key.has_back
        state = self._state._replace(
            buffers=buffers,
            cull="none" if lone_side else key.cull,
            front_face="cw" if key.mirrored != self._mirrored else "ccw",
        )
        resources = dict(self._resources)
        if "MODEL" in switches:
            resources |= ggx_resources(recorder) | table_resources(recorder, key.look.table_owner)
            resources |= texture_resources(recorder, batch.textures, batch.uv_sets, batch.premultiplied)
            resources |= materials.bindings(batch.material)
        return _Call(
            batch,
            recorder.pipelines.render(program, state),
            recorder.bind_groups(program, resources),
            parts_of(recorder, key.geometry, layout),
            [layout.stride * ahead for ahead in range(len(buffers) - 1)],
        )

    def _issue(self, commands: Any, call: _Call, runs: list[list[int]]) -> tuple[int, int]:
        """Draw these runs of rows. Returns how many calls and triangles that made."""
        if not runs:
            return 0, 0
        commands.set_pipeline(call.pipeline)
        for index, group in enumerate(call.bind_groups):
            commands.set_bind_group(index, group)
        commands.set_vertex_buffer(0, self._job.scene.instances.buffer)
        for part in call.parts:
            for slot, offset in enumerate(call.offsets, 1):
                commands.set_vertex_buffer(slot, part.vertices, offset)
            if part.indices is not None:
                commands.set_index_buffer(part.indices, "uint32")
            for first, end in runs:
                for corners, count, corner, offset in self._job.recorder.pacer.pieces(
                    commands, part.corners, end - first
                ):
                    if part.indices is None:
                        commands.draw(corners, count, corner, first + offset)
                    else:
                        commands.draw_indexed(corners, count, corner, 0, first + offset)
        instances = sum(end - first for first, end in runs)
        return len(runs) * len(call.parts), instances * sum(part.corners for part in call.parts) // 3
