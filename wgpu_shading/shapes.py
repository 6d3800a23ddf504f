"""Meshes of simple shapes, centred on the origin, with analytic normals, UVs and tangents."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .errors import ArgumentError
from .limits import MAX_TRIANGLES
from .scene import values
from .scene.mesh import Mesh
from .scene.values import Array
from .scene.vectors import cross, dot, unit

__all__ = ["box", "cylinder", "parametric", "plane", "sphere", "torus"]

Surface = Callable[[Array, Array], Any]


def _count(value: Any, name: str, least: int) -> int:
    return values.integer(least, MAX_TRIANGLES)(value, name)


def _counts(value: Any, name: str) -> tuple[int, int]:
    pair = value if isinstance(value, tuple | list) and len(value) == 2 else (value, value)
    return _count(pair[0], name, 1), _count(pair[1], name, 1)


def _lattice(columns: int, rows: int) -> tuple[Array, Array]:
    if 2 * columns * rows > MAX_TRIANGLES:
        raise ArgumentError(
            f"{columns}×{rows} segments make more than the limit of {MAX_TRIANGLES:,} triangles"
        )
    u, v = np.meshgrid(np.linspace(0, 1, columns + 1), np.linspace(0, 1, rows + 1))
    return u, v


def _vectors(*components: Any) -> Array:
    return np.stack(np.broadcast_arrays(*components), axis=-1).astype(float)


def _around_y(u: Array) -> tuple[Array, Array]:
    """The outward direction and the tangent at each fraction of a turn, starting at the back."""
    angle = 2 * np.pi * (u % 1)  # the seam's two sides get the very same positions
    return _vectors(-np.sin(angle), 0, -np.cos(angle)), _vectors(-np.cos(angle), 0, np.sin(angle))


def _patch(u: Array, v: Array, positions: Array, normals: Array, tangents: Array) -> Mesh:
    """Quads over a lattice where u runs right and v up, seen from the front."""
    index = np.arange(u.size).reshape(u.shape)
    a, b, c, d = (
        corner.ravel() for corner in (index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1])
    )
    faces = np.stack([a, b, c, a, c, d], axis=1).reshape(-1, 3)
    positions, normals, tangents = (
        np.broadcast_to(array, (*u.shape, 3)).reshape(-1, 3) for array in (positions, normals, tangents)
    )
    corners = positions[faces]
    proper = (corners != corners[:, [1, 2, 0]]).any(axis=2).all(axis=1)  # a pole's quads are triangles
    return Mesh(
        positions,
        faces[proper],
        normals=normals,
        uvs=_vectors(u, 1 - v).reshape(-1, 2),
        tangents=np.column_stack([tangents, np.ones(u.size)]),
        polygon_ids=np.flatnonzero(proper) // 2,
    )


def _join(parts: list[Mesh]) -> Mesh:
    def joined(name: str, offsets: Any = None) -> Array:
        arrays = [getattr(part, name) for part in parts]
        return np.concatenate(
            arrays if offsets is None else [a + o for a, o in zip(arrays, offsets, strict=False)]
        )

    vertices = np.cumsum([0] + [len(part.positions) for part in parts])
    triangles = np.cumsum([0] + [len(part.faces) for part in parts])
    per_vertex = {name: joined(name) for name in ("normals", "uvs", "tangents")}
    return Mesh(
        joined("positions"),
        joined("faces", vertices),
        polygon_ids=joined("polygon_ids", triangles),
        **per_vertex,
    )


def sphere(radius: float = 1.0, segments: int = 64, rings: int | None = None) -> Mesh:
    """A sphere with its poles on the Y axis. `rings` defaults to half of `segments`."""
    segments = _count(segments, "segments", 3)
    u, v = _lattice(segments, max(segments // 2, 2) if rings is None else _count(rings, "rings", 2))
    outward, tangents = _around_y(u)
    normals = outward * np.sin(np.pi * (v % 1))[..., None] + _vectors(0, -np.cos(np.pi * v), 0)
    return _patch(u, v, values.positive(radius, "radius") * normals, normals, tangents)


def plane(size: Any = 2.0, segments: Any = 1) -> Mesh:
    """A rectangle in the XZ plane that faces +Y. `size` and `segments` are one number or (x, z)."""
    width, depth = values.several(2, values.positive)(size, "size")
    u, v = _lattice(*_counts(segments, "segments"))
    return _patch(
        u, v, _vectors((u - 0.5) * width, 0, (0.5 - v) * depth), _vectors(0, 1, 0), _vectors(1, 0, 0)
    )


def box(size: Any = 1.0) -> Mesh:
    """A box with hard edges. `size` is one side, or (x, y, z)."""
    half = values.several(3, values.positive)(size, "size") / 2
    u, v = _lattice(1, 1)
    x, y, z = np.eye(3)
    sides = []
    for normal, right in ((x, -z), (-x, z), (y, x), (-y, x), (z, x), (-z, -x)):
        corners = normal + (2 * u[..., None] - 1) * right + (2 * v[..., None] - 1) * cross(normal, right)
        sides.append(_patch(u, v, corners * half, normal, right))
    return _join(sides)


def torus(radius: float = 1.0, tube_radius: float = 0.35, segments: int = 96, sides: int = 48) -> Mesh:
    """A ring around the Y axis. `radius` reaches the middle of the tube."""
    u, v = _lattice(_count(segments, "segments", 3), _count(sides, "sides", 3))
    outward, tangents = _around_y(u)
    angle = 2 * np.pi * (v % 1)
    normals = -outward * np.cos(angle)[..., None] - _vectors(0, np.sin(angle), 0)
    positions = (
        values.positive(radius, "radius") * outward + values.positive(tube_radius, "tube_radius") * normals
    )
    return _patch(u, v, positions, normals, tangents)


def cylinder(radius: float = 0.5, height: float = 1.0, segments: int = 64, caps: bool = True) -> Mesh:
    """A cylinder around the Y axis."""
    radius, height = values.positive(radius, "radius"), values.positive(height, "height")
    u, v = _lattice(_count(segments, "segments", 3), 1)
    outward, tangents = _around_y(u)
    parts = [_patch(u, v, radius * outward + _vectors(0, (v - 0.5) * height, 0), outward, tangents)]
    for side, radii in ((-1, v), (1, 1 - v)) if values.flag(caps, "caps") else ():
        disc, normal = outward * radii[..., None], _vectors(0, side, 0)
        cap = _patch(u, v, radius * disc + normal * height / 2, normal, _vectors(1, 0, 0))
        cap.uvs = 0.5 + 0.5 * disc.reshape(-1, 3)[:, [0, 2]] * (1, side)
        cap.polygon_ids = np.zeros(len(cap.faces), dtype=int)
        parts.append(cap)
    return _join(parts)


def parametric(
    function: Surface,
    u_range: Any = (0.0, 1.0),
    v_range: Any = (0.0, 1.0),
    segments: Any = 64,
    *,
    normal: Surface | None = None,
) -> Mesh:
    """The surface `function(u, v) -> (x, y, z)`, called with arrays. Its front is where ∂u × ∂v points.

    Normals come from `normal(u, v)`, or else from the function's derivatives, not from the triangles.
    """
    if not callable(function):
        raise ArgumentError(f"function must be callable, not {type(function).__name__}")
    (u0, u1), (v0, v1) = values.shaped(2)(u_range, "u_range"), values.shaped(2)(v_range, "v_range")
    u, v = _lattice(*_counts(segments, "segments"))

    def sample(surface: Surface, s: Array, t: Array) -> Array:
        # Flat arrays leave no doubt about which axis of the result holds x, y and z.
        result = surface(u0 + (u1 - u0) * s.ravel(), v0 + (v1 - v0) * t.ravel())
        try:
            points = result if getattr(result, "shape", None) == (s.size, 3) else _vectors(*result)
            points = np.broadcast_to(points, (s.size, 3))
        except (TypeError, ValueError):
            raise ArgumentError("function must return (x, y, z), each a number or an array like u") from None
        return values.finite(points, "the function's result").reshape(*s.shape, 3)

    def derivatives(s: Array, t: Array) -> tuple[Array, Array]:
        ahead, behind = (lambda x: np.minimum(x + 1e-6, 1)), (lambda x: np.maximum(x - 1e-6, 0))
        along_u = sample(function, ahead(s), t) - sample(function, behind(s), t)
        return along_u, sample(function, s, ahead(t)) - sample(function, s, behind(t))

    along_u, along_v = derivatives(u, v)
    areas = cross(along_u, along_v)
    # At a pole one derivative vanishes, so the limit is taken from just inside the patch.
    pole = (dot(areas, areas) < 1e-12 * dot(areas, areas).max())[..., None]
    inner_u, inner_v = derivatives(u + 1e-4 * (0.51 - u), v + 1e-4 * (0.51 - v))
    normals = np.where(pole, cross(inner_u, inner_v), areas) if normal is None else sample(normal, u, v)
    return _patch(u, v, sample(function, u, v), unit(normals), unit(np.where(pole, inner_u, along_u)))
