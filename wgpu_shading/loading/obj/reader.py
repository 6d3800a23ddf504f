"""An OBJ file's faces, lines and points, as parts with materials."""

import numpy as np

from ...scene.material import Material
from ...scene.materials import UnlitMaterial
from ...scene.values import Array
from ..attributes import point_cloud, scanned_colors, top_down, usable
from ..builder import SceneBuilder, check_size
from ..primitives import lines_between, polyline_corners
from ..problems import BadModel
from ..resources import Resources
from ..surface import BY_CREASE_ANGLE, FLAT, Indexed, Surface, members, meshes
from ..tables import Rows, spans, starts_of
from ..text import plain_lines
from .mtl import MaterialLibrary
from .syntax import Elements, ObjData, parse_obj

_UNDERSTOOD = {"o", "g", "s", "usemtl", "mtllib"}


class _Setting:
    """What a statement such as `usemtl` has set at each line. Label 0 is the empty name."""

    def __init__(self, data: ObjData, keyword: str) -> None:
        statements = [statement for statement in data.statements if statement.keyword == keyword]
        labels = {"": 0}
        self._labels = np.array([0, *(labels.setdefault(s.argument, len(labels)) for s in statements)])
        self._lines = np.array([statement.line for statement in statements], dtype=int)
        self.names = list(labels)

    def at(self, lines: Array) -> Array:
        return self._labels[np.searchsorted(self._lines, lines)]


def read(data: bytes, resources: Resources, builder: SceneBuilder) -> None:
    text = plain_lines(data)
    model = _Model(parse_obj(text), resources, builder)
    faces = model.data.elements["f"]
    unfinished = not text.endswith(b"\n")
    if unfinished and len(faces.counts) and faces.counts[-1] < 3:
        raise BadModel(f"line {faces.lines[-1]}: the file is truncated in the middle of a face")
    model.add_faces(faces)
    model.add_lines_and_points()
    if len(model.positions) and not any(len(e.counts) for e in model.data.elements.values()):
        if unfinished or len(model.data.vertices["vt"].counts):
            builder.warn("it has no faces and may be truncated; its vertices are drawn as points")
        given = model.data.vertices["vn"]
        normals = given.columns(0, 3) if len(given.counts) == len(model.positions) else None
        builder.add(point_cloud(model.positions, model.colors, builder, normals))


class _Model:
    def __init__(self, data: ObjData, resources: Resources, builder: SceneBuilder) -> None:
        self.data, self.builder = data, builder
        self.positions = data.vertices["v"].columns(0, 3)
        self.colors = _vertex_colors(data.vertices["v"], builder)
        self.objects, self.materials = _Setting(data, "o"), _Setting(data, "usemtl")
        self.pieces = self.objects if len(self.objects.names) > 1 else _Setting(data, "g")
        self.library = MaterialLibrary(resources, builder)
        for argument in dict.fromkeys(s.argument for s in data.statements if s.keyword == "mtllib"):
            self.library.include(argument)
        if len(data.vertices["vt"].counts) and not {"mtllib", "usemtl"} & {
            s.keyword for s in data.statements
        }:
            self.library.adopt_texture(builder.default_name)
        for keyword in sorted(data.dangling):
            builder.warn("indices of UVs or normals that it does not have are left out", repr(keyword))
        for statement in data.statements:
            if statement.keyword not in _UNDERSTOOD:
                builder.warn("unsupported statements are left out", repr(statement.keyword[:20]))

    def add_faces(self, faces: Elements) -> None:
        attributes = {} if self.colors is None else {"colors": Indexed(self.colors)}
        corners, uv_indices, normal_indices = faces.indices.T
        if uv_indices.max(initial=-1) >= 0:
            uvs = top_down(self.data.vertices["vt"].columns(0, 2, fill=0.0))
            attributes["uvs"] = Indexed(usable(uvs, "UVs", self.builder), uv_indices)
        if normal_indices.max(initial=-1) >= 0:
            normals = self.data.vertices["vn"].columns(0, 3)
            attributes["normals"] = Indexed(usable(normals, "normals", self.builder), normal_indices)
        surface = Surface(self.positions, corners, faces.counts, attributes)
        surface.smoothing, surface.parts = self._smoothing(faces.lines), self._parts(faces.lines)
        check_size(instances=len(np.unique(surface.parts)))
        starts = starts_of(faces.counts)
        lacking_uvs = set()
        if "uvs" in attributes and uv_indices.min() < 0:
            lacking_uvs = set(np.unique(np.repeat(surface.parts, faces.counts)[uv_indices < 0]).tolist())
        for _, polygons in members(self.objects.at(faces.lines)):
            one_object = surface if len(polygons) == len(starts) else surface.subset(polygons, starts)
            for part, mesh in meshes(one_object, self.builder).items():
                name, material = self._describe(part)
                if material and material._textures() and mesh.uvs is not None and part in lacking_uvs:
                    self.builder.warn(
                        "faces without UVs take the colour of their texture's corner", repr(name)
                    )
                self.builder.add(mesh, material, name=name)

    def add_lines_and_points(self) -> None:
        for keyword in ("l", "p"):
            indices, counts, lines = self.data.elements[keyword]
            starts = starts_of(counts)
            for part, rows in members(self._parts(lines)):
                vertices = indices[spans(starts[rows], counts[rows]), 0]
                name, lit = self._describe(part)
                material = None if lit is None else _unlit(lit)
                if keyword == "p" and len(vertices):
                    colors = None if self.colors is None else self.colors[vertices]
                    cloud = point_cloud(self.positions[vertices], colors, self.builder, sources=vertices)
                    self.builder.add(cloud, material, name=name)
                elif len(segments := vertices[polyline_corners(counts[rows])]):
                    self.builder.add(
                        lines_between(self.positions, segments, self.colors), material, name=name
                    )

    def _parts(self, lines: Array) -> Array:
        return self.pieces.at(lines) * len(self.materials.names) + self.materials.at(lines)

    def _describe(self, part: int) -> tuple[str, Material | None]:
        piece, material = divmod(part, len(self.materials.names))
        name = self.pieces.names[piece] or self.builder.default_name
        return name, self.library.material(self.materials.names[material])

    def _smoothing(self, lines: Array) -> Array:
        setting = _Setting(self.data, "s")
        special = {"": BY_CREASE_ANGLE, "off": FLAT, "0": FLAT}
        names = (name.partition("#")[0].strip().lower() for name in setting.names)
        return np.array([special.get(name, label) for label, name in enumerate(names)])[setting.at(lines)]


def _unlit(material: Material) -> Material:
    color = next(
        vars(material)[name] for name in ("diffuse", "base_color", "color") if name in vars(material)
    )
    return UnlitMaterial(color, opacity=material.opacity)


def _vertex_colors(vertices: Rows, builder: SceneBuilder) -> Array | None:
    """The RGB or RGBA that may follow a position. Vertices without any are white."""
    colored = vertices.counts >= 6
    if not colored.any():
        return None
    width = 4 if vertices.counts[colored].min() == 7 else 3
    colors = np.ones((len(colored), 4))
    colors[colored] = scanned_colors(vertices.columns(3, width)[colored], builder)
    return colors
