"""A glTF file's nodes: their transforms, and the scene's nodes that stand for them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...scene import values
from ...scene.motion import Skin
from ...scene.nodes import Node
from ...scene.rotations import compose
from ...scene.values import Array
from ...scene.vectors import cross, unit
from ..builder import SceneBuilder
from ..hierarchy import Hierarchy, Placement
from ..problems import BadModel
from .document import Document, Json, extension, numbers
from .vocabulary import RESTING, VISIBILITY


def label(item: Json, kind: str, index: int) -> str:
    return repr(item["name"]) if item.get("name") else f"{kind} {index}"


def instancing(node: Json) -> Json:
    return (extension(node, "EXT_mesh_gpu_instancing") or {}).get("attributes", {})


class Nodes:
    """`placed` has each node of the default scene by its index, parents first.

    `hidden` has those that are not visible at rest, by their own setting or by an ancestor's.
    """

    def __init__(self, document: Document, builder: SceneBuilder) -> None:
        self._document, self._builder = document, builder
        self._hierarchy: Hierarchy[int] = Hierarchy(
            children=lambda index: self.json(index).get("children", ()),
            parent_from_node=self._parent_from_node,
            describe=lambda index: f"node {index}",
            own_instances=self._instance_count,
        )
        self._hierarchy.check(range(len(document.all("nodes"))))
        self._parents = {
            child: index
            for index, node in enumerate(document.all("nodes"))
            for child in node.get("children", ())
        }
        self._roots = self._scene_roots()
        self.placed = list(
            self._hierarchy.placements(
                self._roots, builder, lambda index: str(self.json(index).get("name", ""))
            )
        )
        self.made: dict[int, list[Node]] = {}
        self.hidden: set[int] = set()
        for index, placement in self.placed:
            visible = values.flag(
                (extension(self.json(index), VISIBILITY) or {}).get("visible", True), "visible"
            )
            if not visible or self._parents.get(index) in self.hidden:
                self.hidden.add(index)
            if placement.parent is not None:
                placement.parent.visible = visible
                self.made.setdefault(index, []).append(self._resting(placement.parent, index))

    def json(self, index: int) -> Json:
        return self._document.item("nodes", index)

    def skin(self, index: int) -> Skin:
        skin = self._document.item("skins", index)
        joints, bound = [self._joint(joint) for joint in skin["joints"]], np.eye(4)[None]
        if not joints:
            raise BadModel(f"skin {index} has no joints")
        if "inverseBindMatrices" in skin:
            bound = self._document.accessor(skin["inverseBindMatrices"], (16,))
            if len(bound) < len(joints):
                raise BadModel("a skin has fewer inverse bind matrices than joints")
            bound = bound[: len(joints)].reshape(-1, 4, 4).transpose(0, 2, 1)
        return Skin([*joints], bound.astype(float), self._builder.root())

    def aimed(self) -> list[tuple[int, Placement, bool]]:
        """The nodes of lights and cameras, and whether each is flattened. Rotations alone then aim it."""
        found, turns = [], list[tuple[int, Array]]()
        for order, (index, placement) in enumerate(self.placed):
            if "camera" in (node := self.json(index)) or extension(node, "KHR_lights_punctual"):
                if flat := not unit(placement.model_from_node[:3, 1:3].T).any(axis=1).all():
                    turns = turns or list(
                        replace(self._hierarchy, parent_from_node=self._rotation).walk(self._roots)
                    )
                    placement = placement._replace(model_from_node=placement.model_from_node.copy())
                    placement.model_from_node[:3, :3] = turns[order][1][:3, :3]
                found.append((index, placement, flat))
        return found

    def _joint(self, index: int) -> Node:
        """One that the scene lacks is made outside it, with what it hangs from."""
        missing, above = [], index
        while above not in self.made:
            missing.append(above)
            if (above := self._parents.get(above, -1)) < 0:
                break
        parent = self.made[above][0] if above in self.made else self._builder.root()
        for each in reversed(missing):
            (node := Node(transform=self._parent_from_node(each)))._link(parent)
            self.made[each], parent = [self._resting(node, each)], node
        self.json(index)
        return self.made[index][0]

    def _resting(self, node: Node, index: int) -> Node:
        """A matrix cannot tell the rotation under a scale of 0, nor which axis is mirrored."""
        if "matrix" not in (source := self.json(index)) and source.keys() & {"rotation", "scale"}:
            translation, rotation, scale = (numbers(source, key, default) for key, default in RESTING.items())
            node._compose(translation, unit(rotation), scale)
        return node

    def _rotation(self, index: int) -> Array:
        node = self.json(index)
        if "matrix" not in node:
            return compose(np.zeros(3), numbers(node, "rotation", RESTING["rotation"]), np.ones(3))
        matrix = np.eye(4)
        axes = unit(self._parent_from_node(index)[:3, :3].T)
        axes = np.where(axes.any(axis=1, keepdims=True), axes, cross(axes[[1, 2, 0]], axes[[2, 0, 1]]))
        if axes.any(axis=1).all():
            matrix[:3, :3] = axes.T
        return matrix

    def _scene_roots(self) -> Sequence[int]:
        scenes = self._document.all("scenes")
        if not scenes:
            return [index for index in range(len(self._document.all("nodes"))) if index not in self._parents]
        chosen = self._document.json.get("scene", 0)
        for index, scene in enumerate(scenes):
            if index != chosen and scene.get("nodes"):
                self._builder.warn("scenes other than the default are left out", label(scene, "scene", index))
        return self._document.item("scenes", chosen).get("nodes", ())

    def _parent_from_node(self, index: int) -> Array:
        node = self.json(index)
        if "matrix" in node:
            return numbers(node, "matrix", (0,) * 16).reshape(4, 4).T
        return compose(*(numbers(node, key, default) for key, default in RESTING.items()))

    def _instance_count(self, index: int) -> int:
        node = self.json(index)
        if "mesh" not in node:
            return 0
        copies = max(map(self._document.count, instancing(node).values()), default=1)
        return copies * len(self._document.item("meshes", node["mesh"])["primitives"])
