"""Instances' geometry as glTF's meshes."""

from collections.abc import Hashable, Sequence

import numpy as np

from ..scene.colormaps import shared_limits
from ..scene.instance import Instance
from ..scene.motion import Motion
from ..scene.values import Array
from ..scene.vectors import unit
from .document import INDICES, VERTICES, Document, Json
from .materials import Materials, Use
from .primitives import Primitive, primitive_of

_MODES = {1: 0, 2: 1, 3: 4}  # by the number of corners


class Meshes:
    def __init__(self, document: Document, materials: Materials, instances: Sequence[Instance]) -> None:
        self._document, self._materials = document, materials
        self._limits = shared_limits(
            (each.material.color_map, each.mesh._value_range())
            for each in instances
            if each.material.color_map and each._is_shown()
        )
        self._shapes: dict[Hashable, tuple[Json, frozenset[int], bool] | None] = {}
        self._meshes: dict[Hashable, int] = {}

    def index(self, instance: Instance, motion: Motion | None) -> int | None:
        """None if it has nothing to draw. Instances share what they can."""
        material = instance.material
        shape = (
            *(instance.mesh, motion, instance.shading == "flat", instance._copies() and instance),
            *(material.color_map, material._follows_tangents()),
        )
        if shape not in self._shapes:
            primitive = primitive_of(instance, motion, self._limits.get(material.color_map), self._document)
            self._shapes[shape] = self._stored(primitive) if len(primitive.indices) else None
        if (stored := self._shapes[shape]) is None:
            return None
        if (key := (shape, material)) not in self._meshes:
            primitives = [stored[0] | {"material": self._materials.index(Use(material, *stored[1:]))}]
            self._meshes[key] = self._document.add("meshes", {"primitives": primitives})
        return self._meshes[key]

    def _stored(self, primitive: Primitive) -> tuple[Json, frozenset[int], bool]:
        """Its JSON, its sets of UVs, and whether its colours have alpha."""
        arrays = _conforming(primitive.attributes)
        item: Json = {
            "attributes": self._accessors(arrays),
            "indices": self._document.accessor(primitive.indices.astype(np.uint32).ravel(), INDICES),
            "mode": _MODES[primitive.indices.shape[1]],
        }
        if primitive.targets:
            each = zip(*(offsets.swapaxes(0, 1) for offsets in primitive.targets.values()), strict=True)
            item["targets"] = [
                self._accessors(dict(zip(primitive.targets, rows, strict=True))) for rows in each
            ]
        uv_sets = frozenset(n for n in (0, 1) if f"TEXCOORD_{n}" in primitive.attributes)
        return item, uv_sets, "COLOR_0" in arrays and bool(arrays["COLOR_0"][:, 3].min() < 1)

    def _accessors(self, arrays: dict[str, Array]) -> dict[str, int]:
        return {
            name: self._document.accessor(rows, VERTICES, name == "POSITION") for name, rows in arrays.items()
        }


def _directions(vectors: Array) -> Array:
    units = unit(vectors[:, :3].astype(float))
    return np.where(units.any(axis=1, keepdims=True), units, (1, 0, 0))


def _conforming(attributes: dict[str, Array]) -> dict[str, Array]:
    """glTF wants unit vectors, sets of UVs that are numbered from 0, and influences in fours."""
    arrays = dict(attributes)
    if "NORMAL" in arrays:
        arrays["NORMAL"] = _directions(arrays["NORMAL"])
    if (tangents := arrays.get("TANGENT")) is not None:
        arrays["TANGENT"] = np.column_stack([_directions(tangents), np.where(tangents[:, 3] < 0, -1, 1)])
    if "TEXCOORD_1" in arrays:
        arrays.setdefault("TEXCOORD_0", arrays["TEXCOORD_1"])
    if "JOINTS" in arrays:
        joints, weights = arrays.pop("JOINTS").astype(np.uint16), arrays.pop("WEIGHTS")
        for n in range(joints.shape[1] // 4):
            arrays[f"JOINTS_{n}"], arrays[f"WEIGHTS_{n}"] = (
                a[:, 4 * n : 4 * n + 4] for a in (joints, weights)
            )
    return arrays
