"""The flat faces that close a solid where clip planes cut it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...scene.boxes import Boxes
from ...scene.geometry import Geometry, Points
from ...scene.instance import Instance
from ...scene.mesh import Mesh
from ...scene.polygons import clip_ears
from ...scene.topology import connected_sets, edge_groups, on_proper_triangles, weld, wound_alike
from ...scene.values import Array
from ...scene.vectors import cross, dot, length, transform_points, unit

# A cap lies this share of its solid's size behind the plane, so that of two which overlap, the smaller shows.
_RECESS = 2e-5
# A sphere's cap is a cone of this slope, so that it shows in a solid's, and two that overlap meet in a line.
_SLOPE, _SIDES = 4e-3, 48


class Caps(Mesh):
    """Its triangles are no faces of the mesh that it closes."""

    _copy_numbers = np.zeros(0, int)  # for each triangle, the copy of `add_many` that it closes, or 0


def can_be_capped(geometry: Geometry) -> bool:
    is_spheres = isinstance(geometry, Points) and geometry.radius is not None
    return isinstance(geometry, Mesh) or (is_spheres and not geometry._host_buffers())


def _closed_shells(mesh: Mesh) -> tuple[Array, Array]:
    """Welded positions, and the faces of those pieces that have no border, wound outward."""
    groups, members = weld(mesh.positions)
    positions, faces = mesh.positions[members], wound_alike(on_proper_triangles(groups[mesh.faces])[0])
    starts, ends, edges = faces.ravel(), faces[:, [1, 2, 0]].ravel(), edge_groups(faces)[0]
    shells = connected_sets(len(positions), starts, ends)
    on_border = np.bincount(edges, np.sign(ends - starts))[edges] != 0
    faces = faces[~np.isin(shells[faces[:, 0]], shells[starts[on_border]])]
    a, b, c = positions[faces.T] - positions[0]
    return positions, faces if dot(a, cross(b, c)).sum() >= 0 else faces[:, ::-1]


def _crossings(kept: Array, removed: Array, plane: Array) -> Array:
    above, below = (dot(each[:, :3], plane[:3])[:, None] + plane[3] for each in (kept, removed))
    return kept + (removed - kept) * (above / (above - below))


def _loops(positions: Array, faces: Array, plane: Array) -> Iterator[Array]:
    """Seen from the side that is removed, outlines run counter-clockwise, and holes the other way."""
    kept = (dot(positions, plane[:3]) + plane[3] >= 0)[faces]
    following, next_kept = faces[:, [1, 2, 0]].astype(np.int64), kept[:, [1, 2, 0]]
    enters, leaves = ~kept & next_kept, kept & ~next_kept
    points = _crossings(positions[following[enters]], positions[faces[enters]], plane)
    # The edge by which one triangle leaves the kept side is that by which its neighbour enters it.
    onward = np.empty(len(points), int)
    onward[np.argsort(faces[leaves].astype(np.int64) << 32 | following[leaves])] = np.argsort(
        following[enters] << 32 | faces[enters]
    )
    unvisited = dict(enumerate(onward.tolist()))
    while unvisited:
        first, at = unvisited.popitem()
        loop = [first]
        while at != first:
            loop.append(at)
            at = unvisited.pop(at)
        yield points[loop]


def _encloses(ring: Array, point: Array) -> bool:
    (x0, y0), (x1, y1) = (ring - point).T, (np.roll(ring, -1, axis=0) - point).T
    return bool(np.count_nonzero(((y0 > 0) != (y1 > 0)) & ((x0 * y1 > x1 * y0) == (y1 > y0))) % 2)


def _filled(loops: list[Array], normal: Array) -> Array:
    """Triangles, as (T, 3, 3). A hole belongs to the smallest outline around it."""
    areas = np.array(
        [cross(each - each[0], np.roll(each, -1, axis=0) - each[0]).sum(axis=0) @ normal for each in loops]
    )
    flat = [np.delete(each, np.abs(normal).argmax(), axis=1) for each in loops]
    boxes = np.array([(each.min(axis=0), each.max(axis=0)) for each in flat]).reshape(-1, 2, 2)
    sizes, rings = np.abs(areas), dict[int, list[Array]]()
    rising = np.argsort(sizes)[np.sort(sizes) > 0]
    for index in rising[::-1]:
        point = flat[index][0]
        near = ((boxes[:, 0] <= point) & (point <= boxes[:, 1])).all(axis=1) & (sizes > sizes[index])
        around = [each for each in rising[near[rising]] if _encloses(flat[each], point)]
        # Nothing is around the outermost loop, so if that runs as a hole does, its solid is inside out.
        sign = np.sign(areas[around[-1] if around else index])
        loop = loops[index][:: int(sign)]
        if sign * areas[index] > 0:
            rings[index] = [loop]
        elif (owner := next((each for each in around if each in rings), None)) is not None:
            rings[owner].append(loop)
    triangles = [np.zeros((0, 3, 3))]
    for own in rings.values():
        points = np.concatenate(own)
        triangles.append(points[clip_ears(points, normal, [len(each) for each in own])])
    return np.concatenate(triangles)


def _clipped(triangles: Array, plane: Array) -> Array:
    """Columns after x, y and z are interpolated with them."""
    kept = dot(triangles[..., :3], plane[:3]) + plane[3] >= 0
    pieces = [triangles[kept.all(axis=1)]]
    for lone_is_kept in (True, False):
        lone = kept == lone_is_kept
        (rows,) = np.nonzero(lone.sum(axis=1) == 1)
        a, b, c = triangles[rows, (lone[rows].argmax(axis=1) + np.arange(3)[:, None]) % 3]
        ab, ac = (_crossings(*((a, far) if lone_is_kept else (far, a)), plane) for far in (b, c))
        pieces += [
            np.stack(each, axis=1) for each in ([(a, ab, ac)] if lone_is_kept else [(ab, b, c), (ab, c, ac)])
        ]
    return np.concatenate(pieces)


def _cut_through_mesh(mesh: Mesh, plane: Array) -> Array:
    positions, faces = mesh._derive("closed shells", lambda: _closed_shells(mesh))
    return np.insert(_filled(list(_loops(positions, faces, plane)), -plane[:3]), 3, 0, axis=2)


def _cut_through_spheres(spheres: Geometry, plane: Array) -> Array:
    normal, radii = -plane[:3], spheres._radii()
    assert radii is not None
    heights = dot(spheres.positions, plane[:3]) + plane[3]
    (cut,) = np.nonzero(np.abs(heights) < radii)
    centres = spheres.positions[cut] + heights[cut, None] * normal
    across = unit(cross(normal, np.eye(3)[np.abs(normal).argmin()]))
    turns = 2 * np.pi / _SIDES * (np.arange(_SIDES)[:, None] + [0, 1])[..., None]
    rim = np.cos(turns) * across + np.sin(turns) * cross(normal, across)
    fan = np.insert(rim, 0, _SLOPE * normal, axis=1)
    widths = np.sqrt(radii[cut] ** 2 - heights[cut] ** 2)
    triangles = (centres[:, None, None] + widths[:, None, None, None] * fan).reshape(-1, 3, 3)
    return np.dstack([triangles, cut.repeat(3 * _SIDES).reshape(-1, 3)])


def _section(mesh: Geometry, planes: Array, cuts_all: bool) -> Array:
    """Triangles in the mesh's own space, which the planes are in too. A fourth column numbers the sphere."""
    assert mesh.bounds is not None
    planes = planes / np.maximum(np.linalg.norm(planes[:, :3], axis=1, keepdims=True), 1e-300)
    size = length(mesh.bounds[1] - mesh.bounds[0])
    # A plane that is given twice would cut away its own cap, as rounding has it.
    is_same = (np.abs(planes[:, None] - planes) <= 1e-9 * np.array([1, 1, 1, size])).all(axis=2)
    planes = planes[~np.tril(is_same, -1).any(axis=1)]
    planes[:, 3] -= _RECESS * size * isinstance(mesh, Mesh)
    pieces = []
    for index, plane in enumerate(planes):
        triangles = (
            _cut_through_mesh(mesh, plane) if isinstance(mesh, Mesh) else _cut_through_spheres(mesh, plane)
        )
        for other in np.delete(planes, index, axis=0):
            triangles = _clipped(triangles, -other if cuts_all else other)
        pieces.append(triangles)
    return np.concatenate(pieces)


