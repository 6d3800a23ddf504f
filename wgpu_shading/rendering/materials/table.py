"""The materials of one model, as the rows of a buffer."""

import numpy as np
import wgpu

from ...gpu.bindings import Slice
from ...gpu.inputs import Features
from ...gpu.recorder import Buffers, Recorder
from ...gpu.tables import Table, grown
from ...scene.material import Material
from ...scene.values import Array
from .models import Model


class TableFeatures(Features):
    # Set for good by the first material that emits. Without it, lavapipe draws a plain mesh about 2% sooner.
    emissive: bool = False


class MaterialTable(Table):
    def __init__(self, model: Model) -> None:
        super().__init__("materials of one class", model.material_struct, Buffers.UNIFORM | Buffers.STORAGE)
        self.rows: dict[Material, int] = {}
        self.features = TableFeatures()
        self._free: list[int] = []
        self._changed: list[int] = []
        self._first: Array | None = None
        self._differing: set[str] = set()

    def store(self, material: Material) -> int:
        if material not in self.rows:
            self.rows[material] = self._free.pop() if self._free else len(self.rows)
        row = self.rows[material]
        self.records = grown(self.records, row + 1)
        self.struct.write(self.records, row, material._uniforms())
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

    def differing_scalars(self) -> list[str]:
        """As WGSL names them. The list only grows, so that an animation soon stops recompiling."""
        return [
            member + "".join(f"[{index}]" for index in place)
            for member in sorted(self._differing)
            for place in np.ndindex(self.struct.dtype[member].shape)
        ]

    def row_as_uniform(self, row: int) -> Slice:
        assert isinstance(self.buffer, wgpu.GPUBuffer)
        return Slice(self.buffer, row * self.records.itemsize, self.records.itemsize)

    def _learn(self, records: Array) -> bool:
        before = len(self._differing), self.features
        self.features = TableFeatures(self.features.emissive or bool(records["emissive"].any()))
        if self._first is None:
            self._first = records[:1]
        self._differing.update(
            name for name in self.struct.members if (records[name] != self._first[name]).any()
        )
        return before != (len(self._differing), self.features)
