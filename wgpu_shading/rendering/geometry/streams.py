"""The streams of the geometry pool: arrays with a row for each vertex, or for each primitive."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...gpu.inputs import Features
from ...gpu.structs import Struct
from ...scene.geometry import Geometry, Lines, Points
from ...scene.mesh import Mesh
from ...scene.normals import face_means, sagittas, vertex_tangents
from ...scene.values import LARGEST, Array
from ...scene.vertex_data import value_coding
from .caps import Caps
from .edge_lines import EdgeLines
from .edges import creases, diagonals

# A shader may assume that no float is NaN. Interpolation with this one stays far above any value.
STORED_NAN = 1e30


def centre_of(geometry: Geometry) -> Array:
    """Positions are stored relative to this, so that float32 holds a model that lies far from its origin."""
    box = geometry._box()
    assert box is not None
    return box.mean(axis=0)


def half_extent_of(geometry: Geometry) -> Array:
    box = geometry._box()
    assert box is not None
    return (box[1] - box[0]) / 2


def primitives_of(geometry: Geometry) -> Array:
    """The vertices of each triangle, segment or point."""
    if isinstance(geometry, Mesh):
        return geometry.faces
    return geometry.segments if isinstance(geometry, Lines) else np.arange(geometry._vertex_count())[:, None]


def uv_sets(geometry: Geometry) -> list[Array]:
    return (
        [uvs for uvs in (geometry.uvs, geometry.uvs2) if uvs is not None]
        if isinstance(geometry, Mesh)
        else []
    )


def has_vertex_colors(geometry: Geometry) -> bool:
    return isinstance(geometry, Mesh | Points | Lines) and geometry.colors is not None


def has_face_colors(geometry: Geometry) -> bool:
    return isinstance(geometry, Mesh) and geometry.face_colors is not None


def mark_ends(geometry: Geometry) -> int:
    """1 for spheres, 2 for tubes, and 0 for anything else."""
    return 0 if geometry._radii() is None else 1 + isinstance(geometry, Lines)


def has_face_values(geometry: Geometry) -> bool:
    return isinstance(geometry, Mesh) and geometry.face_values is not None


def _has_vertex_values(geometry: Geometry) -> bool:
    return geometry._numbers() is not None and not has_face_values(geometry)


def _stored_values(geometry: Geometry) -> Array:
    numbers = value_coding(geometry._value_range()).stored(geometry._numbers())
    return np.nan_to_num(numbers.clip(-LARGEST, LARGEST), nan=STORED_NAN)


def _numbers_of_primitives(geometry: Geometry) -> Array:
    return (
        -1 - geometry._copy_numbers if isinstance(geometry, Caps) else np.arange(len(primitives_of(geometry)))
    )


def _is_mesh(geometry: Geometry) -> bool:
    return isinstance(geometry, Mesh)


def is_skinned(geometry: Geometry) -> bool:
    return isinstance(geometry, Mesh) and geometry._motion is not None and geometry._motion.skin is not None


def _has_normals(geometry: Geometry) -> bool:
    return isinstance(geometry, Mesh) or (isinstance(geometry, Points) and geometry.normals is not None)


def _tangents(mesh: Mesh, uv_set: int) -> Array:
    if mesh.tangents is not None:
        return mesh.tangents
    mesh._require_arrays("a normal map or anisotropy with no `tangents` given", "positions", "normals")
    uvs = sets[uv_set] if (sets := uv_sets(mesh)) else None
    return vertex_tangents(mesh.positions, mesh.faces, mesh._unit_normals(), uvs)


def _sagittas(mesh: Mesh) -> Array:
    mesh._require_arrays("a shadow on so large a mesh", "positions", "normals")
    return sagittas(mesh.positions, mesh.faces, mesh._unit_normals())


def _mean_colors(mesh: Mesh) -> Array:
    mesh._require_arrays("flat shading", "colors")
    assert mesh.colors is not None
    return _polygon_means(mesh, mesh.colors[:, :3])


def _polygon_means(mesh: Mesh, values: Array) -> Array:
    return face_means(mesh.positions, mesh.faces, mesh.polygon_ids, values)


class Stream(NamedTuple):
    words: int
    per_vertex: bool
    possible: Callable[[Geometry], bool]
    # In the geometry's own order, as floats or unsigned integers.
    values: Callable[[Any], Array]


# Each is made when a shader first needs it. Beside these, a part has the "indices" of its primitives.
STREAMS = {
    "position": Stream(3, True, lambda _: True, lambda geometry: geometry.positions - centre_of(geometry)),
    "normal": Stream(3, True, _has_normals, lambda geometry: geometry._unit_normals()),
    "sagitta": Stream(1, True, _is_mesh, _sagittas),
    "stretch": Stream(1, True, is_skinned, lambda mesh: mesh._stretches()),
    "color": Stream(4, True, has_vertex_colors, lambda geometry: geometry.colors),
    "uvs": Stream(4, True, lambda g: bool(uv_sets(g)), lambda m: np.hstack([uv_sets(m)[0], uv_sets(m)[-1]])),
    "tangent": Stream(4, True, _is_mesh, lambda mesh: _tangents(mesh, 0)),
    "second_tangent": Stream(4, True, lambda g: len(uv_sets(g)) > 1, lambda mesh: _tangents(mesh, 1)),
    "value": Stream(1, True, _has_vertex_values, _stored_values),
    "radius": Stream(1, True, lambda g: bool(mark_ends(g)), lambda geometry: geometry._radii()),
    "face_value": Stream(1, False, has_face_values, _stored_values),
    "fold": Stream(6, False, lambda g: isinstance(g, EdgeLines), lambda lines: lines._folds),
    "face_normal": Stream(3, False, _is_mesh, lambda mesh: mesh.face_normals),
    "centroid": Stream(3, False, _is_mesh, lambda m: _polygon_means(m, m.positions - centre_of(m))),
    "face_color": Stream(4, False, has_face_colors, lambda mesh: mesh.face_colors),
    "mean_color": Stream(3, False, has_vertex_colors, _mean_colors),
    "number": Stream(1, False, lambda _: True, _numbers_of_primitives),
    "diagonals": Stream(1, False, _is_mesh, diagonals),
    "creases": Stream(1, False, _is_mesh, creases),
}

# These stay as they are when only the geometry's shape changes.
STEADY_STREAMS = ("color", "uvs", "face_color", "number", "diagonals", "radius")
VALUE_STREAMS = ("value", "face_value")

# Where each stream starts in its page, in words; and the size of points or the width of lines.
PART = Struct("Part", dict.fromkeys(("indices", *STREAMS), "u32") | {"pixels": "f32"})
PLACEMENT = Struct(
    "Placement",
    {
        # The rows of world_from_object.
        "row_x": "vec4f",
        "row_y": "vec4f",
        "row_z": "vec4f",
        "material": "u32",
        "id": "u32",
        # Negative if the transform mirrors.
        "inverse_scale": "f32",
        "label": "u32",
        "color": "vec2u",  # as half floats
    },
)


class VertexFeatures(Features):
    """What a shader reads of its vertices, beyond their positions."""

    vertex_normals: bool = False
    sagittas: bool = False
    stretches: bool = False
    vertex_colors: bool = False
    face_colors: bool = False
    uvs: bool = False
    tangents: bool = False
    second_tangents: bool = False  # whether the tangents follow the second UV set
    flat: bool = False  # whether each face has one normal and one colour
    creases: bool = False
    numbered: bool = False  # whether each primitive knows its number in the geometry
    vertex_values: bool = False
    face_values: bool = False
    instance_colors: bool = False
    mark_ends: int = 0
    stored_nan: float = STORED_NAN
    part_struct: Struct = PART
    placement_struct: Struct = PLACEMENT

    @property
    def colored(self) -> bool:
        return self.vertex_colors or self.face_colors or self.instance_colors

    @property
    def mapped(self) -> bool:
        return self.vertex_values or self.face_values

    @property
    def vertex_streams(self) -> dict[str, str]:
        """The stream behind each member of `Vertex` that is read."""
        tangent = "second_tangent" if self.second_tangents else "tangent"
        members = (
            ("position", "position", True),
            ("normal", "normal", self.vertex_normals),
            ("sagitta", "sagitta", self.sagittas),
            ("scale", "stretch", self.stretches),
            ("color", "color", self.vertex_colors),
            ("uvs", "uvs", self.uvs),
            ("tangent", tangent, self.tangents),
            ("value", "value", self.vertex_values),
            ("radius", "radius", self.mark_ends),
        )
        made = ("normal", "sagitta") if self.mark_ends else ()  # from the shape
        return {member: stream for member, stream, read in members if read and member not in made}

    @property
    def face_streams(self) -> tuple[str, ...]:
        streams = {
            "face_normal": self.flat,
            "centroid": self.flat,
            "mean_color": self.flat and self.vertex_colors,
            "face_color": self.face_colors,
            "face_value": self.face_values,
            "creases": self.creases,
            "number": self.numbered,
        }
        return tuple(name for name, read in streams.items() if read)

    @property
    def streams(self) -> tuple[str, ...]:
        return *self.vertex_streams.values(), *self.face_streams
