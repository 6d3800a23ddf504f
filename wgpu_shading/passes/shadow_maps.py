"""Draws shadow maps, and keeps each until its light or a caster changes."""

from collections.abc import Mapping, Sequence
from typing import Any

import wgpu

from ..gpu.pipelines import MULTIPLY, RenderState
from ..gpu.recorder import DRAWN_AND_READ, Textures, color_attachment, depth_attachment
from ..packing.batches import Batch
from ..packing.lights import WorldLight
from ..packing.map_views import MAP_VIEW
from ..packing.vertices import triangle_count
from ..scene.vectors import translation
from .drawing import Draws, Style
from .job import DEPTH_FORMAT, Job
from .map_planning import PlannedView, plan_views
from .shadow_records import SOLID_ALPHA

_TRANSMITTANCE_FORMAT = "r16float"
_NEAREST = RenderState(depth_format=DEPTH_FORMAT, depth_compare="greater", writes_depth=True)
_LEAST_KEPT_TRIANGLES = 10_000


def _is_glass(batch: Batch) -> bool:
    return batch.key.casts and batch.blended


def _switches(batch: Batch, frame: Mapping[str, Any]) -> dict[str, Any]:
    return batch.shape_switches() | {"SOLID_ALPHA": SOLID_ALPHA}


_CASTERS = Style("passes/caster.wgsl", lambda batch: batch.key.casts, _switches, both_sides=True)
_GLASS = _CASTERS._replace(includes=_is_glass)


class _Layers:
    """A texture array, with a view of each layer to draw into."""

    def __init__(self, device: wgpu.GPUDevice, side: int, count: int, format: str) -> None:
        usage = DRAWN_AND_READ | Textures.COPY_SRC | Textures.COPY_DST
        texture = self.texture = device.create_texture(size=(side, side, count), format=format, usage=usage)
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
        # The casters that stand still, kept apart while others move.
        self.still: _Layers | None = None
        self.still_contents: list[object] = [None] * count


def _moving_and_still(job: Job) -> tuple[frozenset[Batch], frozenset[Batch]] | None:
    """The casters in two groups, if enough of them stand still to be worth a copy of each map."""

    def split() -> tuple[frozenset[Batch], frozenset[Batch]] | None:
        casters = frozenset(batch for batch in job.scene.batches if batch.key.casts)
        moving = frozenset(batch for batch in casters if batch.key in job.scene.casters.moving)
        triangles = sum(batch.count * triangle_count(batch.key.geometry) for batch in casters - moving)
        return (moving, casters - moving) if moving and triangles >= _LEAST_KEPT_TRIANGLES else None

    return job.scene.cache.get("moving", split, (job.scene.layout_version, job.scene.casters.still_version))


def _draw(
    job: Job,
    planned: PlannedView,
    style: Style,
    depth: dict[str, Any],
    state: RenderState = _NEAREST,
    colors: Sequence[dict[str, Any]] = (),
) -> None:
    clip_from_world = planned.view.clip_from_map() @ planned.map_from_world
    frame = {"frame": job.upload_frame(clip_from_world=clip_from_world @ translation(job.view.origin))}
    draws = Draws(job, style, state, {"GLASS": style is _GLASS, "TRANSMITTANCE": bool(colors)}, frame)
    with job.recorder.render_pass("shadow maps", colors, depth) as commands:
        commands.set_viewport(0, 0, planned.view.size, planned.view.size, 0, 1)
        draws.record(commands, clip_from_world, planned.rows)


def _draw_solid(job: Job, maps: _Maps, layer: int, planned: PlannedView) -> None:
    solid = maps.layers["shadow_depths"]
    if (groups := _moving_and_still(job)) is None:
        _draw(job, planned, _CASTERS, depth_attachment(solid.each[layer], 0.0))
        return
    side = solid.texture.size[0]
    maps.still = maps.still or _Layers(job.recorder.device, side, len(maps.contents), DEPTH_FORMAT)
    if maps.still_contents[layer] != (contents := (planned.identity, job.scene.casters.still_version)):
        maps.still_contents[layer] = contents
        _draw(job, planned, _CASTERS._replace(among=groups[1]), depth_attachment(maps.still.each[layer], 0.0))
    source, destination = (
        {"texture": layers.texture, "origin": (0, 0, layer)} for layers in (maps.still, solid)
    )
    job.recorder.encoder.copy_texture_to_texture(source, destination, (side, side, 1))
    _draw(job, planned, _CASTERS._replace(among=groups[0]), depth_attachment(solid.each[layer]))


def _draw_glass(job: Job, maps: _Maps, layer: int, planned: PlannedView) -> None:
    ends, passed = maps.layers["glass_depths"].each, maps.layers["glass_transmittance"].each[layer]
    _draw(job, planned, _GLASS, depth_attachment(ends[2 * layer], 0.0))
    _draw(
        job,
        planned,
        _GLASS,
        depth_attachment(ends[2 * layer + 1], 1.0),
        _NEAREST._replace(depth_compare="less"),
    )
    multiply = _NEAREST._replace(formats=(_TRANSMITTANCE_FORMAT,), blend=MULTIPLY, writes_depth=False)
    solid = depth_attachment(maps.layers["shadow_depths"].each[layer])
    _draw(job, planned, _GLASS, solid, multiply, [color_attachment(passed, (1, 1, 1, 1))])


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
        if maps.contents[layer] != (contents := (planned.identity, scene.casters.version)):
            maps.contents[layer] = contents
            _draw_solid(job, maps, layer, planned)
            if glass:
                _draw_glass(job, maps, layer, planned)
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
