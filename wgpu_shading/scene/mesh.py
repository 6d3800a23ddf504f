"""Triangle meshes."""

from dataclasses import KW_ONLY
from typing import Any, ClassVar

import numpy as np

from ..errors import ArgumentError
from . import services, values
from .colors import color_rows
from .geometry import Geometry, checked_faces, checked_positions
from .normals import WEIGHTINGS, face_areas, grouped_normals, smoothing_groups
from .polygons import flatten, triangulate
from .topology import group_pairs
from .tracking import Field
from .values import Array, frozen, optional
from .vectors import unit


def _polygon_ids(value: Any, name: str) -> Array:
    ids = values.index_array(value, name)
    if ids.ndim != 1:
        raise ArgumentError(f"{name} must have one number per triangle, not shape {ids.shape}")
    return frozen(np.unique(ids, return_inverse=True)[1].astype(np.int32))


class _Normals(Field[Any]):
    """Reads as the normals in use: those given, or else the computed ones."""

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        given = super().__get__(instance, owner)
        return instance._unit_normals() if instance is not None and given is None else given


class Mesh(Geometry):
    """Counter-clockwise triangles, with optional data per vertex and per face.

    Without `normals`, each vertex gets the angle-weighted mean of its faces' normals. `uvs2` is a
    second UV set. `tangents` is (N, 4), with the bitangent's sign last. Triangles with one number in
    `polygon_ids` count as one face.
    """

    faces: Field[Array] = Field(checked_faces)
    _: KW_ONLY
    normals: _Normals = _Normals(optional(values.rows(3, np.float32)), None)
    uvs: Field[Array | None] = Field(optional(values.rows(2, np.float32)), None)
    colors: Field[Array | None] = Field(optional(color_rows), None)
    face_colors: Field[Array | None] = Field(optional(color_rows), None)
    uvs2: Field[Array | None] = Field(optional(values.rows(2, np.float32)), None)
    tangents: Field[Array | None] = Field(optional(values.rows(4, np.float32)), None)
    polygon_ids: Field[Array | None] = Field(optional(_polygon_ids), None)

    _per_vertex: ClassVar[tuple[str, ...]] = ("normals", "uvs", "uvs2", "colors", "tangents")

    @classmethod
    def from_polygons(
        cls, positions: Any, polygons: Any, *, face_colors: Any = None, **per_vertex: Any
    ) -> "Mesh":
        """A mesh of polygons with any number of corners, convex or not. `face_colors` is per polygon."""
        positions = checked_positions(positions, "positions")
        corners, counts = flatten(polygons)
        triangles, owners = triangulate(positions, corners, counts)
        if face_colors is not None:
            face_colors = color_rows(face_colors, "face_colors")
            if len(face_colors) != len(counts):
                raise ArgumentError(
                    f"face_colors has {len(face_colors)} rows, but polygons has {len(counts)}"
                )
            face_colors = face_colors[owners]
        polygon_ids = owners if len(owners) > len(counts) else None
        return cls(
            positions, corners[triangles], face_colors=face_colors, polygon_ids=polygon_ids, **per_vertex
        )

    @classmethod
    def from_trimesh(cls, mesh: Any) -> "Mesh":
        """The geometry, UVs and colours of a `trimesh.Trimesh`. `load` brings its material too."""
        return services.mesh_from_trimesh(mesh)

    @property
    def face_normals(self) -> Array:
        """Per triangle, the unit normal of its face, by Newell's method for a polygon."""
        return self._derive(
            "face normals", lambda: frozen(unit(face_areas(self.positions, self.faces, self.polygon_ids)))
        )

    def smoothed(self, crease_angle: float | None = None, weighting: str = "angle") -> "Mesh":
        """A copy with new normals: smooth across edges that bend by up to `crease_angle`, hard elsewhere.

        None is 35°, or 80° for a mesh that is curved all over, like a scan. `weighting` is "angle",
        "area" or "equal". Vertices in one place count as joined.
        """
        crease_angle = optional(values.number(0, 180))(crease_angle, "crease_angle")
        weighting = values.choice(*WEIGHTINGS)(weighting, "weighting")
        self._check()
        shape = (self.positions, self.faces, self.polygon_ids)
        groups = smoothing_groups(*shape, crease_angle)
        labels = np.zeros(groups.size, dtype=bool)
        labels[groups] = True
        groups = (np.cumsum(labels) - 1)[groups]
        normals = grouped_normals(*shape, groups, int(labels.sum()), weighting)
        vertices, corners = group_pairs(self.faces.ravel(), groups.ravel())
        source = self.faces.ravel()[corners]
        kept = {name: vars(self)[name][source] for name in self._per_vertex if vars(self)[name] is not None}
        kept["normals"] = normals[groups.ravel()[corners]]
        return Mesh(
            self.positions[source],
            vertices.reshape(-1, 3),
            face_colors=self.face_colors,
            polygon_ids=self.polygon_ids,
            **kept,
        )

    def _unit_normals(self) -> Array:
        def compute() -> Array:
            given = vars(self)["normals"]
            normals = np.zeros(self.positions.shape) if given is None else unit(given.astype(float))
            missing = ~normals.any(axis=1)
            if missing.any():
                shape = (self.positions, self.faces, self.polygon_ids)
                normals[missing] = grouped_normals(*shape, self.faces, len(normals), "angle")[missing]
            return frozen(normals.astype(np.float32))

        return self._derive("normals", compute)

    def _check(self) -> None:
        super()._check()
        self._check_indices("faces")
        self._check_lengths(("face_colors", "polygon_ids"), "faces")

    def _indices(self) -> Array:
        return self.faces
