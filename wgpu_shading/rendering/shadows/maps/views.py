"""One view of a shadow map: a rectangle of the light's picture, fitted around a set of points."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ....gpu.structs import Struct
from ....scene.values import Array
from ....scene.vectors import box_corners, look_rotation, translation, unit

MAP_VIEW = Struct(
    "MapView",
    {
        "map_from_world": "mat4x4f",
        # The steps in world space, at unit distance, of one texel and of one unit of depth.
        "x_axis": "vec3f",
        "size": "f32",
        "y_axis": "vec3f",
        "texel": "f32",
        "depth_axis": "vec4f",
        # One texel's length toward the light is a depth of x + y·depth.
        "depth_step": "vec2f",
        "reach": "f32",
        "nearest_caster": "f32",
    },
)
# Room for the bias and the filter. With anti-aliasing, the widest lookups may be clamped at the edge.
FILTER_MARGIN = 4
# Past 63° from the axis, one perspective view wastes more texels than a cube does.
WIDEST_SLOPE = 2.0


@dataclass(frozen=True)
class MapView:
    """`low` and `high` bound lengths for a directional light, and otherwise slopes from `position`."""

    rotation: Array
    position: Array | None
    low: Array
    high: Array
    size: int
    margin: float  # texels around the rectangle
    alone: bool = False  # whether it holds every caster, so that all beyond it is empty

    @property
    def steps(self) -> Array:
        return (self.high - self.low) / (self.size - 2 * self.margin)

    @property
    def texel(self) -> float:
        return float(self.steps.max())

    def map_from_world(self, top: float, bottom: float) -> Array:
        """Depth is 1 at `top` and 0 at `bottom`, which are heights toward a directional light.

        For other lights it is `top` over the distance along the axis.
        """
        rows = np.zeros((4, 4))
        rows[:2, :3] = self.rotation[:2]
        if self.position is None:
            rows[2], rows[3, 3] = np.append(self.rotation[2], -bottom) / (top - bottom), 1
        else:
            rows[2, 3], rows[3, :3] = top, -self.rotation[2]
        rows[:2] = (rows[:2] - np.outer(self.low, rows[3])) / self.steps[:, None] + self.margin * rows[3]
        rows[1] = self.size * rows[3] - rows[1]  # texel rows run downward
        return rows if self.position is None else rows @ translation(-self.position)

    def clip_from_map(self) -> Array:
        return np.array([[2 / self.size, 0, 0, -1], [0, -2 / self.size, 0, 1], [0, 0, 1, 0], [0, 0, 0, 1]])

    def record(self, map_from_world: Array, nearest_caster: float, origin: Array) -> dict[str, Any]:
        shifted = map_from_world @ translation(origin)
        if self.position is None:
            depth_axis = np.append(self.rotation[2] / np.linalg.norm(map_from_world[2, :3]), 0)
            depth_step = (self.texel / np.linalg.norm(depth_axis), 0.0)
        else:
            depth_axis = np.append(self.position - origin, 1) / map_from_world[2, 3]
            depth_step = (0.0, self.texel)
        return {
            "map_from_world": shifted,
            "x_axis": self.rotation[0] * self.steps[0],
            "y_axis": -self.rotation[1] * self.steps[1],
            "depth_axis": depth_axis,
            "depth_step": depth_step,
            "size": self.size,
            "texel": self.texel,
            "reach": 1e30 if self.alone else self.size / 2 - self.margin + 1,
            "nearest_caster": nearest_caster,
        }


def snapped(low: Array, high: Array) -> tuple[Array, Array]:
    """A slightly larger box with round sides, which stays put while its contents move a little."""
    extent = np.maximum(high - low, (high - low).max() / 8 or 1e-6 * (np.abs(high).max() or 1))
    step = 2.0 ** np.floor(np.log2(extent / 8))
    return np.floor(low / step) * step, (np.floor(high / step) + 1) * step


def project(points: Array, rotation: Array, position: Array | None) -> tuple[Array, Array]:
    """Coordinates in the light's picture, and distances along its axis."""
    local = (points if position is None else points - position) @ rotation.T
    distances = -local[..., 2]
    if position is None:
        return local[..., :2], distances
    return local[..., :2] / np.where(distances > 0, distances, np.inf)[..., None], distances


def rectangle_around(
    points: Array, direction: Array, position: Array | None
) -> tuple[Array, Array, Array] | None:
    """The rotation and bounds of a view of all the points; None if they surround the light too widely."""
    points = points.reshape(-1, 3)
    if position is not None:
        rough = box_corners(*snapped(points.min(axis=0), points.max(axis=0)))
        direction = unit(rough - position).sum(axis=0)
        if not direction.any():
            return None
    rotation = look_rotation(direction)
    coordinates, distances = project(points, rotation, position)
    if position is not None and (distances.min() <= 0 or np.abs(coordinates).max() > WIDEST_SLOPE):
        return None
    return rotation, *snapped(coordinates.min(axis=0), coordinates.max(axis=0))
