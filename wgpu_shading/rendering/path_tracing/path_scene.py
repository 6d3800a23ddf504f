"""All that the path tracer's kernels read of a scene."""

from typing import NamedTuple

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder
from ...gpu.structs import Struct
from ...scene.lights import EnvironmentLight
from ..batching.packed_scene import PackedScene
from ..lighting.terms import ALL_TERMS
from ..materials.models import ggx_table_inputs
from ..rays.scene_bvh import SceneBvh, surface_bvh
from ..rays.surfaces import surface_inputs, surface_records
from ..rays.tlas import is_partly_there
from ..shading.backdrop import backdrop_inputs
from ..shadows.shadows import Shadows
from ..view.view import View
from .emissive import EmissivePoints, Emitters
from .kinds import Kind, require_streams, surface_kinds
from .media import Media, pack_media
from .queues import QueueFeatures, path_struct

PATHS_PER_WAVEFRONT = 1 << 18
# A path that has made this many turns in glass, or has passed this many catchers, sees no more of either.
GLASS_CROSSINGS, _CATCHER_CROSSINGS = 32, 3


class _SceneFeatures(Features):
    has_backdrop: bool
    has_overlay: bool
    has_catcher: bool
    has_glass: bool
    has_blended: bool


class PathScene(NamedTuple):
    inputs: ShaderInputs
    bvh: SceneBvh
    kinds: list[Kind]
    media: Media
    emitters: Emitters
    path: Struct
    crossings: int

    @property
    def capacity(self) -> int:
        """The most paths in a wave. Each kind's list must have room for all, in one binding."""
        return min(PATHS_PER_WAVEFRONT, 1 << 25 - len(self.kinds).bit_length())


def _surfaces(
    recorder: Recorder, scene: PackedScene, bvh: SceneBvh
) -> tuple[ShaderInputs, list[Kind], Media, Emitters]:
    records = surface_records(scene, bvh.members)
    kinds = surface_kinds(recorder, scene, bvh.members, records)
    media, points = (
        pack_media(recorder, scene, bvh.members, records),
        EmissivePoints(recorder, scene, kinds, records),
    )
    inputs = surface_inputs(recorder, records)
    return inputs, kinds, media, points.evaluate(recorder, inputs)


def path_scene(
    recorder: Recorder,
    scene: PackedScene,
    view: View,
    lights: ShaderInputs,
    backdrop: EnvironmentLight | None,
    overlay: ShaderInputs,
) -> PathScene:
    require_streams(recorder, scene)
    bvh = surface_bvh(recorder, scene, view.origin)
    inputs, kinds, media, emitters = scene.cache.get(
        "path surfaces", lambda: _surfaces(recorder, scene, bvh), (bvh, scene.version, view.origin.tobytes())
    )
    crossings = GLASS_CROSSINGS if scene.has_glass else _CATCHER_CROSSINGS * scene.has_catcher
    path = path_struct(crossings > 0, bool(media.solids))
    blended = scene.per_layout("partly there", lambda: any(map(is_partly_there, scene.batches)))
    has = backdrop is not None, overlay != ShaderInputs(), scene.has_catcher, scene.has_glass, blended
    inputs |= shader_inputs(_SceneFeatures(*has), QueueFeatures(path)) | media.inputs | emitters.inputs
    inputs |= (
        view.inputs(recorder) | overlay | Shadows().inputs | lights | ALL_TERMS | ggx_table_inputs(recorder)
    )
    if backdrop:
        inputs |= backdrop_inputs(recorder, view, backdrop)
    return PathScene(inputs, bvh, kinds, media, emitters, path, crossings)
