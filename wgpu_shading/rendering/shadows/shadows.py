"""Draws each light's shadow by its technique."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, cast

import wgpu

from ...gpu.caches import Kept
from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder
from ..batching.packed_scene import PackedScene
from ..lighting.generality import room_for
from ..lighting.packing import FIRST_RAY_SHADOW, ShadowNumbers
from ..lighting.world_lights import LightSet, WorldLight
from ..view.view import View
from .maps.depth_ranges import RangeFeatures
from .maps.drawing import MapFeatures, draw_shadow_maps, no_shadow_maps
from .rays.tracing import RayShadowFeatures, no_ray_shadows, trace_shadows
from .records import SHADOW, ShadowConstants, Technique, shadow_record, technique_of
from .stencil.mask import draw_shadow_mask

# The length of `Interpolants.mapped`.
_FEW_SHADOWS = 4


class _FewShadow(NamedTuple):
    number: int
    technique: int


class ShadowFeatures(Features):
    shadow_count: int = 0
    few_shadows: tuple[_FewShadow, ...] = ()
    shadow_maps: bool = False
    soft_shadows: bool = False
    shadow_mask: bool = False


_UNMAPPED, _NOTHING, _NO_RAYS = ShadowFeatures(), ShaderInputs(), shader_inputs(RayShadowFeatures())


@dataclass(frozen=True)
class Shadows:
    rasterised: ShadowFeatures = _UNMAPPED
    own: ShaderInputs = _NOTHING  # the records of those, and their mask
    maps: ShaderInputs = _NOTHING
    rays: ShaderInputs = _NO_RAYS
    # Whether all are hard maps of one view, and so few that a vertex can find its place in each.
    found_at_vertices: bool = False
    any_cast: bool = False
    numbers: ShadowNumbers = field(default=(), compare=False)
    maps_drawn: int = field(default=0, compare=False)
    ray_counts: wgpu.GPUBuffer | None = field(default=None, compare=False)

    @property
    def inputs(self) -> ShaderInputs:
        """For wgsl/shading/pixel_visibility.wgsl."""
        constants = shader_inputs(self.rasterised, ShadowConstants(), RangeFeatures())
        return constants | self.own | self.maps | self.rays

    @property
    def on_screen(self) -> bool:
        """Whether any is drawn for each sample of the picture."""
        return self.rasterised.shadow_mask

    def general(self, recorder: Recorder, scene: PackedScene, view: View) -> "Shadows":
        """The same shadows, for a shader that would serve for other numbers and techniques too."""
        room = room_for(self.rasterised.shadow_count)
        maps = self.maps if self.rasterised.shadow_maps else no_shadow_maps(recorder, scene)
        rays = self.rays if self.ray_counts else no_ray_shadows(recorder, scene, view)
        (of_maps,), (of_rays,) = (
            cast(tuple[MapFeatures], maps.features),
            cast(tuple[RayShadowFeatures], rays.features),
        )
        return replace(
            self,
            rasterised=ShadowFeatures(room, (), True, True, self.on_screen),
            own=self.own
            if self.own.resources
            else shader_inputs(shadows=recorder.upload("shadows", SHADOW.zeros(room))),
            maps=maps._replace(features=(replace(of_maps, one_view_each=False),)),
            rays=rays._replace(
                features=(replace(of_rays, ray_shadow_count=room_for(of_rays.ray_shadow_count)),)
            ),
        )


def can_have_shadows(scene: PackedScene) -> bool:
    return bool(scene.instances.casts.any() and scene.instances.receives.any())


def draw_shadows(
    recorder: Recorder, scene: PackedScene, view: View, lights: LightSet, kept: Kept[Any], draft: bool
) -> Shadows:
    """`kept` is the view's own, for what rays have found. A `draft` takes fewer of them."""
    if not ((lights.raster_shadowed or lights.ray_shadowed) and can_have_shadows(scene)):
        return Shadows()
    shadows = _rasterise(recorder, scene, view, dict(enumerate(lights.raster_shadowed)))
    if not lights.ray_shadowed:
        return shadows
    rays, counts = trace_shadows(recorder, scene, view, lights, kept, draft)
    numbers = shadows.numbers + tuple(
        (w.light, n) for n, w in enumerate(lights.ray_shadowed, FIRST_RAY_SHADOW)
    )
    return replace(
        shadows, rays=rays, found_at_vertices=False, any_cast=True, numbers=numbers, ray_counts=counts
    )


def _rasterise(recorder: Recorder, scene: PackedScene, view: View, casting: dict[int, WorldLight]) -> Shadows:
    techniques = {index: technique_of(world) for index, world in casting.items()}
    glass_receives = scene.per_layout(
        "glass receives", lambda: any(b.blended and b.key.receives for b in scene.batches)
    )
    with_maps = [Technique.HARD_MAP, Technique.SOFT_MAP, *[Technique.VOLUME] * glass_receives]
    maps = draw_shadow_maps(
        recorder, scene, view, {i: w for i, w in casting.items() if techniques[i] in with_maps}
    )
    masked = [
        index
        for index, technique in techniques.items()
        if technique is Technique.PLANAR
        or (technique is Technique.VOLUME and (index in maps.view_ranges or not glass_receives))
    ]
    # Lights with maps come first, so that with one view each, a shadow's index is its view's.
    order = list(dict.fromkeys([*maps.view_ranges, *masked]))
    if not order:
        return Shadows()

    records, size = (
        SHADOW.zeros(room_for(len(order))),
        scene.per_shape("diagonal", scene.instances.boxes.diagonal),
    )
    for place, index in enumerate(order):
        views = maps.view_ranges.get(index, (0, 0))
        SHADOW.write(records, place, shadow_record(casting[index], place, views, view.origin, size))
    mask = (
        draw_shadow_mask(recorder, scene, view, records[[order.index(i) for i in masked]]) if masked else None
    )

    used = [techniques[index] for index in order]
    few = tuple(_FewShadow(place, t.value) for place, t in enumerate(used) if len(used) <= _FEW_SHADOWS)
    features = ShadowFeatures(
        len(used), few, bool(maps.view_ranges), Technique.SOFT_MAP in used, bool(masked)
    )
    own = shader_inputs(shadows=recorder.upload("shadows", records), shadow_mask=mask)
    at_vertices = bool(few) and set(used) == {Technique.HARD_MAP} and maps.one_view_each
    numbers = tuple((casting[index].light, number) for number, index in enumerate(order))
    shadows = Shadows(features, own, maps.inputs, found_at_vertices=at_vertices, any_cast=True)
    return replace(shadows, numbers=numbers, maps_drawn=maps.drawn)
