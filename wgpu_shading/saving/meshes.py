"""Instances' geometry as glTF's meshes."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from ..scene.colormaps import ColorMap, shared_limits
from ..scene.instance import Instance
from ..scene.motion import Motion
from ..scene.values import Array
from ..scene.vectors import unit
from .document import INDICES, VERTICES, Document, Json
from .materials import Materials, Use
from .primitives import Primitive, primitive_of

_MODES = {1: 0, 2: 1, 3: 4}  # by the number of corners


class _Shape(NamedTuple):
    json: Json
    origin: Array  # in the instance's space, of the stored positions
    uv_sets: frozenset[int]
    has_alpha: bool


class Meshes:
    def __init__(self, document: Document, materials: Materials, instances: Sequence[Instance]) -> None:
        self._document, self._materials = document, materials
        # Only what is shown sets a map's limits, if anything is.
        self._limits = _limits(instances) | _limits([each for each in instances if each._is_shown()])
        self._shapes: dict[Hashable, _Shape | None] = {}
        self._meshes: dict[Hashable, int] = {}

    def place(self, instance: Instance, motion: Motion | None) -> tuple[int, Array] | None:
        """Its mesh's index and origin, or None if it has nothing to draw. Instances share what they can."""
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
            use = Use(material, stored.uv_sets, stored.has_alpha)
            primitives = [stored.json | {"material": self._materials.index(use)}]
            self._meshes[key] = self._document.add("meshes", {"primitives": primitives})
        return self._meshes[key], stored.origin

    def _stored(self, primitive: Primitive) -> _Shape:
        arrays = _conforming(primitive.attributes)
        origin = np.zeros(3) if "JOINTS_0" in arrays else _origin(arrays["POSITION"])
        arrays["POSITION"] = arrays["POSITION"] - origin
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
        return _Shape(item, origin, uv_sets, "COLOR_0" in arrays and bool(arrays["COLOR_0"][:, 3].min() < 1))

    def _accessors(self, arrays: dict[str, Array]) -> dict[str, int]:
        return {
            name: self._document.accessor(rows, VERTICES, name == "POSITION") for name, rows in arrays.items()
        }


def _limits(instances: Sequence[Instance]) -> dict[ColorMap | None, tuple[float, float]]:
    return shared_limits(
        (each.material.color_map, each.mesh._value_range()) for each in instances if each.material.color_map
    )


def _origin(positions: Array) -> Array:
    """Their middle if float32 would round them by over a millionth of their size, and else 0."""
    low, high = positions.min(axis=0), positions.max(axis=0)
    is_coarse = np.abs(positions.astype(np.float32) - positions).max() > 1e-6 * (high - low).max()
    return (low + high) / 2 if is_coarse else np.zeros(3)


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
