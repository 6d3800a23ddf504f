"""The scene and its fog."""

import copy
import difflib
import itertools
from collections.abc import Iterable
from typing import Any, overload

import numpy as np

from ..errors import ArgumentError
from . import settings, values
from .animation import Animation, chosen_clips
from .cameras import Camera
from .colors import display_color, exposure
from .geometry import Geometry
from .ground import ground_mesh
from .instance import Instance
from .lights import Light
from .material import Material
from .materials import BlinnPhongMaterial, ShadowCatcher, UnlitMaterial
from .merging import reparent, shared_parts
from .mesh import Mesh
from .nodes import Node, SceneNode, update_transforms
from .textures import Texture
from .tracking import Field, Inbox, Tracked
from .values import Array, optional
from .vectors import transform_points

FOG_MODES = ("linear", "exp", "exp2")


class Fog(Tracked):
    """Fades surfaces to `color` with their distance d from the camera.

    What remains of a surface is (end − d)/(end − start) for "linear", e^(−density·d) for "exp" and
    e^(−(density·d)²) for "exp2".
    """

    color: Field[Array] = Field(display_color, 0.5)
    mode: Field[str] = Field(values.choice(*FOG_MODES), "linear")
    start: Field[float] = Field(values.non_negative, 0.0)
    end: Field[float] = Field(values.positive, 10.0)
    density: Field[float] = Field(values.non_negative, 0.1)

    def __post_init__(self) -> None:
        self._check()

    def _check(self) -> None:
        if self.mode == "linear" and self.end <= self.start:
            raise ArgumentError(
                f"fog must end beyond its start, but end is {self.end:g} and start {self.start:g}"
            )


def _lights(value: Any, name: str) -> list[Light]:
    if not isinstance(value, Iterable):
        raise ArgumentError(f"{name} must be a list of lights, not {type(value).__name__}")
    return value if isinstance(value, list) else list(value)


def default_material(mesh: Geometry, lit_points: bool = True) -> Material:
    """Neutral grey, or white where the geometry has colours of its own to multiply it."""
    colored = any(getattr(mesh, name, None) is not None for name in ("colors", "face_colors"))
    if isinstance(mesh, Mesh) or (lit_points and getattr(mesh, "normals", None) is not None):
        return BlinnPhongMaterial(diffuse=1.0 if colored else 0.6)
    return UnlitMaterial(1.0 if colored else 0.3)


