"""The nearest triangle at each sample, among some batches. wgsl/compute_raster/ has the kernels."""

import os
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Buffers, Readable, Recorder, Workgroups
from ...gpu.structs import Struct
from ...scene.boxes import Rectangle
from ...scene.values import Array
from ...scene.vectors import cross, length, translation
from ..batching.batches import SIDES, Batch
from ..batching.packed_scene import PackedScene
from ..geometry.chunks import CHUNK, chunks_facing
from ..geometry.parts import Part
from ..geometry.streams import PART, PLACEMENT, VertexFeatures
from ..view.view import View
from .choice import Projection

GROUP = CHUNK
_MOST_PER_RUN = 1 << 22  # triangles, and vertices
_SAMPLES_USAGE = Buffers.STORAGE | Buffers.COPY_SRC | Buffers.COPY_DST
_MOST_THREADS = 16  # of lavapipe
_CULLED = {"none": 0, "front": 1, "back": 2}

SCREEN_VERTEX = Struct("ScreenVertex", {"steps": "vec2i", "depth": "f32"})  # steps of 1/256 pixel
RASTER_RUN = Struct(
    "RasterRun",
    {
        "part": (PART, 1),
        "placement": (PLACEMENT, 1),  # of its first instance
        # The pixels that it may reach.
        "corner": "vec2u",
        "extent": "vec2u",
        # The change of depth over a pixel's size is the first, plus the second times the depth.
        "depth_per_pixel": "vec2f",
        **dict.fromkeys(("first_number", "first_instance", "instances", "vertices", "triangles"), "u32"),
        "flipped": "u32",  # whether its fronts are clockwise on the screen
        "culled": "u32",
    },
)


class _RunFeatures(Features):
    one_instance: bool
    only_run: bool
    projected_first: bool
    group: int = GROUP
    raster_run_struct: Struct = RASTER_RUN
    screen_vertex_struct: Struct = SCREEN_VERTEX


class _RasteriseFeatures(Features):
    with_ids: bool


class Run(NamedTuple):
    """Some instances of one part of a batch's mesh."""

    batch: Batch
    part: Part
    rows: range  # of the instance table
    first_number: int
    rectangle: Rectangle

    @property
    def is_projected_first(self) -> bool:
        """Storing its vertices on the screen pays only if each serves several triangles."""
        vertices, primitives = self.part.selection
        return len(vertices) < len(primitives) and not self.batch.mark_ends

    def inputs(self, recorder: Recorder, scene: PackedScene, visibility: "VisibilityBuffer") -> ShaderInputs:
        """For wgsl/compute_raster/run.wgsl. The streams that are to be read must be in the pool."""
        key, selection = self.batch.key, self.part.selection
        record = RASTER_RUN.pack(
            part=self.part.record(key.geometry),
            placement=scene.instances.records[self.rows.start],
            corner=self.rectangle[:2],
            extent=self.rectangle[2:],
            depth_per_pixel=_depth_per_pixel(visibility.projection),
            first_number=self.first_number,
            first_instance=self.rows.start,
            instances=len(self.rows),
            vertices=len(selection.vertices),
            triangles=len(selection.primitives),
            flipped=key.mirrored != visibility.mirrored,
            culled=_CULLED[visibility.cull(self.batch)],
        )
        return shader_inputs(
            _RunFeatures(len(self.rows) == 1, len(visibility.runs) == 1, self.is_projected_first),
            run=recorder.upload("triangle run", record),
            pool=self.part.page.readable(recorder),
            placements=scene.instances.readable(recorder),
        )


