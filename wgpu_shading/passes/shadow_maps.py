"""Draws shadow maps, and keeps each until its light or a caster changes."""

from collections.abc import Mapping
from typing import Any

import wgpu

from ..gpu.pipelines import MULTIPLY, RenderState
from ..gpu.recorder import DRAWN_AND_READ, color_attachment, depth_attachment
from ..packing.batches import Batch
from ..packing.lights import WorldLight
from ..packing.map_views import MAP_VIEW
from ..scene.vectors import translation
from .drawing import Draws, Style
from .job import DEPTH_FORMAT, Job
from .map_planning import PlannedView, plan_views
from .shadow_records import SOLID_ALPHA

_TRANSMITTANCE_FORMAT = "r16float"


def _is_glass(batch: Batch) -> bool:
    return batch.key.casts and batch.blended


def _switches(batch: Batch, frame: Mapping[str, Any]) -> dict[str, Any]:
    return batch.shape_switches() | {"SOLID_ALPHA": SOLID_ALPHA}


_CASTERS = Style("passes/caster.wgsl", lambda batch: batch.key.casts, _switches, both_sides=True)
_GLASS = _CASTERS._replace(includes=_is_glass)


class _Layers:
    """A texture array, with a view of each layer to draw into."""

    def __init__(self, device: wgpu.GPUDevice, side: int, count: int, format: str) -> None:
        # OpenGL takes one layer for a plain texture, and a multiple of six square ones for cubes.
        count += device.adapter.info["backend_type"] == "OpenGL" and (count == 1 or count % 6 == 0)
        texture = device.create_texture(size=(side, side, count), format=format, usage=DRAWN_AND_READ)
        self.whole = texture.create_view(dimension="2d-array")
        self.each = [
            texture.create_view(dimension="2d", base_array_layer=i, array_layer_count=1) for i in range(count)
        ]


class _Maps:
    def __init__(self, device: wgpu.GPUDevice, side: int, count: int, glass: bool) -> None:
        self.layers = {"shadow_depths": _Layers(device, side, count, DEPTH_FORMAT)}
        if glass:
            self.layers["glass_depths"] = _Layers(device, side, 2 * count, DEPTH_FORMAT)
            self.layers["glass_transmittance"] = _Layers(device, side, count, _TRANSMITTANCE_FORMAT)
        self.contents: list[object] = [None] * count


def _draw_view(job: Job, maps: _Maps, layer: int, planned: PlannedView) -> None:
    clip_from_world = planned.view.clip_from_map() @ planned.map_from_world
    frame = {"frame": job.upload_frame(clip_from_world=clip_from_world @ translation(job.view.origin))}
    nearest = RenderState(depth_format=DEPTH_FORMAT, depth_compare="greater", writes_depth=True)
    solid = maps.layers["shadow_depths"].each[layer]
    steps = [(_CASTERS, nearest, [], depth_attachment(solid, 0.0))]
    if "glass_depths" in maps.layers:
        ends, passed = maps.layers["glass_depths"].each, maps.layers["glass_transmittance"].each[layer]
        multiply = nearest._replace(formats=(_TRANSMITTANCE_FORMAT,), blend=MULTIPLY, writes_depth=False)
        steps += [
            (_GLASS, nearest, [], depth_attachment(ends[2 * layer], 0.0)),
            (_GLASS, nearest._replace(depth_compare="less"), [], depth_attachment(ends[2 * layer + 1], 1.0)),
            (_GLASS, multiply, [color_attachment(passed, (1, 1, 1, 1))], depth_attachment(solid)),
        ]
    for style, state, colors, depth in steps:
        draws = Draws(job, style, state, {"GLASS": style is _GLASS, "TRANSMITTANCE": bool(colors)}, frame)
        with job.recorder.render_pass("shadow maps", colors, depth) as commands:
            commands.set_viewport(0, 0, planned.view.size, planned.view.size, 0, 1)
            draws.record(commands, clip_from_world, planned.rows)


def draw_shadow_maps(job: Job, lights: dict[int, WorldLight]) -> dict[int, tuple[int, int]]:
    """Returns the first and last view of each light that has any."""
    scene, recorder = job.scene, job.recorder
    glass = scene.per_layout("glass casts", lambda: any(map(_is_glass, scene.batches)))
    views = plan_views(job, lights, glass)
    if not views:
        return {}
    shape = (max(planned.view.size for planned in views), len(views), glass)
    maps = scene.cache.get("shadow maps", lambda: _Maps(recorder.device, *shape), shape)

    records = MAP_VIEW.zeros(1 << (len(views) - 1).bit_length())
    ranges: dict[int, tuple[int, int]] = {}
    for layer, planned in enumerate(views):
        contents = (
            planned.map_from_world.tobytes(),
            planned.rows.tobytes(),
            planned.view.size,
            scene.caster_version,
        )
        if maps.contents[layer] != contents:
            maps.contents[layer] = contents
            _draw_view(job, maps, layer, planned)
            job.shadow_maps_drawn += 1
        MAP_VIEW.write(
            records,
            layer,
            planned.view.record(planned.map_from_world, planned.nearest_caster, job.view.origin),
        )
        ranges[planned.light] = (ranges.get(planned.light, (layer,))[0], layer)

    job.resources |= {name: layers.whole for name, layers in maps.layers.items()}
    job.resources["texel_sampler"] = recorder.sampler()
    job.resources["map_views"] = recorder.upload("map views", records)
    job.switches |= {
        "MAP_VIEW_STRUCT": MAP_VIEW,
        "SHADOW_MAPS": True,
        "WINDING": -1.0 if job.view.mirrored else 1.0,
        "MAP_SIDE": float(shape[0]),
        "MAP_VIEW_CAPACITY": len(records),
        "ONE_VIEW_EACH": len(views) == len(ranges),
        "TRANSPARENT_CASTERS": glass,
    }
    return ranges
