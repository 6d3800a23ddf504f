"""glTF 2 and GLB: the scene, and what its nodes hold."""

import math
from collections.abc import Hashable

import numpy as np

from ...decoders import ktx2
from ...scene.animation import Rig
from ...scene.cameras import Camera, OrthographicCamera, PerspectiveCamera
from ...scene.geometry import Geometry
from ...scene.lights import PlacedLight
from ...scene.material import Material
from ...scene.mesh import Mesh
from ...scene.motion import MorphWeights
from ...scene.nodes import Node, SceneNode
from ...scene.rotations import compose
from ...scene.values import Array
from ..builder import SceneBuilder
from ..cameras import look_at_arguments
from ..hierarchy import Placement
from ..images import Images
from ..problems import BadModel, listed
from ..resources import Resources
from . import animations, meshopt, variants
from .document import Document, Json, extension, numbers, pick
from .layers import LAYERS
from .lights import all_lights, read_light
from .materials import Materials
from .meshes import declared_size, read_primitive
from .nodes import Nodes, instancing
from .vocabulary import POINTER, RESTING, VISIBILITY

EXTENSIONS = (
    "EXT_mesh_gpu_instancing",
    "EXT_texture_webp",
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_texture_basisu",
    "KHR_texture_transform",
    # These two hold only metadata.
    "KHR_xmp",
    "KHR_xmp_json_ld",
    VISIBILITY,
    POINTER,
    variants.EXTENSION,
    *LAYERS,
    *meshopt.EXTENSIONS,
)

# A primitive's geometry and material, and whether its joints have placed it already.
_Part = tuple[Geometry, Material | None, bool]


def read(data: bytes, resources: Resources, builder: SceneBuilder) -> None:
    document = Document(data, resources)
    _report_unsupported(document, builder)
    if document.all("animations") or document.json.get("skins"):  # a skin needs its joints
        builder.rig = builder.rig or Rig()
    _Reader(document, Materials(document, Images(resources, builder), builder), builder).read()


def _report_unsupported(document: Document, builder: SceneBuilder) -> None:
    required = [name for name in document.json.get("extensionsRequired", ()) if name not in EXTENSIONS]
    if required:
        raise BadModel(f"it requires an unsupported extension: {listed(required)}")
    if "KHR_texture_basisu" in document.json.get("extensionsRequired", ()):
        ktx2.check_installed()
    for name in document.json.get("extensionsUsed", ()):
        if name not in EXTENSIONS:
            builder.warn(f"the unsupported extension {name} is left out")


