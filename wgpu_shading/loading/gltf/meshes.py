"""glTF primitives to meshes, lines and points, morphed and skinned."""

from collections.abc import Sequence

import numpy as np

from ...scene.geometry import Geometry, Lines, Points
from ...scene.mesh import Mesh
from ...scene.topology import compacted
from ...scene.values import Array
from ...scene.vectors import cross, dot, unit
from ..attributes import in_unit_range, usable
from ..builder import SceneBuilder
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
    document: Document, primitive: Json, weights: Sequence[float], joints: Array | None, builder: SceneBuilder
) -> Geometry | None:
    """`weights` are those of the morph targets, and `joints` the skin's matrices."""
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
    _morph(arrays, source, used, weights)
    if joints is not None and source.has("JOINTS_0"):
        _skin(arrays, _blended_joints(source, used, joints))
    return _geometry(arrays, indices, used, builder)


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


def _morph(arrays: dict[str, Array], source: _Source, used: Array, weights: Sequence[float]) -> None:
    for target, weight in zip(source.primitive.get("targets", ()), weights, strict=False):
        for name in target.keys() & arrays.keys() if weight else ():
            widths = (3,) if name == "TANGENT" else _WIDTHS[name]
            offsets = source.document.accessor(target[name], widths, source.count)[used]
            arrays[name][:, : offsets.shape[1]] += float(weight) * offsets


def _blended_joints(source: _Source, used: Array, joints: Array) -> Array:
    """Each vertex's weighted mean of joint matrices, as (N, 3, 4)."""
    blended, totals = np.zeros((len(used), 3, 4)), np.zeros(len(used))
    group = 0
    while source.has(f"JOINTS_{group}"):
        weights = source.attribute(f"WEIGHTS_{group}", (4,))[used]
        numbers = np.where(weights != 0, whole(source.attribute(f"JOINTS_{group}", (4,))[used], "a joint"), 0)
        check_indices(numbers, len(joints), "joint")
        for number, weight in zip(numbers.T, weights.T, strict=True):
            blended += joints[number, :3] * weight[:, None, None]
            totals += weight
        group += 1
    unbound = totals == 0
    blended[unbound], totals[unbound] = np.eye(3, 4), 1
    return blended / totals[:, None, None]


def _skin(arrays: dict[str, Array], matrices: Array) -> None:
    linear = matrices[..., :3]
    arrays["POSITION"] = dot(linear, arrays["POSITION"][:, None]) + matrices[..., 3]
    if "NORMAL" in arrays:
        # Cofactors are the inverse transpose times the determinant, and exist for any matrix.
        cofactors = cross(linear[:, [1, 2, 0]], linear[:, [2, 0, 1]])
        mirrored = np.sign(dot(linear[:, 0], cofactors[:, 0]))[:, None]
        arrays["NORMAL"] = unit(dot(cofactors, arrays["NORMAL"][:, None])) * mirrored
    if "TANGENT" in arrays:
        arrays["TANGENT"][:, :3] = unit(dot(linear, arrays["TANGENT"][:, None, :3]))


def _geometry(arrays: dict[str, Array], indices: Array, used: Array, builder: SceneBuilder) -> Geometry:
    positions, colors = arrays["POSITION"], arrays.get("COLOR_0")
    if colors is not None:
        colors = in_unit_range(usable(colors, "colours", builder), "COLOR_0", builder)
    if indices.shape[1] == 1:
        return Points(positions, colors=colors)
    if indices.shape[1] == 2:
        return Lines(positions, indices, colors=colors)
    given = {
        argument: usable(arrays[name], f"{name} values", builder)
        for name, argument in _MESH_ARGUMENTS.items()
        if name in arrays
    }
    if "normals" not in given:  # glTF asks for flat shading then, and for the tangents to be ignored
        given.pop("tangents", None)
    mesh = Mesh(positions, indices, colors=colors, **given)._remember_sources(used)
    return mesh if "normals" in given else mesh.smoothed(0)
