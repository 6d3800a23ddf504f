"""The scene graph as glTF's nodes, with the nodes that only clips and skins know."""

from collections.abc import Iterable

import numpy as np

from ..loading.gltf.vocabulary import RESTING, VISIBLE
from ..scene.animation import Rig
from ..scene.instance import Instance
from ..scene.motion import Skin
from ..scene.nodes import SceneNode
from ..scene.rotations import compose, decompose
from ..scene.values import Array
from ..scene.vectors import unit
from .document import Document, Json


def is_close(first: Array, second: Array) -> bool:
    return bool(np.abs(first - second).max() <= 1e-6 * np.abs([first, second]).max())


class Nodes:
    """A scene that was loaded without its hierarchy keeps the nodes that clips move outside itself. Its
    instances, lights and cameras follow those, and here they hang from them again.
    """

    def __init__(self, document: Document, members: Iterable[SceneNode], rigs: Iterable[Rig]) -> None:
        self._document, self._members = document, set(members)
        self.indices: dict[SceneNode, int] = {}
        self._parents: list[int | None] = []
        self._worlds: list[Array] = []
        self._stand_ins: dict[SceneNode, SceneNode] = {}
        self._switches: dict[SceneNode, SceneNode] = {}
        self._skins: dict[tuple[int, int | None], int] = {}
        for rig in rigs:
            self._stand_ins.update(rig.instances)
            self._switches.update(rig.shown)

    def add(
        self, matrix: Array, parent: int | None, name: str = "", turn: tuple[Array, Array] | None = None
    ) -> int:
        """glTF has no shear, which therefore takes two nodes. `turn` is its rotation and scale, if known."""
        linear, position = matrix[:3, :3], matrix[:3, 3]
        rotation, scale = turn or decompose(linear)
        if not is_close(compose(position, rotation, scale)[:3, :3], linear):
            left, stretch, right = np.linalg.svd(linear)
            signs = np.linalg.det(left), np.linalg.det(right)
            outer = decompose(left * signs[0])[0], stretch * signs[0] * signs[1]
            parent = self.add(compose(position, *outer), parent, turn=outer)
            position, (rotation, scale) = np.zeros(3), decompose(right * signs[1])
        parts = {"translation": position, "rotation": unit(rotation), "scale": scale}
        item: Json = {k: v for k, v in parts.items() if tuple(v) != RESTING[k]} | (
            {"name": name} if name else {}
        )
        self._parents.append(parent)
        self._worlds.append(self.world(parent) @ compose(position, rotation, scale))
        return self._document.add("nodes", item)

    def world(self, index: int | None) -> Array:
        return np.eye(4) if index is None else self._worlds[index]

    def json(self, index: int) -> Json:
        return self._document.json["nodes"][index]

    def index(self, node: SceneNode | None, holder: int | None = None) -> int | None:
        """It is written at first use, after its ancestors. A root outside the scene gets the `holder`."""
        missing = []
        while node is not None and node not in self.indices:
            missing.append(node)
            node = node.parent
        index = holder if node is None else self.indices[node]
        if node is None and missing and missing[-1] in self._members:
            index = None
        for each in reversed(missing):
            index = self.indices[each] = self._placed(each, index)
        return index

    def _placed(self, node: SceneNode, parent: int | None) -> int:
        switch = self._switches.get(node)
        if switch is not None and switch._is_shown() != node.visible:
            self.warn_of_edit(node.name)
        elif (stand_in := self._stand_ins.get(node)) is not None:
            index = self.index(stand_in, parent)
            assert index is not None
            is_free = not self.json(index).keys() & {"name", "mesh"}
            if (
                is_free
                and is_close(self.world(index), node.world_transform)
                and stand_in._is_shown() >= node.visible
            ):
                self.json(index).update({"name": node.name} if node.name else {})
                return self._hidden_if(not node.visible and switch is None, index)
            self.warn_of_edit(node.name)
        elif switch is not None:
            parent = self.index(switch, parent)
            return self.add(np.linalg.pinv(self.world(parent)) @ node.world_transform, parent, node.name)
        index = self.add(node.transform, parent, node.name, node._rotation_and_scale())
        return self._hidden_if(not node.visible, index)

    def warn_of_edit(self, name: str) -> None:
        self._document.warn("what was moved, shown or hidden after its last pose is not animated", repr(name))

    def _hidden_if(self, is_hidden: bool, index: int) -> int:
        if is_hidden:
            self._document.put(f"/nodes/{index}/{VISIBLE}", False)
        return index

    def skinned(self, instance: Instance, skin: Skin, has_loose_vertices: bool) -> int | None:
        """A node with the skin. None if the joints alone, which is all that glTF has, cannot place it."""
        space = np.eye(4) if skin.space is None else skin.space.world_transform
        from_joints, holder = instance.world_transform @ np.linalg.pinv(space), self.index(instance.parent)
        root = [*skin.joints[0]._lineage()][-1]
        if (
            root not in self.indices
            and root not in self._members
            and not is_close(self.world(holder), from_joints)
        ):
            holder = self.add(np.linalg.pinv(self.world(holder)) @ from_joints, holder)
        joints = [self.index(joint, holder) for joint in skin.joints]
        pairs = zip(joints, skin.joints, strict=True)
        if not all(
            is_close(self.world(index), from_joints @ joint.world_transform) for index, joint in pairs
        ):
            return None
        still = self.add(instance.transform, self.index(instance.parent)) if has_loose_vertices else None
        if (key := (id(skin), still)) not in self._skins:
            bound = [
                *np.broadcast_to(skin.joint_from_mesh, (len(joints), 4, 4)),
                *[np.eye(4)] * has_loose_vertices,
            ]
            matrices = self._document.accessor(np.array(bound).swapaxes(1, 2))
            item = {"joints": joints + [still] * has_loose_vertices, "inverseBindMatrices": matrices}
            self._skins[key] = self._document.add("skins", item)
        if (switch := self._switches.get(instance)) is not None and switch._is_shown() != instance.visible:
            self.warn_of_edit(instance.name)
            switch = None
        index = self.add(np.eye(4), self.index(switch, holder) if switch else None, instance.name)
        self.json(index)["skin"] = self._skins[key]
        return self._hidden_if(switch is None and not instance._is_shown(), index)

    def finish(self, upright_from_world: Array) -> list[int]:
        """Link the nodes, and give the roots. glTF has Y up, and a skin's joints need a common root."""
        roots = [index for index, parent in enumerate(self._parents) if parent is None]
        is_split = any(
            len(set(map(self._root, s["joints"]))) > 1 for s in self._document.json.get("skins", ())
        )
        if roots and (is_split or not np.array_equal(upright_from_world, np.eye(4))):
            top = self.add(upright_from_world, None)
            for index in roots:
                self._parents[index] = None if "skin" in self.json(index) else top
        for index, parent in enumerate(self._parents):
            if parent is not None:
                self.json(parent).setdefault("children", []).append(index)
        return [index for index, parent in enumerate(self._parents) if parent is None]

    def _root(self, index: int) -> int:
        while (parent := self._parents[index]) is not None:
            index = parent
        return index
