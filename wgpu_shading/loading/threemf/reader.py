"""3MF: the build, its objects and their components."""

from itertools import compress
from xml.etree.ElementTree import Element

import numpy as np

from ...scene.geometry import Geometry
from ...scene.material import Material
from ...scene.values import Array
from ..archive import Archive
from ..builder import SceneBuilder
from ..hierarchy import Hierarchy
from ..images import Images
from ..problems import BadModel
from ..resources import Resources
from ..tables import parse_numbers
from ..xml_tree import parse_xml, required
from .meshes import ModelPart
from .slicers import SlicerAids

# By the word in their namespace. A sliced object has a mesh too, which is what is drawn.
_EXTENSIONS = ("/core/", "/material/", "/production/", "/slice/")

# An <item> or <component>, with the location of the model part that it is written in.
Reference = tuple[str, Element]


def read(data: bytes, resources: Resources, builder: SceneBuilder) -> None:
    archive = Archive(data)
    builder.declare_up("z")
    _Reader(archive, _root_model(archive), builder).read()


def _root_model(archive: Archive) -> str:
    if "_rels/.rels" in archive.names:
        for relationship in parse_xml(archive.read("_rels/.rels")):
            if relationship.get("Type", "").endswith("/3dmodel"):
                return archive.find(relationship.attrib["Target"])
    return archive.find("3D/3dmodel.model")


class _Reader:
    def __init__(self, archive: Archive, root: str, builder: SceneBuilder) -> None:
        self._archive, self._root, self._builder = archive, root, builder
        self._images = Images(archive, builder)
        self._parts: dict[str, ModelPart] = {}
        self._aids = SlicerAids(archive, builder)

    def read(self) -> None:
        location = self._root
        items = [(location, item) for item in required(self._part(location).root, "build").findall("item")]
        hierarchy = Hierarchy(self._components, _transform, lambda node: f"object {node[1].get('objectid')}")
        built: dict[Element, list[tuple[Geometry, Material | None]]] = {}
        for reference, (parent, transform, _) in hierarchy.placements(
            items, self._builder, lambda r: self._object(r)[1].get("name", "")
        ):
            location, target = self._object(reference)
            if target not in built:
                ranges = self._aids.triangle_ranges(target) if location == self._root else []
                built[target] = (
                    [] if self._aids.is_aid(target) else self._part(location).meshes(target, ranges)
                )
            for mesh, material in built[target]:
                self._builder.add(mesh, material, transform=transform, parent=parent, name=target.get("name"))

    def _part(self, location: str) -> ModelPart:
        if location not in self._parts:
            part = self._parts[location] = ModelPart(
                self._archive.read(location), self._images, self._builder
            )
            if part.root.find("resources/slicestack") is not None:
                self._builder.warn("its slice stacks are left out")
            if len({each.root.get("unit", "millimeter") for each in self._parts.values()}) > 1:
                self._builder.warn("its parts name different units, and are not scaled to match")
            for prefix in part.root.get("requiredextensions", "").split():
                namespace = part.root.get(f"xmlns:{prefix}", prefix)
                if not any(word in namespace for word in _EXTENSIONS):
                    raise BadModel(f"it requires an unsupported extension: {namespace}")
        return self._parts[location]

    def _object(self, reference: Reference) -> tuple[str, Element]:
        location, element = reference
        for name, value in element.attrib.items():
            if name.endswith(":path"):  # the production extension keeps objects in other parts
                location = self._archive.find(value)
        return location, self._part(location).resource(element.attrib["objectid"])

    def _components(self, reference: Reference) -> list[Reference]:
        location, target = self._object(reference)
        if self._aids.is_aid(target):
            return []
        components = [(location, component) for component in target.findall("components/component")]
        objects = [self._object(component)[1] for component in components]
        return list(compress(components, self._aids.printed_parts(target, objects, location == self._root)))


def _transform(reference: Reference) -> Array:
    matrix = np.eye(4)
    if text := reference[1].get("transform"):
        numbers = parse_numbers(text.encode())
        if len(numbers) != 12:
            raise BadModel(f"a transform has {len(numbers)} numbers instead of 12")
        matrix[:3] = numbers.reshape(4, 3).T
    return matrix
