"""COLLADA, plain or zipped: the scene and its nodes."""

from xml.etree.ElementTree import Element

import numpy as np

from ...scene.material import Material
from ...scene.materials import BlinnPhongMaterial, PhongMaterial, UnlitMaterial
from ...scene.mesh import Mesh
from ...scene.values import Array
from ...scene.vectors import cross, look_rotation, translation, unit
from ..archive import Archive
from ..builder import SceneBuilder
from ..hierarchy import Hierarchy, Placement
from ..images import Images
from ..problems import BadModel
from ..resources import Resources
from ..xml_tree import parse_xml, required
from .document import Document, floats
from .materials import read_material
from .meshes import Part, read_geometry

_SHAPES = ("instance_geometry", "instance_controller")


def read(data: bytes, resources: Resources, builder: SceneBuilder) -> None:
    location = ""
    if data.startswith(b"PK"):
        resources = Archive(data)
        location = _main_document(resources)
        data = resources.read(location)
    document = Document(data, builder)
    builder.declare_up(_up_axis(document.root, builder))
    _Reader(document, Images(resources, builder, beside=location), builder).read()


def _up_axis(root: Element, builder: SceneBuilder) -> str:
    declared = root.findtext("asset/up_axis", "").strip().upper() or "Y_UP"
    for part in root.iterfind("./*//asset/up_axis"):
        if (own := (part.text or declared).strip().upper()) != declared:
            builder.warn("the up axes that single parts declare are left out", repr(own[:20]))
    if declared not in ("X_UP", "Y_UP", "Z_UP"):
        builder.warn("its up axis is unknown, and is left out", repr(declared[:20]))
        return "y"
    return declared[0].lower()


def _main_document(archive: Archive) -> str:
    if "manifest.xml" in archive.names:
        for root in parse_xml(archive.read("manifest.xml")).iter("dae_root"):
            return archive.find((root.text or "").partition("#")[0])
    documents = [name for name in archive.names if name.lower().endswith(".dae")]
    if not documents:
        raise BadModel("the archive has no .dae file")
    return min(documents, key=lambda name: name.count("/"))


class _Reader:
    def __init__(self, document: Document, images: Images, builder: SceneBuilder) -> None:
        self._document, self._images, self._builder = document, images, builder
        self._parts: dict[Element, list[Part]] = {}
        self._materials: dict[tuple[Element, frozenset[str]], Material | None] = {}

    def read(self) -> None:
        root = self._document.root
        if root.find("library_animations/animation") is not None:
            self._builder.warn("its animations are left out")
        if (chosen := root.find("scene/instance_visual_scene")) is not None:
            scene = self._document.resolve("visual_scene", chosen.attrib["url"])
        else:
            scene = required(root, "library_visual_scenes/visual_scene")
        hierarchy = Hierarchy(self._children, self._parent_from_node, lambda node: f"node {_name(node)!r}")
        for node, placement in hierarchy.placements(self._children(scene), self._builder, _name):
            for child in node:
                if child.tag in ("instance_camera", "instance_light"):
                    self._builder.warn("its cameras and lights are left out", repr(_name(node)))
                elif child.tag in _SHAPES and self._is_internal(child):
                    self._add(child, placement, _name(node))

    def _is_internal(self, instance: Element) -> bool:
        url = instance.attrib["url"]
        external = "#" in url and not url.startswith("#")
        if external:
            self._builder.warn("parts kept in other documents are left out", repr(url))
        return not external

    def _children(self, node: Element) -> list[Element]:
        shared = filter(self._is_internal, node.findall("instance_node"))
        return node.findall("node") + [self._document.resolve("node", each.attrib["url"]) for each in shared]

    def _parent_from_node(self, node: Element) -> Array:
        matrix = np.eye(4)
        for step in node:
            if step.tag == "skew":
                self._builder.warn("<skew> transforms are left out of nodes", repr(_name(node)))
            elif step.tag in ("matrix", "translate", "scale", "rotate", "lookat"):
                matrix = matrix @ _step_matrix(step)
        return matrix

    def _add(self, instance: Element, placement: Placement, name: str) -> None:
        url, transform = instance.attrib["url"], placement.transform
        if instance.tag == "instance_controller":
            url, bind_shape = self._controlled_geometry(url)
            transform = transform @ bind_shape
        geometry = self._document.resolve("geometry", url)
        if geometry not in self._parts:
            self._parts[geometry] = read_geometry(geometry, self._document, self._builder)
        bindings = {binding.get("symbol"): binding for binding in instance.iter("instance_material")}
        for part in self._parts[geometry]:
            material = self._material(bindings[part.symbol], part) if part.symbol in bindings else None
            if not isinstance(part.geometry, Mesh) and isinstance(
                material, PhongMaterial | BlinnPhongMaterial
            ):
                material = UnlitMaterial(material.diffuse + material.emissive, opacity=material.opacity)
            self._builder.add(
                part.geometry, material, transform=transform, parent=placement.parent, name=name
            )

    def _controlled_geometry(self, url: str) -> tuple[str, Array]:
        """The geometry under a skin, a morph or a skin of a morph, and the matrix of its bind pose."""
        matrix = np.eye(4)
        for kind in ("skin", "morph"):
            controller = self._document.find("controller", url)
            if controller is not None and (deformer := controller.find(kind)) is not None:
                self._builder.warn("skins and morphs are drawn in their bind pose", repr(_name(controller)))
                url = deformer.attrib["source"]
                if (bind_shape := deformer.find("bind_shape_matrix")) is not None:
                    matrix = floats(bind_shape, 16).reshape(4, 4)
        return url, matrix

    def _material(self, binding: Element, part: Part) -> Material | None:
        if (source := self._document.find("material", binding.attrib["target"])) is None:
            self._builder.warn(
                "materials that it does not define are drawn plain", repr(binding.get("target"))
            )
            return None
        second_uv_names = frozenset(
            entry.attrib["semantic"]
            for entry in binding.findall("bind_vertex_input")
            if part.second_uv_set is not None and entry.get("input_set") == part.second_uv_set
        )
        if (key := (source, second_uv_names)) not in self._materials:
            self._materials[key] = read_material(*key, self._document, self._images, self._builder)
        return self._materials[key]


def _name(element: Element) -> str:
    return element.get("name") or element.get("id", "")


def _step_matrix(step: Element) -> Array:
    if step.tag == "matrix":
        return floats(step, 16).reshape(4, 4)
    if step.tag == "translate":
        return translation(floats(step, 3))
    if step.tag == "scale":
        return np.diag([*floats(step, 3), 1])
    if step.tag == "lookat":
        eye, target, up = floats(step, 9).reshape(3, 3)
        matrix = translation(eye)
        matrix[:3, :3] = look_rotation(target - eye, up).T
        return matrix
    numbers = floats(step, 4)
    turn, angle = cross(np.eye(3), unit(numbers[:3])), np.radians(numbers[3])
    matrix = np.eye(4)
    matrix[:3, :3] += np.sin(angle) * turn + (1 - np.cos(angle)) * turn @ turn  # Rodrigues' formula
    return matrix
