"""The rasteriser's part of a frame: shadows, opaque surfaces, and transparent ones over them."""

from ..gpu.recorder import Recorder
from ..scene.lights import EnvironmentLight
from .frame_values import Drawn, FrameSetup, Shaded
from .lighting.packing import lighting_inputs
from .lighting.world_lights import LightSet
from .output.canvas import choose_canvas
from .output.resolve import Resolve, surround_of
from .shading.deferred import choose_deferred, draw_deferred
from .shading.illumination import Illumination, draw_point_depths
from .shading.opaque import draw_opaque
from .shadows.shadows import draw_shadows
from .stats import Stats
from .transparency.fragment_pool import Report
from .transparency.lists import draw_transparent


def rasterise(
    recorder: Recorder, setup: FrameSetup, lights: LightSet, backdrop: EnvironmentLight | None
) -> tuple[Shaded | None, Drawn]:
    scene, view, picture, target = setup.scene, setup.view, setup.picture, setup.target
    shadows = draw_shadows(recorder, scene, view, lights, setup.state.ray_shadows, setup.draft)
    lighting = lighting_inputs(recorder, lights, shadows.lights + shadows.by_rays, view.origin)
    illumination = Illumination(lighting, shadows, view.samples > 1, draw_point_depths(recorder, scene, view))
    frame = view.inputs(recorder) | picture.inputs(recorder, picture.exposure or 0.0)

    deferred, canvas = choose_deferred(recorder, scene, view, lights, shadows, target), None
    # No canvas is needed if everything is transparent, or everything is deferred.
    left = len(deferred) < len(scene.batches) if deferred else scene.has_opaque or not scene.has_transparent
    if left or backdrop or target.depth:
        canvas = choose_canvas(recorder, view, target, picture, scene.has_transparent or bool(deferred))
        draw_opaque(recorder, scene, view, illumination, canvas, frame, deferred)
    direct = canvas is not None and canvas.direct
    surround = None if backdrop or direct else surround_of(scene, view, picture, target)
    resolve, visibility = Resolve(canvas and canvas.color, target, frame, surround=surround), None
    if deferred:
        visibility, colors = draw_deferred(recorder, scene, view, deferred, illumination, frame, canvas)
        resolve = resolve._replace(deferred=colors)

    def composite(into: Resolve) -> Report | None:
        if scene.has_transparent:
            return draw_transparent(recorder, scene, view, illumination, canvas, into, setup.plan)
        if not direct:
            into.draw(recorder)
        return None

    surfaces = None if deferred or scene.has_transparent else resolve.opaque
    is_draft = setup.draft and bool(setup.tracing or shadows.by_rays)
    stats = Stats(shadow_maps_drawn=shadows.maps_drawn, progress=0.0 if is_draft else 1.0)
    shaded = Shaded(view, canvas, resolve, composite, surfaces)
    return shaded, Drawn(stats, shadows.ray_counts, visibility=visibility)
