"""Writes the functions by which a shader reads and writes arrays that may be kept in textures.

    var<table> name: array<T>            name_at(index), in a buffer or a texture as the adapter prefers
    var<texels> name: array<T>           the same, always in a texture, for what a kernel has written
    var<texels, write> name: array<T>    name_store(index, value)

`T` is a `Struct` or one of `PLAIN_ITEMS`. texels.py makes the resources.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from .composer import Source
from .structs import Struct
from .texels import PLAIN_ITEMS, Item, TexelLayout

_ARRAY = re.compile(r"(@group\(\d\) @binding\(auto\)) var<(table|texels|texels, write)> (\w+): array<(\w+)>;")
# WebGPU's default limit. Lavapipe reads these three times as fast as sampled textures.
_STORAGE_TEXTURES = 4


def _leaves(struct: Struct, path: str = "", start: int = 0) -> Iterator[tuple[str, str, int, int]]:
    """Each scalar or vector in it: how WGSL reaches it, its type, its first word and its length."""
    for name, kind in struct.members.items():
        first, dtype = start + struct.offset(name) // 4, struct.dtype[name]
        if isinstance(kind, tuple):
            for index in range(kind[1]):
                yield from _leaves(
                    kind[0], f"{path}.{name}[{index}]", first + index * kind[0].dtype.itemsize // 4
                )
        elif len(dtype.shape) == 2:
            yield from ((f"{path}.{name}[{n}]", "vec4f", first + 4 * n, 4) for n in range(dtype.shape[0]))
        else:
            yield f"{path}.{name}", kind, first, int(np.prod(dtype.shape))


def _reader(name: str, struct: Item, layout: TexelLayout, level: str) -> str:
    if isinstance(struct, str):
        return f"return bitcast<{struct}>(textureLoad({name}, place{level}).{'xyzw'[: PLAIN_ITEMS[struct]]});"
    leaves = [leaf for leaf in _leaves(struct) if leaf[2] // 4 < layout.texels]
    loads = (
        f"let t{n} = textureLoad({name}, place + vec2u({n}, 0){level});"
        for n in sorted({first // 4 for _, _, first, _ in leaves})
    )
    members = (
        f"item{path} = bitcast<{kind}>(t{first // 4}.{'xyzw'[first % 4 :][:length]});"
        for path, kind, first, length in leaves
    )
    return " ".join([*loads, f"var item: {struct.name};", *members, "return item;"])


def _writer(name: str, struct: Item, layout: TexelLayout) -> str:
    if isinstance(struct, str):
        assert PLAIN_ITEMS[struct] == 4
        return f"textureStore({name}, place, bitcast<vec4u>(item));"
    words = ["0u"] * (struct.dtype.itemsize // 4)
    for path, _, first, length in _leaves(struct):
        for n in range(length):
            words[first + n] = f"bitcast<u32>(item{path}{f'[{n}]' * (length > 1)})"
    return " ".join(
        f"textureStore({name}, place + vec2u({n}, 0), vec4u({', '.join(words[4 * n : 4 * n + 4])}));"
        for n in range(layout.texels)
    )


def _in_texture(found: re.Match[str], struct: Item, as_storage: bool) -> str:
    binding, space, name, item = found.groups()
    layout = TexelLayout.of(struct)
    place = f"let place = vec2u(index % {layout.row}u * {layout.texels}u, index / {layout.row}u);"
    if space == "texels, write":
        kind = f"texture_storage_2d<{layout.format}, write>"
        function = f"{name}_store(index: u32, item: {item}) {{ {place} {_writer(name, struct, layout)} }}"
    else:
        kind = f"texture_storage_2d<{layout.format}, read>" if as_storage else "texture_2d<u32>"
        body = _reader(name, struct, layout, "" if as_storage else ", 0")
        function = f"{name}_at(index: u32) -> {item} {{ {place} {body} }}"
    return f"{binding} var {name}: {kind};\nfn {function}"


def _in_buffer(found: re.Match[str]) -> str:
    binding, _, name, item = found.groups()
    return (
        f"{binding} var<storage, read> {name}: array<{item}>;\n"
        f"fn {name}_at(index: u32) -> {item} {{ return {name}[index]; }}"
    )


def with_accessors(source: Source, tables_in_textures: bool) -> Source:
    arrays: dict[Any, re.Match[str]] = {
        line: found for line in source.lines if line.text[:1] == "@" and (found := _ARRAY.match(line.text))
    }
    textures = [found for found in arrays.values() if tables_in_textures or found[2] != "table"]
    # Those that are written have no choice. Then come those that are read most often.
    textures.sort(
        key=lambda found: (found[2] != "texels, write", found[4] not in PLAIN_ITEMS, found[2] == "table")
    )
    fast = textures[: max(_STORAGE_TEXTURES - source.text.count("texture_storage_"), 0)]
    lines = []
    for line in source.lines:
        if (found := arrays.get(line)) is None:
            lines.append(line)
            continue
        struct = source.structs.get(found[4], found[4])
        text = _in_texture(found, struct, found in fast) if found in textures else _in_buffer(found)
        lines += [line._replace(text=each) for each in text.split("\n")]
    return replace(source, lines=tuple(lines))
