"""Meshes of simple shapes, centred on the origin, with analytic normals, UVs and tangents."""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from .errors import ArgumentError
from .limits import MAX_TRIANGLES
from .scene import values
from .scene.mesh import Mesh
from .scene.values import Array
from .scene.vectors import cross, dot, unit

__all__ = ["along", "arrow", "box", "cone", "cylinder", "parametric", "plane", "sphere", "torus"]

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
    """Make a sphere around the origin, with its poles on the Y axis.

    An equirectangular texture wraps it once, with its seam at the back (−Z).

    Args:
        radius: The radius. The default is 1.
        segments: The number of faces around the equator, at least 3. The default is 64.
        rings: The number of faces from pole to pole, at least 2. The default, None, is half of `segments`.

    Returns:
        A `Mesh` with exact normals, UVs and tangents.

    Examples:
        >>> import wgpu_shading as ws
        >>> ws.shapes.sphere(2).bounds.tolist()
        [[-2.0, -2.0, -2.0], [2.0, 2.0, 2.0]]
    """
    segments = _count(segments, "segments", 3)
    u, v = _lattice(segments, max(segments // 2, 2) if rings is None else _count(rings, "rings", 2))
    outward, tangents = _around_y(u)
    normals = outward * np.sin(np.pi * (v % 1))[..., None] + _vectors(0, -np.cos(np.pi * v), 0)
    return _patch(u, v, values.positive(radius, "radius") * normals, normals, tangents)


def plane(size: Any = 2.0, segments: Any = 1) -> Mesh:
    """Make a level rectangle around the origin, which faces +Y.

    A texture covers it once, with its top toward −Z.

    Args:
        size: Its side, or its sides along (x, z). The default is 2.
        segments: The number of faces along each side, or along (x, z). The default is 1. More are needed only
            to deform it, or for Gouraud and flat shading.

    Returns:
        A `Mesh` with normals, UVs and tangents.

    Examples:
        >>> import wgpu_shading as ws
        >>> ws.shapes.plane((10, 4)).bounds.tolist()
        [[-5.0, 0.0, -2.0], [5.0, 0.0, 2.0]]
    """
    width, depth = values.several(2, values.positive)(size, "size")
    u, v = _lattice(*_counts(segments, "segments"))
    return _patch(
        u, v, _vectors((u - 0.5) * width, 0, (0.5 - v) * depth), _vectors(0, 1, 0), _vectors(1, 0, 0)
    )


def box(size: Any = 1.0) -> Mesh:
    """Make a box with hard edges around the origin.

    A texture covers each of its six sides once.

    Args:
        size: Its side, or its sides along (x, y, z). The default is 1.

    Returns:
        A `Mesh` with normals, UVs and tangents.

    Examples:
        >>> import wgpu_shading as ws
        >>> ws.shapes.box((1, 2, 3)).bounds.tolist()
        [[-0.5, -1.0, -1.5], [0.5, 1.0, 1.5]]
    """
    half = values.several(3, values.positive)(size, "size") / 2
    u, v = _lattice(1, 1)
    x, y, z = np.eye(3)
    sides = []
    for normal, right in ((x, -z), (-x, z), (y, x), (-y, x), (z, x), (-z, -x)):
        corners = normal + (2 * u[..., None] - 1) * right + (2 * v[..., None] - 1) * cross(normal, right)
        sides.append(_patch(u, v, corners * half, normal, right))
    return _join(sides)


def torus(radius: float = 1.0, tube_radius: float = 0.35, segments: int = 96, sides: int = 48) -> Mesh:
    """Make a ring around the Y axis, centred on the origin.

    Args:
        radius: The distance from the axis to the middle of the tube. The default is 1.
        tube_radius: The tube's radius. The default is 0.35.
        segments: The number of faces around the axis, at least 3. The default is 96.
        sides: The number of faces around the tube, at least 3. The default is 48.

    Returns:
        A `Mesh` with exact normals, UVs and tangents.

    Examples:
        >>> import wgpu_shading as ws
        >>> ws.shapes.torus(2, 0.5).bounds[1].tolist()
        [2.5, 0.5, 2.5]
    """
    u, v = _lattice(_count(segments, "segments", 3), _count(sides, "sides", 3))
    outward, tangents = _around_y(u)
    angle = 2 * np.pi * (v % 1)
    normals = -outward * np.cos(angle)[..., None] - _vectors(0, np.sin(angle), 0)
    positions = (
        values.positive(radius, "radius") * outward + values.positive(tube_radius, "tube_radius") * normals
    )
    return _patch(u, v, positions, normals, tangents)


def cylinder(radius: float = 0.5, height: float = 1.0, segments: int = 64, caps: bool = True) -> Mesh:
    """Make a cylinder around the Y axis, centred on the origin.

    Args:
        radius: The radius. The default is 0.5.
        height: Its whole length along Y. The default is 1.
        segments: The number of faces around the axis, at least 3. The default is 64.
        caps: Whether discs close its two ends. The default is True.

    Returns:
        A `Mesh` with exact normals, UVs and tangents.

    Examples:
        >>> import wgpu_shading as ws
        >>> ws.shapes.cylinder(0.25, 3, caps=False).bounds[1].tolist()
        [0.25, 1.5, 0.25]
    """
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


def _revolved(profile: list[tuple[float, float]], segments: Any) -> Mesh:
    """A band around Y between each (radius, height) and the next, with a hard edge between the bands."""
    (u, v), parts = _lattice(_count(segments, "segments", 3), 1), []
    outward, tangents = _around_y(u)
    for (r0, y0), (r1, y1) in itertools.pairwise(profile):
        positions = np.where(v, r1, r0)[..., None] * outward + _vectors(0, np.where(v, y1, y0), 0)
        parts.append(_patch(u, v, positions, unit((y1 - y0) * outward + (0, r0 - r1, 0)), tangents))
        if y0 == y1:
            parts[-1].polygon_ids = np.zeros(len(parts[-1].faces), dtype=int)
    return _join(parts)


def cone(radius: float = 0.5, height: float = 1.0, segments: int = 64) -> Mesh:
    """Make a closed cone that points along +Y, with the middle of its height at the origin.

    Args:
        radius: The radius of its base. The default is 0.5.
        height: From its base to its tip. The default is 1.
        segments: The number of faces around the axis, at least 3. The default is 64.

    Returns:
        A `Mesh` with normals, UVs and tangents.

    Examples:
        >>> import wgpu_shading as ws
        >>> ws.shapes.cone(0.25, 3).bounds[1].tolist()
        [0.25, 1.5, 0.25]
    """
    radius, half = values.positive(radius, "radius"), values.positive(height, "height") / 2
    return _revolved([(0, -half), (radius, -half), (0, half)], segments)


def arrow(
    length: float = 1.0,
    radius: float = 0.04,
    head_radius: float = 0.12,
    head_length: float = 0.3,
    segments: int = 12,
) -> Mesh:
    """Make a closed arrow that starts at the origin and points along +Y.

    Args:
        length: From its foot to its tip. The default is 1.
        radius: That of its shaft, as a share of its length. The default is 0.04.
        head_radius: That of its head, as a share of its length. The default is 0.12.
        head_length: The head's share of its length, between 0 and 1. The default is 0.3.
        segments: The number of faces around the axis, at least 3. The default is 12.

    Returns:
        A `Mesh` with normals, UVs and tangents.

    Examples:
        >>> import wgpu_shading as ws
        >>> float(ws.shapes.arrow(2).bounds[1, 1])
        2.0
    """
    length, shaft = values.positive(length, "length"), values.positive(radius, "radius")
    head = values.number(shaft, open_ends=True)(head_radius, "head_radius")
    neck = 1 - values.number(0, 1, open_ends=True)(head_length, "head_length")
    profile = [(0, 0), (shaft, 0), (shaft, neck), (head, neck), (0, 1)]
    return _revolved([(length * r, length * y) for r, y in profile], segments)


def along(starts: Any, vectors: Any) -> Array:
    """Make the transforms with which `Scene.add_many` lays an `arrow` along each of some vectors.

    Args:
        starts: An (N, 3) array of the points to which the mesh's origin goes.
        vectors: An (N, 3) array of what its +Y becomes. It is scaled evenly, by that one's length.

    Returns:
        An (N, 4, 4) array.

    Examples:
        >>> import wgpu_shading as ws
        >>> arrows = ws.Scene().add_many(ws.shapes.arrow(), ws.shapes.along([(0, 0, 0)], [(2, 0, 0)]))
        >>> float(arrows.bounds[1, 0])
        2.0
    """
    starts, vectors = values.rows(3)(starts, "starts"), values.rows(3)(vectors, "vectors")
    if len(starts) != len(vectors):
        raise ArgumentError(f"starts has {len(starts)} rows, but vectors has {len(vectors)}")
    across, matrices = (
        unit(cross(vectors, np.eye(3)[np.abs(vectors).argmin(axis=1)])),
        np.tile(np.eye(4), (len(starts), 1, 1)),
    )
    matrices[:, :3] = np.stack(
        [across * np.sqrt(dot(vectors, vectors))[:, None], vectors, cross(across, vectors), starts], axis=2
    )
    return matrices


def parametric(
    function: Surface,
    u_range: Any = (0.0, 1.0),
    v_range: Any = (0.0, 1.0),
    segments: Any = 64,
    *,
    normal: Surface | None = None,
) -> Mesh:
    """Make a mesh of a surface that a function of two parameters describes.

    The front is the side to which ∂/∂u × ∂/∂v points. A texture covers the surface once, with u to the right
    and v upward.

    Args:
        function: `function(u, v)` is called with two flat arrays. It returns (x, y, z), each a number or an
            array like `u`, or else one (N, 3) array.
        u_range: The first and the last u. The default is (0, 1).
        v_range: The first and the last v. The default is (0, 1).
        segments: The number of faces along each parameter, or along (u, v). The default is 64.
        normal: A function like `function` that gives the normals. With the default, None, they come from the
            derivatives of `function`, not from the triangles.

    Returns:
        A `Mesh` with normals, UVs and tangents.

    Raises:
        ArgumentError: A function's result has the wrong shape, or is not finite.

    Examples:
        >>> import wgpu_shading as ws
        >>> saddle = ws.shapes.parametric(lambda u, v: (u, u * u - v * v, -v), (-1, 1), (-1, 1), 32)
        >>> len(saddle.faces)
        2048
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
