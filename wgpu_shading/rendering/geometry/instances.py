"""The instance table: one row for each drawn part of an instance, with each batch's rows together."""

from typing import NamedTuple

import numpy as np

from ...gpu.recorder import Buffers, Recorder
from ...gpu.tables import Table, grown
from ...scene.boxes import Boxes
from ...scene.values import Array
from ...scene.vectors import cross, dot
from .streams import PLACEMENT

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
        ("label", "u4"),
        ("casts", "?"),
        ("receives", "?"),
        ("copy", "u4"),
        ("color", "f2", 4),
    ],
    align=True,
)
PARTS_PER_INSTANCE = 8
_FREE = -1
_TRANSFORM_ROWS = ("row_x", "row_y", "row_z")


class Rows(NamedTuple):
    """The rows of one batch."""

    first: int
    length: int
    material: int  # the row that the first uses in its model's table
    many_materials: bool


def determinants(transforms: Array) -> Array:
    return dot(cross(transforms[..., 0, :3], transforms[..., 1, :3]), transforms[..., 2, :3])


class InstanceTable(Table):
    def __init__(self) -> None:
        super().__init__("instances", PLACEMENT, Buffers.VERTEX | Buffers.STORAGE)
        self.slots = np.zeros(0, _SLOT)
        self._used = 0
        self._free: list[int] = []
        self._slot_of_row = self._row_of_slot = np.zeros(0, int)
        self._stale: list[Array] = []
        self._origin = np.zeros(3)
        self.boxes = Boxes(np.zeros((0, 3)), np.zeros((0, 3, 3)))
        self.casts = self.receives = np.zeros(0, bool)
        # No less than the most that each row lengthens an edge, and exactly that if it keeps angles.
        self.stretches = np.zeros(0)

    def add(self, record: tuple[object, ...]) -> int:
        if not self._free:
            self._free.append(self._used)
            self._used += 1
            self.slots = grown(self.slots, self._used)
        slot = self._free.pop()
        self.slots[slot] = record
        return slot

    def add_copies(
        self, record: tuple[object, ...], numbers: Array, transforms: Array, colors: Array | None
    ) -> list[int]:
        """These `numbers` of the copies, each like the record but for its transform and colour."""
        reused = [self._free.pop() for _ in range(min(len(numbers), len(self._free)))]
        slots = np.append(reused, self._used + np.arange(len(numbers) - len(reused))).astype(int)
        self._used += len(numbers) - len(reused)
        self.slots = grown(self.slots, self._used)
        self.slots[slots] = np.array([record], _SLOT)
        self.slots["transform"][slots], self.slots["copy"][slots] = transforms[numbers, :3], numbers
        if colors is not None:
            self.slots["color"][slots] = colors[numbers]
        return slots.tolist()

    def remove(self, slots: list[int]) -> None:
        self.slots["batch"][slots] = _FREE
        self._free += slots

    def arrange(self) -> dict[int, Rows]:
        """Give rows to the slots, and return each batch's by its number.

        The order depends on the scene alone, not on how it came to be.
        """
        slots = self.slots[: self._used]
        live = np.flatnonzero(slots["batch"] != _FREE)
        live = live[np.lexsort((slots["copy"][live], slots["order"][live]))]
        _, firsts, inverse = np.unique(slots["batch"][live], return_index=True, return_inverse=True)
        self._slot_of_row = live[np.argsort(firsts[inverse], kind="stable")]
        self._row_of_slot = np.zeros(self._used, int)
        self._row_of_slot[self._slot_of_row] = np.arange(len(live))
        numbers, materials, self.casts, self.receives = (
            slots[name][self._slot_of_row] for name in ("batch", "material", "casts", "receives")
        )
        self.records = grown(self.records, len(live))
        self.boxes = Boxes(np.zeros((len(live), 3)), np.zeros((len(live), 3, 3)))
        self.stretches, self._stale = np.zeros(len(live)), []
        self.refresh(self._slot_of_row)

        starts = np.flatnonzero(np.diff(numbers, prepend=_FREE))
        alike = np.minimum.reduceat(materials, starts) == np.maximum.reduceat(materials, starts)
        counts = np.diff(starts, append=len(live))
        columns = (numbers[starts], starts, counts, materials[starts], ~alike)
        return {number: Rows(*rest) for number, *rest in zip(*(c.tolist() for c in columns), strict=True)}

    def refresh(self, changed_slots: Array) -> None:
        """Work out the boxes and rows of slots whose transforms changed."""
        slots, rows = self.slots[changed_slots], self._row_of_slot[changed_slots]
        transforms, linear = slots["transform"], slots["transform"][:, :, :3]
        self.boxes.centres[rows], self.boxes.axes[rows] = Boxes.placed(
            transforms, slots["centre"], slots["half"]
        )
        for axis, name in enumerate(_TRANSFORM_ROWS):
            self.records[name][rows, :3] = linear[:, axis]
        for name in ("material", "id", "label"):
            self.records[name][rows] = slots[name]
        self.records["color"][rows] = np.ascontiguousarray(slots["color"]).view(np.uint32)
        squares = linear.transpose(0, 2, 1) @ linear
        self.stretches[rows] = np.sqrt(np.abs(squares).sum(axis=2).max(axis=1))
        scales = np.sqrt(np.einsum("nii->n", squares) / 3)
        self.records["inverse_scale"][rows] = np.where(determinants(transforms) < 0, -1, 1) / np.maximum(
            scales, 1e-30
        )
        self._stale.append(rows)

    @property
    def orders(self) -> Array:
        """For each row, how many instances had been added to the scene with its own."""
        return self.slots["order"][self._slot_of_row] // PARTS_PER_INSTANCE

    @property
    def copies(self) -> Array:
        """For each row, its place among the transforms of `add_many`, or 0."""
        return self.slots["copy"][self._slot_of_row]

    def linear_parts(self, rows: Array | slice) -> Array:
        """Of these rows' transforms, as the GPU has them."""
        return np.stack([self.records[name][rows, :3] for name in _TRANSFORM_ROWS], axis=1).astype(float)

    def flush(self, recorder: Recorder, origin: Array) -> bool:
        """Upload changed rows, with their translations made relative to `origin` in float64."""
        if not np.array_equal(origin, self._origin):
            self._origin, self._stale = origin, [np.arange(len(self.boxes))]
        if not (self._stale or self.needs_new_buffer):
            return False
        rows = np.concatenate([np.zeros(0, int), *self._stale])
        self._stale = []
        for name, offsets in zip(_TRANSFORM_ROWS, (self.boxes.centres[rows] - origin).T, strict=True):
            self.records[name][rows, 3] = offsets
        return self.upload(recorder, rows)
