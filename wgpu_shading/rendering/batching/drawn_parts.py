"""The draws that one instance takes: its sides, its wireframe, its edges and its caps."""

import weakref
from collections.abc import Iterator
from typing import NamedTuple

from ...scene.geometry import Geometry
from ...scene.instance import Instance
from ...scene.material import Material
from ...scene.materials import UnlitMaterial
from ...scene.mesh import Mesh
from ...scene.settings import Planes
from ..geometry.caps import Caps, can_be_capped, caps_of
from ..geometry.edge_lines import edge_lines
from ..geometry.streams import mark_ends
from .clipping import Clipping

_inks: weakref.WeakValueDictionary[tuple[float, ...], Material] = weakref.WeakValueDictionary()


class DrawnPart(NamedTuple):
    geometry: Geometry
    material: Material
    planes: Planes | None  # None for the scene's
    cull: str = "none"
    other_side: Material | None = None  # of the part that draws the culled side
    ink: str | None = None  # "wireframe" or "edges", if it is lines over a surface
    is_cap: bool = False  # or a cap's edges. Those serve all of an instance's copies at once


def _ink(color: tuple[float, ...]) -> Material:
    return _inks.get(color) or _inks.setdefault(color, UnlitMaterial(color))


def _sides(instance: Instance, planes: Planes | None, clipping: Clipping) -> Iterator[DrawnPart]:
    geometry, front, back = instance.mesh, instance.material, None
    if isinstance(geometry, Mesh):
        back, is_open = front.back, clipping.opens_solids if planes is None else bool(planes)
        cull = "none" if (front.double_sided or is_open) and back is None else "back"
    elif mark_ends(geometry):  # whose inside shows only where they are cut open
        back, cull = (front.back or front) if clipping.cuts(planes) else None, "back"
    else:
        cull = "none"
    yield DrawnPart(geometry, front, planes, cull, back)
    if back is not None:
        yield DrawnPart(geometry, back, planes, "front", front)


def has_caps(instance: Instance, clipping: Clipping) -> bool:
    """Whether it may have, depending on where it is."""
    return bool(clipping.caps) and can_be_capped(instance.mesh) and clipping.cuts(_planes_of(instance))


def _planes_of(instance: Instance) -> Planes | None:
    return (
        ()
        if instance.on_top or (instance._is_scenery and instance.clip_planes is None)
        else instance.clip_planes
    )


def drawn_parts(instance: Instance, clipping: Clipping) -> list[DrawnPart]:
    planes, mesh = _planes_of(instance), instance.mesh
    parts = list(_sides(instance, planes, clipping))
    caps: Caps | None = None
    if has_caps(instance, clipping):
        material = clipping.caps if isinstance(clipping.caps, Material) else instance.material
        if caps := caps_of(instance, clipping.equations(planes), clipping.cuts_all, clipping.caps is True):
            parts.append(DrawnPart(caps, material, (), "back", is_cap=True))
    if not isinstance(mesh, Mesh):
        return parts
    if (color := instance._color_of("wireframe")) is not None:
        parts.append(DrawnPart(mesh, _ink(color), planes, ink="wireframe"))
    if (color := instance._color_of("edges")) is not None:
        parts.append(DrawnPart(edge_lines(mesh), _ink(color), planes, ink="edges"))
        parts += [DrawnPart(edge_lines(caps), _ink(color), (), ink="edges", is_cap=True)] if caps else []
    return [part for part in parts if part.geometry._box() is not None]
