"""One declaration for both sides of a struct: its WGSL and its NumPy dtype."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import ShaderError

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
    """A struct that is valid in uniform and storage buffers, padded to a multiple of `stride` bytes.

    A member's type is WGSL's name for it, or a struct and a count for an array of those. In a texture, the
    members from `left_out` on take no room, and are read as zero.
    """

    def __init__(
        self,
        name: str,
        members: Mapping[str, "str | tuple[Struct, int]"],
        stride: int = 16,
        left_out: str | None = None,
    ) -> None:
        self.name, self.members = name, dict(members)
        self.nested = [kind[0] for kind in members.values() if isinstance(kind, tuple)]
        formats, offsets, lines, end = [], [], [], 0
        for member, kind in members.items():
            if isinstance(kind, tuple):
                dtype, alignment = np.dtype((kind[0].dtype, (kind[1],))), 16
                # Said again here, because naga does not carry a member's alignment over to its struct.
                lines.append(f"@align(16) {member}: array<{kind[0].name}, {kind[1]}>,")
            else:
                dtype, alignment = _member_layout(kind)
                lines.append(f"{member}: {kind},")
            formats.append(dtype)
            offsets.append(round_up(end, alignment))
            end = offsets[-1] + dtype.itemsize
        size = round_up(end, stride)
        self.dtype: np.dtype = np.dtype(
            {"names": list(members), "formats": formats, "offsets": offsets, "itemsize": size}
        )
        self.stored_bytes = size if left_out is None else round_up(self.offset(left_out), 16)
        lines[0] = f"@align(16) {lines[0].removeprefix('@align(16) ')}"
        lines[-1] = f"@size({size - offsets[-1]}) {lines[-1]}"
        self.wgsl = "\n    ".join([f"struct {name} {{", *lines]) + "\n}"

    def offset(self, member: str) -> int:
        assert self.dtype.fields is not None
        return self.dtype.fields[member][1]

    def zeros(self, count: int) -> NDArray[Any]:
        return np.zeros(count, self.dtype)

    def pack(self, **members: Any) -> NDArray[Any]:
        """An array of one record."""
        records = self.zeros(1)
        self.write(records, 0, members)
        return records

    def write(self, records: NDArray[Any], index: int, members: Mapping[str, Any]) -> None:
        """Every member must be given, so that none is zero by mistake."""
        if members.keys() != self.members.keys():
            wrong = ", ".join(sorted(members.keys() ^ self.members.keys()))
            raise ShaderError(f"struct {self.name} is not given exactly its members: {wrong}")
        record = records[index]
        for name, value in members.items():
            record[name] = value.T if self.members[name] == "mat4x4f" else value  # WGSL stores columns
