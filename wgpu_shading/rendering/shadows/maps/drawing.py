"""Keeps each shadow map until its light or a caster changes."""

from typing import NamedTuple

from ....gpu.inputs import Features, ShaderInputs, shader_inputs
from ....gpu.pipelines import MULTIPLY
from ....gpu.recorder import Recorder, color_attachment, depth_attachment
from ....gpu.structs import Struct
from ....scene.values import Array
from ...batching.batches import Batch
from ...batching.packed_scene import PackedScene
from ...geometry.parts import primitives_of
from ...lighting.generality import room_for
from ...lighting.world_lights import WorldLight
from ...view.view import DEPTH_FORMAT, View
from .casters import NEAREST_TO_LIGHT, CasterPass, CasterView
from .depth_ranges import DepthRanges
from .layers import Layers
from .planning import plan_views
from .views import MAP_VIEW

_TRANSMITTANCE_FORMAT = "r16float"
_LEAST_KEPT_TRIANGLES = 10_000
_LEAST_VIEWS = 64


class MapFeatures(Features):
    map_view_capacity: int
    one_view_each: bool
    transparent_casters: bool
    map_view_struct: Struct = MAP_VIEW


class ShadowMaps(NamedTuple):
    view_ranges: dict[int, tuple[int, int]]  # the first and last view of each light that has any
    inputs: ShaderInputs = ShaderInputs()
    one_view_each: bool = False
    drawn: int = 0


class _Store:
    def __init__(self, recorder: Recorder, side: int, count: int, glass: bool) -> None:
        self.solid = Layers(recorder, side, count, DEPTH_FORMAT)
        self.ranges = DepthRanges(recorder, self.solid)
        self.glass_ends = Layers(recorder, side, 2 * count, DEPTH_FORMAT) if glass else None
        self.transmittance = Layers(recorder, side, count, _TRANSMITTANCE_FORMAT) if glass else None
        self.contents: list[object] = [None] * count
        # The casters that stand still, kept apart while others move.
        self.still: Layers | None = None
        self.still_contents: list[object] = [None] * count


def _moving_and_still(scene: PackedScene) -> tuple[frozenset[Batch], frozenset[Batch]] | None:
    """The casters in two groups, if enough of them stand still to be worth a copy of each map."""

    def split() -> tuple[frozenset[Batch], frozenset[Batch]] | None:
        casters = frozenset(batch for batch in scene.batches if batch.key.casts)
        moving = frozenset(batch for batch in casters if batch.key in scene.casters.moving)
        triangles = sum(batch.count * len(primitives_of(batch.geometry)) for batch in casters - moving)
        return (moving, casters - moving) if moving and triangles >= _LEAST_KEPT_TRIANGLES else None

    return scene.cache.get("moving", split, (scene.layout_version, scene.casters.still_version))


def _draw_solid(view: CasterView, store: _Store, layer: int) -> None:
    if (groups := _moving_and_still(view.scene)) is None:
        view.draw(CasterPass(), depth_attachment(store.solid.each[layer], 0.0))
        return
    (moving, still), side = groups, store.solid.side
    store.still = store.still or Layers(view.recorder, side, len(store.contents), DEPTH_FORMAT)
    if store.still_contents[layer] != (contents := (view.planned.identity, view.scene.casters.still_version)):
        store.still_contents[layer] = contents
        view.draw(CasterPass(among=still), depth_attachment(store.still.each[layer], 0.0))
    source, destination = (
        {"texture": x.texture, "origin": (0, 0, layer)} for x in (store.still, store.solid)
    )
    view.recorder.encoder.copy_texture_to_texture(source, destination, (side, side, 1))
    view.draw(CasterPass(among=moving), depth_attachment(store.solid.each[layer]))


def _draw_glass(view: CasterView, store: _Store, layer: int) -> None:
    if store.glass_ends is None or store.transmittance is None:
        return
    glass, (nearest, farthest) = CasterPass(glass=True), store.glass_ends.each[2 * layer : 2 * layer + 2]
    view.draw(glass, depth_attachment(nearest, 0.0))
    view.draw(glass, depth_attachment(farthest, 1.0), NEAREST_TO_LIGHT._replace(depth_compare="less"))
    multiply = NEAREST_TO_LIGHT._replace(formats=(_TRANSMITTANCE_FORMAT,), blend=MULTIPLY, writes_depth=False)
    passed = color_attachment(store.transmittance.each[layer], (1, 1, 1, 1))
    view.draw(glass, depth_attachment(store.solid.each[layer]), multiply, [passed])


def _glass_casts(scene: PackedScene) -> bool:
    return scene.per_layout("glass casts", lambda: any(map(CasterPass(glass=True).includes, scene.batches)))


def _inputs(recorder: Recorder, store: _Store, records: Array, one_view_each: bool) -> ShaderInputs:
    return shader_inputs(
        MapFeatures(len(records), one_view_each, store.glass_ends is not None),
        map_views=recorder.upload("map views", records),
        shadow_depths=store.solid.whole,
        depth_ranges=store.ranges.view,
        glass_depths=store.glass_ends and store.glass_ends.whole,
        glass_transmittance=store.transmittance and store.transmittance.whole,
        texel_sampler=recorder.sampler(),
    )


def no_shadow_maps(recorder: Recorder, scene: PackedScene) -> ShaderInputs:
    """What a general shader binds when no light has a map."""
    glass = _glass_casts(scene)
    store = recorder.assets.get(recorder.device, ("no maps", glass), lambda: _Store(recorder, 4, 1, glass))
    return _inputs(recorder, store, MAP_VIEW.zeros(_LEAST_VIEWS), False)


def draw_shadow_maps(
    recorder: Recorder, scene: PackedScene, view: View, lights: dict[int, WorldLight]
) -> ShadowMaps:
    glass = _glass_casts(scene)
    views = plan_views(scene, view, lights, glass, recorder.limits["max-texture-array-layers"])
    if not views:
        return ShadowMaps({})
    shape = (max(planned.view.size for planned in views), len(views), glass)
    store = scene.cache.get("shadow maps", lambda: _Store(recorder, *shape), shape)

    records, drawn = MAP_VIEW.zeros(max(room_for(len(views)), _LEAST_VIEWS)), list[int]()
    ranges: dict[int, tuple[int, int]] = {}
    for layer, planned in enumerate(views):
        if store.contents[layer] != (contents := (planned.identity, scene.casters.version)):
            store.contents[layer] = contents
            for draw in (_draw_solid, _draw_glass):
                draw(CasterView(recorder, scene, view, planned), store, layer)
            drawn.append(layer)
        MAP_VIEW.write(
            records, layer, planned.view.record(planned.map_from_world, planned.nearest_caster, view.origin)
        )
        ranges[planned.light] = (ranges.get(planned.light, (layer,))[0], layer)

    reads_ranges = view.samples > 1 and not glass
    store.ranges.follow(recorder, drawn, view.size[0] * view.size[1] * reads_ranges)
    one_view_each = len(views) == len(ranges)
    return ShadowMaps(ranges, _inputs(recorder, store, records, one_view_each), one_view_each, len(drawn))