class _Reader:
    def __init__(self, document: Document, materials: Materials, builder: SceneBuilder) -> None:
        self._document, self._materials, self._builder = document, materials, builder
        self._variant = variants.chosen_variant(document, builder)
        self._nodes = Nodes(document, builder)
        self._morphs: dict[Hashable, MorphWeights] = {}
        self._morphing = animations.morphing_nodes(document)
        self._animations = animations.Animations(document, self._nodes, materials, builder)
        # What takes its place, or its visibility, from a node that it does not hang from.
        self._aimed: list[tuple[PlacedLight | Camera, Placement]] = []
        self._shown: list[tuple[SceneNode, Placement]] = []

    def read(self) -> None:
        builder = self._builder
        holding = [pair for pair in self._nodes.placed if "mesh" in self._nodes.json(pair[0])]
        distinct = {self._shape(index): self._nodes.json(index) for index, _ in holding}
        for node in distinct.values():
            for primitive in self._document.item("meshes", node["mesh"])["primitives"]:
                builder.reserve(**declared_size(self._document, primitive))
        parts = {shape: self._parts(shape, node) for shape, node in distinct.items()}
        for index, placement in holding:
            self._add_instances(index, placement, parts[shape := self._shape(index)])
            self._animations.morphs[index] = self._morphs[shape]
        cameras = []
        for index, placement, flat in self._nodes.aimed():
            if (reference := extension(node := self._nodes.json(index), "KHR_lights_punctual")) is not None:
                self._add_light(reference["light"], index, placement, flat)
            if "camera" in node:
                cameras.append((node["camera"], placement))
        self._add_cameras(cameras)
        if builder.rig is not None:
            self._animate(builder.rig)

    def _animate(self, rig: Rig) -> None:
        self._builder.scene._animations += self._animations.read(rig)
        moving, toggled = rig.moving(), rig.toggled()
        for follower, (node, *_) in self._aimed:
            if node in moving:
                rig.aimed.append((follower, node))
            if node in toggled and isinstance(follower, PlacedLight):
                rig.shown.append((self._switch(follower, node.name), node))
        rig.shown += [(instance, node) for instance, (node, *_) in self._shown if node in toggled]

    def _shape(self, index: int) -> Hashable:
        """Nodes that agree in this share their geometry."""
        node = self._nodes.json(index)
        return (
            node["mesh"],
            tuple(self._weights(node)),
            node.get("skin"),
            index if index in self._morphing else None,
        )

    def _weights(self, node: Json) -> Array:
        mesh = self._document.item("meshes", node["mesh"])
        count = max((len(primitive.get("targets", ())) for primitive in mesh["primitives"]), default=0)
        given = [*(node.get("weights", mesh.get("weights")) or ()), *[0] * count][:count]
        return numbers({"weights": given}, "weights", (0,) * count)

    def _parts(self, shape: Hashable, node: Json) -> list[_Part]:
        morph = self._morphs[shape] = MorphWeights(self._weights(node))
        skin, parts = self._nodes.skin(node["skin"]) if "skin" in node else None, list[_Part]()
        for primitive in self._document.item("meshes", node["mesh"])["primitives"]:
            if (
                geometry := read_primitive(self._document, primitive, morph, skin, self._builder)
            ) is not None:
                materials, index = self._materials, variants.material_index(primitive, self._variant)
                lit = isinstance(geometry, Mesh)
                material = materials.for_triangles(index) if lit else materials.for_points_or_lines(index)
                parts.append((geometry, material, skin is not None and "JOINTS_0" in primitive["attributes"]))
        return parts

    def _add_instances(self, index: int, placement: Placement, parts: list[_Part]) -> None:
        """A skinned mesh is placed by its joints alone, so it does not hang from its node."""
        node = self._nodes.json(index)
        name = node.get("name") or self._document.item("meshes", node["mesh"]).get("name")
        own, by_joints = placement[:2], (self._builder.root(), np.eye(4))
        for node_from_copy in self._copies(node) if parts else ():
            for geometry, material, skinned in parts:
                parent, transform = by_joints if skinned else own
                instance = self._builder.add(
                    geometry, material, transform=transform @ node_from_copy, parent=parent, name=name
                )
                if index in self._nodes.hidden and (skinned or parent is None):
                    instance.visible = False
                if skinned:
                    self._shown.append((instance, placement))

    def _copies(self, node: Json) -> list[Array]:
        if not (attributes := instancing(node)):
            return [np.eye(4)]
        for name in attributes.keys() - {key.upper() for key in RESTING}:
            self._builder.warn("custom attributes of instances are left out", name)
        count = max(map(self._document.count, attributes.values()))
        columns = (
            self._document.accessor(attributes[key.upper()], (len(default),), count)
            if key.upper() in attributes
            else np.tile(default, (count, 1))
            for key, default in RESTING.items()
        )
        return [compose(*row) for row in zip(*columns, strict=True)]

    def _add_light(self, number: int, index: int, placement: Placement, flat: bool) -> None:
        builder = self._builder
        attached = builder.hierarchy and not flat
        matrix = np.eye(4) if attached else builder.world_from_model @ placement.model_from_node
        builder.add_light(light := read_light(pick(all_lights(self._document), number, "lights"), matrix))
        self._animations.lights[number].append(light)
        if attached:
            light.attached_to = placement.parent
            return
        self._aimed.append((light, placement))
        if index in self._nodes.hidden:
            self._switch(light, str(self._nodes.json(index).get("name", ""))).visible = False

    def _switch(self, light: PlacedLight, name: str) -> Node:
        """Only a node can hide a light. This one leaves the light's place as it is."""
        if not isinstance(switch := light.attached_to, Node):
            light.attached_to = switch = self._builder.scene.add_node(name=name)
        return switch

    def _add_cameras(self, placed: list[tuple[int, Placement]]) -> None:
        for index, placement in sorted(placed, key=lambda pair: pair[0]):
            camera = self._camera(self._document.item("cameras", index), placement.model_from_node)
            self._builder.add_camera(camera)
            self._animations.cameras[index].append(camera)
            self._aimed.append((camera, placement))

    def _camera(self, camera: Json, model_from_node: Array) -> Camera:
        view = look_at_arguments(self._builder.world_from_model @ model_from_node, self._builder.scene)
        lens = camera[camera["type"]]
        near, far = lens.get("znear"), lens.get("zfar")
        if camera["type"] == "orthographic":
            return OrthographicCamera(**view, height=2 * abs(lens["ymag"]), near=near, far=far)
        return PerspectiveCamera(**view, fov_y=math.degrees(lens["yfov"]), near=near or None, far=far)
