"""Materials as rows of a table, and as the look that decides which shader draws them."""

from typing import Any, NamedTuple

import numpy as np
import wgpu

from ..gpu.program import Slice
from ..gpu.recorder import Buffers, Recorder
from ..gpu.structs import Selection
from ..scene.material import Material
from ..scene.textures import Texture
from ..scene.values import Array
from .models import Model, model_of
from .tables import Table, grown


class Look(NamedTuple):
    """Materials with equal looks differ only in numbers, so one draw serves them all."""

    model: Model
    anisotropic: bool
    switches: tuple[tuple[str, bool | int], ...]
    textures: tuple[tuple[str, Texture], ...]
    table_owner: Material | None
    alpha_mode: str
    translucent: bool
    double_sided: bool


def look_of(material: Material) -> Look:
    textures = material._textures()
    mode = material.alpha_mode
    if mode == "auto":
        mode = "blend" if material.alpha_cutoff is None else "mask"
    base_has_alpha = mode != "opaque" and "base" in textures and textures["base"]._has_alpha()
    return Look(
        model_of(type(material)),
        material.anisotropic,
        material._switches(),
        tuple(textures.items()),
        None if material._table() is None else material,
        mode,
        material.opacity < 1 or "opacity" in textures or base_has_alpha,
        material.double_sided,
    )


class MaterialTable(Table):
    """The materials of one model."""

    def __init__(self, model: Model) -> None:
        super().__init__("materials of one class", model.struct.dtype, Buffers.UNIFORM | Buffers.STORAGE)
        self._struct = model.struct
        self.rows: dict[Material, int] = {}
        self._free: list[int] = []
        self._changed: list[int] = []
        # What shaders are specialised for. It only grows, so that an animation soon stops recompiling.
        self._first: Array | None = None
        self._differing: set[str] = set()
        self._emits = False

    def store(self, material: Material) -> int:
        if material not in self.rows:
            self.rows[material] = self._free.pop() if self._free else len(self.rows)
        row = self.rows[material]
        self.records = grown(self.records, row + 1)
        self._struct.write(self.records, row, material._uniforms())
        self._changed.append(row)
        return row

    def release(self, material: Material) -> None:
        self._free.append(self.rows.pop(material))

    def flush(self, recorder: Recorder) -> bool:
        """Upload changed rows. Returns whether draws must be prepared again."""
        if not self._changed:
            return False
        changed: Array = np.array(self._changed, dtype=int)
        self._changed = []
        return self._learn(self.records[changed]) | self.upload(recorder, changed)

    def _learn(self, records: Array) -> bool:
        before = (len(self._differing), self._emits)
        if self._first is None:
            self._first = records[:1]
        names = self._struct.dtype.names or ()
        self._differing.update(name for name in names if (records[name] != self._first[name]).any())
        self._emits |= bool(records["emissive"].any())
        return before != (len(self._differing), self._emits)

    def switches(self, many: bool, spare_varyings: bool) -> dict[str, Any]:
        """How a shader gets its material. Reading storage for each pixel is slow, so where materials
        differ in only a few numbers, the vertex stage reads those and the rest is a uniform."""
        switches: dict[str, Any] = {"EMISSIVE": self._emits}
        if not many or not self._differing:
            return switches
        selection = Selection(self._struct, tuple(sorted(self._differing)))
        if not spare_varyings or len(selection.scalars) > Selection.MOST_SCALARS:
            return switches | {"STORED_MATERIAL": True}
        carried = {f"CARRIES_{word}": True for word in range(-(-len(selection.scalars) // 4))}
        return switches | carried | {"MATERIAL_SELECTION": selection}

    def bindings(self, row: int) -> dict[str, Any]:
        """The whole table, and one row of it as a uniform."""
        assert isinstance(self.buffer, wgpu.GPUBuffer)
        size = self.records.itemsize
        return {"materials": self.buffer, "shared_material": Slice(self.buffer, row * size, size)}
