"""Optical flow, in float64 from a frame's depth and from where everything was in an earlier frame."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..scene.cameras import FrameCamera
from ..scene.host_data import is_host_buffer
from ..scene.nodes import world_transforms
from ..scene.scene import Scene
from ..scene.values import Array
from .geometry.instances import InstanceTable
from .geometry.streams import primitives_of
from .view.view import View


def _is_deformation(now: tuple[Array, Array], then: tuple[Array, Array]) -> bool:
    """Of positions and primitives. Other vertices or other faces have nothing to be matched with."""
    if now[0] is then[0] or now[0].shape != then[0].shape:
        return False
    # A pose that mirrors a face winds it the other way, and it is still that face.
    return now[1] is then[1] or np.array_equal(np.sort(now[1], axis=1), np.sort(then[1], axis=1))


class Moment(NamedTuple):
    """Where a scene's instances were. Arrays never change, so it only refers to them."""

    orders: Array  # rising; each tells one instance from all that the scene has ever had
    transforms: Array
    shapes: dict[int, tuple[Array, Array]]  # by order: its positions and its primitives
    copies: dict[int, Array]  # by order: the transforms of `add_many`
    has_caps: bool = False

    @staticmethod
    def of(scene: Scene) -> "Moment":
        instances, orders = scene.instances, list(scene._members.values())
        for each in instances:
            if each._is_shown() and not each.on_top:
                each.mesh._require_arrays("optical flow", "positions")
        meshes = {
            mesh: (mesh.positions, primitives_of(mesh))
            for mesh in {each.mesh for each in instances}
            if not is_host_buffer(mesh.positions)
        }
        shapes = {
            order: meshes[each.mesh]
            for order, each in zip(orders, instances, strict=True)
            if each.mesh in meshes
        }
        copies = {
            order: own[0] for order, each in zip(orders, instances, strict=True) if (own := each._copies())
        }
        return Moment(np.array(orders, int), world_transforms(instances), shapes, copies, bool(scene.caps))

    def reshaped_since(self, before: "Moment") -> list[int]:
        shapes = ((order, now, before.shapes.get(order, now)) for order, now in self.shapes.items())
        return [order for order, now, then in shapes if _is_deformation(now, then)]


def outputs_for_flow(now: Moment, before: Moment) -> list[str]:
    for_shapes = ["face", "barycentric"] * bool(now.reshaped_since(before))
    return ["depth", "_row", *for_shapes, *["_capped_copy"] * bool(now.has_caps and now.copies)]


def _parts_seen(
    images: Mapping[str, Array], table: InstanceTable, seen: tuple[Array, ...]
) -> tuple[Array, Array, Array]:
    """The order and the copy of each thing that moves as one, and which of those each pixel sees."""
    parts, orders, copies = images["_row"][seen].astype(int) - 1, table.orders, table.copies
    if "_capped_copy" in images:  # the caps of an instance's copies share a row, but each moves on its own
        capped = images["_capped_copy"][seen]
        on_cap = capped >= 0
        caps, which = np.unique(parts[on_cap] << 32 | capped[on_cap], return_inverse=True)
        parts[on_cap] = len(orders) + which
        orders, copies = np.append(orders, orders[caps >> 32]), np.append(copies, caps & 0xFFFFFFFF)
    return orders, copies, parts


def _points_seen(view: View, rows: Array, columns: Array, depths: Array) -> Array:
    places = view.lens.places[rows, columns] if view.lens else np.column_stack([columns, rows]) + 0.5
    ndc = np.column_stack([(places / np.array(view.size) - 0.5) * (2, -2), np.ones(len(rows))])
    # A ray's start and its step are both linear in the place.
    linear = np.array([[1, 0, -1], [0, 1, -1], [0, 0, 1]])
    starts, steps = (linear @ each for each in view.rays(np.array([[1.0, 0], [0, 1], [0, 0]])))
    return ndc @ starts + ndc @ steps * depths[:, None]


def optical_flow(
    images: Mapping[str, Array],
    table: InstanceTable,
    view: View,
    now: Moment,
    before: Moment,
    camera: FrameCamera,
) -> Array:
    """`camera` is the earlier one. An instance that is new counts as having been where it is."""
    rows, columns = seen = np.nonzero(images["_row"])
    points = _points_seen(view, rows, columns, images["depth"][seen])
    orders, copy_numbers, parts = _parts_seen(images, table, seen)
    owners = now.orders.searchsorted(orders)
    then = now.transforms.copy()
    _, here, there = np.intersect1d(now.orders, before.orders, assume_unique=True, return_indices=True)
    then[here] = before.transforms[there]
    present, then = now.transforms[owners], then[owners]  # for each part
    for order, copies in now.copies.items():
        own, earlier = orders == order, before.copies.get(order, copies)
        present[own] = present[own] @ copies[copy_numbers[own]]
        then[own] = then[own] @ (earlier if len(earlier) == len(copies) else copies)[copy_numbers[own]]

    if len(moved := np.flatnonzero((then != present).any(axis=(1, 2))[parts])):
        own = parts[moved]
        linear = (then[:, :3, :3] @ np.linalg.pinv(present[:, :3, :3]))[own]
        points[moved] = (
            np.einsum("nij,nj->ni", linear, points[moved] - present[own, :3, 3]) + then[own, :3, 3]
        )
    for order in now.reshaped_since(before):
        positions, primitives = now.shapes[order]
        own = np.flatnonzero((orders[parts] == order) & (images["face"][seen] >= 0))
        corners = primitives[images["face"][rows[own], columns[own]]]
        weights = images["barycentric"][rows[own], columns[own], : corners.shape[1]]
        steps = before.shapes[order][0][corners] - positions[corners].astype(float)
        points[own] += np.einsum("nkj,ni,nij->nk", then[parts[own], :3, :3], weights, steps)

    flow = np.zeros((*images["_row"].shape, 2), np.float32)
    flow[seen] = camera._pixels_of(points) - np.column_stack([columns, rows])
    return flow