class Scene(Tracked):
    """Instances, lights and a camera. `background` is a colour, a picture, or None for transparent.

    With no lights a studio rig follows the camera, and with no camera the whole scene is framed.
    `exposure`, a number or "auto", is for a renderer that is given none. Each of `clip_planes` is a
    (point, normal), and cuts away what lies behind it, except for a ground.
    """

    background: Field[Array | Texture | None] = Field(settings.background, None)
    fog: Field[Fog | None] = Field(optional(values.instance_of(Fog)), None)
    lights: Field[list[Light]] = Field(_lights)
    camera: Field[Camera | None] = Field(optional(values.instance_of(Camera)), None)
    exposure: Field[float | str | None] = Field(exposure, None)
    clip_planes: Field[list[Any]] = Field(settings.clip_planes, None)

    def __init__(self, background: Any = None, fog: Fog | None = None) -> None:
        self.background, self.fog, self.lights, self.camera = background, fog, [], None
        self.exposure, self.clip_planes = None, []
        self._members: dict[Instance, int] = {}  # to the order in which they were added
        self._added = 0
        self._nodes: dict[SceneNode, None] = {}
        self._animations: tuple[Animation, ...] = ()
        self._token = object()

    @overload
    def add(self, mesh: Geometry, material: Material | None = None, **options: Any) -> Instance: ...

    @overload
    def add(self, mesh: "Scene", material: Material | None = None, **options: Any) -> Node: ...

    def add(  # type: ignore[misc]
        self,
        mesh: "Geometry | Scene",
        material: Material | None = None,
        *,
        transform: Any = None,
        shading: str = "phong",
        casts_shadow: bool = True,
        receives_shadow: bool = True,
        position: Any = None,
        wireframe: Any = None,
        name: str = "",
        parent: SceneNode | None = None,
        rotation: Any = None,
        scale: Any = None,
    ) -> Instance | Node:
        """Place a `Mesh`, `Points` or `Lines`. `position` replaces the translation of `transform`.

        Given another scene, it adds a copy of its instances, nodes, lights and animations under a new `Node`.
        The other arguments then apply to each instance, where they are not the defaults.
        """
        looks: dict[str, Any] = {
            "shading": shading,
            "casts_shadow": casts_shadow,
            "receives_shadow": receives_shadow,
            "wireframe": wireframe,
        }
        where = {"position": position, "rotation": rotation, "scale": scale, "parent": parent}
        if isinstance(mesh, Scene):
            other = copy.deepcopy(mesh, shared_parts(mesh.instances, mesh.lights, mesh.animations))
            for key, value in (looks | {"material": material}).items():
                is_default = value is getattr(Instance, key, None) or (key == "shading" and value == "phong")
                for instance in () if value is None or is_default else other.instances:
                    setattr(instance, key, value)
            node = self.add_node(transform=transform, name=name, **where)
            self._take_over(other, node)
            return node
        material = default_material(mesh) if material is None else material
        instance = Instance(mesh, material, id=self._added + 1, transform=transform, name=name, **looks)
        self._attach(instance, **where)
        self._admit(instance)
        return instance

    def add_node(
        self,
        *,
        parent: SceneNode | None = None,
        transform: Any = None,
        position: Any = None,
        name: str = "",
        rotation: Any = None,
        scale: Any = None,
    ) -> Node:
        """A place for instances, lights and other nodes to hang from."""
        self._attach(
            node := Node(transform=transform, name=name),
            position=position,
            rotation=rotation,
            scale=scale,
            parent=parent,
        )
        self._nodes[node] = None
        return node

    def find(self, name: str) -> SceneNode:
        """The first node of this name, or else the first instance."""
        for member in itertools.chain(self._nodes, self._members):
            if member.name == name:
                return member
        names = [member.name for member in itertools.chain(self._nodes, self._members)]
        close = difflib.get_close_matches(str(name), names, n=1)
        raise ArgumentError(
            f"nothing in the scene is named {name!r}" + (f": did you mean {close[0]!r}?" if close else "")
        )

    @property
    def animations(self) -> tuple[Animation, ...]:
        return self._animations

    def pose(self, time: float, animation: int | str | Animation = 0) -> None:
        """Move everything to where a clip has it after `time` seconds, or at its nearer end.

        A name poses the clips of that name in every scene that was added to this one.
        """
        time = values.real(time, "time")
        for clip in chosen_clips(self._animations, animation):
            clip._rig.apply((clip, time))

    def add_ground(self, material: Material | None = None, height: float | None = None) -> Instance:
        """A wide, level disc under all that is there now, or at `height`. It is left out of framing.

        By default it is a `ShadowCatcher`. A texture on it repeats once for each size of the scene.
        """
        material = ShadowCatcher(double_sided=False) if material is None else material
        low, high = np.array([-np.ones(3), np.ones(3)]) if (bounds := self.bounds) is None else bounds
        position = (low + high) / 2
        position[1] = low[1] if height is None else values.real(height, "height")
        size = float(np.linalg.norm(high - low) + abs(position[1] - low[1])) or 1.0
        mesh = ground_mesh(size, fades=isinstance(material, ShadowCatcher))
        ground = self.add(mesh, material, position=position, name="ground")
        ground._is_ground = True
        return ground

    def remove(self, instance: SceneNode) -> None:
        """Take out an instance or a node, with all that hangs from it. Lights go with a node."""
        if not isinstance(instance, SceneNode) or (
            instance not in self._members and instance not in self._nodes
        ):
            raise ArgumentError("the instance to remove is not in this scene")
        removed = instance._subtree()
        instance._link(None)
        nodes = {member for member in removed if isinstance(member, Node)}
        self.lights[:] = [light for light in self.lights if getattr(light, "attached_to", None) not in nodes]
        for member in removed:
            member._owner = None
            self._nodes.pop(member, None)
            if isinstance(member, Instance) and self._members.pop(member, 0):
                self._membership_changed(member)

    @property
    def instances(self) -> tuple[Instance, ...]:
        """The instances, in the order in which they were added."""
        if "_derived" not in vars(self):
            vars(self)["_derived"] = tuple(self._members)
        return vars(self)["_derived"]

    @property
    def bounds(self) -> Array | None:
        """The low and high corner of the box around all that is visible but a ground, or None."""
        boxes = []
        update_transforms(self.instances)
        for instance in self._members:
            if (
                instance._is_shown()
                and not instance._is_scenery
                and (points := instance.mesh.bounds) is not None
            ):
                if np.count_nonzero(instance.world_transform[:3, :3], axis=1).max() > 1:
                    points = instance.mesh._drawn_positions()  # a turned box is larger than its contents
                points = transform_points(instance.world_transform, points)
                boxes += [points.min(axis=0), points.max(axis=0)]
        return values.frozen(np.array([np.min(boxes, axis=0), np.max(boxes, axis=0)])) if boxes else None

    def _attach(self, member: SceneNode, **where: Any) -> None:
        member._owner = self._token
        for name, value in where.items():
            if value is not None:
                setattr(member, name, value)

    def _admit(self, instance: Instance) -> None:
        self._added += 1
        self._members[instance] = self._added
        instance._watchers = self._watchers
        self._membership_changed(instance)

    def _take_over(self, other: "Scene", node: Node) -> None:
        reparent([*other._nodes, *other._members], other.lights, node)
        for member in node._subtree():
            member._owner = self._token
        for instance in other.instances:
            instance.id = self._added + 1
            self._admit(instance)
        self._nodes |= other._nodes
        self._animations += other._animations
        self.lights = self.lights + other.lights
        if other.lights and self.exposure is None:
            self.exposure = other.exposure

    def _membership_changed(self, instance: Instance) -> None:
        vars(self).pop("_derived", None)
        instance._changed()

    def _changed(self) -> None:
        """The scene's own attributes are read every frame, so its watchers hear only of its instances."""

    def _watch(self, inbox: Inbox) -> None:
        super()._watch(inbox)
        for instance in self._members:
            instance._watch(inbox)
            inbox[instance] = None

    def __getstate__(self) -> dict[str, Any]:
        """Nodes come first, and each after its parent, so that a long chain needs no deep recursion."""
        state = super().__getstate__()
        del state["_token"], state["_nodes"]
        if not state["_animations"]:
            del state["_animations"]
        return ({"_nodes": self._nodes} if self._nodes else {}) | state

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A copy adds and removes on its own.
        own: dict[str, Any] = {"_members": dict(state["_members"]), "_nodes": dict(state.get("_nodes", ()))}
        members = [*own["_members"], *own["_nodes"]]
        own["clip_planes"] = list(state.get("clip_planes", ()))
        token = next((member._owner for member in members if member._owner), object())
        super().__setstate__(state | own | {"_animations": state.get("_animations", ())} | {"_token": token})
        for member in members:
            member._owner = token

    def __repr__(self) -> str:
        return f"<Scene of {len(self._members)} instances and {len(self.lights)} lights>"
