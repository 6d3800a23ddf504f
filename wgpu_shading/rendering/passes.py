"""The frame, from top to bottom: prepare, rasterise or path trace, work on the light, and fill the target."""

from dataclasses import replace

import wgpu

from ..gpu.recorder import Recorder
from .frame_values import Drawn, FrameSetup, Shaded
from .lighting.world_lights import world_lights
from .output.metering import meter
from .output.resolve import Resolve
from .output.target import RADIANCE_FORMAT, Target
from .raster.aovs import draw_aovs
from .rasterised import rasterise
from .shading.backdrop import draw_backdrop, only_backdrop
from .transparency.fragment_pool import Report


def draw_frame(recorder: Recorder, setup: FrameSetup) -> Drawn:
    scene, view, picture, target = setup.scene, setup.view, setup.picture, setup.target
    traced = setup.tracing is not None and not setup.draft
    scene.upload(recorder, view.origin)
    lights = world_lights(setup.state.lights, setup.lights, view.world_from_camera, scene, traced)
    backdrop = only_backdrop(lights.backdrops) if target.clear else None

    if traced:
        from .path_traced import path_trace  # which a rasterised picture need not wait for
    shaded, drawn = (path_trace if traced else rasterise)(recorder, setup, lights, backdrop)

    if shaded is not None:
        exposure = picture.exposure
        if exposure is None:
            exposure = meter(recorder, shaded.surfaces or _linear_light(recorder, setup, shaded)[0])
        frame = shaded.view.inputs(recorder) | picture.inputs(recorder, exposure)
        if backdrop and shaded.canvas:
            draw_backdrop(recorder, shaded.view, backdrop, shaded.canvas, frame)
        if picture.effects:
            shaded = _with_effects(recorder, setup, shaded)
            frame = shaded.view.inputs(recorder) | picture.inputs(recorder, exposure)

        fragments = shaded.composite(shaded.resolve._replace(frame=frame))
        draw_aovs(recorder, scene, view, target.outputs, drawn.visibility)
        drawn = drawn._replace(exposure=exposure, fragments=fragments or drawn.fragments)

    setup.state.end_frame()
    stats = replace(drawn.stats, draw_calls=recorder.draw_calls, triangles=recorder.triangles)
    return drawn._replace(stats=stats, timer=recorder.timer)


def _linear_light(
    recorder: Recorder, setup: FrameSetup, shaded: Shaded
) -> tuple[wgpu.GPUTextureView, Report | None]:
    """All the layers as premultiplied radiance, with one sample and no background."""
    target = Target(recorder.target("linear light", setup.view.size, RADIANCE_FORMAT), premultiplied=True)
    frame = shaded.view.inputs(recorder) | setup.picture.plain.inputs(recorder, 1.0)
    return target.color, shaded.composite(shaded.resolve._replace(target=target, surround=None, frame=frame))


def _with_effects(recorder: Recorder, setup: FrameSetup, shaded: Shaded) -> Shaded:
    (light, fragments), view = _linear_light(recorder, setup, shaded), replace(setup.view, samples=1)
    for effect in setup.picture.effects:
        light = effect(recorder, view, light)

    def composite(into: Resolve) -> Report | None:
        into.draw(recorder)
        return fragments

    return Shaded(view, None, Resolve(light, setup.target, shaded.resolve.frame), composite)
