"""The instance table: one row for each drawn part of an instance, with each batch's rows together."""

import numpy as np

from ..gpu.recorder import Buffers, Recorder
from ..scene.values import Array
from ..scene.vectors import cross, dot
from .batches import Batch
from .boxes import Boxes
from .tables import Table, grown

# The first four vertex inputs of wgsl/surface/varyings.wgsl.
ROW = np.dtype(
    [("transform", "<f4", (3, 4)), ("material", "<u4"), ("id", "<u4"), ("normal_scale", "<f4"), ("", "<u4")]
)

# A part keeps its slot for life. Rows are slots sorted by batch, and change when parts come or go.
_SLOT = np.dtype(
    [
        ("transform", "f8", (3, 4)),
        ("centre", "f8", 3),
        ("half", "f8", 3),
        ("batch", "i8"),
        ("order", "i8"),
        ("material", "u4"),
        ("id", "u4"),
        ("casts", "?"),
        ("receives", "?"),
    ],
    align=True,
)
_FREE = -1


def determinants(transforms: Array) -> Array:
    return dot(cross(transforms[..., 0, :3], transforms[..., 1, :3]), transforms[..., 2, :3])


class InstanceTable(Table):
    def __init__(self) -> None:
        super().__init__("instances", ROW, Buffers.VERTEX | Buffers.STORAGE)
        self.slots = np.zeros(0, _SLOT)
        self._used = 0
        self._free: list[int] = []
        self._slot_of_row = self._row_of_slot = np.zeros(0, int)
        self._stale: list[Array] = []
        self._origin = np.zeros(3)
        self.boxes = Boxes(np.zeros((0, 3)), np.zeros((0, 3, 3)))
        self.casts = self.receives = np.zeros(0, bool)

    def add(self, record: tuple[object, ...]) -> int:
        if not self._free:
            self._free.append(self._used)
            self._used += 1
            self.slots = grown(self.slots, self._used)
        slot = self._free.pop()
        self.slots[slot] = record
        return slot

    def remove(self, slot: int) -> None:
        self.slots["batch"][slot] = _FREE
        self._free.append(slot)

    def arrange(self, batches: dict[int, Batch]) -> list[Batch]:
        """Give rows to the slots. The order depends on the scene alone, not on how it came to be."""
        slots = self.slots[: self._used]
        live = np.flatnonzero(slots["batch"] != _FREE)
        live = live[np.argsort(slots["order"][live])]
        _, firsts, inverse = np.unique(slots["batch"][live], return_index=True, return_inverse=True)
        self._slot_of_row = live[np.argsort(firsts[inverse], kind="stable")]
        self._row_of_slot = np.zeros(self._used, int)
        self._row_of_slot[self._slot_of_row] = np.arange(len(live))
        numbers, materials, self.casts, self.receives = (
            slots[name][self._slot_of_row] for name in ("batch", "material", "casts", "receives")
        )
        self.records = grown(self.records, len(live))
        self.boxes = Boxes(np.zeros((len(live), 3)), np.zeros((len(live), 3, 3)))
        self._stale = []
        self.refresh(self._slot_of_row)

        starts = np.flatnonzero(np.diff(numbers, prepend=_FREE))
        alike = np.minimum.reduceat(materials, starts) == np.maximum.reduceat(materials, starts)
        arranged = [batches[number] for number in numbers[starts].tolist()]
        counts = np.diff(starts, append=len(live))
        for batch, first, count, one in zip(arranged, starts.tolist(), counts.tolist(), alike, strict=True):
            batch.first, batch.count = first, count
            batch.material, batch.many_materials = int(materials[first]), not one
        return arranged

    def refresh(self, changed_slots: Array) -> None:
        """Work out the boxes and rows of slots whose transforms changed."""
        slots, rows = self.slots[changed_slots], self._row_of_slot[changed_slots]
        transforms, linear = slots["transform"], slots["transform"][:, :, :3]
        self.boxes.centres[rows] = np.einsum("nij,nj->ni", linear, slots["centre"]) + transforms[:, :, 3]
        self.boxes.axes[rows] = linear.transpose(0, 2, 1) * slots["half"][:, :, None]
        self.records["transform"][rows, :, :3] = linear
        self.records["material"][rows], self.records["id"][rows] = slots["material"], slots["id"]
        scales = np.sqrt(np.einsum("nij,nij->n", linear, linear) / 3)
        self.records["normal_scale"][rows] = np.where(determinants(transforms) < 0, -1, 1) / np.maximum(
            scales, 1e-30
        )
        self._stale.append(rows)

    def flush(self, recorder: Recorder, origin: Array) -> bool:
        """Upload changed rows, with their translations made relative to `origin` in float64."""
        if not np.array_equal(origin, self._origin):
            self._origin, self._stale = origin, [np.arange(len(self.boxes))]
        rows = np.concatenate([np.zeros(0, int), *self._stale])
        self._stale = []
        self.records["transform"][rows, :, 3] = self.boxes.centres[rows] - origin
        return self.upload(recorder, rows)
