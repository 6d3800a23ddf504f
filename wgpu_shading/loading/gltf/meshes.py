"""glTF primitives to meshes, lines and points, in their rest pose."""

import itertools

import numpy as np

from ...scene.geometry import Geometry, Lines, Points
from ...scene.mesh import Mesh
from ...scene.motion import MorphWeights, Motion, Skin
from ...scene.topology import compacted
from ...scene.values import Array
from ..attributes import in_unit_range, point_cloud, usable
from ..builder import SceneBuilder, check_size
from ..primitives import fan_corners, polyline_corners, strip_corners
from ..problems import BadModel, check_indices
from ..tables import whole
from . import draco
from .document import Document, Json, extension

_POINTS, _LINES, _LINE_LOOP, _LINE_STRIP, _TRIANGLES, _TRIANGLE_STRIP, _TRIANGLE_FAN = range(7)
_WIDTHS = {
    "POSITION": (3,),
    "NORMAL": (3,),
    "TANGENT": (4,),
    "TEXCOORD_0": (2,),
    "TEXCOORD_1": (2,),
    "COLOR_0": (3, 4),
}
_MOVING = {"POSITION": "positions", "NORMAL": "normals", "TANGENT": "tangents"}
_MESH_ARGUMENTS = {"NORMAL": "normals", "TANGENT": "tangents", "TEXCOORD_0": "uvs", "TEXCOORD_1": "uvs2"}


def declared_size(document: Document, primitive: Json) -> dict[str, int]:
    """The most triangles and vertices that a primitive can come to, without reading its data."""
    if "POSITION" not in primitive["attributes"]:
        return {}
    vertices = document.count(primitive["attributes"]["POSITION"])
    corners = document.count(primitive["indices"]) if "indices" in primitive else vertices
    mode = primitive.get("mode", _TRIANGLES)
    if mode not in range(7):
        raise BadModel(f"{mode!r} is not a primitive mode")
    if mode < _TRIANGLES:
        return {"vertices": corners}
    triangles = corners // 3 if mode == _TRIANGLES else max(corners - 2, 0)
    return {"triangles": triangles, "vertices": min(vertices, corners)}


def read_primitive(
    document: Document, primitive: Json, morph: MorphWeights, skin: Skin | None, builder: SceneBuilder
) -> Geometry | None:
    if "POSITION" not in primitive["attributes"]:
        builder.warn("primitives without positions are left out")
        return None
    source = _Source(document, primitive)
    mode = primitive.get("mode", _TRIANGLES)
    if source.compressed_faces is not None and mode == _TRIANGLE_STRIP:
        mode = _TRIANGLES  # Draco always decodes to a list
    indices = _assemble(source.indices(), mode)
    if not len(indices):
        builder.warn("primitives with too few vertices to draw are left out")
        return None
    used, indices = compacted(indices, source.count)
    arrays = {
        name: source.attribute(name, widths)[used] for name, widths in _WIDTHS.items() if source.has(name)
    }
    if "COLOR_0" in arrays and arrays["COLOR_0"].dtype.kind == "u":  # exporters forget "normalized"
        arrays["COLOR_0"] = arrays["COLOR_0"] / np.iinfo(arrays["COLOR_0"].dtype).max
    arrays = {name: array.astype(float) for name, array in arrays.items()}
    still_points = indices.shape[1] == 1 and not source.has("JOINTS_0") and not len(morph.values)
    # Without normals, glTF asks for flat shading and no tangents.
    if "NORMAL" not in arrays or (indices.shape[1] < 3 and not still_points):
        arrays = {name: array for name, array in arrays.items() if name not in ("NORMAL", "TANGENT")}
    for name in arrays.keys() & {"NORMAL", "TANGENT"}:
        arrays[name] = usable(arrays[name], f"{name} values", builder)
    if motion := _motion(arrays, source, used, morph, skin, builder):
        posed = motion.arrays(motion.pose())
        arrays |= {name: posed[moving] for name, moving in _MOVING.items() if moving in posed}
    geometry = _geometry(arrays, indices, used, builder)
    if geometry.source_vertices is not None:
        geometry._remember_sources(geometry.source_vertices, source.count)
    if motion and builder.makes_nodes:
        geometry._follow(motion)
    return _flat_shaded(geometry) if isinstance(geometry, Mesh) and "NORMAL" not in arrays else geometry


def _flat_shaded(mesh: Mesh) -> Mesh:
    """A pose can fold any edge, so triangles that move share no vertex, even where they lie in one plane."""
    if mesh._motion is None:
        return mesh.smoothed(0)
    check_size(vertices=mesh.faces.size * (1 + len(mesh._motion.morph.values)))
    return mesh._rebuilt(mesh.faces.ravel(), np.arange(mesh.faces.size).reshape(-1, 3))


