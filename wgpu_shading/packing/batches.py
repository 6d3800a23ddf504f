"""Batches: the instances that one draw can serve, and the shader switches that they need."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..errors import LoadWarning
from ..scene.geometry import Geometry, Lines, Points
from ..scene.instance import Instance
from ..scene.mesh import Mesh
from .materials import Look
from .textures import UV_MAPS
from .vertices import uv_sets


class BatchKey(NamedTuple):
    geometry: Geometry
    look: Look
    shading: str  # a shading mode, or "wireframe"
    cull: str
    has_back: bool  # whether another batch draws the culled side
    mirrored: bool
    casts: bool
    receives: bool


def batch_key(instance: Instance, look: Look, cull: str, mirrored: bool, wireframe: bool = False) -> BatchKey:
    solid = isinstance(instance.mesh, Mesh) and not wireframe
    return BatchKey(
        instance.mesh,
        look,
        "wireframe" if wireframe else instance.shading,
        cull if solid else "none",
        solid and instance.material.back is not None,
        mirrored,
        solid and instance.casts_shadow,
        solid and instance.receives_shadow and look.model.lit,
    )


@dataclass(eq=False)
class Batch:
    """Rows `first` to `first + count` of the instance table."""

    key: BatchKey
    first: int = 0
    count: int = 0
    material: int = 0  # the row that its first instance uses
    many_materials: bool = False

    def describe(self) -> None:
        """Work out what follows from the key and from the geometry as it is now."""
        geometry, look = self.key.geometry, self.key.look
        self.wireframe = self.key.shading == "wireframe"
        self.solid = isinstance(geometry, Mesh) and not self.wireframe
        self.lit = self.solid and look.model.lit
        self.colored = not self.wireframe and any(
            vars(geometry).get(n) is not None for n in ("colors", "face_colors")
        )
        translucent = look.translucent or (self.colored and geometry._translucent())
        self.masked = look.alpha_mode == "mask"
        self.blended = look.alpha_mode == "blend" and translucent
        self.uv_sets = len(uv_sets(geometry))
        self.textures = look.textures if self.uv_sets else ()
        if look.textures and not self.uv_sets:
            warnings.warn(
                "a textured material is drawn without its textures on a mesh that has no UVs", LoadWarning, 2
            )
        slots = dict(self.textures)
        self.premultiplied = look.alpha_mode != "opaque" and "base" in slots and slots["base"]._has_alpha()
        self.tangent_uv_set = slots["normal"].uv_set if "normal" in slots else 0

    @property
    def cuts_out(self) -> bool:
        """Whether only the fragment stage can tell where the surface is."""
        return self.masked or self.blended or self.wireframe or isinstance(self.key.geometry, Points)

    def shape_switches(self) -> dict[str, Any]:
        """For a pass that needs only to know where the surface is."""
        return self.material_switches() | {"CUTS_OUT": True} if self.cuts_out else self._primitive_switches()

    def _primitive_switches(self) -> dict[str, Any]:
        geometry = self.key.geometry
        return {
            "POINTS": isinstance(geometry, Points),
            "LINES": isinstance(geometry, Lines),
            "WIREFRAME": self.wireframe,
        }

    def material_switches(self) -> dict[str, Any]:
        look = self.key.look
        return {
            **look.model.switches,
            **dict(look.switches),
            **self._primitive_switches(),
            **{f"{slot.upper()}_TEXTURE": True for slot, _ in self.textures},
            "UV_MAPS_STRUCT": UV_MAPS,
            "TEXTURED": bool(self.textures),
            "PREMULTIPLIED": self.premultiplied,
            "MATERIAL_TABLE": look.table_owner is not None,
            "COLORS": self.colored,
            "MASKED": self.masked,
            "BLENDED": self.blended,
        }

    def shading_switches(self, frame: Mapping[str, Any]) -> dict[str, Any]:
        """For a pass that shades the surface, given the frame's switches."""
        switches = self.material_switches()
        if not self.lit:
            return switches | {"WORLD": True}
        shadowed = "SHADOW_COUNT" in frame and self.key.receives
        gouraud = self.key.shading == "gouraud"
        per_pixel_inputs = shadowed or bool(self.textures)
        if shadowed and not gouraud and frame["MAPPED_AT_VERTICES"]:
            switches |= {f"MAPPED_{index}": True for index in range(frame["SHADOW_COUNT"])}
        return switches | {
            "LIT": True,
            "WORLD": True,
            "NORMALS": True,
            "TANGENTS": self.key.look.anisotropic or "NORMAL_TEXTURE" in switches,
            "TWO_SIDED": self.key.cull != "back",
            "FLAT": self.key.shading == "flat",
            "STEADIED_NORMAL": frame["MULTISAMPLED"] and self.key.shading == "phong",
            "STEADIED_LIGHT": frame["MULTISAMPLED"] and gouraud,
            "LIT_AT_VERTICES": gouraud and not per_pixel_inputs,
            "LIT_AT_CORNERS": gouraud and per_pixel_inputs,
            "SHADOWED": shadowed,
            "BULGE": shadowed and self.key.shading != "flat",
            "CASTS": self.key.casts,
        }
