"""One declaration for both sides of a struct: its WGSL and its NumPy dtype."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

_SCALARS = {"f": "<f4", "u": "<u4", "i": "<i4"}


def _member_layout(wgsl_type: str) -> tuple[np.dtype, int]:
    """The dtype and alignment of a WGSL type."""
    if found := re.fullmatch(r"([fui])32", wgsl_type):
        return np.dtype(_SCALARS[found[1]]), 4
    if found := re.fullmatch(r"vec([234])([fui])", wgsl_type):
        return np.dtype((_SCALARS[found[2]], int(found[1]))), 8 if found[1] == "2" else 16
    if found := re.fullmatch(r"mat4x4f|array<vec4f, (\d+)>", wgsl_type):
        return np.dtype(("<f4", (int(found[1] or 4), 4))), 16
    raise ValueError(f"no layout for the WGSL type {wgsl_type}")


def round_up(value: int, multiple: int) -> int:
    return -(-value // multiple) * multiple


class Struct:
    """A struct that is valid in uniform and storage buffers, padded to a multiple of `stride` bytes."""

    def __init__(self, name: str, members: Mapping[str, str], stride: int = 16) -> None:
        self.name = name
        self._matrices = {member for member, wgsl_type in members.items() if wgsl_type == "mat4x4f"}
        formats, offsets, end = [], [], 0
        for wgsl_type in members.values():
            dtype, alignment = _member_layout(wgsl_type)
            formats.append(dtype)
            offsets.append(round_up(end, alignment))
            end = offsets[-1] + dtype.itemsize
        size = round_up(end, stride)
        self.dtype = np.dtype(
            {"names": list(members), "formats": formats, "offsets": offsets, "itemsize": size}
        )
        lines = [f"{member}: {wgsl_type}," for member, wgsl_type in members.items()]
        lines[0] = f"@align(16) {lines[0]}"
        lines[-1] = f"@size({size - offsets[-1]}) {lines[-1]}"
        self.wgsl = "\n    ".join([f"struct {name} {{", *lines]) + "\n}"

    def zeros(self, count: int) -> NDArray[Any]:
        return np.zeros(count, self.dtype)

    def pack(self, **members: Any) -> NDArray[Any]:
        """An array of one record. Members left out are zero."""
        records = self.zeros(1)
        self.write(records, 0, members)
        return records

    def write(self, records: NDArray[Any], index: int, members: Mapping[str, Any]) -> None:
        record = records[index]
        for name, value in members.items():
            record[name] = value.T if name in self._matrices else value  # WGSL stores columns


@dataclass(frozen=True)
class Selection:
    """Some float members of a struct, with WGSL that moves them into three `vec4f` and back."""

    struct: Struct
    members: tuple[str, ...]
    MOST_SCALARS = 12

    @property
    def name(self) -> str:
        return self.struct.name

    @property
    def scalars(self) -> list[str]:
        shapes = {member: self.struct.dtype[member].shape for member in self.members}
        return [
            member + "".join(f"[{i}]" for i in at) for member in shapes for at in np.ndindex(shapes[member])
        ]

    @property
    def wgsl(self) -> str:
        words = [f"whole.{scalar}" for scalar in self.scalars] + ["0.0"] * (
            self.MOST_SCALARS - len(self.scalars)
        )
        stores = [f"whole.{scalar} = words[{i // 4}][{i % 4}];" for i, scalar in enumerate(self.scalars)]
        return (
            f"fn selected(whole: {self.name}) -> mat3x4f {{ return mat3x4f({', '.join(words)}); }}\n"
            f"fn with_selected(rest: {self.name}, words: mat3x4f) -> {self.name} {{\n"
            f"    var whole = rest; {' '.join(stores)} return whole;\n}}"
        )
