"""Batches: the instances that one draw can serve."""

import warnings
from typing import NamedTuple

from ...errors import LoadWarning
from ...gpu.inputs import Features
from ...scene.geometry import Geometry, Points
from ...scene.instance import Instance
from ...scene.mesh import Mesh
from ..geometry.instances import Rows
from ..geometry.streams import VertexFeatures, has_face_colors, has_vertex_colors, is_skinned, uv_sets
from ..materials.kind import MaterialKind
from ..materials.textures import TextureSet

# The side that is drawn, by the side that is culled: 1 for the front, −1 for the back, or 0 for both.
SIDES = {"none": 0, "back": 1, "front": -1}


class BatchKey(NamedTuple):
    geometry: Geometry
    kind: MaterialKind
    shading: str  # a shading mode, or "wireframe"
    cull: str
    other_side_casts: bool | None  # of the batch that draws the culled side, if there is one
    mirrored: bool
    casts: bool
    receives: bool
    scenery: bool
    outline: tuple[float, ...] | None  # its colour

    @property
    def casts_from_both_sides(self) -> bool:
        return self.other_side_casts is None and not self.kind.has_volume


def batch_key(
    instance: Instance,
    kind: MaterialKind,
    other_side: MaterialKind | None,
    cull: str,
    mirrored: bool,
    wireframe: bool,
) -> BatchKey:
    solid = isinstance(instance.mesh, Mesh) and not wireframe
    return BatchKey(
        instance.mesh,
        kind,
        "wireframe" if wireframe else instance.shading if solid else "phong",
        ("back" if cull == "none" and kind.has_volume else cull) if solid else "none",
        None if other_side is None else not other_side.invisible,
        mirrored,
        solid and instance.casts_shadow and not (kind.invisible or instance.on_top),
        solid and instance.receives_shadow and kind.model.has_brdf,
        instance._is_scenery,
        None if wireframe else instance._outline_color,
    )


class AlphaFeatures(Features):
    masked: bool
    alpha_blends: bool


class Batch:
    """Some rows of the instance table, and what follows from their key and their geometry as it is now."""

    def __init__(self, key: BatchKey, rows: Rows, has_clip_planes: bool) -> None:
        geometry, kind = key.geometry, key.kind
        self.key, self.geometry = key, geometry
        self.first, self.count, self.material, self.many_materials = rows
        self.wireframe = key.shading == "wireframe"
        self.solid = isinstance(geometry, Mesh) and not self.wireframe
        self.has_normals = self.solid or (isinstance(geometry, Points) and geometry.normals is not None)
        self.lit = self.has_normals and kind.model.has_brdf
        self.eye_dome = isinstance(geometry, Points) and geometry.eye_dome and not self.lit
        self.clipped = has_clip_planes and not key.scenery
        self.masked = kind.alpha_mode == "mask"
        translucent = kind.translucent or (not self.wireframe and geometry._translucent())
        self.alpha_blends = kind.alpha_mode == "blend" and translucent
        self.glass = self.solid and kind.transmits
        self.blended = self.alpha_blends or self.glass  # whether it goes through the fragment lists
        # Whether only the fragment stage can tell where the surface is.
        self.cuts_out = (
            self.masked or self.blended or self.clipped or self.wireframe or isinstance(geometry, Points)
        )
        self.alpha_features = AlphaFeatures(self.masked, self.alpha_blends)
        self.textures = _texture_set(kind, len(uv_sets(geometry)))

    def vertex_features(self, *, material: bool, lit: bool = False) -> VertexFeatures:
        """What is read of the vertices to sample the `material`, and to have it `lit`."""
        colored, flat = material and not self.wireframe, lit and self.key.shading == "flat"
        normal_map = dict(self.textures.textures).get("normal") if lit else None
        return VertexFeatures(
            vertex_normals=(lit or (material and self.glass and self.key.kind.has_volume)) and not flat,
            stretches=material and self.key.kind.has_volume and is_skinned(self.geometry),
            vertex_colors=colored and has_vertex_colors(self.geometry),
            face_colors=colored and has_face_colors(self.geometry),
            uvs=material and bool(self.textures.textures),
            tangents=lit and self.solid and (self.key.kind.anisotropic or normal_map is not None),
            second_tangents=normal_map is not None and normal_map.uv_set == 1 and self.textures.uv_sets > 1,
            flat=flat,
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
