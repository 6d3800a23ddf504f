"""An instance's geometry as the arrays of one glTF primitive."""

from dataclasses import dataclass, field

import numpy as np

from .. import shapes
from ..errors import ArgumentError
from ..limits import MAX_TRIANGLES, MAX_VERTICES
from ..scene.colormaps import ColorMap
from ..scene.geometry import Geometry
from ..scene.instance import Instance
from ..scene.mesh import Mesh
from ..scene.motion import Motion
from ..scene.normals import vertex_tangents
from ..scene.values import Array
from ..scene.vectors import cross, dot, unit
from .document import Document

_MOVING = {"positions": "POSITION", "normals": "NORMAL", "tangents": "TANGENT"}
_STILL = {"uvs": "TEXCOORD_0", "uvs2": "TEXCOORD_1", "colors": "COLOR_0"}
_SIDES = 24


@dataclass
class Primitive:
    """`indices` has a row for each point, segment or triangle. `targets` are (vertices, targets, 3)."""

    attributes: dict[str, Array]
    indices: Array
    targets: dict[str, Array] = field(default_factory=dict)

    def take(self, vertices: Array, indices: Array) -> "Primitive":
        attributes, targets = (
            {k: v[vertices] for k, v in each.items()} for each in (self.attributes, self.targets)
        )
        return Primitive(attributes, indices, targets)

    def unshared(self) -> "Primitive":
        return self.take(self.indices.ravel(), np.arange(self.indices.size).reshape(self.indices.shape))

    def tint(self, colors: Array) -> None:
        self.attributes["COLOR_0"] = self.attributes.get("COLOR_0", 1) * colors

    def spread(self, rows: Array, count: int, indices: Array) -> "Primitive":
        """Each of these rows of its vertices `count` times, and `indices` within each row's copies."""
        each = rows.shape[1] * count
        vertices, triangles = len(rows) * each, len(rows) * len(indices)
        if vertices > MAX_VERTICES or triangles > MAX_TRIANGLES:
            raise ArgumentError(
                f"as one mesh, these copies, spheres or tubes have {vertices:,} vertices and {triangles:,} "
                f"triangles; the limits are {MAX_VERTICES:,} and {MAX_TRIANGLES:,}"
            )
        repeated = indices + each * np.arange(len(rows))[:, None, None]
        return self.take(np.repeat(rows.ravel(), count), repeated.reshape(-1, indices.shape[1]))


def primitive_of(
    instance: Instance, motion: Motion | None, limits: tuple[float, float] | None, document: Document
) -> Primitive:
    """At rest, given its motion, and else as it is now. `limits` are those of its colour map."""
    geometry, material = instance.mesh, instance.material
    geometry._check()
    geometry._require_arrays("saving", "positions", "normals", "colors", "values")
    primitive = _own_arrays(geometry, motion)
    face_colors = getattr(geometry, "face_colors", None)
    if material.color_map and limits and (numbers := geometry._numbers()) is not None:
        document.warn("colour maps become colours of the vertices or faces")
        colors = _mapped(material.color_map, numbers, limits)
        if getattr(geometry, "face_values", None) is not None:
            face_colors = colors * (1 if face_colors is None else face_colors)
        elif geometry.values is not None:
            primitive.tint(colors)
    if isinstance(geometry, Mesh):
        primitive = _finished_mesh(primitive, instance, motion, face_colors)
    elif (radii := geometry._radii()) is not None:
        document.warn("spheres and tubes become triangles")
        primitive = _rounded(primitive, radii)
    if (copies := instance._copies()) is not None:
        document.warn("the copies of add_many become one mesh")
        primitive = _copied(primitive, *copies)
    return primitive


def _own_arrays(geometry: Geometry, motion: Motion | None) -> Primitive:
    arrays = {name: getattr(geometry, name, None) for name in (*_MOVING, *_STILL)}
    indices = geometry._indices()
    indices = np.arange(len(geometry.positions))[:, None] if indices is None else indices
    if motion is not None:
        arrays |= motion.rest
        if isinstance(geometry, Mesh):
            indices = geometry._wound()
            if "normals" not in motion.rest:
                arrays["normals"] = Mesh(motion.rest["positions"], indices).normals
    names = _MOVING | _STILL
    primitive = Primitive(
        {names[name]: array for name, array in arrays.items() if array is not None}, indices
    )
    if motion is not None:
        primitive.targets = {
            names[name]: each[..., :3].swapaxes(0, 1) for name, each in motion.targets.items()
        }
        if motion.influences is not None:
            primitive.attributes["JOINTS"], primitive.attributes["WEIGHTS"] = motion.influences
    return primitive


