"""Which batches the compute rasteriser takes in a view. The hardware draws all the others."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...gpu.recorder import Recorder
from ...scene.mesh import Mesh
from ...scene.topology import blocks
from ...scene.values import Array
from ...scene.vectors import cross, length
from ..batching.batches import Batch
from ..batching.packed_scene import PackedScene
from ..view.view import View

# In pixels. It keeps the edge functions within 32 bits, and a triangle's loops within lavapipe's cap.
_LONGEST_EDGE = 48
# A batch must repay its dispatches, and the compiling of their shaders.
LEAST_TRIANGLES, LEAST_SPHERES = 30_000, 5_000
# A list's entries fill at most 65,535 groups, and an id has 30 bits for its triangle.
_MOST_SAMPLES, _MOST_TRIANGLES = 16_000_000, (1 << 30) - 2
_SAMPLED_TRIANGLES = 300


class Projection(NamedTuple):
    """A picture to draw: the camera's, or a shadow map. Its depth is greater for what is nearer."""

    clip_from_world: Array
    size: tuple[int, int]
    samples: int

    @staticmethod
    def of(view: View) -> "Projection":
        return Projection(view.reversed.clip_from_world, view.size, view.samples)


def worthwhile_edge(projection: Projection, triangles: int) -> float:
    """The mean edge in pixels, below which this is the faster way to draw so many triangles."""
    repays_whole_picture = 3 * triangles >= projection.size[0] * projection.size[1]
    return 4.5 if projection.samples > 1 or repays_whole_picture else 2.4


def _mean_edge(mesh: Mesh) -> float:
    """Of some triangles only, since a mesh that deforms is asked for it in every frame."""
    corners = mesh.positions[mesh.faces[:: len(mesh.faces) // _SAMPLED_TRIANGLES + 1]].astype(float)
    return float(np.linalg.norm(corners - corners[:, [1, 2, 0]], axis=2).mean())


def _longest_edge(mesh: Mesh) -> float:
    bounds, longest = mesh.bounds, 0.0
    assert bounds is not None
    unit = float(np.ptp(bounds, axis=0).max()) or 1.0
    axes = [((mesh.positions[:, axis] - bounds[0, axis]) / unit).astype(np.float32) for axis in range(3)]
    for rows in blocks(len(mesh.faces)):
        faces = np.ascontiguousarray(mesh.faces[rows].T)
        squares = np.zeros(faces.shape, np.float32)
        for coordinates in axes:
            corners = coordinates.take(faces)
            squares += (corners - corners[[1, 2, 0]]) ** 2
        longest = max(longest, float(squares.max()))
    return unit * longest**0.5


def _triangles(batch: Batch) -> int:
    """Or its spheres."""
    geometry = batch.geometry
    return batch.count * (len(geometry.faces) if isinstance(geometry, Mesh) else geometry._vertex_count())


def _is_candidate(batch: Batch) -> bool:
    """Only the GPU knows the shape of a mesh that it poses, or that lies in a host's buffer."""
    posed = batch.geometry._motion is not None and batch.geometry._reshaped
    posed = posed or "positions" in batch.geometry._host_buffers()
    if batch.mark_ends == 1:
        return batch.is_whole and _triangles(batch) >= LEAST_SPHERES
    return batch.solid and not batch.cuts_out and not posed and _triangles(batch) >= LEAST_TRIANGLES


def _pixels_per_unit(projection: Projection) -> tuple[float, float]:
    """For a length at a w of 1: in the middle of the picture, and at most."""
    (x, y, _, w), (width, height) = projection.clip_from_world[:, :3], projection.size
    most = max(side * length(row + s * w) for side, row in ((width, x), (height, y)) for s in (1, -1)) / 2
    return height / 2 * length(cross(y, w)) / length(w) if length(w) else most, most


def _suits(scene: PackedScene, batch: Batch, projection: Projection, cost: float) -> bool:
    mesh, (*_, z, w) = batch.geometry, projection.clip_from_world
    rows = slice(batch.first, batch.first + batch.count)
    lows, (*_, farthest) = scene.instances.boxes.take(rows).spans(np.array([z, w - z, w]))
    if lows.min() <= 0:  # it would need clipping
        return False
    nearest, stretches = lows[2], scene.instances.stretches[rows]
    central, most = _pixels_per_unit(projection)
    if not isinstance(mesh, Mesh):  # the hardware is slower at any size of sphere
        widest = 2 * mesh._derive("largest radius", lambda: float(np.max(np.asarray(mesh._radii()))))
        return bool(widest * most * (stretches / nearest).max() <= _LONGEST_EDGE)
    mean = mesh._derive("mean edge", lambda: _mean_edge(mesh))
    usual = mean * central * (2 * stretches / (nearest + farthest)).sum() / batch.count
    if usual * cost >= worthwhile_edge(projection, _triangles(batch)):
        return False
    longest = mesh._derive("longest edge", lambda: _longest_edge(mesh))
    return longest * most * (stretches / nearest).max() <= _LONGEST_EDGE


def batches_for_compute(
    recorder: Recorder,
    scene: PackedScene,
    projection: Projection,
    takes: Callable[[Batch], bool],
    cost: float = 1,
) -> frozenset[Batch]:
    """Among those that the pass `takes`. A higher `cost` asks for smaller triangles."""
    (width, height), samples = projection.size, projection.samples
    if not recorder.quirks.slow_small_triangles or width * height * samples > _MOST_SAMPLES:
        return frozenset()
    candidates = scene.per_layout("compute candidates", lambda: list(filter(_is_candidate, scene.batches)))
    chosen = [b for b in candidates if takes(b) and _suits(scene, b, projection, cost)]
    return frozenset(chosen if sum(map(_triangles, chosen)) <= _MOST_TRIANGLES else ())
