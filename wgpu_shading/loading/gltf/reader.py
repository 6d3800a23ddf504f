"""glTF 2 and GLB: the scene and its nodes."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...scene.cameras import Camera, OrthographicCamera, PerspectiveCamera
from ...scene.geometry import Geometry
from ...scene.material import Material
from ...scene.mesh import Mesh
from ...scene.values import Array
from ...scene.vectors import cross, unit
from ..builder import SceneBuilder
from ..cameras import look_at_arguments
from ..decoders import ktx2
from ..hierarchy import Hierarchy
from ..images import Images
from ..problems import BadModel, listed
from ..resources import Resources
from . import meshopt, variants
from .document import Document, Json, extension, numbers, pick
from .layers import LAYERS
from .lights import read_light
from .materials import Materials
from .meshes import declared_size, read_primitive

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
    variants.EXTENSION,
    *LAYERS,
    *meshopt.EXTENSIONS,
)
_RESTING = {"translation": (0, 0, 0), "rotation": (0, 0, 0, 1), "scale": (1, 1, 1)}

# A mesh, its morph weights and its skin: nodes that agree in these share their geometry.
Pose = tuple[int, tuple[float, ...], int | None]


def read(data: bytes, resources: Resources, builder: SceneBuilder) -> None:
    document = Document(data, resources)
    _report_unsupported(document, builder)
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
    for index, animation in enumerate(document.all("animations")):
        builder.warn("animations are left out", _label(animation, "animation", index))


def _label(item: Json, kind: str, index: int) -> str:
    return repr(item["name"]) if item.get("name") else f"{kind} {index}"


def _compose(translation: Array, rotation: Array, scale: Array) -> Array:
    x, y, z, w = unit(rotation.astype(float))
    matrix = np.eye(4)
    matrix[:3, :3] = scale * np.array(
        [
            [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)],
            [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)],
            [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)],
        ]
    )
    matrix[:3, 3] = translation
    return matrix


class _Reader:
    def __init__(self, document: Document, materials: Materials, builder: SceneBuilder) -> None:
        self._document, self._materials, self._builder = document, materials, builder
        self._hierarchy: Hierarchy[int] = Hierarchy(
            children=lambda index: self._node(index).get("children", ()),
            parent_from_node=self._parent_from_node,
            describe=lambda index: f"node {index}",
            own_instances=self._instance_count,
        )
        self._variant = variants.chosen_variant(document, builder)
        self._model_from_node: dict[int, Array] = {}

    def read(self) -> None:
        self._hierarchy.check(range(len(self._document.all("nodes"))))
        roots = self._scene_roots()
        placed = [(self._node(index), matrix) for index, matrix in self._hierarchy.walk(roots)]
        poses = dict.fromkeys(self._pose(node) for node, _ in placed if "mesh" in node)
        for mesh, _, _ in poses:
            for primitive in self._document.item("meshes", mesh)["primitives"]:
                self._builder.reserve(**declared_size(self._document, primitive))
        parts = {pose: self._parts(*pose) for pose in poses}
        for node, model_from_node in placed:
            if "mesh" in node:
                self._add_instances(node, model_from_node, parts[self._pose(node)])
        placed = self._with_directions(placed, roots)
        for node, model_from_node in placed:
            if (reference := extension(node, "KHR_lights_punctual")) is not None:
                lights = (extension(self._document.json, "KHR_lights_punctual") or {}).get("lights", ())
                light = pick(lights, reference["light"], "lights")
                self._builder.add_light(read_light(light, self._builder.world_from_model @ model_from_node))
        self._add_camera([(node["camera"], matrix) for node, matrix in placed if "camera" in node])

    def _with_directions(
        self, placed: list[tuple[Json, Array]], roots: Sequence[int]
    ) -> list[tuple[Json, Array]]:
        """The nodes of lights and cameras. One that a scale of 0 flattens is aimed by rotations alone."""
        chosen = [
            n
            for n, (node, _) in enumerate(placed)
            if "camera" in node or extension(node, "KHR_lights_punctual")
        ]
        flat = [n for n in chosen if not unit(placed[n][1][:3, 1:3].T).any(axis=1).all()]
        turns = list(replace(self._hierarchy, parent_from_node=self._rotation).walk(roots)) if flat else []
        for n in flat:
            placed[n][1][:3, :3] = turns[n][1][:3, :3]
        return [placed[n] for n in chosen]

    def _rotation(self, index: int) -> Array:
        node = self._node(index)
        if "matrix" not in node:
            return _compose(np.zeros(3), numbers(node, "rotation", _RESTING["rotation"]), np.ones(3))
        matrix = np.eye(4)
        axes = unit(self._parent_from_node(index)[:3, :3].T)
        axes = np.where(axes.any(axis=1, keepdims=True), axes, cross(axes[[1, 2, 0]], axes[[2, 0, 1]]))
        if axes.any(axis=1).all():
            matrix[:3, :3] = axes.T
        return matrix

    def _node(self, index: int) -> Json:
        return self._document.item("nodes", index)

    def _parentless_nodes(self) -> list[int]:
        nodes = self._document.all("nodes")
        children = {child for node in nodes for child in node.get("children", ())}
        return [index for index in range(len(nodes)) if index not in children]

    def _scene_roots(self) -> Sequence[int]:
        scenes = self._document.all("scenes")
        if not scenes:
            return self._parentless_nodes()
        chosen = self._document.json.get("scene", 0)
        for index, scene in enumerate(scenes):
            if index != chosen and scene.get("nodes"):
                self._builder.warn(
                    "scenes other than the default are left out", _label(scene, "scene", index)
                )
        return self._document.item("scenes", chosen).get("nodes", ())

    def _parent_from_node(self, index: int) -> Array:
        node = self._node(index)
        if "matrix" in node:
            return numbers(node, "matrix", (0,) * 16).reshape(4, 4).T
        return _compose(*(numbers(node, key, default) for key, default in _RESTING.items()))

    def _instance_count(self, index: int) -> int:
        node = self._node(index)
        if "mesh" not in node:
            return 0
        copies = max(map(self._document.count, self._instancing(node).values()), default=1)
        return copies * len(self._document.item("meshes", node["mesh"])["primitives"])

    def _instancing(self, node: Json) -> Json:
        return (extension(node, "EXT_mesh_gpu_instancing") or {}).get("attributes", {})

    def _pose(self, node: Json) -> Pose:
        weights = node.get("weights", self._document.item("meshes", node["mesh"]).get("weights", ()))
        return node["mesh"], tuple(weights or ()), node.get("skin")

    def _parts(
        self, mesh: int, weights: tuple[float, ...], skin: int | None
    ) -> list[tuple[Geometry, Material | None, bool]]:
        """Each primitive's geometry and material, and whether its joints have placed it already."""
        joints = None if skin is None else self._joint_matrices(self._document.item("skins", skin))
        parts = []
        for primitive in self._document.item("meshes", mesh)["primitives"]:
            geometry = read_primitive(self._document, primitive, weights, joints, self._builder)
            if geometry is not None:
                materials, index = self._materials, variants.material_index(primitive, self._variant)
                lit = isinstance(geometry, Mesh)
                material = materials.for_triangles(index) if lit else materials.for_points_or_lines(index)
                parts.append(
                    (geometry, material, joints is not None and "JOINTS_0" in primitive["attributes"])
                )
        return parts

    def _joint_matrices(self, skin: Json) -> Array:
        self._model_from_node = self._model_from_node or dict(self._hierarchy.walk(self._parentless_nodes()))
        for joint in skin["joints"]:
            self._node(joint)
        matrices = np.array([self._model_from_node[joint] for joint in skin["joints"]])
        if "inverseBindMatrices" not in skin:
            return matrices
        joint_from_mesh = self._document.accessor(skin["inverseBindMatrices"], (16,))
        if len(joint_from_mesh) < len(matrices):
            raise BadModel("a skin has fewer inverse bind matrices than joints")
        return matrices @ joint_from_mesh[: len(matrices)].reshape(-1, 4, 4).transpose(0, 2, 1)

    def _add_instances(
        self, node: Json, model_from_node: Array, parts: list[tuple[Geometry, Material | None, bool]]
    ) -> None:
        name = node.get("name") or self._document.item("meshes", node["mesh"]).get("name")
        for node_from_copy in self._copies(node) if parts else ():
            for geometry, material, skinned in parts:
                transform = node_from_copy if skinned else model_from_node @ node_from_copy
                self._builder.add(geometry, material, transform=transform, name=name)

    def _copies(self, node: Json) -> list[Array]:
        if not (attributes := self._instancing(node)):
            return [np.eye(4)]
        for name in attributes.keys() - {key.upper() for key in _RESTING}:
            self._builder.warn("custom attributes of instances are left out", name)
        count = max(map(self._document.count, attributes.values()))
        columns = (
            self._document.accessor(attributes[key.upper()], (len(default),), count)
            if key.upper() in attributes
            else np.tile(default, (count, 1))
            for key, default in _RESTING.items()
        )
        return [_compose(*row) for row in zip(*columns, strict=True)]

    def _add_camera(self, placed: list[tuple[int, Array]]) -> None:
        for order, (index, model_from_node) in enumerate(sorted(placed, key=lambda pair: pair[0])):
            camera = self._document.item("cameras", index)
            if order:
                self._builder.warn("cameras after the first are left out", _label(camera, "camera", index))
            else:
                self._builder.scene.camera = self._camera(camera, model_from_node)

    def _camera(self, camera: Json, model_from_node: Array) -> Camera:
        place = look_at_arguments(self._builder.world_from_model @ model_from_node, self._builder.scene)
        lens = camera[camera["type"]]
        near, far = lens.get("znear"), lens.get("zfar")
        if camera["type"] == "orthographic":
            return OrthographicCamera(**place, height=2 * abs(lens["ymag"]), near=near, far=far)
        return PerspectiveCamera(**place, fov_y=math.degrees(lens["yfov"]), near=near or None, far=far)
