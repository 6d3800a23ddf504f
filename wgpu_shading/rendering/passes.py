"""The rasterised frame, from top to bottom."""

from dataclasses import replace
from typing import NamedTuple

import wgpu

from ..gpu.recorder import Recorder
from ..scene.lights import Light
from .batching.packed_scene import PackedScene
from .lighting.packing import lighting_inputs
from .lighting.world_lights import world_lights
from .output.canvas import Canvas, choose_canvas
from .output.metering import meter
from .output.picture import Picture
from .output.resolve import Resolve
from .output.target import RADIANCE_FORMAT, Target
from .shading.backdrop import backdrop_among, draw_backdrop
from .shading.illumination import Illumination
from .shading.opaque import draw_opaque
from .shadows.shadows import draw_shadows
from .transparency.fragment_pool import Plan, Report
from .transparency.lists import draw_transparent
from .view.view import View


class FrameSetup(NamedTuple):
    """What to draw, and where."""

    scene: PackedScene
    lights: list[Light]
    view: View
    picture: Picture
    target: Target
    plan: Plan


class Drawn(NamedTuple):
    """What there is to learn from a frame, in part still on the GPU."""

    shadow_maps: int
    ray_counts: wgpu.GPUBuffer | None
    fragments: Report | None
    metered_exposure: wgpu.GPUBuffer | None
    traced_rays: int = 0
    progress: float = 1.0


def draw_frame(recorder: Recorder, setup: FrameSetup, draft: bool) -> Drawn:
    scene, scene_lights, view, picture, target, plan = setup
    lights = world_lights(scene_lights, view.world_from_camera, scene)
    backdrop = backdrop_among(lights.environments) if target.clear else None
    shadows = draw_shadows(recorder, scene, view, lights, draft)
    illumination = Illumination(
        lighting_inputs(recorder, lights, shadows.lights + shadows.traced, view), shadows, view.samples > 1
    )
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
