"""The frame, from top to bottom: prepare, rasterise or path trace, work on the light, and add overlays."""

import functools
from collections.abc import Callable, Iterable
from dataclasses import replace

import wgpu

from ..gpu.inputs import ShaderInputs
from ..gpu.recorder import Recorder
from ..outputs import OUTPUTS, TERMS
from ..scene.cameras import FrameCamera
from ..scene.text import ColorBar, Text
from .effects.bloom import bloom
from .effects.depth_of_field import defocus
from .frame_values import Drawn, FrameSetup, Shaded
from .lighting.world_lights import world_lights
from .output.distortion import distort_light, distort_outputs, lens_offsets
from .output.metering import meter
from .output.placing import cleared, place
from .output.resolve import Resolve
from .output.target import EXTRAS, RADIANCE_FORMAT, Target
from .overlays.outlines import draw_outlines
from .raster.aovs import draw_aovs
from .rasterised import rasterise
from .shading.backdrop import draw_backdrop, only_backdrop
from .transparency.fragment_pool import Report
from .view.fitting import fit_view
from .view_state import ViewState

# Takes premultiplied linear light with one sample, before exposure and the background, and gives the same.
Effect = Callable[[Recorder, wgpu.GPUTextureView], wgpu.GPUTextureView]


def draw_frame(recorder: Recorder, setup: FrameSetup) -> Drawn:
    setup.scene.upload(recorder, setup.view.origin)
    drawn = _draw_picture(recorder, setup) if setup.shades else Drawn()
    if not drawn.has_aovs and _is_shown(recorder, drawn):
        _draw_outputs(recorder, setup, drawn)
    setup.state.end_frame()
    stats = replace(drawn.stats, draw_calls=recorder.draw_calls, triangles=recorder.triangles)
    return drawn._replace(stats=stats, timer=recorder.timer)


def _is_shown(recorder: Recorder, drawn: Drawn) -> bool:
    """Of a picture that `render` traces, only the last step is."""
    return drawn.stats.progress == 1 or recorder.held


def _draw_picture(recorder: Recorder, setup: FrameSetup) -> Drawn:
    scene, target, texts = setup.scene, setup.target, [each for each in setup.source._texts if each.visible]
    if not (texts or scene.has_outline or (scene.on_top and scene.on_top.batches)):
        return _draw_light(recorder, setup)
    # Nothing can be blended over straight alpha, so there the overlays get a layer of their own.
    base = layer = target.color
    if is_layered := target.features.straight_alpha and not setup.picture.is_opaque:
        base, layer = (recorder.target(name, target.size, base.texture.format) for name in ("base", "layer"))
    drawn = _draw_light(recorder, setup._replace(target=replace(target, color=base)))
    if _is_shown(recorder, drawn):
        over = Target(cleared(recorder, layer) if is_layered else layer, clear=False)
        drawn = drawn._replace(
            fragments_on_top=_draw_overlays(recorder, setup._replace(target=over), texts, drawn)
        )
        if is_layered:
            place(recorder, base, target.color, (0, 0, *target.size), layer=layer)
    return drawn


def _draw_overlays(
    recorder: Recorder, setup: FrameSetup, texts: list[Text | ColorBar], drawn: Drawn
) -> Report | None:
    view, target, fragments = setup.view, setup.target, None
    if setup.scene.has_outline:
        draw_outlines(recorder, setup.scene, view, target)
    if (scene := setup.scene.on_top) and scene.batches:
        state = setup.state.on_top = setup.state.on_top or ViewState()
        samples = target.samples(view.samples)
        own = fit_view(
            state.view, setup.source, setup.camera, scene, target.size, samples, False, view.pixel_ratio
        )
        scene.upload(recorder, own.origin)
        picture = replace(setup.picture, background=None, bloom=0, has_effects=view.lens is not None)
        on_top = setup._replace(scene=scene, view=own, state=state, picture=picture, tracing=None)
        fragments = _draw_light(recorder, on_top, drawn.exposure).fragments
        if scene.has_outline:
            draw_outlines(recorder, scene, own, target)
    if texts:
        from .overlays.text import draw_texts  # which a picture without text need not wait for

        view_from_world, projection, distortion = setup.matrices
        camera, scales = FrameCamera(view_from_world, projection, target.size, distortion), setup.scene.scales
        draw_texts(recorder, texts, scales, camera, view, setup.picture, drawn.exposure, target)
    return fragments


