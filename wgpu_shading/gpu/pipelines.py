"""Programs and pipelines, compiled on first need and kept per device."""

import weakref
from typing import Any, ClassVar, NamedTuple

import wgpu

from .composer import Switches, compose
from .program import Attribute, Program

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
    attributes: tuple[tuple[Attribute, int], ...]  # each with its offset


class RenderState(NamedTuple):
    formats: tuple[str, ...] = ()
    samples: int = 1
    blend: Blend | None = None  # of the first colour target
    writes_color: bool = True
    depth_format: str | None = None
    depth_compare: str = "always"
    writes_depth: bool = False
    depth_bias: tuple[int, float] = (0, 0.0)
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


def _vertex_buffer(buffer: VertexBuffer) -> dict[str, Any]:
    return {
        "array_stride": buffer.stride,
        "step_mode": "instance" if buffer.per_instance else "vertex",
        "attributes": [
            {"format": a.format, "offset": at, "shader_location": a.location} for a, at in buffer.attributes
        ],
    }


class Pipelines:
    _by_device: ClassVar[weakref.WeakValueDictionary[int, "Pipelines"]] = weakref.WeakValueDictionary()

    def __init__(self, device: wgpu.GPUDevice) -> None:
        self.device = device
        self._programs: dict[object, Program] = {}
        self._pipelines: dict[object, Any] = {}

    @classmethod
    def of(cls, device: wgpu.GPUDevice) -> "Pipelines":
        """The cache that all live renderers on this device share."""
        return cls._by_device.setdefault(id(device), cls(device))

    def program(self, name: str, switches: Switches) -> Program:
        key = (name, frozenset(switches.items()))
        if key not in self._programs:
            source = compose(name, switches)
            if source.text not in self._programs:  # switches that a shader ignores cost no compilation
                self._programs[source.text] = Program(self.device, name, source)
            self._programs[key] = self._programs[source.text]
        return self._programs[key]

    def compute(self, program: Program, entry_point: str) -> wgpu.GPUComputePipeline:
        key = (program, entry_point)
        if key not in self._pipelines:
            stage = {"module": program.module, "entry_point": entry_point}
            self._pipelines[key] = self.device.create_compute_pipeline(layout=program.layout, compute=stage)
        return self._pipelines[key]

    def render(self, program: Program, state: RenderState) -> wgpu.GPURenderPipeline:
        key = (program, state)
        if key not in self._pipelines:
            targets: list[dict[str, Any]] = [
                {"format": name, "write_mask": wgpu.ColorWrite.ALL * state.writes_color}
                for name in state.formats
            ]
            if state.blend:
                part = {"src_factor": state.blend[0], "dst_factor": state.blend[1], "operation": "add"}
                targets[0]["blend"] = {"color": part, "alpha": part}
            fragment = {"module": program.module, "entry_point": "fragment", "targets": targets}
            buffers = [_vertex_buffer(buffer) for buffer in state.buffers]
            self._pipelines[key] = self.device.create_render_pipeline(
                label=program.label,
                layout=program.layout,
                vertex={"module": program.module, "entry_point": "vertex", "buffers": buffers},
                fragment=fragment if program.has_fragment_stage else None,
                primitive={
                    "topology": state.topology,
                    "cull_mode": state.cull,
                    "front_face": state.front_face,
                },
                depth_stencil=_depth_stencil(state),
                multisample={"count": state.samples},
            )
        return self._pipelines[key]
