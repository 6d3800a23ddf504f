"""The scene graph: nodes, their transforms and their parents."""

import struct
import weakref
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY
from typing import Any, cast

import numpy as np

from ..errors import ArgumentError
from . import values
from .rotations import compose, decompose, quaternion
from .tracking import Field, Tracked
from .values import Array, frozen

_IDENTITY = frozen(np.eye(4))
_DOUBLE = struct.Struct("d")
_LINKS = ("_children", "_dependents", "_world", "_owner")


def checked_transform(value: Any, name: str) -> Array:
    return _IDENTITY if value is None else values.affine(value, name)


def _coordinates(value: Any) -> Any:
    plain = value.tolist() if isinstance(value, np.ndarray) and value.shape == (3,) else value
    if type(plain) in (tuple, list) and len(plain) == 3:
        x, y, z = plain
        if (
            isinstance(x, float)
            and isinstance(y, float)
            and isinstance(z, float)
            and abs(x) + abs(y) + abs(z) <= values.LARGEST
        ):
            return plain
    return values.point(value, "position")


checked_label = values.optional(values.integer(0, 2**32 - 1))


class SceneNode(Tracked):
    """The base of `Node` and `Instance`: a member of the scene graph, with a transform and a parent."""

    # These have no annotations, which would make them arguments. The owner is a token of its scene.
    transform = visible = label = name = _parent = _owner = cast(Any, None)
    _children = _dependents = cast(Any, ())

    @property
    def parent(self) -> "SceneNode | None":
        """The `Node` or `Instance` with which this moves, or None for the world.

        Assigning a parent keeps `transform`, so this may move in the world. A parent from another scene, or
        one that would make a cycle, is refused.
        """
        return self._parent

    @parent.setter
    def parent(self, parent: "SceneNode | None") -> None:
        if parent is not None:
            if (
                values.instance_of(SceneNode, "a Node or an Instance")(parent, "parent")._owner
                is not self._owner
            ):
                raise ArgumentError("parent is not in the same scene")
            if parent is self or (self._children and self in parent._lineage()):
                raise ArgumentError(
                    f"{self.name or 'a node'} cannot hang from itself or its descendant: that is a cycle"
                )
        self._link(parent)

    @property
    def children(self) -> tuple["SceneNode", ...]:
        """The nodes and instances whose `parent` this is."""
        return tuple(self._children)

    @property
    def position(self) -> Array:
        """The translation of `transform`, as (x, y, z) in the parent's space. It can be assigned."""
        return self.transform[:3, 3]

    @position.setter
    def position(self, value: Any) -> None:
        # Thousands of instances may move in a frame, and this is several times quicker than NumPy.
        x, y, z = _coordinates(value)
        old, pack = self.transform.tobytes(), _DOUBLE.pack
        new = b"".join((old[:24], pack(x), old[32:56], pack(y), old[64:88], pack(z), old[96:]))
        self.__dict__["transform"] = np.ndarray((4, 4), float, new)
        self._changed()

    @property
    def rotation(self) -> Array:
        """The rotation of `transform`. It reads as a unit quaternion (x, y, z, w).

        You can assign such a quaternion, a 3×3 rotation matrix, SciPy's `Rotation`, or three angles in
        degrees. Those turn about the parent's x axis, then its y axis, then its z axis, each
        counter-clockwise as seen from that axis's tip. Assigning this or `scale` removes any shear from
        `transform`.
        """
        return self._rotation_and_scale()[0]

    @rotation.setter
    def rotation(self, value: Any) -> None:
        self._compose(self.position, quaternion(value, "rotation"), self.scale)

    @property
    def scale(self) -> Array:
        """The scale of `transform`, along its own three axes. One number can be assigned for all three."""
        return self._rotation_and_scale()[1]

    @scale.setter
    def scale(self, value: Any) -> None:
        self._compose(self.position, self.rotation, values.several(3, values.real)(value, "scale"))

    @property
    def world_transform(self) -> Array:
        """The 4×4 matrix from its own space to the world, through all of its ancestors.

        Assigning it sets `transform` to what gives that result under the present parent.
        """
        if not self._is_linked():
            return self.transform
        if "_world" not in vars(self):
            _propagate([self])
        return vars(self)["_world"][0]

    @world_transform.setter
    def world_transform(self, value: Any) -> None:
        world = checked_transform(value, "world_transform")
        above = _IDENTITY if self._parent is None else self._parent.world_transform
        if np.linalg.matrix_rank(above[:3, :3]) < 3:
            raise ArgumentError("world_transform cannot be assigned under a parent that is flattened")
        self.transform = np.vstack([np.linalg.solve(above, world)[:3], (0, 0, 0, 1)])

    @property
    def bounds(self) -> Array | None:
        """The box around all that is visible of it and its descendants, in the world.

        It is a 2×3 array of the low and the high corner, which follows the pose. It is None for nothing.
        """
        return bounds_of(self._subtree())

    def _world_box(self) -> Array | None:
        """Around what it draws itself."""
        return None

    def _inherited_label(self) -> int:
        if self._parent is None:
            return self.label or 0
        self.world_transform  # noqa: B018 (that works out both)
        return vars(self)["_world"][2]

    def _is_shown(self) -> bool:
        """Whether it and all that it hangs from are visible."""
        if self._parent is None:
            return self.visible
        self.world_transform  # noqa: B018 (that works out both)
        return vars(self)["_world"][1]

    def _is_linked(self) -> bool:
        return self._parent is not None or bool(self._children or self._dependents)

    def _lineage(self) -> Iterator["SceneNode"]:
        node: SceneNode | None = self
        while node is not None:
            yield node
            node = node._parent

    def _subtree(self) -> list["SceneNode"]:
        """Parents first."""
        members = [self]
        for member in members:
            members += member._children
        return members

    def _link(self, parent: "SceneNode | None") -> None:
        if self._parent is not None:
            del vars(self._parent)["_children"][self]
        if parent is not None:
            vars(parent).setdefault("_children", {})[self] = None
        self._parent = parent
        self._changed()

    def _moves(self, dependent: Any) -> None:
        """Call `dependent._pose_changed` whenever this moves in the world."""
        vars(self).setdefault("_dependents", weakref.WeakSet()).add(dependent)
        _propagate([self])

    def _rotation_and_scale(self) -> tuple[Array, Array]:
        """Those that were assigned, while they hold: the matrix cannot tell them under a scale of 0."""
        linear, assigned = self.transform[:3, :3], vars(self).get("_assigned")
        rotation, scale = assigned[1:] if assigned and assigned[0] == linear.tobytes() else decompose(linear)
        return frozen(rotation), frozen(scale)

    def _compose(self, position: Array, rotation: Array, scale: Array) -> None:
        self.transform = compose(position, rotation, scale)
        self._assigned = (self.transform[:3, :3].tobytes(), rotation, scale)

    def _changed(self) -> None:
        """What has no world transform at hand has told its subtree already, so the walk stops there."""
        Tracked._changed(self)
        moved = [self] if self.__dict__.pop("_world", None) else []
        for node in moved:
            for dependent in node._dependents:
                dependent._pose_changed()
            for child in node._children:
                if child.__dict__.pop("_world", None):
                    Tracked._changed(child)
                    moved.append(child)

    def __getstate__(self) -> dict[str, Any]:
        state = super().__getstate__()
        return {k: v for k, v in state.items() if k not in _LINKS and (k != "_parent" or v is not None)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__({name: value for name, value in state.items() if name != "_parent"})
        self._link(state.get("_parent"))


class Node(SceneNode):
    """A member of the scene graph that draws nothing, and moves and hides its children together.

    Get one from `Scene.add_node`, from `Scene.add` of another scene, or from `load` with `hierarchy=True`. It
    also has `position`, `rotation` and `scale`, which are the parts of its transform, and `parent`,
    `children`, `world_transform` and `bounds`.

    Args:
        transform: A 4×4 matrix for column vectors, from the node's space to its parent's. The default, None,
            is the identity.
        visible: False hides all of its descendants, and the lights that are `attached_to` it or to a node
            under it. The default is True.
        name: A name for `Scene.find`. The default is "".
        label: The integer that marks its descendants in a frame's `labels`, unless they have their own.
            The default, None, takes its parent's, or else 0.

    Examples:
        >>> import wgpu_shading as ws
        >>> scene = ws.Scene()
        >>> arm = scene.add_node(name="arm")
        >>> hand = scene.add(ws.shapes.sphere(0.2), parent=arm, position=(1, 0, 0))
        >>> arm.rotation = (0, 0, 30)
        >>> arm.children == (hand,)
        True
    """

    _: KW_ONLY
    transform: Field[Array] = Field(checked_transform, None)
    visible: Field[bool] = Field(values.flag, True)
    name: Field[str] = Field(values.instance_of(str, "a string"), "")
    label: Field[int | None] = Field(checked_label, None)

    def __repr__(self) -> str:
        return f"<Node {self.name!r} with {len(self._children)} children>"


def _stacked(matrices: list[Array]) -> Array:
    """(N, 4, 4), in a fraction of the time that `np.stack` takes."""
    return np.frombuffer(b"".join([matrix.tobytes() for matrix in matrices])).reshape(-1, 4, 4)


def _propagate(nodes: Sequence[SceneNode]) -> None:
    """Work out the world transforms that are missing, a generation at a time."""
    depths: dict[SceneNode, int] = {}
    generations: list[list[SceneNode]] = []
    for node in nodes:
        unknown, depth = [], 0
        for above in node._lineage():
            if above in depths or "_world" in above.__dict__:
                depth = depths.get(above, 0)
                break
            unknown.append(above)
        for each in reversed(unknown):
            depths[each] = depth = depth + 1
            generations += [[]] * (depth > len(generations))
            generations[depth - 1].append(each)
    for generation in generations:
        parents = [
            (_IDENTITY, True, 0) if p._parent is None else p._parent.__dict__["_world"] for p in generation
        ]
        worlds = frozen(
            _stacked([world for world, *_ in parents]) @ _stacked([p.transform for p in generation])
        )
        for node, world, (_, shown, label) in zip(generation, worlds, parents, strict=True):
            node.__dict__["_world"] = (
                world,
                shown and node.visible,
                label if node.label is None else node.label,
            )


def update_transforms(nodes: Sequence[SceneNode]) -> None:
    """Ahead of asking many for their `world_transform`."""
    _propagate([node for node in nodes if node._parent is not None or node._dependents])


def world_transforms(nodes: Sequence[SceneNode]) -> Array:
    """(N, 4, 4)."""
    update_transforms(nodes)
    return _stacked(
        [p.__dict__["transform"] if p._parent is None else p.__dict__["_world"][0] for p in nodes]
    )


def bounds_of(nodes: Sequence[SceneNode]) -> Array | None:
    """Of what they draw themselves."""
    update_transforms(nodes)
    boxes = []
    for node in nodes:
        if node._is_shown() and (box := node._world_box()) is not None:
            boxes += [*box]
    return frozen(np.array([np.min(boxes, axis=0), np.max(boxes, axis=0)])) if boxes else None
