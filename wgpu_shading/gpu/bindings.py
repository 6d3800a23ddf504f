"""A shader's bindings, read from its WGSL so that they are not declared twice.

Shaders write `@group(N) @binding(auto)`, and are numbered here. Group 0 is for what a whole pass shares,
and group 1 for what changes with each draw.
"""

import re
from typing import Any, NamedTuple

import wgpu

_DECLARATION = re.compile(r"^@group\((\d)\) @binding\(auto\) var(?:<(.+?)>)? (\w+): (.+);", re.MULTILINE)
_INTEGER_TYPES = {"<u32>": "uint", "<i32>": "sint"}
_BUFFER_TYPES = {"uniform": "uniform", "storage, read": "read-only-storage", "storage, read_write": "storage"}


class Slice(NamedTuple):
    """Part of a buffer, as a resource."""

    buffer: wgpu.GPUBuffer
    offset: int
    size: int


class Binding(NamedTuple):
    group: int
    space: str  # empty for a texture or a sampler
    name: str
    wgsl_type: str

    def layout_entry(self, compute: bool) -> dict[str, Any]:
        stages = wgpu.ShaderStage
        drawing = stages.FRAGMENT | (0 if "read_write" in self.space else stages.VERTEX)
        return {"visibility": stages.COMPUTE if compute else drawing} | self._resource_layout()

    def _resource_layout(self) -> dict[str, Any]:
        name = self.wgsl_type
        if self.space:
            return {"buffer": {"type": _BUFFER_TYPES[self.space]}}
        if name in ("sampler", "DepthSampler"):
            return {"sampler": {"type": "filtering" if name == "sampler" else "non-filtering"}}
        dimension = "2d-array" if "array" in name.lower() else "3d" if "3d" in name else "2d"
        if stored := re.fullmatch(r"texture_storage_\w+<(\w+), (read|write)>", name):
            access = f"{stored[2]}-only"
            return {"storage_texture": {"access": access, "format": stored[1], "view_dimension": dimension}}
        # wgsl/common.wgsl names the textures that are read as floats but cannot be filtered.
        multisampled = "multisampled" in name.lower()
        unfilterable = multisampled or not name.startswith("texture_")
        sample_type = _INTEGER_TYPES.get(name[-5:], "unfilterable-float" if unfilterable else "float")
        return {
            "texture": {"sample_type": sample_type, "view_dimension": dimension, "multisampled": multisampled}
        }


def declared_bindings(text: str) -> list[Binding]:
    """In the order of their groups."""
    aliases = dict(re.findall(r"^alias (Screen\w+) = (.+);", text, re.MULTILINE))  # of wgsl/screen.wgsl
    found = [
        Binding(int(group), space, name, aliases.get(kind, kind))
        for group, space, name, kind in _DECLARATION.findall(text)
    ]
    return sorted(found, key=lambda binding: binding.group)


def numbered(text: str, bindings: list[Binding]) -> str:
    """Valid WGSL, in which each binding's number is its first place in the list."""
    places = {binding.name: bindings.index(binding) for binding in bindings}

    def declaration(found: re.Match[str]) -> str:
        group, space, name, wgsl_type = bindings[places[found[3]]]
        return f"@group({group}) @binding({places[name]}) var{space and f'<{space}>'} {name}: {wgsl_type};"

    return _DECLARATION.sub(declaration, text)
