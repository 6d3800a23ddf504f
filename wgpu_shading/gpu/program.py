"""A compiled shader. Its bindings and vertex inputs are read from its WGSL, not declared twice."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import wgpu

from .composer import Source, explain
from .uniform_slots import with_safe_slots

_BINDING = re.compile(r"^@group\((\d)\) @binding\((\d+)\) var(?:<(.+?)>)? (\w+): (.+);", re.MULTILINE)
_VERTEX_INPUT = re.compile(r"^struct VertexInput \{(.*?)\}", re.MULTILINE | re.DOTALL)
_ATTRIBUTE = re.compile(r"@location\((\d+)\) (\w+): (?:vec(\d))?([fu])")
_BUFFER_TYPES = {"uniform": "uniform", "storage, read": "read-only-storage", "storage, read_write": "storage"}


class Attribute(NamedTuple):
    location: int
    name: str
    width: int
    format: str


class Slice(NamedTuple):
    """Part of a buffer, as a resource."""

    buffer: wgpu.GPUBuffer
    offset: int
    size: int


Resources = Mapping[str, Any]


def _layout_entry(binding: int, space: str, wgsl_type: str, compute: bool) -> dict[str, Any]:
    stages = wgpu.ShaderStage
    writes = "read_write" in space
    visibility = stages.COMPUTE if compute else stages.FRAGMENT | (0 if writes else stages.VERTEX)
    entry: dict[str, Any] = {"binding": binding, "visibility": visibility}
    if space:
        return entry | {"buffer": {"type": _BUFFER_TYPES[space]}}
    if wgsl_type in ("sampler", "DepthSampler"):
        return entry | {"sampler": {"type": "filtering" if wgsl_type == "sampler" else "non-filtering"}}
    if stored := re.fullmatch(r"texture_storage_2d<(\w+), write>", wgsl_type):
        return entry | {
            "storage_texture": {"access": "write-only", "format": stored[1], "view_dimension": "2d"}
        }
    # wgsl/common.wgsl names depth textures, which are read as floats that cannot be filtered.
    multisampled = "multisampled" in wgsl_type.lower()
    unfilterable = multisampled or wgsl_type.startswith("Depth")
    dimension = "2d-array" if "array" in wgsl_type.lower() else "3d" if "3d" in wgsl_type else "2d"
    sample_type = "unfilterable-float" if unfilterable else "float"
    return entry | {
        "texture": {"sample_type": sample_type, "view_dimension": dimension, "multisampled": multisampled}
    }


class Program:
    def __init__(self, device: wgpu.GPUDevice, label: str, source: Source) -> None:
        self.label, self.source = label, source
        text, repeated = with_safe_slots(source.text)
        try:
            self.module = device.create_shader_module(label=label, code=text)
        except wgpu.GPUError as error:
            raise explain(source, str(error)) from None
        self.has_fragment_stage = "@fragment" in source.text

        declarations = _BINDING.findall(text)
        declarations += [(d[0], int(d[1]) + 1, *d[2:]) for d in declarations if d[3] == repeated]
        declarations.sort(key=lambda d: int(d[1]))
        self.groups: list[tuple[wgpu.GPUBindGroupLayout, dict[int, str]]] = []
        for group in range(max((int(d[0]) + 1 for d in declarations), default=0)):
            members = [d for d in declarations if int(d[0]) == group]
            entries = [_layout_entry(int(d[1]), d[2], d[4], "@compute" in source.text) for d in members]
            self.groups.append(
                (device.create_bind_group_layout(entries=entries), {int(d[1]): d[3] for d in members})
            )
        self.layout = device.create_pipeline_layout(bind_group_layouts=[layout for layout, _ in self.groups])

        inputs = _VERTEX_INPUT.search(source.text)
        self.attributes = [
            Attribute(
                int(location),
                name,
                int(width or 1),
                {"f": "float32", "u": "uint32"}[kind] + (width and f"x{width}"),
            )
            for location, name, width, kind in _ATTRIBUTE.findall(inputs[1] if inputs else "")
        ]
