"""The rasterised frame, from top to bottom."""

from dataclasses import replace

import wgpu

from ..gpu.recorder import Recorder
from .batching.packed_scene import PackedScene
from .frame_values import Drawn, FrameSetup
from .lighting.packing import lighting_inputs
from .lighting.world_lights import world_lights
from .output.canvas import Canvas, choose_canvas
from .output.metering import meter
from .output.picture import Picture
from .output.resolve import Resolve
from .output.target import RADIANCE_FORMAT, Target
from .shading.backdrop import backdrop_among, draw_backdrop
from .shading.eye_dome import draw_point_depths
from .shading.illumination import Illumination
from .shading.opaque import draw_opaque
from .shadows.shadows import draw_shadows
from .transparency.fragment_pool import Plan
from .transparency.lists import draw_transparent
from .view.view import View


def draw_frame(recorder: Recorder, setup: FrameSetup, draft: bool) -> Drawn:
    scene, scene_lights, view, picture, target, plan = setup
    lights = world_lights(scene_lights, view.world_from_camera, scene)
    backdrop = backdrop_among(lights.environments) if target.clear else None
    shadows = draw_shadows(recorder, scene, view, lights, draft)
    lighting = lighting_inputs(recorder, lights, shadows.lights + shadows.traced, view)
    illumination = Illumination(lighting, shadows, view.samples > 1, draw_point_depths(recorder, scene, view))
    camera = view.inputs(recorder)
    frame = camera | picture.inputs(recorder)

    canvas = None
    if scene.has_opaque or backdrop or target.depth or not scene.has_transparent:
        canvas = choose_canvas(recorder, view, target, picture, composited=scene.has_transparent)
        draw_opaque(recorder, scene, view, illumination, canvas, frame)
    metered = None
    if picture.exposure is None:
        metered = meter(recorder, _surfaces_alone(recorder, scene, view, illumination, picture, canvas, plan))
        frame = camera | picture.inputs(recorder, metered)
    if backdrop and canvas:
        draw_backdrop(recorder, view, backdrop, canvas, frame)

    fragments, resolve = None, Resolve(canvas, target, frame)
    if scene.has_transparent:
        fragments = draw_transparent(recorder, scene, view, illumination, picture, resolve, plan)
    elif canvas and not canvas.direct:
        resolve.draw(recorder)
    return Drawn(shadows.maps_drawn, shadows.ray_counts, fragments, metered)


def _surfaces_alone(
    recorder: Recorder,
    scene: PackedScene,
    view: View,
    illumination: Illumination,
    picture: Picture,
    opaque: Canvas | None,
    plan: Plan,
) -> wgpu.GPUTextureView:
    """Premultiplied radiance, with nothing behind the scene."""
    if opaque and not scene.has_transparent:
        return opaque.color
    target = Target(recorder.target("surfaces", view.size, RADIANCE_FORMAT), premultiplied=True)
    plain = replace(picture, exposure=1.0, tone_mapping=None, background=None)
    resolve = Resolve(opaque, target, view.inputs(recorder) | plain.inputs(recorder))
    draw_transparent(recorder, scene, view, illumination, plain, resolve, plan)
    return target.color
