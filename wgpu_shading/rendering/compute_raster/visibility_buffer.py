"""The nearest triangle at each sample, among some batches. wgsl/compute_raster/ has the kernels."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Buffers, Recorder
from ...gpu.structs import Struct
from ...scene.boxes import Rectangle
from ...scene.values import Array
from ..batching.batches import Batch
from ..batching.packed_scene import PackedScene
from ..geometry.parts import Part
from ..geometry.streams import PART, PLACEMENT, VertexFeatures
from .choice import Projection

GROUP = 256
_MOST_PER_RUN = 1 << 22  # triangles, and vertices
_CULLED = {"none": 0, "front": 1, "back": 2}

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
    group: int = GROUP
    raster_run_struct: Struct = RASTER_RUN


class _RasteriseFeatures(Features):
    with_ids: bool


class Run(NamedTuple):
    """Some instances of one part of a batch's mesh."""

    batch: Batch
    part: Part
    rows: range  # of the instance table
    first_number: int
    rectangle: Rectangle

    def inputs(self, recorder: Recorder, scene: PackedScene, visibility: "VisibilityBuffer") -> ShaderInputs:
        """For wgsl/compute_raster/run.wgsl. The streams that are to be read must be in the pool."""
        key, selection = self.batch.key, self.part.selection
        both_sides = visibility.both_sides and key.casts_from_both_sides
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
            culled=_CULLED["none" if both_sides else key.cull],
        )
        return shader_inputs(
            _RunFeatures(len(self.rows) == 1, len(visibility.runs) == 1),
            run=recorder.upload("triangle run", record),
            pool=self.part.page.readable(recorder),
            placements=scene.instances.buffer,
        )


class VisibilityBuffer(NamedTuple):
    projection: Projection
    mirrored: bool
    both_sides: bool
    runs: list[Run]
    depths: wgpu.GPUBuffer
    ids: wgpu.GPUBuffer | None

    @property
    def inputs(self) -> ShaderInputs:
        return shader_inputs(visibility_depths=self.depths, visibility_ids=self.ids)


def _depth_per_pixel(projection: Projection) -> Array:
    _, y, z, w = projection.clip_from_world[:, :3]
    if not w.any():
        return np.array([2 * np.linalg.norm(z) / (projection.size[1] * np.linalg.norm(y)), 0])
    angle = 2 * (w @ w) / (projection.size[1] * np.linalg.norm(np.cross(y, w)))
    return angle * np.array([-(z @ w) / (w @ w), 1])


def _runs(scene: PackedScene, batches: list[Batch], projection: Projection) -> Iterator[Run]:
    number = 1
    for batch, part in ((each, part) for each in batches for part in scene.pool.parts(each.geometry)):
        triangles, end = len(part.selection.primitives), batch.first + batch.count
        step = max(_MOST_PER_RUN // max(triangles, len(part.selection.vertices)), 1)
        for first in range(batch.first, end, step):
            rows = range(first, min(first + step, end))
            boxes = scene.instances.boxes.take(slice(rows.start, rows.stop))
            yield Run(batch, part, rows, number, boxes.rectangle(projection.clip_from_world, projection.size))
            number += triangles * len(rows)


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
) -> VisibilityBuffer:
    """`casters` are drawn from both sides, and without ids."""
    ordered = sorted(batches, key=lambda batch: batch.first)  # of two as near, the later wins
    scene.pool.require(
        recorder, [(b.geometry, VertexFeatures(mark_ends=b.mark_ends).streams) for b in ordered]
    )
    size, usage = (
        4 * projection.size[0] * projection.size[1] * projection.samples,
        Buffers.STORAGE | Buffers.COPY_DST,
    )
    depths, ids = (
        recorder.buffer("visibility depths", size, usage),
        None if casters else recorder.buffer("visibility ids", size, usage),
    )
    recorder.encoder.clear_buffer(depths)
    visibility = VisibilityBuffer(
        projection, mirrored, casters, list(_runs(scene, ordered, projection)), depths, ids
    )
    shared = camera | visibility.inputs | shader_inputs(_RasteriseFeatures(not casters))
    for each in (each for each in visibility.runs if all(each.rectangle[2:])):
        vertices, triangles = (len(each.rows) * len(numbers) for numbers in each.part.selection)
        again = list_buffer(recorder, 1 if casters else triangles)
        projected = recorder.buffer(
            "projected", 16 << (vertices - 1).bit_length() * (not each.batch.mark_ends), Buffers.STORAGE
        )
        inputs = shared | each.inputs(recorder, scene, visibility)
        spheres = each.batch.mark_ends  # which need no projecting
        inputs |= shader_inputs(
            VertexFeatures(mark_ends=spheres), projected=projected, filled=again, listed=again
        )
        steps = [("project", -(-vertices // GROUP)), ("rasterise", -(-triangles // GROUP)), ("settle", again)]
        kernels = [
            recorder.dispatch(f"compute_raster/{e}.wgsl", e, inputs, over)
            for e, over in steps[spheres : 3 - casters]
        ]
        recorder.compute("dense triangles", kernels)
        recorder.draw_calls, recorder.triangles = recorder.draw_calls + 1, recorder.triangles + triangles
    return visibility