def _looks_of(mesh: Mesh, count: int) -> dict[str, Any]:
    """A surface says nothing of its inside. So a cap has one colour and one texel, and its value is NaN."""
    looks: dict[str, Any] = {"colors": np.ones((count, 4), np.float32)}
    for colors in (mesh.colors, mesh.face_colors):
        looks["colors"] *= colors.mean(axis=0) if isinstance(colors, np.ndarray) else 1
    if mesh.values is not None or mesh.face_values is not None:
        looks["values"] = np.full(count, np.nan)
    return looks | (
        {} if mesh.uvs is None else {"uvs": np.tile(mesh.uvs[mesh.faces[0]].mean(axis=0), (count, 1))}
    )


def _looks_of_spheres(spheres: Points, owners: Array) -> dict[str, Any]:
    """Each has its colour and its value throughout."""
    colors = np.ones((len(owners), 4), np.float32) if spheres.colors is None else spheres.colors[owners]
    return {"colors": colors, "values": None if spheres.values is None else spheres.values[owners]}


def _flat_uvs(triangles: Array, normals: Array, size: float) -> Array:
    """They lay a texture flat on each cap, once for each `size`."""
    # The weights settle ties, so that rounding cannot give one cap's triangles different axes.
    least = (np.abs(normals) + np.array([0.02, 0, 0.04])).argmin(axis=1)
    across = unit(cross(np.eye(3)[least], normals))
    axes = np.stack([across, cross(across, normals)], axis=2)
    return (triangles @ axes).reshape(-1, 2) / size


