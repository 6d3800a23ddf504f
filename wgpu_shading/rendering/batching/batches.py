"""Batches: the instances that one draw can serve."""

import warnings
from typing import NamedTuple

from ...errors import LoadWarning
from ...gpu.inputs import Features
from ...scene.geometry import Geometry, Points
from ...scene.instance import Instance
from ...scene.mesh import Mesh
from ...scene.settings import Planes
from ..geometry.instances import Rows
from ..geometry.streams import (
    VertexFeatures,
    has_face_colors,
    has_face_values,
    has_vertex_colors,
    is_skinned,
    mark_ends,
    uv_sets,
)
from ..materials.color_scales import scale_of
from ..materials.kind import MaterialKind, kind_of
from ..materials.textures import TextureSet
from .drawn_parts import DrawnPart

# The side that is drawn, by the side that is culled: 1 for the front, −1 for the back, or 0 for both.
SIDES = {"none": 0, "back": 1, "front": -1}


class BatchKey(NamedTuple):
    geometry: Geometry
    kind: MaterialKind
    shading: str  # a shading mode, "wireframe" or "edges"
    cull: str
    other_side_casts: bool | None  # of the batch that draws the culled side, if there is one
    mirrored: bool
    casts: bool
    receives: bool
    scenery: bool
    planes: Planes | None  # None for the scene's
    outline: tuple[float, ...] | None  # its colour
    copy_colors: str | None  # "opaque" or "translucent", if each of an instance's copies has a colour

    @property
    def casts_from_both_sides(self) -> bool:
        return self.other_side_casts is None and not self.kind.has_volume


def _is_solid(geometry: Geometry) -> bool:
    return isinstance(geometry, Mesh) or mark_ends(geometry) > 0


def batch_key(instance: Instance, part: DrawnPart, kind: MaterialKind, mirrored: bool) -> BatchKey:
    solid, is_mesh = _is_solid(part.geometry) and not part.ink, isinstance(part.geometry, Mesh)
    colors = None if part.ink or part.is_cap else (instance._copies() or (None, None))[1]
    return BatchKey(
        part.geometry,
        kind,
        part.ink or (instance.shading if is_mesh and not part.is_cap else "phong"),
        "back" if part.cull == "none" and solid and kind.has_volume else part.cull,
        None if part.other_side is None else not kind_of(part.other_side).invisible,
        mirrored,
        solid and instance.casts_shadow and not (kind.invisible or instance.on_top),
        solid and instance.receives_shadow and kind.model.has_brdf,
        instance._is_scenery,
        part.planes,
        None if part.ink else instance._color_of("outline"),
        None if colors is None else "translucent" if colors[:, 3].min() < 1 else "opaque",
    )


class AlphaFeatures(Features):
    masked: bool
    alpha_blends: bool


class Batch:
    """Some rows of the instance table, and what follows from their key and their geometry as it is now."""

    def __init__(self, key: BatchKey, rows: Rows, clipped: bool) -> None:
        geometry, kind = key.geometry, key.kind
        self.key, self.geometry, self.clipped = key, geometry, clipped
        self.first, self.count, self.material, self.many_materials = rows
        self.wireframe, self.is_ink = key.shading == "wireframe", key.shading in ("wireframe", "edges")
        self.mark_ends = mark_ends(geometry)
        self.solid = _is_solid(geometry) and not self.is_ink
        self.has_normals = self.solid or (isinstance(geometry, Points) and geometry.normals is not None)
        self.lit = self.has_normals and kind.model.has_brdf
        self.eye_dome = isinstance(geometry, Points) and geometry.eye_dome and not (self.lit or self.solid)
        self.scale = None if self.is_ink else scale_of(geometry, kind.color_map, key.shading == "flat")
        self.masked = kind.alpha_mode == "mask"
        translucent = kind.translucent or (not self.is_ink and geometry._translucent())
        translucent |= key.copy_colors == "translucent" or bool(self.scale and self.scale.is_translucent())
        self.alpha_blends = kind.alpha_mode == "blend" and translucent
        self.glass = self.solid and kind.transmits
        self.blended = self.alpha_blends or self.glass  # whether it goes through the fragment lists
        self.is_whole = not (self.masked or self.blended or self.clipped)
        # Whether only the fragment stage can tell where the surface is.
        self.cuts_out = (
            not self.is_whole or self.wireframe or isinstance(geometry, Points) or self.mark_ends > 0
        )
        self.alpha_features = AlphaFeatures(self.masked, self.alpha_blends)
        self.textures = _texture_set(kind, len(uv_sets(geometry)))

    def vertex_features(self, *, material: bool, lit: bool = False) -> VertexFeatures:
        """What is read of the vertices to sample the `material`, and to have it `lit`."""
        colored, flat = material and not self.is_ink, lit and self.key.shading == "flat"
        normal_map = dict(self.textures.textures).get("normal") if lit else None
        scale, has_tangents = self.scale if material else None, lit and isinstance(self.geometry, Mesh)
        return VertexFeatures(
            vertex_normals=(lit or (material and self.glass and self.key.kind.has_volume)) and not flat,
            stretches=material and self.key.kind.has_volume and is_skinned(self.geometry),
            vertex_colors=colored
            and has_vertex_colors(self.geometry)
            and not (scale and scale.replaces_colors),
            face_colors=colored and has_face_colors(self.geometry),
            uvs=material and bool(self.textures.textures),
            tangents=has_tangents and (self.key.kind.anisotropic or normal_map is not None),
            second_tangents=normal_map is not None and normal_map.uv_set == 1 and self.textures.uv_sets > 1,
            flat=flat,
            vertex_values=scale is not None and not has_face_values(self.geometry),
            face_values=scale is not None and has_face_values(self.geometry),
            instance_colors=material and self.key.copy_colors is not None,
            mark_ends=self.mark_ends,
        )


def _texture_set(kind: MaterialKind, sets: int) -> TextureSet:
    if kind.textures and not sets:
        warnings.warn(
            "a textured material is drawn without its textures on a mesh that has no UVs", LoadWarning, 2
        )
    if not (kind.textures and sets):
        return TextureSet()
    base = dict(kind.textures).get("base")
    return TextureSet(
        kind.textures, sets, kind.alpha_mode != "opaque" and base is not None and base._has_alpha()
    )
