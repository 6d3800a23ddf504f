"""The rasterised frame, from top to bottom."""

from dataclasses import replace

import wgpu

from ..gpu.recorder import Recorder
from .batching.batches import Batch
from .batching.packed_scene import PackedScene
from .frame_values import Drawn, FrameSetup
from .lighting.packing import lighting_inputs
from .lighting.world_lights import world_lights
from .output.canvas import choose_canvas
from .output.metering import meter
from .output.resolve import NOTHING_DEFERRED, Resolve, surround_of
from .output.target import RADIANCE_FORMAT, Target
from .shading.backdrop import backdrop_among, draw_backdrop
from .shading.deferred import choose_deferred, draw_deferred
from .shading.eye_dome import draw_point_depths
from .shading.illumination import Illumination
from .shading.opaque import draw_opaque
from .shadows.shadows import draw_shadows
from .transparency.lists import draw_transparent


def draw_frame(recorder: Recorder, setup: FrameSetup, draft: bool) -> Drawn:
    scene, scene_lights, view, picture, target, plan = setup
    lights = world_lights(scene_lights, view.world_from_camera, scene)
    backdrop = backdrop_among(lights.environments) if target.clear else None
    shadows = draw_shadows(recorder, scene, view, lights, draft)
    lighting = lighting_inputs(recorder, lights, shadows.lights + shadows.traced, view)
    illumination = Illumination(lighting, shadows, view.samples > 1, draw_point_depths(recorder, scene, view))
    camera = view.inputs(recorder)
    frame = camera | picture.inputs(recorder)

    dense, canvas = choose_deferred(recorder, scene, view, lights, shadows, target), None
    if backdrop or target.depth or _needs_canvas(scene, dense):
        canvas = choose_canvas(
            recorder, view, target, picture, composited=scene.has_transparent or bool(dense)
        )
        draw_opaque(recorder, scene, view, illumination, canvas, frame, dense)
    surround = None if backdrop or (canvas and canvas.direct) else surround_of(scene, view, picture, target)
    resolve, visibility = Resolve(canvas, target, frame, surround=surround), None
    if dense:
        visibility, shaded = draw_deferred(recorder, scene, view, dense, illumination, frame, canvas)
        resolve = resolve._replace(dense=shaded)
    metered = None
    if picture.exposure is None:
        metered = meter(recorder, _surfaces_alone(recorder, setup, illumination, resolve))
        resolve = resolve._replace(frame=camera | picture.inputs(recorder, metered))
    if backdrop and canvas:
        draw_backdrop(recorder, view, backdrop, canvas, resolve.frame)

    fragments = None
    if scene.has_transparent:
        fragments = draw_transparent(recorder, scene, view, illumination, resolve, plan)
    elif not (canvas and canvas.direct):
        resolve.draw(recorder)
    return Drawn(shadows.maps_drawn, shadows.ray_counts, fragments, metered, visibility=visibility)


def _needs_canvas(scene: PackedScene, dense: frozenset[Batch]) -> bool:
    """Not if everything is transparent, or everything is dense."""
    if dense:
        return len(dense) < len(scene.batches)
    return scene.has_opaque or not scene.has_transparent


def _surfaces_alone(
    recorder: Recorder, setup: FrameSetup, illumination: Illumination, drawn: Resolve
) -> wgpu.GPUTextureView:
    """Premultiplied radiance, with nothing behind the scene."""
    scene, view = setup.scene, setup.view
    if drawn.opaque and drawn.dense == NOTHING_DEFERRED and not scene.has_transparent:
        return drawn.opaque.color
    target = Target(recorder.target("surfaces", view.size, RADIANCE_FORMAT), premultiplied=True)
    plain = replace(setup.picture, exposure=1.0, tone_mapping=None, background=None)
    resolve = drawn._replace(
        target=target, surround=None, frame=view.inputs(recorder) | plain.inputs(recorder)
    )
    if scene.has_transparent:
        draw_transparent(recorder, scene, view, illumination, resolve, setup.plan)
    else:
        resolve.draw(recorder)
    return target.color
