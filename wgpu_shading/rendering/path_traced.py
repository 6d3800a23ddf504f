"""The path tracer's part of a frame. It goes on from the view's last frame if nothing has changed."""

import copy
import functools
from dataclasses import replace

import numpy as np

from ..gpu.inputs import Features, ShaderInputs, shader_inputs
from ..gpu.recorder import Recorder, color_attachment, depth_attachment
from ..outputs import TERMS
from ..scene.lights import AmbientLight, EnvironmentLight, Light, PunctualLight
from ..scene.textures import Texture
from ..scene.values import Array
from .batching.batches import Batch
from .frame_values import Drawn, FrameSetup, Shaded
from .lighting.generality import Generality
from .lighting.packing import Lighting
from .lighting.world_lights import LightSet
from .output.canvas import choose_canvas
from .output.resolve import TRANSPARENT, Resolve
from .output.target import readable_depth
from .path_tracing.denoise import Developed, develop, split_into_terms
from .path_tracing.film import Film, usual_rays
from .path_tracing.overlay import Overlay, draw_overlay, is_overlaid
from .path_tracing.path_scene import PATHS_PER_WAVEFRONT, path_scene
from .path_tracing.settings import wave_settings
from .path_tracing.wavefront import WavefrontTracer
from .raster.depth import draw_depth
from .stats import Stats


class _HostFeatures(Features):
    host_samples: int  # of a depth texture that may hide some of the picture, or 0
    host_multisampled: bool


def _floor_color(setup: FrameSetup, backdrop: EnvironmentLight | None) -> Array | None:
    """To what stands on it, a catcher is a floor of the page's colour. A clear page counts as white."""
    picture = setup.picture
    if not setup.scene.has_catcher or backdrop or isinstance(picture.background, Texture):
        return None
    background = picture.premultiplied_background
    return np.minimum(background[:3] + 1 - background[3], 1)


def path_trace(
    recorder: Recorder, setup: FrameSetup, lights: LightSet, backdrop: EnvironmentLight | None
) -> tuple[Shaded | None, Drawn]:
    """For a host it adds rays to every pixel. Otherwise it traces one wave, and shows only the last."""
    scene, view, picture, tracing = setup.scene, setup.view, setup.picture, setup.tracing
    assert tracing is not None
    tiling = setup.plan[:2] if any(batch.blended and is_overlaid(batch) for batch in scene.batches) else None
    floor = _floor_color(setup, backdrop)
    shown = scene.version, view, lights, backdrop, tracing._version, view.fog and view.fog._version, tiling
    film, overlay = setup.state.film.get(
        (shown, floor is not None and floor.tobytes()),
        lambda: (
            Film(recorder, view.size, tracing.rays or usual_rays(view.size), adaptive=bool(tracing.denoise)),
            draw_overlay(recorder, scene, lights, view, picture, setup.plan),
        ),
    )
    fragments, parted = None if film.progress else overlay.fragments, film
    if not setup.target.outputs.keys().isdisjoint(TERMS) and any(map(_has_ambient, setup.source.lights)):
        # A path cannot tell afterwards which light it has brought, so it is traced again without those.
        dark, parted = setup.state.without_ambient.get(
            film,
            lambda: (
                LightSet([_without_ambient(each) for each in setup.source.lights], view, scene.has_clipped),
                Film(recorder, view.size, film.rays, adaptive=bool(tracing.denoise)),
            ),
        )
        _expose(recorder, setup, parted, dark, backdrop, overlay)
    _expose(recorder, setup, film, lights, backdrop, overlay)
    stats = Stats(traced_rays=film.rays_done, progress=min(film.progress, parted.progress))
    drawn = Drawn(stats, film.given_up, fragments, read_tally=film.read_tally)
    if stats.progress < 1 and not recorder.held:
        return None, drawn
    developed = film.developed.get(
        film.progress, lambda: develop(recorder, film, view, tracing.denoise, scene.has_catcher)
    )
    terms = functools.cache(
        lambda: split_into_terms(recorder, parted, developed.light, bool(tracing.denoise), parted is not film)
    )
    shaded = _over_backdrop(recorder, setup, developed, backdrop is not None)
    return shaded._replace(term=lambda name: terms()[name]), drawn


def _has_ambient(light: Light) -> bool:
    return isinstance(light, AmbientLight) or (isinstance(light, PunctualLight) and bool(light.ambient.any()))


def _without_ambient(light: Light) -> Light:
    if _has_ambient(light):
        setattr(light := copy.copy(light), "intensity" if isinstance(light, AmbientLight) else "ambient", 0)
    return light


def _expose(
    recorder: Recorder,
    setup: FrameSetup,
    film: Film,
    lights: LightSet,
    backdrop: EnvironmentLight | None,
    overlay: Overlay,
) -> None:
    scene, view, tracing = setup.scene, setup.view, setup.tracing
    if film.progress == 1 or tracing is None:
        return
    lighting, needs = Lighting(recorder, lights, view.origin, sampled=True), Generality(lights.any_wide)
    general = setup.history.generality(scene, "paths", lighting.arrangement, needs, PATHS_PER_WAVEFRONT)
    paths = path_scene(recorder, scene, view, lighting.inputs(general), backdrop, overlay.inputs)
    settings = film.settings.get(
        None, lambda: wave_settings(scene, paths, view, tracing, film.rays, _floor_color(setup, backdrop))
    )
    film.expose(recorder, WavefrontTracer(recorder, paths, settings, film.inputs, film.given_up))


def _over_backdrop(recorder: Recorder, setup: FrameSetup, developed: Developed, backdrop: bool) -> Shaded:
    view, target, canvas = replace(setup.view, samples=1), setup.target, None
    if backdrop:
        canvas = choose_canvas(recorder, view, replace(target, depth=None), setup.picture, composited=True)
        colors = [color_attachment(canvas.color, TRANSPARENT)]
        with recorder.render_pass("backdrop", colors, depth_attachment(canvas.depth, view.farthest_depth)):
            pass

    def composite(into: Resolve) -> None:
        host = None if target.clear or target.depth is None else readable_depth(recorder, target.depth)
        samples = host.texture.sample_count if host else 0
        inputs = shader_inputs(_HostFeatures(samples, samples > 1), host_depth=host)
        inputs |= shader_inputs(**{f"developed_{name}": image for name, image in developed._asdict().items()})
        with into.render_pass(recorder, "path_tracing/resolve.wgsl", inputs, TRANSPARENT) as commands:
            commands.draw(3)
        if target.depth is not None:
            draw_depth(recorder, setup.scene, setup.view, _is_opaque, target.depth, target.clear)

    resolve = Resolve(canvas and canvas.color, target, ShaderInputs())
    return Shaded(view, canvas, resolve, composite, developed.light)


def _is_opaque(batch: Batch) -> bool:
    return not batch.blended
