"""Triangle meshes."""

import io
from dataclasses import KW_ONLY
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ..errors import ArgumentError
from . import values
from .colors import color_rows
from .geometry import (
    Geometry,
    ShapeField,
    checked_faces,
    checked_positions,
    vertex_normals,
)
from .host_data import is_host_buffer
from .motion import Pose
from .normals import WEIGHTINGS, face_areas, grouped_normals
from .polygons import flatten, triangulate
from .smoothing import smooth
from .topology import blocks, compacted
from .tracking import Field
from .trimesh_arrays import trimesh_arrays
from .values import Array, frozen, optional
from .vectors import unit
from .vertex_data import ColorsField, ValuesField, checked_colors, checked_values


def _polygon_ids(value: Any, name: str) -> Array:
    ids = values.index_array(value, name)
    if ids.ndim != 1:
        raise ArgumentError(f"{name} must have one number per triangle, not shape {ids.shape}")
    return frozen(compacted(ids, int(ids.max(initial=0)) + 1)[1].astype(np.int32))


class _Creases(NamedTuple):
    """How normals were made: vertices with one number in `groups` share one. −1 marks a given normal."""

    groups: Array
    weighting: str


class _Normals(ShapeField[Any]):
    """Reads as the normals in use: those given, or else the computed ones."""

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        given = super().__get__(instance, owner)
        if instance is not None and (given is None or "_stale_normals" in vars(instance)):
            return None if is_host_buffer(vars(instance)["positions"]) else instance._unit_normals()
        return given

    def __set__(self, instance: Any, value: Any) -> None:
        super().__set__(instance, value)
        for name in ("_creases", "_stale_normals"):
            vars(instance).pop(name, None)


class _Faces(Field[Array]):
    """A pose may wind them the other way."""

    def __get__(self, instance: Any, owner: type | None = None) -> Array:
        if instance is not None and instance._motion is not None:
            instance._pose()
        return super().__get__(instance, owner)


def _frozen_rows(array: Array, rows: Array) -> Array:
    """As `frozen(array[rows])`, without holding the result twice."""
    stream = io.BytesIO()
    for block in blocks(len(rows)):
        stream.write(array[rows[block]].tobytes())
    return np.ndarray((len(rows), *array.shape[1:]), array.dtype, stream.getvalue())