def caps_of(instance: Instance, planes: Array, cuts_all: bool, in_own_colors: bool) -> Caps | None:
    """In the instance's own space. The planes are in the world."""
    mesh, (copies, colors) = instance.mesh, instance._copies() or (np.eye(4)[None], None)
    assert isinstance(mesh, Mesh | Points)
    mesh._require_arrays("a cap", "positions")
    assert mesh.bounds is not None
    worlds, (low, high) = instance.world_transform @ copies, mesh.bounds[:, None].repeat(len(copies), axis=1)
    least, most = Boxes.placed(worlds, (low + high) / 2, (high - low) / 2).spans(planes)
    pieces, cut = [np.zeros((0, 3, 4))], np.flatnonzero(((least < 0) & (most > 0)).any(axis=0))
    for index in cut:
        corners = _section(mesh, planes @ worlds[index], cuts_all).reshape(-1, 4)
        corners[:, :3] = transform_points(copies[index], corners[:, :3])
        pieces.append(corners.reshape(-1, 3, 4)[:, :: -1 if np.linalg.det(copies[index]) < 0 else 1])
    triangles, owners = np.split(np.concatenate(pieces), [3], axis=2)
    if not (count := 3 * len(triangles)):
        return None
    normals = unit(cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]))
    if in_own_colors:
        looks = (
            _looks_of(mesh, count)
            if isinstance(mesh, Mesh)
            else _looks_of_spheres(mesh, owners.ravel().astype(int))
        )
    else:
        looks = {"uvs": _flat_uvs(triangles - low[0], normals, length(high[0] - low[0]))}
    copy_numbers = np.repeat(cut, [len(each) for each in pieces[1:]])
    if in_own_colors and colors is not None:
        looks["colors"] *= colors[copy_numbers.repeat(3)]
    caps = Caps(
        triangles.reshape(-1, 3), np.arange(count).reshape(-1, 3), normals=normals.repeat(3, axis=0), **looks
    )
    caps._copy_numbers = copy_numbers
    return caps
