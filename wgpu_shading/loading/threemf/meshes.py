"""One model part of a 3MF file: its meshes, with their colours and textures."""

import re
from array import array
from collections import defaultdict
from xml.etree.ElementTree import Element

import numpy as np

from ...scene.colors import color_rows
from ...scene.geometry import Geometry
from ...scene.material import Material
from ...scene.materials import BlinnPhongMaterial
from ...scene.textures import Texture
from ...scene.values import Array
from ..attributes import top_down, usable
from ..builder import SceneBuilder
from ..images import Images
from ..problems import BadModel, check_indices
from ..surface import Indexed, Surface, members, meshes
from ..xml_tree import Attributes, parse_xml, required

_NONE = -1
_PLAIN = (0.6, 0.6, 0.6, 1.0)
_COLOR_GROUPS = {"basematerials": ("base", "displaycolor"), "colorgroup": ("color", "color")}
_WRAPS = {"wrap": "repeat", "mirror": "mirror", "clamp": "clamp", "none": "clamp"}
_PAINT = {"paint_color", "slic3rpe:mmu_segmentation"}


class ModelPart:
    def __init__(self, data: bytes, images: Images, builder: SceneBuilder) -> None:
        self._images, self._builder = images, builder
        builder.reserve(
            triangles=data.count(b"<triangle ") + data.count(b":triangle "),
            vertices=data.count(b"<vertex ") + data.count(b":vertex "),
        )
        self._positions: dict[Element, array[float]] = defaultdict(lambda: array("d"))
        # Per triangle: v1, v2, v3, pid, p1, p2, p3.
        self._triangles: dict[Element, array[int]] = defaultdict(lambda: array("i"))
        self._outlines: set[Element] = set()  # the lists of flat vertices, which slices have
        self.root = parse_xml(data, {"vertex": self._add_vertex, "triangle": self._add_triangle})
        self._resources = {element.get("id"): element for element in required(self.root, "resources")}
        self._palettes: dict[Element, Array] = {}
        self._materials: dict[int, Material | None] = {_NONE: None}

    def resource(self, identifier: str | int) -> Element:
        if str(identifier) not in self._resources:
            raise BadModel(f"it refers to resource {identifier}, which it does not have")
        return self._resources[str(identifier)]

    def meshes(self, target: Element, left_out: list[slice]) -> list[tuple[Geometry, Material | None]]:
        """An object's meshes, without the triangles in the ranges `left_out`."""
        if (mesh := target.find("mesh")) is None:
            if target.find("components") is None:
                self._builder.warn("objects that are not meshes are left out", str(target.get("id")))
            return []
        for child in mesh:
            if child.tag not in ("vertices", "triangles", "trianglesets"):
                self._builder.warn("unsupported parts of meshes are left out", f"<{child.tag}>")
        positions = np.array(self._positions.pop(required(mesh, "vertices"), ())).reshape(-1, 3)
        rows = np.array(self._triangles.pop(required(mesh, "triangles"), ()), np.int32).reshape(-1, 7)
        if required(mesh, "vertices") in self._outlines:
            raise BadModel("a <vertex> of a mesh has no 'z'")
        kept = np.ones(len(rows), bool)
        for triangles in left_out:
            kept[triangles] = False
        rows = rows[kept]
        surface = Surface(positions, rows[:, :3].ravel(), np.full(len(rows), 3))
        groups, entries = rows[:, 3], rows[:, 4:]
        groups[groups == _NONE] = int(target.get("pid", _NONE))
        entries[entries[:, 0] == _NONE] = int(target.get("pindex", 0))
        self._paint(surface, groups, np.where(entries == _NONE, entries[:, :1], entries))
        return [(mesh, self._material(part)) for part, mesh in meshes(surface, self._builder).items()]

    def _add_vertex(self, parent: Element, vertex: Attributes) -> None:
        if "z" in vertex:
            self._positions[parent].extend((float(vertex["x"]), float(vertex["y"]), float(vertex["z"])))
        else:
            self._outlines.add(parent)

    def _add_triangle(self, parent: Element, triangle: Attributes) -> None:
        row = [int(triangle["v1"]), int(triangle["v2"]), int(triangle["v3"]), _NONE, _NONE, _NONE, _NONE]
        if len(triangle) > 3:
            row[3:] = (int(triangle.get(name, _NONE)) for name in ("pid", "p1", "p2", "p3"))
            if _PAINT & triangle.keys():
                self._builder.warn("colours painted in a slicer are left out")
        self._triangles[parent].extend(row)

    def _paint(self, surface: Surface, groups: Array, entries: Array) -> None:
        """Give each corner its entry of its triangle's property group. Each texture makes a part."""
        tables: dict[str, list[Array]] = {"colors": [np.array([_PLAIN])], "uvs": [np.zeros((0, 2))]}
        indices = {"colors": np.zeros(entries.shape, int), "uvs": np.full(entries.shape, _NONE)}
        surface.parts = np.full(len(groups), _NONE)
        for identifier, chosen in members(groups):
            if identifier == _NONE:
                continue
            group = self.resource(identifier)
            if group.tag not in (*_COLOR_GROUPS, "texture2dgroup"):
                self._builder.warn("unsupported kinds of material are drawn plain", f"<{group.tag}>")
                continue
            name, palette = "colors" if group.tag in _COLOR_GROUPS else "uvs", self._palette(group)
            check_indices(entries[chosen], len(palette), f"<{group.tag}>")
            indices[name][chosen] = entries[chosen] + sum(map(len, tables[name]))
            tables[name].append(palette)
            if name == "uvs":
                surface.parts[chosen], indices["colors"][chosen] = int(group.attrib["texid"]), _NONE
        if len(tables["uvs"]) > 1:
            surface.attributes["uvs"] = Indexed(np.concatenate(tables["uvs"]), indices["uvs"].ravel())
        if len(tables["colors"]) > 1:
            colors, corners = np.concatenate(tables["colors"]), indices["colors"]
            if (corners == corners[:, :1]).all():
                surface.face_colors = np.where(corners[:, :1] == _NONE, 1, colors[corners[:, 0]])
            else:
                surface.attributes["colors"] = Indexed(colors, corners.ravel())

    def _palette(self, group: Element) -> Array:
        if group not in self._palettes:
            if group.tag in _COLOR_GROUPS:
                tag, attribute = _COLOR_GROUPS[group.tag]
                colors = b"".join(_rgba(entry.attrib[attribute]) for entry in group.findall(tag))
                rgba = np.frombuffer(colors, np.uint8).reshape(-1, 4).copy()
                if (clear := rgba[:, 3] == 0).any():
                    self._builder.warn("colours with an alpha of 0 are taken to mean opaque")
                    rgba[clear, 3] = 255
                self._palettes[group] = color_rows(rgba, "colours")
            else:
                uvs = [(float(uv.attrib["u"]), float(uv.attrib["v"])) for uv in group.findall("tex2coord")]
                self._palettes[group] = usable(top_down(np.reshape(uvs, (-1, 2))), "UVs", self._builder)
        return self._palettes[group]

    def _material(self, texture_id: int) -> Material | None:
        if texture_id not in self._materials:
            source = self.resource(texture_id)
            self._materials[texture_id] = None
            if (image := self._images.from_file(source.attrib["path"])) is not None:
                texture = Texture(
                    image,
                    wrap=[_WRAPS[source.get(f"tilestyle{axis}", "wrap")] for axis in "uv"],
                    filter="nearest" if source.get("filter") == "nearest" else "linear",
                )
                self._materials[texture_id] = BlinnPhongMaterial(1.0, diffuse_texture=texture)
        return self._materials[texture_id]


def _rgba(text: str) -> bytes:
    if not (match := re.fullmatch(r"#([0-9a-f]{6})([0-9a-f]{2})?", text.strip(), re.IGNORECASE)):
        raise BadModel(f"{text[:20]!r} is not a colour such as #RRGGBB")
    return bytes.fromhex(match[1] + (match[2] or "ff"))
