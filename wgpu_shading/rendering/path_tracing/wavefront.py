"""Takes a wave of paths from the camera to their ends. Each step is a kernel of wgsl/path_tracing/."""

from typing import Any

import wgpu

from ...gpu.bindings import Slice
from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.readback import read_words
from ...gpu.recorder import Buffers, Dispatch, Recorder
from ...gpu.structs import Struct
from ..rays.traversal import COUNT_USAGE, Traversal
from .path_scene import PathScene
from .queues import FOUND, SPAN, SUMS
from .settings import WAVE, Wave

# After this many rounds, and then at these intervals, we ask whether any path is left.
_FIRST_ROUNDS, _FURTHER_ROUNDS = 10, 8


class _WaveFeatures(Features):
    wave_struct: Struct = WAVE


class WavefrontTracer:
    """Each round traces one queue of paths, and shades their hits into the other queue."""

    def __init__(
        self,
        recorder: Recorder,
        scene: PathScene,
        settings: dict[str, Any],
        film: ShaderInputs,
        given_up: wgpu.GPUBuffer,
    ) -> None:
        self._recorder, self._scene, self._settings = recorder, scene, settings
        kinds, capacity = max(len(scene.kinds), 1), scene.capacity
        self.capacity = capacity
        self._traversal = Traversal(recorder, scene.bvh, capacity, given_up)
        self._wave = recorder.buffer("wave", WAVE.dtype.itemsize, Buffers.UNIFORM | Buffers.COPY_DST)
        self._sums = recorder.buffer(
            "paths' sums", SUMS.dtype.itemsize * capacity, Buffers.STORAGE | Buffers.COPY_DST
        )
        self._paths = [recorder.texels(("paths", n), scene.path, capacity) for n in (0, 1)]
        self._spans = [
            recorder.buffer(("spans", n), SPAN.dtype.itemsize * (kinds + 1), COUNT_USAGE) for n in (0, 1)
        ]
        self._inputs = scene.inputs | film | self._traversal.inputs
        self._inputs |= shader_inputs(
            _WaveFeatures(),
            wave=self._wave,
            path_sums=self._sums,
            lists=recorder.buffer("lists of paths", 4 * (kinds + 1) * capacity, Buffers.STORAGE),
            counts=recorder.buffer("hits of each kind", 4 * kinds, Buffers.STORAGE),
        )
        self._shadows = [self._traversal.any_hit(self._spans[side], self._at(side)) for side in (0, 1)]
        self._vertices = [self._next_vertex(side) for side in (0, 1)]

    def trace(self, wave: Wave, band: wgpu.GPUBuffer) -> None:
        """Adds to the sums of the wave's pixels."""
        recorder, count = self._recorder, wave.pixels * wave.samples
        groups = -(-count // 64)
        recorder.write(self._wave, 0, WAVE.pack(**wave._asdict(), **self._settings))
        recorder.write(
            self._spans[0], 0, SPAN.pack(groups=(groups, 1, 1), first=0, length=count, kind=0, hits=0)
        )
        recorder.encoder.clear_buffer(self._sums, 0, SUMS.dtype.itemsize * count)
        inputs = self._at(0) | shader_inputs(next_paths=self._paths[0], pixels=band)
        steps = [recorder.dispatch("path_tracing/start.wgsl", "start", inputs, groups), *self._vertices[0]]
        for number in range(1, self._settings["bounces"] + self._scene.crossings + 3):
            if (
                number >= _FIRST_ROUNDS
                and (number - _FIRST_ROUNDS) % _FURTHER_ROUNDS == 0
                and not recorder.held
            ):
                recorder.compute("paths", steps)
                recorder.finish()
                steps = []
                if not read_words(recorder.device, self._spans[number % 2])[3]:
                    break
            steps += self._shadows[number % 2] + self._vertices[number % 2]
        steps.append(recorder.dispatch("path_tracing/collect.wgsl", "collect", inputs, -(-wave.pixels // 64)))
        recorder.compute("paths", steps)

    def _at(self, side: int, span: int = 0, paths: int | None = None) -> ShaderInputs:
        """With one of the two queues, and its whole or one kind's span of it."""
        size = SPAN.dtype.itemsize
        return self._inputs | shader_inputs(
            paths=self._paths[side if paths is None else paths],
            span=Slice(self._spans[side], size * span, size),
        )

    def _closest_hits(self, side: int) -> tuple[list[Dispatch], wgpu.GPUTextureView]:
        """Each group goes on from what the last one found."""
        steps, found = list[Dispatch](), None
        for number, inputs in enumerate(own for role, own in self._scene.bvh.groups if role.for_paths):
            before = found or self._paths[side]  # which the first does not read
            found = self._recorder.texels(("found hits", number % 2), FOUND, self.capacity)
            inputs |= self._at(side) | shader_inputs(found_before=before, found_next=found)
            steps.append(self._traversal.closest_hit(self._spans[side], inputs, first=not number))
        assert found is not None
        return steps, found

    def _next_vertex(self, side: int) -> list[Dispatch]:
        """Traces each path, lists those that met something, and shades them."""
        dispatch, other = self._recorder.dispatch, 1 - side
        (steps, found), spans, next_spans = self._closest_hits(side), self._spans[side], self._spans[other]
        inputs = self._at(side) | shader_inputs(found_hits=found, next_spans=next_spans)
        steps += [
            dispatch("path_tracing/arrive.wgsl", "arrive", inputs, spans),
            dispatch("path_tracing/divide.wgsl", "divide", inputs, 1),
        ]
        for span, kind in enumerate(self._scene.kinds, 1):
            if self._settings["floor_rays"] or not kind.is_floor:
                own = (
                    self._at(other, span, side)
                    | kind.inputs
                    | shader_inputs(found_hits=found, next_paths=self._paths[other])
                )
                steps.append(dispatch(kind.shader, "shade", own, next_spans, SPAN.dtype.itemsize * span))
        return steps
