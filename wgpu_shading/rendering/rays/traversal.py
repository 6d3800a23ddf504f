"""Traces rays a wave at a time, so that neither memory nor one dispatch grows with the picture."""

import wgpu

from ...gpu.bindings import Slice
from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Buffers, Dispatch, Recorder
from ...gpu.structs import Struct
from .ray_kinds import KINDS
from .scene_bvh import SceneBvh

RAYS_PER_WAVE = 1 << 19
RAY_COUNT = Struct("RayCount", {"groups": "vec3u", "rays": "u32"})
COUNT_USAGE = Buffers.STORAGE | Buffers.UNIFORM | Buffers.INDIRECT | Buffers.COPY_DST | Buffers.COPY_SRC
# `settings` has the share of light that it starts with in its lower half, and its kinds above that.
SHADOW_RAY = Struct(
    "StoredShadowRay", {"origin": "vec3f", "t_max": "f32", "direction": "vec3f", "settings": "u32"}
)
# It stays within lavapipe's cap on loops.
MOST_STEPS = 60_000


class _WalkFeatures(Features):
    most_steps: int = MOST_STEPS
    list_header_words: int = RAY_COUNT.dtype.itemsize // 4
    ray_count_struct: Struct = RAY_COUNT
    shadow_ray_struct: Struct = SHADOW_RAY


class _QueryFeatures(Features):
    query: str
    first_group: bool
    listed_rays: bool  # whether it traces only the rays of the list,
    lists_rays: bool  # or fills that


def unfinished_counter(recorder: Recorder) -> wgpu.GPUBuffer:
    """It counts the rays that were given up."""
    return recorder.device.create_buffer(size=4, usage=Buffers.STORAGE | Buffers.COPY_SRC)


class Traversal:
    """For up to `capacity` rays at once. A `count` is a buffer that starts with a `RAY_COUNT`."""

    def __init__(self, recorder: Recorder, bvh: SceneBvh, capacity: int, given_up: wgpu.GPUBuffer) -> None:
        self._recorder, self._bvh, self._capacity = recorder, bvh, capacity
        # For wgsl/rays/shadow_ray.wgsl and passage.wgsl, and for every walk.
        self.inputs = shader_inputs(
            KINDS,
            _WalkFeatures(),
            shadow_rays=recorder.texels("shadow rays", SHADOW_RAY, capacity),
            passages=recorder.buffer("passages", 8 * capacity, Buffers.STORAGE),
            given_up=given_up,
        )

    def any_hit(self, count: wgpu.GPUBuffer, inputs: ShaderInputs) -> list[Dispatch]:
        """Dims each shadow ray by all that it crosses. Few meet glass, so those are listed for its groups."""
        groups, steps, listed = self._bvh.groups, [], count
        for_all = sum(role.for_paths for role, _ in groups)
        if has_list := for_all < len(groups):
            listed = self._recorder.buffer(
                "listed rays", RAY_COUNT.dtype.itemsize + 4 * self._capacity, COUNT_USAGE
            )
            inputs |= shader_inputs(list=listed, listed_rays=listed)
            steps.append(self._recorder.dispatch("rays/clear_list.wgsl", "clear", inputs, 1))
        for number, (role, group) in enumerate(groups):
            query = "path_tracing/through_solids.wgsl" if role.of_solids else "rays/any_hit.wgsl"
            features = _QueryFeatures(
                query, number == 0, not role.for_paths, has_list and number == for_all - 1
            )
            steps.append(self._walk(features, inputs | group, count if role.for_paths else listed))
        return steps

    def closest_hit(self, count: wgpu.GPUBuffer, inputs: ShaderInputs, first: bool) -> Dispatch:
        """Through one group, whose inputs are among these."""
        return self._walk(_QueryFeatures("path_tracing/closest_hit.wgsl", first, False, False), inputs, count)

    def _walk(self, features: _QueryFeatures, inputs: ShaderInputs, count: wgpu.GPUBuffer) -> Dispatch:
        own = shader_inputs(features, ray_count=Slice(count, 0, RAY_COUNT.dtype.itemsize))
        return self._recorder.dispatch("rays/traversal.wgsl", "trace", inputs | own, count)