class _Source:
    """A primitive's vertex data, from accessors or from Draco."""

    def __init__(self, document: Document, primitive: Json) -> None:
        self.document, self.primitive = document, primitive
        compression = extension(primitive, "KHR_draco_mesh_compression")
        self._decoded, self.compressed_faces = (
            ({}, None) if compression is None else draco.decode(document, primitive, compression)
        )
        positions = primitive["attributes"]["POSITION"]
        if "POSITION" in self._decoded:
            self.count = len(self._decoded["POSITION"])
        elif (
            document.item("accessors", positions).keys() & {"bufferView", "sparse"} or "targets" in primitive
        ):
            self.count = document.count(positions)
        else:
            raise BadModel(f"accessor {positions} holds positions, but has no data")

    def has(self, name: str) -> bool:
        return name in self.primitive["attributes"]

    def attribute(self, name: str, widths: tuple[int, ...]) -> Array:
        if name not in self._decoded:
            return self.document.accessor(self.primitive["attributes"][name], widths, self.count)
        if self._decoded[name].shape not in [(self.count, width) for width in widths]:
            raise BadModel(f"its Draco data has {name} of shape {self._decoded[name].shape}")
        return self._decoded[name]

    def indices(self) -> Array:
        if self.compressed_faces is not None:
            indices = self.compressed_faces
        elif "indices" in self.primitive:
            indices = self.document.accessor(self.primitive["indices"], (1,))[:, 0]
            if indices.dtype.kind == "f":
                indices = whole(indices, "a vertex index")
        else:
            self.attribute("POSITION", (3,))  # a false count must fail before it is used
            return np.arange(self.count, dtype=np.int32)
        check_indices(indices, self.count, "vertex")
        return indices


def _assemble(indices: Array, mode: int) -> Array:
    """Rows of one index for points, two for segments and three for triangles."""
    if width := {_POINTS: 1, _LINES: 2, _TRIANGLES: 3}.get(mode):
        if len(indices) % width:
            raise BadModel(f"a primitive has {len(indices):,} indices, which is not a multiple of {width}")
        return indices.reshape(-1, width)
    if mode == _LINE_LOOP and len(indices) > 2:
        indices = np.append(indices, indices[0])
    corners = {_TRIANGLE_STRIP: strip_corners, _TRIANGLE_FAN: fan_corners}.get(mode, polyline_corners)
    return indices[corners(np.array([len(indices)]))]


def _targets(source: _Source, used: Array, name: str, count: int) -> Array | None:
    """The offsets of one attribute in the first `count` morph targets, or None if none moves it."""
    targets = source.primitive.get("targets", ())[:count]
    if not any(name in target for target in targets):
        return None
    check_size(vertices=count * len(used))
    widths = (3,) if name == "TANGENT" else _WIDTHS[name]
    offsets = np.zeros((count, len(used), max(widths)), np.float32)
    for row, target in zip(offsets, targets, strict=False):
        if name in target:
            given = source.document.accessor(target[name], widths, source.count)[used]
            row[:, : given.shape[1]] = given
    return offsets


def _influences(source: _Source, used: Array, joints: int) -> tuple[Array, Array]:
    """As `Motion.influences`. A vertex with no weight gets the joint after the last, which stays still."""
    sets = range(next(n for n in itertools.count() if not source.has(f"JOINTS_{n}")))
    numbers, weights = (
        np.hstack([source.attribute(f"{kind}_{n}", (4,))[used] for n in sets])
        for kind in ("JOINTS", "WEIGHTS")
    )
    weights = np.maximum(weights.astype(float), 0)
    numbers = np.where(weights != 0, whole(numbers, "a joint"), 0).astype(np.int64)
    check_indices(numbers, joints, "joint")
    unbound = ~weights.any(axis=1)
    numbers[unbound, 0], weights[unbound, 0] = joints, 1
    return numbers, weights / weights.sum(axis=1, keepdims=True)


def _motion(
    arrays: dict[str, Array],
    source: _Source,
    used: Array,
    morph: MorphWeights,
    skin: Skin | None,
    builder: SceneBuilder,
) -> Motion | None:
    """Targets for the other attributes are applied to `arrays` once and for all."""
    targets = {}
    for name, array in arrays.items():
        if (offsets := _targets(source, used, name, len(morph.values))) is None:
            continue
        if name in _MOVING:
            targets[_MOVING[name]] = offsets
        else:
            array += np.tensordot(morph.values, offsets, 1)[:, : array.shape[1]]
            if builder.rig is not None:
                builder.warn("morph targets for colours and UVs keep their default weights", name)
    skin = skin if source.has("JOINTS_0") else None
    if not (targets or skin):
        return None
    rest = {moving: arrays[name] for name, moving in _MOVING.items() if name in arrays}
    return Motion(rest, targets, morph, skin, skin and _influences(source, used, len(skin.joints)))


def _geometry(arrays: dict[str, Array], indices: Array, used: Array, builder: SceneBuilder) -> Geometry:
    positions, colors = arrays["POSITION"], arrays.get("COLOR_0")
    if colors is not None:
        colors = in_unit_range(usable(colors, "colours", builder), "COLOR_0", builder)
    if indices.shape[1] == 1:
        if "NORMAL" in arrays:
            return point_cloud(positions, colors, builder, arrays["NORMAL"], used)
        return Points(positions, colors=colors)._remember_sources(used)
    if indices.shape[1] == 2:
        return Lines(positions, indices, colors=colors)._remember_sources(used)
    given = {
        argument: usable(arrays[name], f"{name} values", builder)
        for name, argument in _MESH_ARGUMENTS.items()
        if name in arrays
    }
    return Mesh(positions, indices, colors=colors, **given)._remember_sources(used)
