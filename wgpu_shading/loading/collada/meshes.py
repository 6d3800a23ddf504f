"""COLLADA geometry to meshes and lines."""

from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from ...scene.geometry import Geometry
from ...scene.polygons import clip_ears
from ...scene.values import Array, finite
from ...scene.vectors import cross
from ..attributes import in_unit_range, top_down, usable
from ..builder import SceneBuilder
from ..primitives import fan_corners, polyline_corners, separate_lines, strip_corners
from ..problems import BadModel, check_indices
from ..surface import Indexed, Surface, meshes
from ..xml_tree import required
from .document import Document, floats, integers

_PRIMITIVES = ("triangles", "polylist", "polygons", "tristrips", "trifans", "lines", "linestrips")
_ATTRIBUTES = {
    "POSITION": ("positions",),
    "NORMAL": ("normals",),
    "COLOR": ("colors",),
    "TEXCOORD": ("uvs", "uvs2"),
}


class Part(NamedTuple):
    """`symbol` names the material. `second_uv_set` is the file's number for what became `uvs2`."""

    geometry: Geometry
    symbol: str | None
    second_uv_set: str | None


def read_geometry(geometry: Element, document: Document, builder: SceneBuilder) -> list[Part]:
    if (mesh := geometry.find("mesh")) is None:
        builder.warn("splines and other geometry that is not a mesh are left out", repr(geometry.get("id")))
        return []
    reader = _Reader(mesh, document, builder)
    return [part for primitive in mesh if primitive.tag in _PRIMITIVES for part in reader.parts(primitive)]


class _Reader:
    def __init__(self, mesh: Element, document: Document, builder: SceneBuilder) -> None:
        self._mesh, self._document, self._builder = mesh, document, builder
        self._tables: dict[tuple[str, str], Array] = {}

    def parts(self, primitive: Element) -> list[Part]:
        stride = 1 + max(int(entry.get("offset", 0)) for entry in [*primitive.findall("input"), Element("")])
        runs = [_corner_rows(run, stride) for run in primitive.findall("p")]
        holed = [[_corner_rows(ring, stride) for ring in polygon] for polygon in primitive.findall("ph")]
        if not sum(map(len, runs)) and not holed:
            if int(primitive.get("count", 0)):
                raise BadModel(f"a <{primitive.tag}> counts {primitive.get('count')}, but has no indices")
            return []
        inputs = self._inputs(primitive)
        if "positions" not in inputs:
            raise BadModel(f"a <{primitive.tag}> has no positions")
        tables = {name: self._table(name, entry.attrib["source"]) for name, (entry, _) in inputs.items()}
        for rings in holed:
            outline = np.concatenate(rings)
            vertices = outline[:, inputs["positions"][1]]
            check_indices(vertices, len(tables["positions"]), "vertex")
            runs += list(outline[_cover(tables["positions"][vertices], [len(ring) for ring in rings])])
        rows, counts = _polygons(primitive, runs)
        attributes = {name: Indexed(tables[name], rows[:, offset]) for name, (_, offset) in inputs.items()}
        for name, (_, offset) in inputs.items():
            indices = rows[:, offset]
            check_indices(indices if name == "positions" else indices[indices != -1], len(tables[name]), name)
        positions, corners = tables["positions"], rows[:, inputs["positions"][1]]
        del attributes["positions"]
        geometries: list[Geometry] = []
        if not primitive.tag.startswith("line"):
            self._builder.reserve(triangles=int(np.maximum(counts - 2, 0).sum()))
            geometries += meshes(Surface(positions, corners, counts, attributes), self._builder).values()
        elif len(rows):
            colors = tables["colors"][rows[:, inputs["colors"][1]]] if "colors" in inputs else None
            geometries.append(separate_lines(positions, corners, colors))
        second_uv_set = inputs["uvs2"][0].get("set") if "uvs2" in inputs else None
        return [Part(geometry, primitive.get("material"), second_uv_set) for geometry in geometries]

    def _inputs(self, primitive: Element) -> dict[str, tuple[Element, int]]:
        """By attribute, its <input> and its column among a corner's indices."""
        inputs: dict[str, tuple[Element, int]] = {}
        for outer in primitive.findall("input"):
            shared = outer.get("semantic") == "VERTEX"
            for entry in required(self._mesh, "vertices").findall("input") if shared else [outer]:
                free = [name for name in _ATTRIBUTES.get(entry.attrib["semantic"], ()) if name not in inputs]
                if free:
                    inputs[free[0]] = (entry, int(outer.get("offset", 0)))
        return inputs

    def _table(self, name: str, url: str) -> Array:
        if (name, url) not in self._tables:
            table = self._source(url)
            if table.shape[1] < (2 if name.startswith("uvs") else 3):
                raise BadModel(f"the source {url!r} has too few numbers per element for {name}")
            if name == "colors":
                table = in_unit_range(
                    usable(table[:, :4], "colours", self._builder), "colours", self._builder
                )
            elif name.startswith("uvs"):
                table = usable(top_down(table), "UVs", self._builder)
            else:
                table = usable(table[:, :3], name, self._builder) if name == "normals" else table[:, :3]
            self._tables[name, url] = table
        return self._tables[name, url]

    def _source(self, url: str) -> Array:
        # The mesh's own sources come first, since some exporters reuse ids from one mesh to the next.
        own = [source for source in self._mesh.findall("source") if source.get("id") == url.removeprefix("#")]
        source = own[0] if own else self._document.resolve("source", url)
        accessor = required(source, "technique_common/accessor")
        array = source.find("float_array")
        numbers = floats(
            self._document.resolve("float_array", accessor.attrib["source"]) if array is None else array
        )
        offset, stride = int(accessor.get("offset", 0)), int(accessor.get("stride", 1))
        if stride < 1 or offset < 0:
            raise BadModel(f"the source {url!r} has the stride {stride} and the offset {offset}")
        count = (len(numbers) - offset) // stride
        return numbers[offset : offset + count * stride].reshape(-1, stride)


def _cover(points: Array, ring_lengths: list[int]) -> Array:
    """Triangles for a polygon with holes, wound like its outline."""
    points = finite(points - points[0], "positions")
    outline = points[: ring_lengths[0]]
    return clip_ears(points, cross(outline, np.roll(outline, -1, axis=0)).sum(axis=0), ring_lengths)


def _corner_rows(run: Element, stride: int) -> Array:
    indices = integers(run)
    if len(indices) % stride:
        raise BadModel(f"a <{run.tag}> has {len(indices):,} indices, which is not a multiple of {stride}")
    return indices.reshape(-1, stride)


def _polygons(primitive: Element, runs: list[Array]) -> tuple[Array, Array]:
    """The indices of every corner, and the number of corners of each polygon or segment."""
    rows, lengths = np.concatenate(runs), np.array([len(run) for run in runs])
    unroll = {"tristrips": strip_corners, "trifans": fan_corners, "linestrips": polyline_corners}
    if primitive.tag in unroll:
        corners = unroll[primitive.tag](lengths)
        return rows[corners.ravel()], np.full(len(corners), corners.shape[1])
    if primitive.tag == "polygons":
        return rows, lengths
    if primitive.tag == "polylist":
        counts = integers(required(primitive, "vcount"))
    else:
        width = 2 if primitive.tag == "lines" else 3
        counts = np.full(len(rows) // width, width)
    if counts.sum() != len(rows) or counts.min(initial=0) < 0 or counts.max(initial=0) > len(rows):
        raise BadModel(f"a <{primitive.tag}> has {len(rows):,} corners, which do not make whole polygons")
    return rows, counts
