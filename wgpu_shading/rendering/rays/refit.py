"""Works out BVHs' boxes on the GPU, and writes their records. So a mesh that deforms keeps its tree."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import wgpu

from ...errors import ArgumentError
from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Buffers, Recorder, Textures
from ...gpu.structs import Struct
from ...limits import MAX_BVH_RECORDS
from ...scene.geometry import Geometry
from ...scene.values import Array
from ..geometry.streams import half_extent_of, mark_ends
from .bvh_builder import Bvh

# Boxes are stored in 16 bits. This leaves room to pad them by a cell.
_GRID_REACH = 32760.0
# One workgroup's records, from `first` to `end` of a BVH whose links start at `links`.
_REFIT = Struct(
    "Refit",
    {"grid_scale": "vec3f"}
    | dict.fromkeys(("root", "indices", "position", "radius", "links", "first", "end"), "u32"),
)
_MOST_GROUPS = 65535


class RecordLayout(Features):
    """For wgsl/rays/records.wgsl."""

    records_per_row: int = 2048
    rows_per_layer: int = 512


class _RefitFeatures(Features):
    of_triangles: bool
    refit_struct: Struct = _REFIT


class Refit(NamedTuple):
    bvh: Bvh
    root: int  # among all the records
    indices: int  # where its triangles' indices start in the pool, or its instances in their table
    position: int = 0
    radius: int = 0
    grid_scale: Array = np.zeros(3)


def grid_scale(half_extent: Array) -> Array:
    """From offsets from the centre of a box to its grid. A flat box gets some thickness."""
    return _GRID_REACH / np.maximum(half_extent, 1e-3 * half_extent.max(axis=-1, keepdims=True) + 1e-30)


def grid_scale_of(geometry: Geometry) -> Array:
    """Spheres must stay round in their grid."""
    half = half_extent_of(geometry)
    return grid_scale(np.full(3, half.max()) if mark_ends(geometry) else half)


def record_texture(recorder: Recorder, records: int) -> wgpu.GPUTextureView:
    if records > MAX_BVH_RECORDS:
        raise ArgumentError(
            f"rays need {records:,} nodes and leaves for this scene, and the limit is {MAX_BVH_RECORDS:,}, "
            "or about 20 million triangles: let instances share their meshes"
        )
    layout = RecordLayout()
    rows = -(-records // layout.records_per_row)
    # An odd height is never a power of two, for which lavapipe would compile anew.
    size = 4 * layout.records_per_row, min(max(rows | 1, 3), layout.rows_per_layer)
    texture = recorder.device.create_texture(
        label="BVHs",
        size=(*size, max(-(-rows // layout.rows_per_layer), 1)),
        format="rgba32uint",
        usage=Textures.STORAGE_BINDING,
    )
    return texture.create_view(dimension="2d-array")


def _workgroups(refits: Sequence[Refit]) -> tuple[Array, Array]:
    """With the deepest levels first; and where each level starts."""
    shared, levels = _REFIT.zeros(len(refits)), [len(each.bvh.level_ends) for each in refits]
    for name in ("grid_scale", "root", "indices", "position", "radius"):
        shared[name] = [getattr(each, name) for each in refits]
    lengths = np.array([len(each.bvh.links) for each in refits])
    shared["links"] = np.cumsum(lengths) - lengths
    runs, ends = np.repeat(shared, levels), np.concatenate([each.bvh.level_ends for each in refits])
    depths = np.arange(len(runs)) - np.repeat(np.cumsum(levels) - levels, levels)
    runs["first"], runs["end"] = np.where(depths > 0, np.roll(ends, 1), 0), ends
    order = np.argsort(-depths, kind="stable")
    counts = ((runs["end"].astype(int) - runs["first"] + 63) // 64)[order]
    groups = np.repeat(runs[order], counts)
    groups["first"] += (64 * (np.arange(len(groups)) - np.repeat(np.cumsum(counts) - counts, counts))).astype(
        "u4"
    )
    return groups, np.flatnonzero(np.diff(np.repeat(depths[order], counts), prepend=-1))


def refit(
    recorder: Recorder,
    records: wgpu.GPUTextureView,
    refits: Sequence[Refit],
    leaves: ShaderInputs,
    *,
    of_triangles: bool,
) -> None:
    """`leaves` has their page of the pool, or their instances."""
    groups, starts = _workgroups(refits)
    links = np.concatenate([each.bvh.links for each in refits])
    inputs = leaves | shader_inputs(
        _RefitFeatures(of_triangles),
        RecordLayout(),
        refits=recorder.table(_REFIT, groups),
        links=recorder.constant_buffer(links, Buffers.STORAGE),
        boxes=recorder.buffer("BVHs' boxes", 16 << (len(links) - 1).bit_length(), Buffers.STORAGE),
        records_out=records,
    )
    starts = np.union1d(starts, np.arange(0, len(groups), _MOST_GROUPS))
    kernels = []
    for start, count in zip(starts, np.diff(starts, append=len(groups)).tolist(), strict=True):
        own = shader_inputs(first_refit=recorder.number(start))
        kernels.append(recorder.dispatch("rays/refit.wgsl", "fit", inputs | own, count))
    recorder.compute("trees", kernels)
