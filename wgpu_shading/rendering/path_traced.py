"""The path tracer's part of a frame. It goes on from the view's last frame if nothing has changed."""

from dataclasses import replace

from ..gpu.inputs import Features, ShaderInputs, shader_inputs
from ..gpu.recorder import Recorder, color_attachment, depth_attachment
from ..scene.lights import EnvironmentLight
from .batching.batches import Batch
from .frame_values import Drawn, FrameSetup, Shaded
from .lighting.generality import Generality
from .lighting.packing import Lighting
from .lighting.world_lights import LightSet
from .output.canvas import choose_canvas
from .output.resolve import TRANSPARENT, Resolve
from .path_tracing.denoise import Developed, develop
from .path_tracing.film import Film, usual_rays
from .path_tracing.overlay import draw_overlay, is_overlaid
from .path_tracing.wavefront import PATHS_PER_WAVEFRONT, WavefrontTracer, path_scene
from .raster.depth import draw_depth
from .stats import Stats
from .transparency.append import readable_depth


class _HostFeatures(Features):
    host_samples: int  # of a depth texture that may hide some of the picture, or 0
    host_multisampled: bool


def path_trace(
    recorder: Recorder, setup: FrameSetup, lights: LightSet, backdrop: EnvironmentLight | None
) -> tuple[Shaded | None, Drawn]:
    """For a host it adds rays to every pixel. Otherwise it traces one wave, and shows only the last."""
    scene, view, picture, tracing = setup.scene, setup.view, setup.picture, setup.tracing
    assert tracing is not None
    tiling = setup.plan[:2] if any(batch.blended and is_overlaid(batch) for batch in scene.batches) else None
    shown = scene.version, view, lights, backdrop, tracing._version, view.fog and view.fog._version, tiling
    film, overlay = setup.state.film.get(
        shown,
        lambda: (
            Film(recorder, view.size, tracing.rays or usual_rays(view.size)),
            draw_overlay(recorder, scene, lights, view, picture, setup.plan),
        ),
    )
    fragments = None if film.waves_done else overlay.fragments
    if left := film.waves_left_in_round:
        lighting, needs = Lighting(recorder, lights, view.origin, sampled=True), Generality(lights.any_wide)
        general = setup.history.generality(scene, "paths", lighting.arrangement, needs, PATHS_PER_WAVEFRONT)
        paths = path_scene(
            recorder, scene, view, lighting.inputs(general), backdrop, overlay.inputs, film.given_up
        )
        film.expose(
            WavefrontTracer(recorder, paths, view, tracing, film.rays), left if recorder.for_host else 1
        )
    stats = Stats(traced_rays=film.rays_done, progress=film.waves_done / film.waves)
    drawn = Drawn(stats, film.given_up, fragments)
    if film.waves_done < film.waves and not recorder.held:
        return None, drawn
    developed = film.developed.get(film.waves_done, lambda: develop(recorder, film, view, tracing.denoise))
    return _over_backdrop(recorder, setup, developed, backdrop is not None), drawn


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
