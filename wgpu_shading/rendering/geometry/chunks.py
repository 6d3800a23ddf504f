"""Boxes around runs of a part's primitives, so that a narrow view can leave out most of a large mesh."""

import numpy as np

from ...scene.boxes import Boxes
from ...scene.geometry import Geometry
from ...scene.values import Array
from .parts import Selection
from .streams import centre_of, primitives_of

_CHUNK = 256
_LEAST_CHUNKED = 8 * _CHUNK


def _chunk_boxes(geometry: Geometry, order: Array) -> Boxes:
    """In the pool's space."""
    primitives = primitives_of(geometry)
    padded = np.pad(order, (0, -len(order) % _CHUNK), mode="edge").reshape(-1, _CHUNK)
    ends = np.empty((2, len(padded), 3))
    for axis in range(3):
        coordinates = np.ascontiguousarray(geometry.positions[:, axis])
        for first in range(0, len(padded), 1024):
            own = coordinates.take(primitives.take(padded[first : first + 1024], axis=0)).reshape(
                -1, _CHUNK * primitives.shape[1]
            )
            ends[:, first : first + 1024, axis] = own.min(axis=1), own.max(axis=1)
    if (radii := geometry._radii()) is not None:
        ends += radii.max() * np.array([-1, 1])[:, None, None]
    return Boxes(ends.mean(axis=0) - centre_of(geometry), np.eye(3) * (ends[1] - ends[0])[:, None] / 2)


def primitives_in_view(
    geometry: Geometry, selection: Selection, clip_from_pool: Array
) -> list[tuple[int, int]]:
    """Ranges that hold them all. A shape that keeps changing is not worth measuring."""
    count = len(order := selection.primitives)
    if count < _LEAST_CHUNKED or geometry._reshaped:
        return [(0, count)]
    boxes = geometry._derive(("chunks", int(order[0]), count), lambda: _chunk_boxes(geometry, order))
    ends = np.minimum(
        _CHUNK * np.flatnonzero(np.diff(boxes.in_view(clip_from_pool), prepend=False, append=False)), count
    )
    return list(zip(ends[::2].tolist(), ends[1::2].tolist(), strict=True))
