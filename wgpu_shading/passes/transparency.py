"""Exact transparency: append fragments, link them per pixel, then sort and composite each list."""

import math
from typing import Any

from ..gpu.pipelines import ADD, RenderState
from ..gpu.readback import Counters
from ..gpu.recorder import Buffers, color_attachment
from ..gpu.structs import Struct
from ..limits import MAX_FRAGMENTS_PER_PIXEL
from ..packing.batches import Batch
from .drawing import Draws, Style
from .fragment_pool import COUNTS_PER_TILE, FRAGMENT_BYTES, STRIPE_BYTES, STRIPES, Report, Tile
from .job import RADIANCE_FORMAT, Job
from .opaque import Opaque
from .resolve import resolve_pass

TILE = Struct("Tile", {"corner": "vec2u", "width": "u32"})

_LEVELS_PER_MERGE = 4
_MERGES = ["merge"] * math.ceil(math.log2(MAX_FRAGMENTS_PER_PIXEL) / _LEVELS_PER_MERGE)
_LIST_SWITCHES: dict[str, Any] = {
    "STRIPES": STRIPES,
    "STRIPE_BYTES": STRIPE_BYTES,
    "TILE_STRUCT": TILE,
    "SORT_GROUP": 128,
    "LEVELS_PER_MERGE": _LEVELS_PER_MERGE,
    "LONGEST_LIST": MAX_FRAGMENTS_PER_PIXEL,
}
_FRAGMENTS_PER_LINK_GROUP = 1 << 13


_STYLE = Style("passes/append.wgsl", lambda batch: batch.blended, Batch.shading_switches)


def has_transparency(job: Job) -> bool:
    return job.scene.per_layout("blended", lambda: any(batch.blended for batch in job.scene.batches))


def _list_buffers(job: Job, slots: int, tiles: list[Tile]) -> dict[str, Any]:
    pixels = max(tile.width * tile.height for tile in tiles)
    recorder, cleared = job.recorder, Buffers.STORAGE | Buffers.COPY_DST
    return {
        "fragments": recorder.buffer("fragments", FRAGMENT_BYTES * slots, Buffers.STORAGE),
        "heads": recorder.buffer("heads", 4 * pixels, cleared),
        "deferred": recorder.buffer("deferred", 8 * pixels, Buffers.STORAGE),
        "counts": recorder.buffer("counts", 4 * COUNTS_PER_TILE, cleared | Buffers.COPY_SRC),
        "arguments": recorder.buffer("sort arguments", 32, Buffers.STORAGE | Buffers.INDIRECT),
    }


def _append(job: Job, opaque: Opaque | None, tile: Tile, lists: dict[str, Any]) -> None:
    view = job.view
    # A float depth is exact to a few steps. Fixed-point depth has steps of 2⁻²⁴, or more, everywhere.
    slack = 2e-6 if view.reversed_depth else 3e-7
    switches = (
        job.switches
        | _LIST_SWITCHES
        | {"OCCLUDERS": opaque is not None, "DEPTH_SLACK": slack, "SPILLS": job.spills}
    )
    resources = job.resources | lists
    if opaque is not None:
        job.target.require_readable_depth()
        texture = opaque.depth.texture
        resources["opaque_depth"] = job.recorder.scratch.get(
            texture,
            lambda: texture.create_view(
                format=texture.format.removesuffix("-stencil8"), aspect="depth-only", mip_level_count=1
            ),
        )
    # A pass needs an attachment even when nothing can spill into it.
    spilled = lists["spilled"]
    state = RenderState((spilled.texture.format,), job.samples, ADD if job.spills else None, job.spills)
    draws = Draws(job, _STYLE, state, switches, resources, view.mirrored)
    with job.recorder.render_pass("append", [color_attachment(spilled, (0, 0, 0, 0))]) as commands:
        commands.set_scissor_rect(*tile)
        draws.record(commands, view.clip_from_world)


def _link(job: Job, slots: int, lists: dict[str, Any]) -> None:
    with job.recorder.compute_pass("link") as commands:
        job.recorder.use_kernel(commands, "passes/link.wgsl", "link", _LIST_SWITCHES, lists)
        commands.dispatch_workgroups(slots // (STRIPES * _FRAGMENTS_PER_LINK_GROUP) + 1, STRIPES)


def _sort_deferred(job: Job, lists: dict[str, Any]) -> None:
    with job.recorder.compute_pass("sort") as commands:
        job.recorder.use_kernel(commands, "passes/plan_sort.wgsl", "plan", _LIST_SWITCHES, lists)
        commands.dispatch_workgroups(1)
        for entry in ("measure", *_MERGES, "settle_ties", *_MERGES):
            job.recorder.use_kernel(commands, "passes/sort_lists.wgsl", entry, _LIST_SWITCHES, lists)
            commands.dispatch_workgroups_indirect(lists["arguments"], 0)


def draw_transparent(job: Job, opaque: Opaque | None, slots: int, tiles: list[Tile]) -> Report:
    """Composite the transparent surfaces over the opaque ones, into the target."""
    recorder = job.recorder
    lists = _list_buffers(job, slots, tiles)
    lists["spilled"] = job.screen_target("spilled", RADIANCE_FORMAT if job.spills else "r8unorm")
    counters = Counters(recorder, COUNTS_PER_TILE * len(tiles))
    switches = _LIST_SWITCHES | {"LISTS": True, "SPILLS": job.spills}
    for index, tile in enumerate(tiles):
        lists["tile"] = recorder.upload("tile", TILE.pack(corner=(tile.x, tile.y), width=tile.width))
        recorder.encoder.clear_buffer(lists["heads"])
        recorder.encoder.clear_buffer(lists["counts"])
        _append(job, opaque, tile, lists)
        _link(job, slots, lists)
        with resolve_pass(job, opaque, switches=switches, resources=lists, first=index == 0) as commands:
            commands.set_scissor_rect(*tile)
            commands.draw(3)
        _sort_deferred(job, lists)
        with resolve_pass(
            job, opaque, "passes/resolve_sorted.wgsl", switches, lists, first=False, topology="point-list"
        ) as commands:
            commands.draw_indirect(lists["arguments"], 16)
        size = lists["counts"].size
        recorder.encoder.copy_buffer_to_buffer(lists["counts"], 0, counters.buffer, index * size, size)
    return Report(job.view.size, tiles, slots, counters)
