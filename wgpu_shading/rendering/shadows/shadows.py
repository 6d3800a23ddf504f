"""Draws each light's shadow by its technique."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import wgpu

from ...gpu.caches import Kept
from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder
from ...scene.lights import Light
from ..batching.packed_scene import PackedScene
from ..lighting.world_lights import LightSet, WorldLight
from ..view.view import View
from .maps.drawing import draw_shadow_maps
from .rays.tracing import RayShadowFeatures, trace_shadows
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


_UNMAPPED, _NO_RAYS = shader_inputs(ShadowFeatures()), shader_inputs(RayShadowFeatures())


@dataclass(frozen=True)
class Shadows:
    """`inputs` are for wgsl/shadows/receive.wgsl."""

    inputs: ShaderInputs = _UNMAPPED | _NO_RAYS
    lights: tuple[Light, ...] = ()  # of the shadows that are rasterised
    by_rays: tuple[Light, ...] = ()
    # Whether all are hard maps of one view, and so few that a vertex can find its place in each.
    found_at_vertices: bool = False
    on_screen: bool = False  # whether any is drawn for each sample of the picture
    maps_drawn: int = field(default=0, compare=False)
    ray_counts: wgpu.GPUBuffer | None = field(default=None, compare=False)


def draw_shadows(
    recorder: Recorder, scene: PackedScene, view: View, lights: LightSet, kept: Kept[Any], draft: bool
) -> Shadows:
    """`kept` is the view's own, for what rays have found. A `draft` takes fewer of them."""
    casting = lights.raster_shadowed or lights.ray_shadowed
    if not (casting and scene.instances.casts.any() and scene.instances.receives.any()):
        return Shadows()
    shadows = _rasterise(recorder, scene, view, dict(enumerate(lights.raster_shadowed)))
    if not lights.ray_shadowed:
        return replace(shadows, inputs=shadows.inputs | _NO_RAYS)
    inputs, counts = trace_shadows(recorder, scene, view, lights, kept, draft)
    shadows = replace(shadows, inputs=shadows.inputs | inputs, found_at_vertices=False, ray_counts=counts)
    return replace(shadows, by_rays=tuple(world.light for world in lights.ray_shadowed))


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
        return Shadows(_UNMAPPED)

    records, size = SHADOW.zeros(len(order)), scene.per_shape("diagonal", scene.instances.boxes.diagonal)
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
    own = shader_inputs(
        features, ShadowConstants(), shadows=recorder.upload("shadows", records), shadow_mask=mask
    )
    found_at_vertices = bool(few) and set(used) == {Technique.HARD_MAP} and maps.one_view_each
    lights = tuple(casting[index].light for index in order)
    return Shadows(own | maps.inputs, lights, (), found_at_vertices, bool(masked), maps.drawn)
