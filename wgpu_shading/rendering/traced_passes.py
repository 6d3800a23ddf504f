"""The traced frame, from top to bottom."""

import warnings
from typing import NamedTuple

from ..gpu.inputs import ShaderInputs, shader_inputs
from ..gpu.recorder import Buffers, Recorder
from ..scene.lights import EnvironmentLight
from ..scene.tracing import Tracing
from .batching.batches import Batch
from .batching.packed_scene import PackedScene
from .frame_values import Drawn, FrameSetup
from .lighting.world_lights import LightSet, world_lights
from .output.metering import meter
from .path_tracing.denoise import develop
from .path_tracing.emissive import emissive_kinds
from .path_tracing.film import Film, usual_rays
from .path_tracing.lights import traced_lighting
from .path_tracing.overlay import draw_overlay, is_overlaid
from .path_tracing.resolve import resolve_paths
from .path_tracing.surfaces import Kind, require_streams, surface_kinds
from .path_tracing.wavefront import PathFeatures, PathScene, WavefrontTracer
from .raster.depth import draw_depth
from .rays.queues import RayQueues
from .rays.tlas import SceneBvh, surface_bvh
from .shading.backdrop import backdrop_among, backdrop_inputs

_GLASS_CROSSINGS, _CATCHER_CROSSINGS = 16, 2


def trace_frame(recorder: Recorder, setup: FrameSetup, tracing: Tracing, previews: bool) -> Drawn:
    """Goes on from the last frame if nothing has changed.

    If it `previews`, it adds rays to every pixel and shows the picture so far. Otherwise it traces one wave,
    and draws into the target only when that was the last.
    """
    scene, scene_lights, view, picture, target, plan = setup
    lights = world_lights(scene_lights, view.world_from_camera, scene, traced=True)
    backdrop = backdrop_among(lights.environments) if target.clear else None
    shown = (
        (scene.version, view, lights, backdrop, tracing._version, picture.fog and picture.fog._version),
        [light.shadow._version for light in lights.casting if light.shadow],
        plan[:2] if any(batch.blended and is_overlaid(batch) for batch in scene.batches) else None,
    )
    film = scene.cache.get(
        "film", lambda: Film(recorder, view.size, tracing.rays or usual_rays(view.size)), shown
    )
    overlay = scene.cache.get(
        "overlay", lambda: draw_overlay(recorder, scene, lights, view, picture, plan), film
    )
    fragments = None if film.waves_done else overlay.fragments
    if left := film.waves_left_in_round:
        paths = _path_scene(recorder, setup, lights, backdrop, overlay.inputs, film)
        film.expose(WavefrontTracer(recorder, paths, view, tracing, film.rays), left if previews else 1)

    metered = None
    if previews or film.waves_done == film.waves:
        developed = recorder.scratch.get(
            "developed", lambda: develop(recorder, film, view, tracing.denoise), (film, film.waves_done)
        )
        metered = meter(recorder, developed.light) if picture.exposure is None else None
        resolve_paths(recorder, view, developed, backdrop, picture, metered, target)
        if target.depth is not None:
            draw_depth(recorder, scene, view, _is_opaque, target.depth, target.clear)
    return Drawn(0, film.given_up, fragments, metered, film.rays_done, film.waves_done / film.waves)


def _is_opaque(batch: Batch) -> bool:
    return not batch.blended


class _Surfaces(NamedTuple):
    kinds: list[Kind]
    emitters: list[ShaderInputs]
    inputs: ShaderInputs


def _surfaces(recorder: Recorder, scene: PackedScene, bvhs: SceneBvh) -> _Surfaces:
    kinds, records = surface_kinds(recorder, scene, bvhs)
    if any(batch.key.kind.constants.has("DISPERSIVE") for batch in scene.batches):
        warnings.warn("dispersion shows only in rasterised pictures, and is left out here", stacklevel=2)
    emitters = emissive_kinds(recorder, scene, kinds, records)
    return _Surfaces(
        kinds, emitters, shader_inputs(surfaces=recorder.constant_buffer(records, Buffers.STORAGE))
    )


def _path_scene(
    recorder: Recorder,
    setup: FrameSetup,
    lights: LightSet,
    backdrop: EnvironmentLight | None,
    overlay: ShaderInputs,
    film: Film,
) -> PathScene:
    scene, view = setup.scene, setup.view
    require_streams(recorder, scene)
    bvhs = surface_bvh(recorder, scene, view.origin)
    surfaces = scene.cache.get(
        "traced surfaces", lambda: _surfaces(recorder, scene, bvhs), (bvhs, scene.version)
    )
    features = PathFeatures(
        backdrop is not None, overlay != ShaderInputs(), scene.has_catcher, scene.has_glass
    )
    inputs = view.inputs(recorder) | shader_inputs(features) | overlay
    inputs |= surfaces.inputs | traced_lighting(recorder, lights, view, bool(surfaces.emitters))
    if backdrop:
        inputs |= backdrop_inputs(recorder, view, backdrop)
    crossings = _GLASS_CROSSINGS * scene.has_glass + _CATCHER_CROSSINGS * scene.has_catcher
    tracer = RayQueues(recorder, bvhs, film.given_up)
    return PathScene(tracer, inputs, surfaces.kinds, surfaces.emitters, crossings)