class VisibilityBuffer(NamedTuple):
    projection: Projection
    mirrored: bool
    both_sides: bool
    runs: list[Run]
    depths: Readable | None = None
    ids: Readable | None = None
    is_intact: Callable[[], bool] = bool  # the next picture of its size takes the same buffers

    def cull(self, batch: Batch) -> str:
        return "none" if self.both_sides and batch.key.casts_from_both_sides else batch.key.cull

    @property
    def rectangle(self) -> Rectangle:
        """Around the runs. Outside it, only a scene with transparent surfaces may read the depths."""
        corners, extents = np.hsplit(np.array([each.rectangle for each in self.runs]), 2)
        low, high = corners.min(axis=0), (corners + extents).max(axis=0)
        return *low.tolist(), *(high - low).tolist()

    @property
    def inputs(self) -> ShaderInputs:
        """For wgsl/compute_raster/samples.wgsl."""
        return shader_inputs(drawn_depths=self.depths, drawn_ids=self.ids)


def _depth_per_pixel(projection: Projection) -> Array:
    _, y, z, w = projection.clip_from_world[:, :3]
    if not w.any():
        return np.array([2 * length(z) / (projection.size[1] * length(y)), 0])
    angle = 2 * (w @ w) / (projection.size[1] * length(cross(y, w)))
    return angle * np.array([-(z @ w) / (w @ w), 1])


