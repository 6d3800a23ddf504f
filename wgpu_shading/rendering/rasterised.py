"""The rasteriser's part of a frame: shadows, opaque surfaces, and transparent ones over them."""

from dataclasses import replace

import wgpu

from ..gpu.recorder import Recorder
from ..scene.lights import EnvironmentLight
from .batching.batches import Batch
from .frame_values import Drawn, FrameSetup, Shaded
from .lighting.generality import Generality
from .lighting.packing import Lighting
from .lighting.terms import term_inputs
from .lighting.world_lights import LightSet
from .output.canvas import RADIANCE, choose_canvas, opaque_sample_format
from .output.picture import Picture
from .output.resolve import Resolve, surround_of
from .output.target import RADIANCE_FORMAT, Target
from .raster.aovs import aovs_beside_color
from .shading.deferred import choose_deferred, draw_deferred, has_spare_textures
from .shading.illumination import Illumination, draw_point_depths
from .shading.opaque import draw_opaque
from .shadows.shadows import Shadows, can_have_shadows, draw_shadows
from .stats import Stats
from .transparency.fragment_pool import Report
from .transparency.lists import draw_transparent


def rasterise(
    recorder: Recorder, setup: FrameSetup, lights: LightSet, backdrop: EnvironmentLight | None
) -> tuple[Shaded | None, Drawn]:
    scene, view = setup.scene, setup.view
    shadows = draw_shadows(recorder, scene, view, lights, setup.state.ray_shadows, setup.draft)
    deferred = choose_deferred(recorder, scene, view, lights, shadows)
    illumination = _illumination(
        recorder, setup, lights, shadows, not deferred or has_spare_textures(recorder)
    )

    def term(name: str) -> wgpu.GPUTextureView:
        target = Target(recorder.target("term", view.size, RADIANCE_FORMAT), premultiplied=True)
        own = setup._replace(target=target, picture=Picture())
        shaded, _ = _shade(
            recorder, own, replace(illumination, terms=term_inputs(recorder, name)), deferred, False
        )
        shaded.composite(shaded.resolve)
        return target.color

    shaded, drawn = _shade(recorder, setup, illumination, deferred, backdrop is not None)
    is_draft = setup.draft and bool(setup.tracing or shadows.ray_counts)
    stats = Stats(shadow_maps_drawn=shadows.maps_drawn, progress=0.0 if is_draft else 1.0)
    return shaded._replace(term=term), drawn._replace(stats=stats, ray_counts=shadows.ray_counts)


def _shade(
    recorder: Recorder,
    setup: FrameSetup,
    illumination: Illumination,
    deferred: frozenset[Batch],
    backdrop: bool,
) -> tuple[Shaded, Drawn]:
    scene, view, picture, target, canvas = setup.scene, setup.view, setup.picture, setup.target, None
    settings = picture.inputs(recorder, picture.exposure or 0.0)
    frame = view.inputs(recorder) | settings
    samples = RADIANCE if scene.has_transparent else opaque_sample_format(target, picture)

    # No canvas is needed if everything is transparent, or everything is deferred.
    opaque_batches = scene.per_layout("opaque batches", lambda: sum(not b.blended for b in scene.batches))
    left = len(deferred) < opaque_batches if deferred else scene.has_opaque or not scene.has_transparent
    aovs = () if deferred or target.depth or not left else aovs_beside_color(scene, view, target.outputs)
    # Merging each sample into the canvas is slow, so the resolve takes deferred colours itself if it can.
    can_hide = left and view.reversed_depth and target.depth is None  # by the canvas's depth, before shading
    layers_can_read = view.reversed_depth and has_spare_textures(recorder)
    needs_canvas = target.depth is not None or (scene.has_transparent and not layers_can_read)
    merges = bool(deferred) and (needs_canvas or (left and (view.samples == 1 or not can_hide)))
    if left or backdrop or target.depth or merges:
        composited = scene.has_transparent or bool(deferred and not merges)
        canvas = choose_canvas(recorder, view, target, picture, composited, samples)
        draw_opaque(
            recorder,
            scene,
            view,
            illumination,
            canvas,
            frame,
            deferred,
            {name: target.outputs[name] for name in aovs},
        )
    direct = canvas is not None and canvas.direct
    surround = None if backdrop or direct else surround_of(scene, view, picture, target)
    resolve = Resolve(canvas and canvas.color, target, frame, surround=surround, samples=samples)
    hiding = canvas.depth if canvas and can_hide else None
    dense = None
    if deferred:
        kept_as = RADIANCE if merges else samples
        dense = draw_deferred(recorder, scene, view, deferred, illumination, hiding, settings, kept_as)
    if dense and canvas and merges:
        dense.merge(recorder, view, canvas, frame)
    elif dense:
        resolve = resolve._replace(deferred=dense.inputs)

    def composite(into: Resolve) -> Report | None:
        if scene.has_transparent:
            return draw_transparent(recorder, scene, view, illumination, canvas, into, setup.plan)
        if not direct:
            into.draw(recorder)
        return None

    surfaces = None if (deferred and not merges) or scene.has_transparent else resolve.opaque
    shaded = Shaded(view, canvas, resolve, composite, surfaces)
    return shaded, Drawn(visibility=dense.visibility if dense else None, has_aovs=bool(aovs))


def _illumination(
    recorder: Recorder, setup: FrameSetup, lights: LightSet, shadows: Shadows, may_be_general: bool
) -> Illumination:
    scene, view, general = setup.scene, setup.view, None
    lighting = Lighting(recorder, lights, view.origin, shadows.numbers)
    if may_be_general:
        arrangement = lighting.arrangement, shadows.inputs.features
        needs, pixels = Generality(lights.any_wide, shadows.any_cast), view.size[0] * view.size[1]
        general = setup.history.generality(scene, view.samples, arrangement, needs, pixels)
    if general is not None and general.shadows and can_have_shadows(scene):
        shadows = shadows.general(recorder, scene, view)
    point_depths = draw_point_depths(recorder, scene, view)
    return Illumination(lighting.inputs(general), shadows, view.samples > 1, point_depths)