def _draw_light(
    recorder: Recorder, setup: FrameSetup, metered: float | wgpu.GPUBuffer | None = None
) -> Drawn:
    scene, view, picture, target = setup.scene, setup.view, setup.picture, setup.target
    traced = setup.tracing is not None and not setup.draft
    lights = world_lights(setup.state.lights, setup.source.lights, view, scene, traced)
    backdrop = only_backdrop(lights.backdrops) if target.clear else None

    if traced:
        from .path_traced import path_trace  # which a rasterised picture need not wait for
    shaded, drawn = (path_trace if traced else rasterise)(recorder, setup, lights, backdrop)

    if shaded is None:
        return drawn
    exposure = picture.exposure if metered is None else metered
    if exposure is None:
        exposure = meter(recorder, shaded.surfaces or _linear_light(recorder, setup, shaded)[0])
    frame = shaded.view.inputs(recorder) | picture.inputs(recorder, exposure)
    if backdrop and shaded.canvas:
        draw_backdrop(recorder, shaded.view, backdrop, shaded.canvas, frame, defocused=traced)
    effects, term = _effects(setup, traced, frame), shaded.term
    if effects:
        shaded = _with_effects(recorder, setup, shaded, effects)
        frame = shaded.view.inputs(recorder) | picture.inputs(recorder, exposure)
    fragments = shaded.composite(shaded.resolve._replace(frame=frame))
    for name in filter(target.outputs.__contains__, TERMS):
        assert term is not None
        light = functools.reduce(lambda light, effect: effect(recorder, light), effects, term(name))
        place(recorder, light, target.outputs[name], (0, 0, *target.size))
    return drawn._replace(exposure=exposure, fragments=fragments or drawn.fragments)


def _before_lens(
    recorder: Recorder, setup: FrameSetup, names: Iterable[str]
) -> dict[str, wgpu.GPUTextureView]:
    return {
        name: recorder.target(f"pinhole's {name}", setup.view.size, OUTPUTS[name].format) for name in names
    }


def _draw_outputs(recorder: Recorder, setup: FrameSetup, drawn: Drawn) -> None:
    scene, view, outputs = setup.scene, setup.view, setup.target.outputs
    if view.lens is None:
        draw_aovs(recorder, scene, view, outputs, drawn.visibility)
    elif names := [name for name in outputs if OUTPUTS[name].wgsl or name == "layers"]:
        images = _before_lens(recorder, setup, names)
        draw_aovs(recorder, scene, view, images, offsets=lens_offsets(recorder, view.lens))
        distort_outputs(recorder, view.lens, images, outputs)


def _linear_light(
    recorder: Recorder, setup: FrameSetup, shaded: Shaded
) -> tuple[wgpu.GPUTextureView, Report | None]:
    """All the layers as premultiplied radiance, with one sample and no background."""
    extras = _before_lens(recorder, setup, EXTRAS if setup.view.lens and setup.target.extras else ())
    light = recorder.target("linear light", setup.view.size, RADIANCE_FORMAT)
    target = Target(light, outputs=extras, premultiplied=True)
    frame = shaded.view.inputs(recorder) | setup.picture.plain.inputs(recorder, 1.0)
    return target.color, shaded.composite(shaded.resolve._replace(target=target, surround=None, frame=frame))


def _effects(setup: FrameSetup, traced: bool, frame: ShaderInputs) -> list[Effect]:
    view, effects = setup.view, list[Effect]()
    if view.aperture and not traced:
        effects.append(functools.partial(defocus, scene=setup.scene, view=view))
    if view.lens is not None:
        effects.append(functools.partial(distort_light, view=view))
    if setup.picture.bloom:
        effects.append(functools.partial(bloom, share=setup.picture.bloom, frame=frame))
    return effects


def _with_effects(recorder: Recorder, setup: FrameSetup, shaded: Shaded, effects: list[Effect]) -> Shaded:
    (light, fragments), view = _linear_light(recorder, setup, shaded), replace(setup.view, samples=1)
    for effect in effects:
        light = effect(recorder, light)

    def composite(into: Resolve) -> Report | None:
        into.draw(recorder)
        return fragments

    return Shaded(
        replace(view, size=setup.target.size),
        None,
        Resolve(light, setup.target, shaded.resolve.frame),
        composite,
    )