def _runs(scene: PackedScene, batches: list[Batch], projection: Projection) -> Iterator[Run]:
    number = 1
    for batch, part in ((each, part) for each in batches for part in scene.pool.parts(each.geometry)):
        triangles, end = len(part.selection.primitives), batch.first + batch.count
        step = max(_MOST_PER_RUN // max(triangles, len(part.selection.vertices)), 1)
        for first in range(batch.first, end, step):
            rows = range(first, min(first + step, end))
            boxes = scene.instances.boxes.take(slice(rows.start, rows.stop))
            if all((rectangle := boxes.rectangle(projection.clip_from_world, projection.size))[2:]):
                yield Run(batch, part, rows, number, rectangle)
            number += triangles * len(rows)


def _nearest_first(scene: PackedScene, run: Run, projection: Projection) -> Array:
    """Its instances, roughly: NumPy sorts bytes in linear time."""
    _, _, z, w = projection.clip_from_world[:, :3]
    distances = scene.instances.boxes.centres[run.rows.start : run.rows.stop] @ (w if w.any() else -z)
    levels = (distances - distances.min()) * (255 / (np.ptp(distances) or 1))
    return np.argsort(levels.astype(np.uint8), kind="stable")


def _chunks_to_draw(scene: PackedScene, run: Run, visibility: VisibilityBuffer) -> Array:
    """Of its one instance."""
    world_from_pool = translation(scene.instances.boxes.centres[run.rows.start])
    world_from_pool[:3, :3] = scene.instances.linear_parts(slice(run.rows.start, run.rows.stop))[0]
    clip_from_pool = visibility.projection.clip_from_world @ world_from_pool
    side = 0 if run.batch.mark_ends else SIDES[visibility.cull(run.batch)]
    if not side or not np.linalg.det(clip_from_pool):
        return np.arange(-(-len(run.part.selection.primitives) // CHUNK))
    eye = np.linalg.solve(clip_from_pool, (0, 0, 1, 0))
    return chunks_facing(run.batch.geometry, run.part.selection, eye, side)


def _drawing_order(
    recorder: Recorder, scene: PackedScene, run: Run, visibility: VisibilityBuffer
) -> tuple[Readable, tuple[int, int]]:
    """The table of wgsl/compute_raster/rasterise.wgsl, and its workgroups."""
    threads = min(os.cpu_count() or 1, _MOST_THREADS)
    groups = whole = -(-len(run.rows) * len(run.part.selection.primitives) // GROUP)
    if len(run.rows) > 1:
        order = _nearest_first(scene, run, visibility.projection)
    else:  # the workgroups that are left over get a chunk past the end
        groups, order = (
            len(chunks := _chunks_to_draw(scene, run, visibility)),
            np.full(whole + threads, whole),
        )
        order[:groups] = chunks
    table = recorder.snapshot(recorder.upload("drawing order", order.astype(np.uint32)), "u32")
    return table, (max(-(-groups // threads), 1), threads)


def list_buffer(recorder: Recorder, entries: int, number: int = 0) -> wgpu.GPUBuffer:
    """An empty one, for wgsl/compute_raster/list.wgsl."""
    size, usage = (
        32 + (4 << (entries - 1).bit_length()),
        Buffers.STORAGE | Buffers.INDIRECT | Buffers.COPY_DST,
    )
    buffer = recorder.buffer(("visibility list", number), size, usage)
    recorder.encoder.clear_buffer(buffer, 0, 16)
    return buffer


def rasterise(
    recorder: Recorder,
    scene: PackedScene,
    batches: frozenset[Batch],
    projection: Projection,
    camera: ShaderInputs,
    *,
    mirrored: bool = False,
    casters: bool = False,
) -> VisibilityBuffer | None:
    """None if nothing is in view. `casters` are drawn from both sides, and without ids."""
    ordered = sorted(batches, key=lambda batch: batch.first)  # of two as near, the later wins
    if not ordered:
        return None
    scene.pool.require(
        recorder, [(b.geometry, VertexFeatures(mark_ends=b.mark_ends).streams) for b in ordered]
    )
    visibility = VisibilityBuffer(projection, mirrored, casters, list(_runs(scene, ordered, projection)))
    if not visibility.runs:
        return None
    (width, height), samples = projection.size, projection.samples
    row_bytes, (_, top, _, rows) = 4 * width * samples, visibility.rectangle
    if scene.has_transparent and not casters:  # which is tested against the depths wherever it is
        top, rows = 0, height
    start, end = top * row_bytes, (top + rows) * row_bytes
    depths = recorder.buffer("visibility depths", row_bytes * height, _SAMPLES_USAGE)
    ids = None if casters else recorder.buffer("visibility ids", depths.size, _SAMPLES_USAGE)
    recorder.encoder.clear_buffer(depths, start, end - start)
    shared = camera | shader_inputs(
        _RasteriseFeatures(not casters), visibility_depths=depths, visibility_ids=ids
    )
    for each in visibility.runs:
        vertices, triangles = (len(each.rows) * len(numbers) for numbers in each.part.selection)
        again, spheres = list_buffer(recorder, 1 if casters else triangles), each.batch.mark_ends
        room = 1 << (vertices - 1).bit_length()
        projected = recorder.texels("projected", SCREEN_VERTEX, room) if each.is_projected_first else None
        inputs = shared | each.inputs(recorder, scene, visibility)
        inputs |= shader_inputs(
            VertexFeatures(mark_ends=spheres), projected=projected, filled=again, listed=again
        )
        order, workgroups = _drawing_order(recorder, scene, each, visibility)
        inputs |= shader_inputs(drawing_order=order)
        steps: list[tuple[str, Workgroups]] = [
            ("project", -(-vertices // GROUP)),
            ("rasterise", workgroups),
            ("settle", again),
        ]
        kernels = [
            recorder.dispatch(f"compute_raster/{entry}.wgsl", entry, inputs, groups)
            for entry, groups in steps[projected is None : 3 - casters]
        ]
        recorder.compute("dense triangles", kernels)
        recorder.draw_calls, recorder.triangles = recorder.draw_calls + 1, recorder.triangles + triangles
    owners = recorder.scratch.get((depths, "owner"), list[object])
    owners[:] = [token := object()]
    return visibility._replace(
        is_intact=lambda: token in owners,
        depths=recorder.snapshot(depths, "f32" if samples == 1 else "vec4f", start, end),
        ids=ids and recorder.snapshot(ids, "u32" if samples == 1 else "vec4u", start, end),
    )


def reversed_camera(recorder: Recorder, view: View) -> ShaderInputs:
    return view.inputs(recorder) if view.reversed_depth else view.reversed.inputs(recorder, "reversed camera")


def rasterise_view(
    recorder: Recorder, scene: PackedScene, batches: frozenset[Batch], view: View
) -> VisibilityBuffer | None:
    if not batches:
        return None
    projection, camera = Projection.of(view), reversed_camera(recorder, view)
    return rasterise(recorder, scene, batches, projection, camera, mirrored=view.mirrored)