class Mesh(Geometry):
    """A surface of triangles, with optional data for each vertex and each face.

    The arrays are read-only copies, so assign a new array to change one. As many new `positions` as before
    are uploaded in place, which is the quick way to deform a mesh. Normals that were computed, here or by
    `load` or `smoothed`, follow the new positions and keep their creases. Normals that you gave stay as they
    are. Assigning `positions` to a skinned or morphed mesh makes it a still one.

    `positions`, `normals`, `colors` and `values` can also be a `wgpu.GPUBuffer` of the renderer's device,
    with the usage STORAGE, that holds packed float32. They then never pass through the CPU. Assign the buffer
    again to say that its contents have changed.

    Args:
        positions: An (N, 3) array of the vertices, up to 150 million.
        faces: An (M, 3) array of integers, with the vertices of each triangle, up to 50 million. Seen from
            the front, they run counter-clockwise.
        normals: An (N, 3) array. With the default, None, each vertex gets the mean of its faces' normals,
            weighted by their angles. The attribute reads as the normals that are in use.
        uvs: An (N, 2) array of texture coordinates, where (0, 0) is an image's top left. The default is None.
        colors: An (N, 3) or (N, 4) array of colours, which multiply the material's. Floats are linear, from 0
            to 1, and uint8 is sRGB. The default is None.
        face_colors: The same with a row for each triangle. The default is None.
        uvs2: A second (N, 2) array of texture coordinates, for a `Texture` with `uv_set=1`. The default is
            None.
        tangents: An (N, 4) array for normal maps and anisotropy, with the bitangent's sign last. With the
            default, None, they are MikkTSpace's from the UVs, or without UVs a frame made from the normal.
        polygon_ids: An integer for each triangle. Those with the same one count as one face for flat shading,
            normals and wireframes. The default is None, which makes each triangle a face.
        values: A number for each vertex, which the material's `color_map` turns into colours. It may be NaN.
            For a loaded mesh, these and `colors` may also have a row for each of the file's own vertices. The
            default is None.
        face_values: In place of those, a number for each triangle. The default is None.
        bounds: For positions in a buffer, the low and the high corner of a box that they stay within. The
            default is None. For an array, the attribute reads as the box around the vertices in use, in the
            mesh's own space, or as None if there is nothing to draw.

    Raises:
        ArgumentError: An array has the wrong shape or length, a number is not finite, or an index is out of
            range.

    Examples:
        >>> import wgpu_shading as ws
        >>> mesh = ws.Mesh([(0, 0, 0), (1, 0, 0), (0, 1, 0)], [(0, 1, 2)], colors=["red", "lime", "blue"])
        >>> mesh.normals[0].tolist()
        [0.0, 0.0, 1.0]
        >>> mesh.positions = mesh.positions * 2
    """

    faces: _Faces = _Faces(checked_faces)
    _: KW_ONLY
    normals: _Normals = _Normals(vertex_normals, None)
    uvs: Field[Array | None] = Field(optional(values.rows(2, np.float32)), None)
    colors: ColorsField = ColorsField()
    face_colors: Field[Array | None] = Field(optional(checked_colors), None)
    uvs2: Field[Array | None] = Field(optional(values.rows(2, np.float32)), None)
    tangents: ShapeField[Array | None] = ShapeField(optional(values.rows(4, np.float32)), None)
    polygon_ids: Field[Array | None] = Field(optional(_polygon_ids), None)
    face_values: ValuesField = ValuesField(of_faces=True)

    _per_vertex: ClassVar[tuple[str, ...]] = ("normals", "uvs", "uvs2", "colors", "tangents", "values")

    def __setattr__(self, name: str, value: Any) -> None:
        state = vars(self)
        is_made = state.get("normals", ...) is None and state.keys().isdisjoint(("_creases", "_motion"))
        if name == "normals" and value is None and is_made:  # a change would cost the renderer a new layout
            return
        super().__setattr__(name, value)
        if "_creases" in state and name in ("positions", "faces", "polygon_ids"):
            state["_stale_normals"] = True
            # Nothing is known of the creases between other vertices.
            if self._vertex_count() != len(state["normals"]):
                self.normals = None

    @classmethod
    def from_polygons(
        cls,
        positions: Any,
        polygons: Any,
        *,
        face_colors: Any = None,
        face_values: Any = None,
        **per_vertex: Any,
    ) -> "Mesh":
        """Make a mesh of polygons with any number of corners, convex or not.

        Each polygon is cut into triangles, but still counts as one face.

        Args:
            positions: An (N, 3) array of the vertices.
            polygons: A sequence with the vertex indices of each polygon, counter-clockwise as seen from the
                front. The polygons may differ in length.
            face_colors: A colour for each polygon. The default is None.
            face_values: A number for each polygon, for the material's `color_map`. The default is None.
            **per_vertex: Any of `Mesh`'s `normals`, `uvs`, `uvs2`, `colors`, `values` and `tangents`.

        Returns:
            The mesh, whose vertices are in the order given.

        Examples:
            >>> import wgpu_shading as ws
            >>> corners = [(0, 0, 0), (2, 0, 0), (2, 1, 0), (1, 2, 0), (0, 1, 0)]
            >>> len(ws.Mesh.from_polygons(corners, [(0, 1, 2, 3, 4)]).faces)
            3
        """
        positions = checked_positions(positions, "positions")
        corners, counts = flatten(polygons)
        triangles, owners = triangulate(positions, corners, counts)

        def for_triangles(given: Any, name: str, checked: values.Converter[Array]) -> Array | None:
            if given is None:
                return None
            if len(rows := checked(given, name)) != len(counts):
                raise ArgumentError(f"{name} has {len(rows)} rows, but polygons has {len(counts)}")
            return rows[owners]

        polygon_ids = owners if len(owners) > len(counts) else None
        return cls(
            positions,
            corners[triangles],
            face_colors=for_triangles(face_colors, "face_colors", color_rows),
            face_values=for_triangles(face_values, "face_values", checked_values),
            polygon_ids=polygon_ids,
            **per_vertex,
        )

    @classmethod
    def from_trimesh(cls, mesh: Any) -> "Mesh":
        """Make a mesh of the geometry, UVs and colours of a `trimesh.Trimesh`.

        Normals come along if trimesh holds any already. To get the material too, give the object to `load`.

        Args:
            mesh: The `trimesh.Trimesh`.

        Returns:
            The mesh, with its vertices and faces in the same order.

        Examples:
            >>> import trimesh
            >>> import wgpu_shading as ws
            >>> len(ws.Mesh.from_trimesh(trimesh.creation.box()).faces)
            12
        """
        return Mesh(**trimesh_arrays(mesh))

    @property
    def face_normals(self) -> Array:
        """An (M, 3) array with each triangle's unit normal. A polygon's is found by Newell's method."""
        self._require_arrays("flat shading, or `face_normals`,", "positions")
        return self._derive(
            "face normals", lambda: frozen(unit(face_areas(self.positions, self.faces, self.polygon_ids)))
        )

    def smoothed(self, crease_angle: float | None = None, weighting: str = "angle") -> "Mesh":
        """Make a copy with new normals, which are smooth across gentle edges and hard at sharp ones.

        Vertices in one place count as joined, so this also smooths loose triangles, such as an STL file's.

        Args:
            crease_angle: Edges that bend by more than this many degrees stay hard, so 0 gives facets and 180
                smooths everything. The default, None, is 35, or 80 for a mesh that is curved all over, like a
                scan.
            weighting: How much each face counts toward a vertex's normal: by its "angle" at the vertex (the
                default), by its "area", or all "equal".

        Returns:
            A new mesh, in which the vertices on hard edges are split.

        Examples:
            >>> import wgpu_shading as ws
            >>> ball = ws.shapes.sphere(segments=12)
            >>> faceted = ball.smoothed(0)
            >>> len(faceted.positions) > len(ball.positions)
            True
        """
        crease_angle = optional(values.number(0, 180))(crease_angle, "crease_angle")
        weighting = values.choice(*WEIGHTINGS)(weighting, "weighting")
        self._check()
        self._require_arrays("smoothing", "positions", "normals", "colors", "values")
        faces, sources, normals, groups = smooth(
            self.positions, self.faces, self.polygon_ids, crease_angle, weighting
        )
        faces = frozen(faces)
        mesh = self._rebuilt(sources, faces, normals=normals)
        mesh._remember_creases(groups, weighting)
        return mesh

    def _remember_creases(self, groups: Array, weighting: str = "angle") -> None:
        """Note that the normals were made, not given, except where `groups` is negative."""
        made = groups >= 0
        if made.any():
            numbers = np.full(len(groups), -1, np.int32)
            numbers[made] = compacted(groups[made], int(groups.max()) + 1)[1]
            vars(self)["_creases"] = _Creases(frozen(numbers), weighting)

    def _rebuilt(
        self, sources: Array, faces: Array, triangles: Array | None = None, **per_vertex: Array
    ) -> "Mesh":
        """Copies of the vertices `sources`, with `faces` that stand for these `triangles`, or for all."""
        state = vars(self)
        arrays = {
            name: _frozen_rows(getattr(self, name), sources)
            for name in ("positions", *self._per_vertex)
            if state[name] is not None and name not in per_vertex
        }
        for name in ("face_colors", "polygon_ids", "face_values"):
            if state[name] is not None:
                arrays[name] = state[name] if triangles is None else state[name][triangles]
        mesh = Mesh(faces=faces, **arrays, **per_vertex)
        if self.source_vertices is not None:
            mesh._remember_sources(self.source_vertices[sources], state.get("_source_count"))
        if self._mapped is not None and "colors" not in per_vertex:
            vars(mesh)["_mapped"] = self._mapped._replace(numbers=self._mapped.numbers[sources])
        if "_creases" in state and "normals" not in per_vertex:
            mesh._remember_creases(state["_creases"].groups[sources], state["_creases"].weighting)
        if self._motion is not None:
            motion, kept = self._motion.take(sources), {"positions", *self._per_vertex} - per_vertex.keys()
            for arrays in (motion.rest, motion.targets):
                for name in arrays.keys() - kept:
                    del arrays[name]
            vars(mesh)["_wound_for"] = self._pose().mirrors
            mesh._follow(motion)
        return mesh

    def _wound(self, mirrors: Array | None = None) -> Array:
        """The faces for when these joints mirror, or none does. One that does would turn them inside out."""
        faces, before = vars(self)["faces"], vars(self).get("_wound_for")
        turned = np.zeros(len(faces), bool)
        for flags in (before, mirrors):
            if self._motion is not None and flags is not None and flags.any():
                turned ^= self._motion.inside_out(flags, faces)
        return frozen(np.where(turned[:, None], faces[:, ::-1], faces)) if turned.any() else faces

    def _wind_for(self, pose: Pose) -> None:
        state, mirrors = vars(self), pose.mirrors
        if (state.get("_wound_for", False) != mirrors).any():
            state.update(faces=self._wound(mirrors), _wound_for=mirrors, _layout_version=self._version)
            if "_creases" in state:
                state["_stale_normals"] = True

    def _stretches(self) -> Array:
        """What its skin multiplies a thickness by, at each vertex."""
        assert self._motion is not None
        return self._motion.stretches(self._pose(), self._unit_normals())

    def _unit_normals(self) -> Array:
        def compute() -> Array:
            self.positions  # noqa: B018 (that takes the pose)
            state = vars(self)
            normals = np.zeros((self._vertex_count(), 3), np.float32)
            given = state["normals"]
            for rows in () if given is None else blocks(len(given)):
                normals[rows] = unit(given[rows].astype(float))
            if "_stale_normals" in state:
                groups, weighting = state["_creases"]
                made, count = groups >= 0, int(groups.max()) + 2
                normals[made] = self._grouped_normals(groups[self.faces] + 1, count, weighting)[
                    groups[made] + 1
                ]
            missing = ~normals.any(axis=1)
            if missing.any():
                normals[missing] = self._grouped_normals(self.faces, len(normals), "angle")[missing]
            return frozen(normals)

        return self._derive("normals", compute)

    def _normal_groups(self) -> tuple[Array | None, str] | None:
        """How its normals are made, as in `_Creases`, where None groups nothing. None if they are given."""
        state = vars(self)
        return state.get("_creases", (None, "angle") if state["normals"] is None else None)

    def _grouped_normals(self, groups: Array, count: int, weighting: str) -> Array:
        self._require_arrays("making these normals, where you give none,", "positions")
        shape = (self.positions, self.faces, self.polygon_ids)
        return grouped_normals(*shape, groups, count, weighting, face_areas(*shape))

    def _check(self) -> None:
        super()._check()
        self._check_indices("faces")
        self._check_lengths(("face_colors", "polygon_ids", "face_values"), "faces", len(vars(self)["faces"]))
        if self.values is not None and self.face_values is not None:
            raise ArgumentError("a Mesh has values or face_values, but not both: assign None to one")

    def _indices(self) -> Array:
        return self.faces