def _finished_mesh(
    primitive: Primitive, instance: Instance, motion: Motion | None, face_colors: Array | None
) -> Primitive:
    mesh, material, arrays = instance.mesh, instance.material, primitive.attributes
    assert isinstance(mesh, Mesh)
    if motion is None:
        arrays["NORMAL"] = mesh._unit_normals()
    # A viewer makes tangents only for a normal map.
    if material._follows_tangents() and "TANGENT" not in arrays and "normal" not in material._textures():
        arrays["TANGENT"] = vertex_tangents(arrays["POSITION"], primitive.indices, arrays["NORMAL"], mesh.uvs)
    if face_colors is not None or instance.shading == "flat":
        primitive = primitive.unshared()
    if face_colors is not None:
        primitive.tint(np.repeat(face_colors, 3, axis=0))
    folds = motion is not None and "normals" not in motion.rest and len(mesh.positions) == mesh.faces.size
    if instance.shading == "flat" or folds:  # glTF shades flat what has no normals
        for name in ("NORMAL", "TANGENT"):
            primitive.attributes.pop(name, None)
            primitive.targets.pop(name, None)
    return primitive


def _mapped(color_map: ColorMap, numbers: Array, limits: tuple[float, float]) -> Array:
    table, (low, high) = color_map._table(), limits
    steps = len(table) - 3
    shares = (numbers - low) / (high - low) if high != low else 0.5 + np.sign(numbers - low)
    rows = np.where(shares == 1, steps, np.floor(shares * steps).clip(-1, steps) + 1)
    return table[np.where(np.isnan(rows), -1, rows).astype(int)]


def _rounded(primitive: Primitive, radii: Array) -> Primitive:
    """A sphere at each vertex in use, and a cone's frustum along each segment."""
    primitive.attributes["radius"] = radii[:, None]
    ball, used = shapes.sphere(1, _SIDES), np.unique(primitive.indices)
    parts = [primitive.spread(used[:, None], len(ball.positions), ball.faces)]
    parts[0].attributes["NORMAL"] = np.tile(ball.positions, (len(used), 1))
    if primitive.indices.shape[1] == 2:
        here = np.arange(_SIDES)
        ahead, turns = (here + 1) % _SIDES, 2 * np.pi * here[:, None] / _SIDES
        quads = np.column_stack([here, ahead, ahead + _SIDES, here, ahead + _SIDES, here + _SIDES])
        parts.append(primitive.spread(primitive.indices, _SIDES, quads.reshape(-1, 3)))
        steps = np.diff(primitive.attributes["POSITION"][primitive.indices], axis=1)
        axes, lengths = unit(steps), np.maximum(np.linalg.norm(steps, axis=2, keepdims=True), 1e-300)
        across = unit(cross(axes, np.eye(3)[np.abs(axes).argmin(axis=2)]))
        rings = across * np.cos(turns) + cross(axes, across) * np.sin(turns)
        # Where the radii differ, the frustum touches the spheres off their equators.
        sines = (-np.diff(radii[primitive.indices])[..., None]).clip(-lengths, lengths) / lengths
        rings = rings * np.sqrt(1 - sines**2) + axes * sines
        parts[1].attributes["NORMAL"] = np.tile(rings, (1, 2, 1)).reshape(-1, 3)
        parts[1].indices += len(parts[0].attributes["NORMAL"])
    arrays = {name: np.concatenate([part.attributes[name] for part in parts]) for name in parts[0].attributes}
    arrays["POSITION"] = arrays["POSITION"] + arrays.pop("radius") * arrays["NORMAL"]
    return Primitive(arrays, np.concatenate([part.indices for part in parts]))


def _copied(primitive: Primitive, transforms: Array, colors: Array | None) -> Primitive:
    count, corners = len(primitive.attributes["POSITION"]), len(primitive.indices)
    copies = primitive.spread(
        np.broadcast_to(np.arange(count), (len(transforms), count)), 1, primitive.indices
    )
    arrays, own, linear = copies.attributes, primitive.attributes, transforms[:, :3, :3]
    cofactors = cross(linear[:, [1, 2, 0]], linear[:, [2, 0, 1]])
    signs = np.where(dot(linear[:, 0], cofactors[:, 0]) < 0, -1, 1)[:, None, None]
    arrays["POSITION"] = (own["POSITION"] @ linear.swapaxes(1, 2) + transforms[:, None, :3, 3]).reshape(-1, 3)
    if "NORMAL" in own:
        arrays["NORMAL"] = (own["NORMAL"] @ cofactors.swapaxes(1, 2) * signs).reshape(-1, 3)
    if "TANGENT" in own:
        parts = own["TANGENT"][:, :3] @ linear.swapaxes(1, 2), own["TANGENT"][:, 3:] * signs
        arrays["TANGENT"] = np.concatenate(parts, axis=2).reshape(-1, 4)
    copies.indices = np.where(
        np.repeat(signs[:, 0], corners, axis=0) < 0, copies.indices[:, ::-1], copies.indices
    )
    if colors is not None:
        copies.tint(np.repeat(colors, count, axis=0))
    return copies
