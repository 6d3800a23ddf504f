"""Exact transparency: append fragments to a list for each pixel, then sort and composite each list."""

import functools
import math
from typing import NamedTuple

import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Buffers, Recorder
from ...gpu.structs import Struct
from ...limits import MAX_FRAGMENTS_PER_PIXEL
from ..batching.packed_scene import PackedScene
from ..output.canvas import Canvas
from ..output.resolve import Resolve
from ..output.target import RADIANCE_FORMAT, Target
from ..shading.illumination import Illumination
from ..view.view import View
from .append import AppendPass, append_fragments
from .fragment_pool import COUNTS_PER_TILE, FRAGMENT_BYTES, STRIPE_BYTES, STRIPES, Plan, Report, Tile
from .glass import BehindGlass, RefractionFeatures, has_layers_behind_glass, stack_inputs

TILE = Struct("Tile", {"corner": "vec2u", "width": "u32"})

_LEVELS_PER_MERGE = 4
_MERGES = ["merge"] * math.ceil(math.log2(MAX_FRAGMENTS_PER_PIXEL) / _LEVELS_PER_MERGE)


class _ListFeatures(Features):
    spills: bool
    stripes: int = STRIPES
    stripe_bytes: int = STRIPE_BYTES
    sort_group: int = 128
    levels_per_merge: int = _LEVELS_PER_MERGE
    longest_list: int = MAX_FRAGMENTS_PER_PIXEL
    tile_struct: Struct = TILE


class _ResolveFeatures(Features):
    background_cleared: bool


class _Buffers(NamedTuple):
    fragments: wgpu.GPUBuffer
    heads: wgpu.GPUBuffer
    deferred: wgpu.GPUBuffer
    counts: wgpu.GPUBuffer
    arguments: wgpu.GPUBuffer


def _buffers(recorder: Recorder, plan: Plan) -> _Buffers:
    pixels, cleared = max(tile.width * tile.height for tile in plan.tiles), Buffers.STORAGE | Buffers.COPY_DST
    return _Buffers(
        recorder.buffer("fragments", FRAGMENT_BYTES * plan.slots, Buffers.STORAGE),
        recorder.buffer("heads", 4 * pixels, cleared),
        recorder.buffer("deferred", 8 * pixels, Buffers.STORAGE),
        recorder.buffer("counts", 4 * COUNTS_PER_TILE, cleared | Buffers.COPY_SRC),
        recorder.buffer("sort arguments", 32, Buffers.STORAGE | Buffers.INDIRECT),
    )


def _sort_deferred(recorder: Recorder, arguments: wgpu.GPUBuffer, lists: ShaderInputs) -> None:
    entries = ("measure", *_MERGES, "settle_ties", *_MERGES)
    sorting = [recorder.dispatch("transparency/sort_lists.wgsl", e, lists, arguments) for e in entries]
    recorder.compute("sort", [recorder.dispatch("transparency/plan_sort.wgsl", "plan", lists, 1), *sorting])


def draw_transparent(
    recorder: Recorder,
    scene: PackedScene,
    view: View,
    illumination: Illumination,
    opaque: Canvas | None,
    resolve: Resolve,
    plan: Plan,
) -> Report:
    """Composite the transparent surfaces over the opaque ones, into the resolve's target."""
    buffers = _buffers(recorder, plan)
    spilled = view.target(recorder, "spilled", RADIANCE_FORMAT if plan.spills else "r8unorm")
    size = buffers.counts.size
    counts = recorder.device.create_buffer(
        size=size * len(plan.tiles), usage=Buffers.COPY_DST | Buffers.COPY_SRC
    )
    stack = stack_inputs(recorder, plan.slots, scene.has_glass)
    stack |= shader_inputs(_ListFeatures(plan.spills), **buffers._asdict(), spilled=spilled)

    @functools.lru_cache(maxsize=1)  # the buffers hold the lists of one tile
    def lists_of(tile: Tile) -> ShaderInputs:
        place = recorder.upload("tile", TILE.pack(corner=(tile.x, tile.y), width=tile.width))
        lists = stack | shader_inputs(tile=place)
        recorder.encoder.clear_buffer(buffers.heads)
        recorder.encoder.clear_buffer(buffers.counts)
        append_fragments(
            recorder,
            scene,
            view,
            AppendPass(illumination),
            resolve.frame | resolve.deferred | lists,
            tile=tile,
            opaque_depth=opaque and opaque.depth,
            spilled=spilled,
            spills=plan.spills,
        )
        return lists

    def composite(into: Resolve, refraction: ShaderInputs) -> None:
        # Where the background is all that an empty list can show, the clear draws it.
        plain = into.surround is not None and not resolve.has_surfaces and not plan.spills
        for index, tile in enumerate(plan.tiles):
            lists = lists_of(tile) | refraction | shader_inputs(_ResolveFeatures(plain))
            clear = into.clear_color if index == 0 else None
            with into.render_pass(recorder, "transparency/resolve_lists.wgsl", lists, clear) as commands:
                commands.set_scissor_rect(*into.part_of(tile))
                commands.draw(3)
            _sort_deferred(recorder, buffers.arguments, lists)
            with into.render_pass(
                recorder, "transparency/resolve_sorted.wgsl", lists, None, "point-list"
            ) as commands:
                commands.draw_indirect(buffers.arguments, 16)
            recorder.encoder.copy_buffer_to_buffer(buffers.counts, 0, counts, index * size, size)
            recorder.encoder.clear_buffer(buffers.counts, size - 4, 4)  # the deferred pixels

    refraction = shader_inputs(RefractionFeatures())
    if (bends_layers := has_layers_behind_glass(scene)) or (scene.has_glass and resolve.has_surfaces):
        behind = BehindGlass(recorder, view)
        if bends_layers:
            into = resolve._replace(target=Target(behind.sharp, premultiplied=True), surround=None)
            composite(into, shader_inputs(RefractionFeatures(only_behind_glass=True)))
        else:
            behind.draw_opaque(resolve)
        refraction = behind.blur(scene, opaque)
    composite(resolve, refraction)
    return Report(view.size, plan, counts)
