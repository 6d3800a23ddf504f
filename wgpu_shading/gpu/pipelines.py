"""Programs and pipelines, compiled side by side on first need, and kept per device."""

import os
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

import wgpu

from .accessors import with_accessors
from .caches import BoundedCache
from .composer import compose
from .inputs import Features
from .program import Program
from .pruning import pruned
from .quirks import Quirks
from .quirks.wgpu_py import quick_type_lookups

T = TypeVar("T")
BACKGROUND = "wgpu-shading"  # how the names of our threads start

# Several times what a large scene needs at once. Recorded draws keep their own pipelines alive.
MOST_PIPELINES = 128

Blend = tuple[str, str]  # source and destination factors
OVER: Blend = ("one", "one-minus-src-alpha")
ADD: Blend = ("one", "one")
MULTIPLY: Blend = ("dst", "zero")
ADD_CONSTANT: Blend = ("constant", "one")


class Stencil(NamedTuple):
    compare: str = "always"
    on_pass: str = "keep"
    on_front_hidden: str = "keep"
    on_back_hidden: str = "keep"


class VertexBuffer(NamedTuple):
    stride: int
    per_instance: bool
    attributes: tuple[tuple[int, str, int], ...]  # each one's location, format and offset


class RenderState(NamedTuple):
    formats: tuple[str, ...] = ()
    samples: int = 1
    blend: Blend | None = None  # of the first colour target
    writes_color: bool = True
    depth_format: str | None = None
    depth_compare: str = "always"
    writes_depth: bool = False
    depth_bias: tuple[int, float] = (0, 0.0)  # in steps of the depth, and in pixels' worth of its slope
    stencil: Stencil | None = None
    topology: str = "triangle-list"
    cull: str = "none"
    front_face: str = "ccw"
    buffers: tuple[VertexBuffer, ...] = ()


def _depth_stencil(state: RenderState) -> dict[str, Any] | None:
    if state.depth_format is None:
        return None
    stencil = state.stencil or Stencil()
    face = {"compare": stencil.compare, "pass_op": stencil.on_pass}
    return {
        "format": state.depth_format,
        "depth_compare": state.depth_compare,
        "depth_write_enabled": state.writes_depth,
        "depth_bias": state.depth_bias[0],
        "depth_bias_slope_scale": state.depth_bias[1],
        "stencil_front": face | {"depth_fail_op": stencil.on_front_hidden},
        "stencil_back": face | {"depth_fail_op": stencil.on_back_hidden},
        "stencil_read_mask": 0xFF if state.stencil else 0,
        "stencil_write_mask": 0xFF if state.stencil else 0,
    }


def _targets(state: RenderState) -> list[dict[str, Any]]:
    mask = wgpu.ColorWrite.ALL * state.writes_color
    targets: list[dict[str, Any]] = [{"format": name, "write_mask": mask} for name in state.formats]
    if state.blend:
        part = {"src_factor": state.blend[0], "dst_factor": state.blend[1], "operation": "add"}
        targets[0]["blend"] = {"color": part, "alpha": part}
    return targets


def _vertex_buffer(buffer: VertexBuffer) -> dict[str, Any]:
    return {
        "array_stride": buffer.stride,
        "step_mode": "instance" if buffer.per_instance else "vertex",
        "attributes": [
            {"shader_location": location, "format": format, "offset": offset}
            for location, format, offset in buffer.attributes
        ],
    }


class Pipelines:
    def __init__(self, device: wgpu.GPUDevice, quirks: Quirks) -> None:
        self._device, self._quirks = device, quirks
        self._by_features = BoundedCache(2 * MOST_PIPELINES)
        self._by_text = BoundedCache(MOST_PIPELINES)
        self._pipelines = BoundedCache(MOST_PIPELINES)
        self._announce: Callable[[], object] | None = None
        self._workers: Executor | None = None
        self.compiled = 0  # how many pipelines have been started, ever
        self.awaited = 0  # and how often one was asked for before it was made

    def trim(self, count: int) -> None:
        """Let go of all but the most recent."""
        for cache in (self._by_features, self._by_text, self._pipelines):
            cache.trim(count)

    def in_background(self, make: Callable[[], T]) -> Future[T]:
        """Jobs start in order, so one may wait for those before it."""

        def job() -> T:
            with quick_type_lookups():
                return make()

        try:
            from concurrent.futures import ThreadPoolExecutor

            self._workers = self._workers or ThreadPoolExecutor(min(os.cpu_count() or 1, 8), BACKGROUND)
            return self._workers.submit(job)
        except RuntimeError:  # Python is exiting, and refuses both that import and new jobs
            done = Future[T]()
            done.set_result(make())
            return done

    def _pipeline(self, key: Hashable, make: Callable[[], T]) -> Future[T]:
        def start() -> Future[T]:
            if self._announce:
                self._announce()
            self.compiled += 1
            return self.in_background(make)

        compiled, pipeline = self.compiled, self._pipelines.get(key, start)
        self.awaited += self.compiled > compiled or not pipeline.done()
        return pipeline

    @contextmanager
    def announcing(self, announce: Callable[[], object]) -> Iterator[None]:
        """Meanwhile, call this before each pipeline is compiled."""
        self._announce = announce
        try:
            yield
        finally:
            self._announce = None

    def program(self, name: str, features: tuple[Features, ...]) -> Program:
        def make() -> Program:
            source = with_accessors(pruned(compose(name, features)), self._quirks.tables_in_textures)
            # Features that a shader ignores cost no compilation.
            return self._by_text.get(source.text, lambda: Program(self._device, self._quirks, name, source))

        if not (program := self._by_features.get((name, features), make)).is_broken:
            return program
        self._by_features.trim(0)  # its file may have been mended since
        return self._by_features.get((name, features), make)

    def compute(self, program: Program, entry_point: str) -> Future[wgpu.GPUComputePipeline]:
        def make() -> wgpu.GPUComputePipeline:
            stage = {"module": program.module(), "entry_point": entry_point}
            return self._device.create_compute_pipeline(
                label=program.label, layout=program.layout, compute=stage
            )

        return self._pipeline((program, entry_point), make)

    def render(self, program: Program, state: RenderState) -> Future[wgpu.GPURenderPipeline]:
        def make() -> wgpu.GPURenderPipeline:
            fragment = {"module": program.module(), "entry_point": "fragment", "targets": _targets(state)}
            buffers = [_vertex_buffer(buffer) for buffer in state.buffers]
            return self._device.create_render_pipeline(
                label=program.label,
                layout=program.layout,
                vertex={"module": program.module(), "entry_point": "vertex", "buffers": buffers},
                fragment=fragment if program.has_fragment_stage else None,
                primitive={
                    "topology": state.topology,
                    "cull_mode": state.cull,
                    "front_face": state.front_face,
                },
                depth_stencil=_depth_stencil(state),
                multisample={"count": state.samples},
            )

        return self._pipeline((program, state), make)
