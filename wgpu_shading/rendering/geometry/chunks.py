"""Bounds on runs of a part's primitives, so that a view can leave out much of a large mesh."""

from typing import NamedTuple

import numpy as np

from ...scene.boxes import Boxes
from ...scene.geometry import Geometry
from ...scene.values import Array
from ...scene.vectors import dot, unit
from .parts import Selection
from .streams import centre_of, half_extent_of, primitives_of

CHUNK = 256
_LEAST_CHUNKED = 8 * CHUNK
_SLACK = 0.05  # on a cone's sine, for the rounding of small faces' corners


def _chunk_boxes(geometry: Geometry, order: Array) -> Boxes:
    """In the pool's space."""
    primitives = primitives_of(geometry)
    padded = np.pad(order, (0, -len(order) % CHUNK), mode="edge").reshape(-1, CHUNK)
    ends = np.empty((2, len(padded), 3))
    for axis in range(3):
        coordinates = np.ascontiguousarray(geometry.positions[:, axis])
        for first in range(0, len(padded), 1024):
            own = coordinates.take(primitives.take(padded[first : first + 1024], axis=0)).reshape(
                -1, CHUNK * primitives.shape[1]
            )
            ends[:, first : first + 1024, axis] = own.min(axis=1), own.max(axis=1)
    if (radii := geometry._radii()) is not None:
        ends += radii.max() * np.array([-1, 1])[:, None, None]
    return Boxes(ends.mean(axis=0) - centre_of(geometry), np.eye(3) * (ends[1] - ends[0])[:, None] / 2)


class _Cones(NamedTuple):
    """Each chunk's faces have their normals in a cone, and their corners in a ball in the pool's space."""

    axes: Array
    sines: Array  # of the half angle; 2 where that is over 90°
    centres: Array
    radii: Array


def _chunk_cones(mesh: Geometry, order: Array) -> _Cones:
    size = float(half_extent_of(mesh).max()) or 1.0
    columns = np.ascontiguousarray(((mesh.positions - centre_of(mesh)) / size).T, np.float32)
    padded, blocks = np.pad(order, (0, -len(order) % CHUNK), mode="edge").reshape(-1, CHUNK), []
    for first in range(0, len(padded), 128):
        faces = np.moveaxis(primitives_of(mesh).take(padded[first : first + 128], axis=0), 2, 0)
        corners = columns.take(faces, axis=1)  # by axis, corner, chunk and face
        low, high = corners.min(axis=(1, 3)).T, corners.max(axis=(1, 3)).T
        a, b = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
        normals = a[[1, 2, 0]] * b[[2, 0, 1]] - a[[2, 0, 1]] * b[[1, 2, 0]]
        normals /= np.sqrt((normals * normals).sum(axis=0)) + 1e-30
        axes = unit(normals.sum(axis=2).T)
        cosines = (normals * axes.T[..., None]).sum(axis=0).min(axis=1)
        sines = np.where(cosines > 0, np.sqrt(np.abs(1 - cosines**2)), 2)
        blocks.append(
            (axes, sines, (low + high) * (size / 2), np.linalg.norm(high - low, axis=1) * (size / 2))
        )
    return _Cones(*map(np.concatenate, zip(*blocks, strict=True)))


def chunks_facing(mesh: Geometry, selection: Selection, eye: Array, side: int) -> Array:
    """Those that may show the `eye` their front, for a `side` of 1, or their back, for −1.

    The eye is in the pool's space: a point with a positive w, or with a w of 0 the direction to it.
    """
    count = len(order := selection.primitives)
    if count < _LEAST_CHUNKED or mesh._reshaped:
        return np.arange(-(-count // CHUNK))
    axes, sines, centres, radii = mesh._derive(
        ("cones", int(order[0]), count), lambda: _chunk_cones(mesh, order)
    )
    away = centres * eye[3] - eye[:3]
    return np.flatnonzero(
        side * dot(axes, away) <= (sines + _SLACK) * np.sqrt(dot(away, away)) + radii * eye[3]
    )


def primitives_in_view(
    geometry: Geometry, selection: Selection, clip_from_pool: Array
) -> list[tuple[int, int]]:
    """Ranges that hold them all. A shape that keeps changing is not worth measuring."""
    count = len(order := selection.primitives)
    if count < _LEAST_CHUNKED or geometry._reshaped:
        return [(0, count)]
    boxes = geometry._derive(("chunks", int(order[0]), count), lambda: _chunk_boxes(geometry, order))
    ends = np.minimum(
        CHUNK * np.flatnonzero(np.diff(boxes.in_view(clip_from_pool), prepend=False, append=False)), count
    )
    return list(zip(ends[::2].tolist(), ends[1::2].tolist(), strict=True))
