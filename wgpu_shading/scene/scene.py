"""The scene."""

import copy
import difflib
import itertools
from collections.abc import Iterable
from typing import Any, cast, overload

import numpy as np

from ..errors import ArgumentError
from ..files import PathLike
from . import settings, values
from .animation import Animation, chosen_clips
from .cameras import Camera
from .colormaps import ColorMap
from .colors import exposure
from .fog import Fog
from .geometry import Geometry
from .ground import ground_mesh
from .instance import Instance, InstanceArray
from .lights import Light
from .material import Material
from .materials import BlinnPhongMaterial, ShadowCatcher, UnlitMaterial
from .merging import reparent, shared_parts
from .mesh import Mesh
from .nodes import Node, SceneNode, bounds_of
from .text import BAR_SHARE, ColorBar, Text
from .textures import Texture
from .tracking import Field, Inbox, Tracked
from .values import Array, optional
from .vectors import transform_points, upright_transform


def _lights(value: Any, name: str) -> list[Light]:
    if not isinstance(value, Iterable):
        raise ArgumentError(f"{name} must be a list of lights, not {type(value).__name__}")
    return value if isinstance(value, list) else list(value)


def _caps(value: Any, name: str) -> Material | bool | None:
    if isinstance(value, bool | np.bool_):
        return bool(value) or None
    return optional(values.instance_of(Material, "None, True or a Material"))(value, name)


def default_material(mesh: Geometry, lit_points: bool = True, colored: bool = False) -> Material:
    """Neutral grey, or white where the geometry has colours of its own to multiply it."""

    def has(*names: str) -> bool:
        return any(getattr(mesh, name, None) is not None for name in names)

    color_map = ColorMap() if has("values", "face_values") else None
    colored = colored or has("colors", "face_colors") or color_map is not None
    if isinstance(mesh, Mesh) or has("radius") or (lit_points and has("normals")):
        return BlinnPhongMaterial(diffuse=1.0 if colored else 0.6, color_map=color_map)
    return UnlitMaterial(1.0 if colored else 0.3, color_map=color_map)


class Scene(Tracked):
    """All that a picture shows: instances of meshes, lights, a camera and a background.

    Build one with `add`, or get one from `load`, and draw it with `render`. A scene with no lights gets
    `studio_lights()`, which follow the camera. With no camera, all of it is framed. The world is
    right-handed.

    Every argument of a scene object is also an attribute that you can assign, and the next frame shows the
    change. A name that the object does not have is refused. Arrays are read-only, so assign a new array where
    you would edit one in place.

    Wherever a colour is asked for, floats and Python integers are linear RGB, and one number is a grey.
    Strings such as "tomato" or "#ff8800", and uint8 arrays, are sRGB.

    Args:
        background: A colour, which may have alpha, or a picture: a path, a Pillow image, an array or a
            `Texture`. A picture covers the frame, is cropped if it has another shape, and gives no light.
            Exposure and tone mapping leave a background as it is, except in fog. The default, None, is
            transparent.
        fog: A `Fog`. The default is None, for clear air.
        up: The axis that points up: "y" (the default), or "z" as in robotics and CAD. Automatic cameras, a
            camera's default `up`, the default lights, the ground, environments and orbiting follow it. It
            moves nothing, and neither does adding a scene that has the other.

    Attributes:
        lights: The list of `Light`s, which starts empty. Append to it, or assign another list.
        camera: The `Camera` that is used when `render` is given none, or None. `load` sets a file's camera.
        exposure: What multiplies the light before tone mapping, for a renderer that is given no exposure: a
            number, "auto" to meter each frame, or None for 1. `load` sets "auto" for a file with lights.
        clip_planes: A list of up to 8 planes, each a (point, normal). A plane keeps the side that its normal
            points to, and cuts away the rest, except for a ground. Shadows, transparency, path tracing and
            depth honour the planes, but framing does not. An instance can have its own.
        clip_mode: "any" (the default) to remove what any plane cuts away, or "all" to remove only what all of
            them do, which cuts out a wedge.
        caps: What closes solids where they are cut: True for each one's own material, or a `Material`. Only
            closed meshes and spheres get caps. The default, None, leaves them hollow.

    Examples:
        >>> import wgpu_shading as ws
        >>> scene = ws.Scene(background="white")
        >>> ball = scene.add(ws.shapes.sphere(), ws.PBRMaterial("tomato"))
        >>> scene.lights.append(ws.DirectionalLight((1, -2, -1)))
        >>> ws.render(scene, size=(160, 120)).save("ball.png")
    """

    background: Field[Array | Texture | None] = Field(settings.background, None)
    fog: Field[Fog | None] = Field(optional(values.instance_of(Fog)), None)
    lights: Field[list[Light]] = Field(_lights)
    camera: Field[Camera | None] = Field(optional(values.instance_of(Camera)), None)
    exposure: Field[float | str | None] = Field(exposure, None)
    clip_planes: Field[list[Any]] = Field(settings.clip_planes, None)
    up: Field[str] = Field(values.choice("y", "z"), "y")
    clip_mode: Field[str] = Field(values.choice("any", "all"), "any")
    caps: Field[Material | bool | None] = Field(_caps, None)

    _cameras = cast(tuple[Camera, ...], ())

    def __init__(self, background: Any = None, fog: Fog | None = None, *, up: str = "y") -> None:
        self.background, self.fog, self.lights, self.camera = background, fog, [], None
        self.exposure, self.clip_planes, self.up = None, [], up
        self.clip_mode, self.caps = "any", None
        self._members: dict[Instance, int] = {}  # to the order in which they were added
        self._added = 0
        self._nodes: dict[SceneNode, None] = {}
        self._animations: tuple[Animation, ...] = ()
        self._texts: dict[Text | ColorBar, None] = {}
        self._token = object()

    @overload
    def add(self, mesh: Geometry, material: Material | None = None, **options: Any) -> Instance: ...

    @overload
    def add(self, mesh: "Scene", material: Material | None = None, **options: Any) -> Node: ...

    @overload
    def add(self, mesh: Text) -> Text: ...

    @overload
    def add(self, mesh: ColorBar) -> ColorBar: ...

    def add(  # type: ignore[misc]
        self,
        mesh: "Geometry | Scene | Text | ColorBar",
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
        label: int | None = None,
    ) -> Instance | Node | Text | ColorBar:
        """Put a mesh, points, lines, a `Text`, a `ColorBar` or a whole other scene into this one.

        A mesh can be added many times. It is stored once, and instances with one kind of material are drawn
        together.

        Given another scene, this adds a copy of its instances, nodes, lights and animations under a new
        `Node`. Meshes and materials are shared with the original, except those that a pose changes. Its
        camera, background and fog are not taken. `material`, `shading`, `casts_shadow`, `receives_shadow` and
        `wireframe` then apply to each copied instance, where they are not the defaults.

        Args:
            mesh: A `Mesh`, `Points`, `Lines` or `Scene`.
            material: A `Material`. The default, None, is a grey `BlinnPhongMaterial`, or a white one if the
                mesh has colours of its own. Flat lines, and discs without normals, get an `UnlitMaterial`.
                Geometry with `values` gets a `ColorMap`.
            transform: A 4×4 matrix for column vectors, from the mesh's space to its parent's. The default,
                None, is the identity.
            shading: Where lighting is evaluated: "phong" (the default) at each pixel, "gouraud" at the
                vertices, or "flat" once for each face. Textures and shadows are per pixel in all three.
            casts_shadow: Whether it blocks the lights that have a `shadow`. The default is True.
            receives_shadow: Whether shadows fall on it. The default is True.
            position: (x, y, z) in the parent's space, which replaces the translation of `transform`. The
                default is None, which leaves that as it is.
            wireframe: True to draw a mesh's edges over it in near black, or a colour to draw them in. The
                default is None, for no edges.
            name: A name for `find`. The default is "".
            parent: A `Node` or `Instance` of this scene, with which it moves. The default, None, is the
                world.
            rotation: What replaces the rotation of `transform`: three angles in degrees about x, then y, then
                z; a quaternion (x, y, z, w); a 3×3 matrix; or SciPy's `Rotation`. The default is None, which
                leaves that as it is.
            scale: One factor, or one for each of its own axes, which replaces the scale of `transform`. The
                default is None, which leaves that as it is.
            label: The integer that marks it and its descendants in a frame's `labels`. The default, None,
                takes its parent's, or else 0.

        Returns:
            The new `Instance`, or for a scene the `Node` that holds the copy. A `Text` or a `ColorBar` is
            itself returned.

        Raises:
            ArgumentError: A value is not valid, or `parent` is in another scene.

        Examples:
            >>> import wgpu_shading as ws
            >>> scene = ws.Scene()
            >>> crate = scene.add(ws.shapes.box(), position=(0, 1, 0), rotation=(0, 45, 0), scale=2)
            >>> crate.material = ws.PBRMaterial("peru")
            >>> model = scene.add(ws.load("model.glb"), position=(3, 0, 0))
        """
        looks: dict[str, Any] = {
            "shading": shading,
            "casts_shadow": casts_shadow,
            "receives_shadow": receives_shadow,
            "wireframe": wireframe,
        }
        where: dict[str, Any] = {
            "position": position,
            "rotation": rotation,
            "scale": scale,
            "parent": parent,
            "label": label,
        }
        if isinstance(mesh, Text | ColorBar):
            if any(
                each is not None for each in (material, transform, wireframe, name or None, *where.values())
            ):
                raise ArgumentError(
                    f"a {type(mesh).__name__} is added alone, with no material, name or place"
                )
            self._texts[mesh] = None
            return mesh
        if isinstance(mesh, Scene):
            other = copy.deepcopy(
                mesh, shared_parts(mesh.instances, mesh.lights, mesh.animations, mesh._texts)
            )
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

    def add_many(
        self, mesh: Geometry, transforms: Any, material: Material | None = None, *, colors: Any = None
    ) -> Instance:
        """Place one mesh many times from arrays, as for arrows or glyphs, with no Python object for each.

        Args:
            mesh: A `Mesh`, `Points` or `Lines`.
            transforms: An (N, 4, 4) array of matrices for column vectors, or an (N, 3) array of positions. N
                may be up to a million. `shapes.along` makes matrices from vectors.
            material: A `Material` for all of them. The default is as for `add`.
            colors: An (N, 3) or (N, 4) array with a colour for each, which multiplies the material's. Floats
                are linear, and uint8 is sRGB. The default is None.

        Returns:
            One `Instance`, whose own transform moves them all. It also has the attributes `transforms` and
            `colors`, which can be assigned. A pick's `copy` says which of them was hit.

        Examples:
            >>> import wgpu_shading as ws
            >>> boxes = ws.Scene().add_many(ws.shapes.box(), [(0, 0, 0), (2, 0, 0)], colors=["red", "blue"])
            >>> boxes.bounds[1].tolist()
            [2.5, 0.5, 0.5]
        """
        material = default_material(mesh, colored=colors is not None) if material is None else material
        instance = InstanceArray(mesh, material, id=self._added + 1, transforms=transforms, colors=colors)
        self._attach(instance)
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
        label: int | None = None,
    ) -> Node:
        """Add a `Node`, which draws nothing, as a parent for instances, lights and other nodes.

        Args:
            parent: A `Node` or `Instance` of this scene, with which it moves. The default, None, is the
                world.
            transform: A 4×4 matrix for column vectors, from the node's space to its parent's. The default,
                None, is the identity.
            position: (x, y, z) in the parent's space, which replaces the translation of `transform`. The
                default is None, which leaves that as it is.
            name: A name for `find`. The default is "".
            rotation: Three angles in degrees about x, then y, then z, or any other form that `Node.rotation`
                takes. It replaces the rotation of `transform`. The default is None, which leaves that as it
                is.
            scale: One factor, or one for each of its own axes, which replaces the scale of `transform`. The
                default is None, which leaves that as it is.
            label: The integer that marks it and its descendants in a frame's `labels`. The default, None,
                takes its parent's, or else 0.

        Returns:
            The new node.

        Examples:
            >>> import wgpu_shading as ws
            >>> scene = ws.Scene()
            >>> hinge = scene.add_node(name="hinge", rotation=(0, 0, 90))
            >>> door = scene.add(ws.shapes.box(), parent=hinge, position=(2, 0, 0))
            >>> door.world_transform[:3, 3].round(6).tolist()
            [0.0, 2.0, 0.0]
        """
        self._attach(
            node := Node(transform=transform, name=name),
            position=position,
            rotation=rotation,
            scale=scale,
            parent=parent,
            label=label,
        )
        self._nodes[node] = None
        return node

    def find(self, name: str) -> SceneNode:
        """Look up a node or an instance by its name.

        Args:
            name: The exact name. `load` takes the names from the file.

        Returns:
            The first node of that name, or else the first instance.

        Raises:
            ArgumentError: Nothing has that name. The message suggests the closest one.

        Examples:
            >>> import wgpu_shading as ws
            >>> scene = ws.Scene()
            >>> lid = scene.add(ws.shapes.box(), name="lid")
            >>> scene.find("lid") is lid
            True
        """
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
        """The `Animation` clips that were loaded from glTF, with those of any scenes that were added."""
        return self._animations

    def pose(self, time: float, animation: int | str | Animation = 0) -> None:
        """Set the scene to one moment of an animation clip.

        A clip moves nodes, skins and morph targets, and the lights and the camera with them. With glTF's
        KHR_animation_pointer it can also hide nodes and change materials, lights and the camera's lens. What
        another clip changes and this one leaves alone goes back to rest, so a pose does not depend on those
        before it.

        If the file was loaded without `hierarchy=True`, this overwrites the `transform` of each instance that
        any clip moves.

        Args:
            time: Seconds from the clip's start. A time outside the clip gives its nearer end.
            animation: The clip, its index in `animations`, or its name. A name poses the clips of that name
                in every scene that was added to this one. The default is 0, the first clip.

        Raises:
            ArgumentError: There is no such clip. The message lists those that there are.

        Examples:
            >>> import wgpu_shading as ws
            >>> robot = ws.load("robot.glb")
            >>> robot.pose(0.4, "Walk")
        """
        time = values.real(time, "time")
        for clip in chosen_clips(self._animations, animation):
            clip._rig.apply((clip, time))

    def add_ground(self, material: Material | None = None, height: float | None = None) -> Instance:
        """Put a wide, level disc under all that is in the scene now.

        By default the disc is a `ShadowCatcher`, which shows only the shadows on it. A scene with a catcher
        and no lights gets the default lights with soft shadows. A ground does not count toward `bounds`, the
        camera does not frame it, and clip planes do not cut it.

        Args:
            material: A material for a ground that can be seen. Its textures repeat once for each length of
                the scene's diagonal. The default, None, is a `ShadowCatcher`.
            height: The ground's y, or its z if that is up, in world units. The default, None, is the scene's
                lowest point.

        Returns:
            The ground's `Instance`, which is named "ground".

        Examples:
            >>> import wgpu_shading as ws
            >>> scene = ws.Scene(background="white")
            >>> ball = scene.add(ws.shapes.sphere())
            >>> float(scene.add_ground().position[1])
            -1.0
        """
        material = ShadowCatcher(double_sided=False) if material is None else material
        low, high = np.array([-np.ones(3), np.ones(3)]) if (bounds := self.bounds) is None else bounds
        position, axis = (low + high) / 2, "xyz".index(self.up)
        position[axis] = low[axis] if height is None else values.real(height, "height")
        size = float(np.linalg.norm(high - low) + abs(position[axis] - low[axis])) or 1.0
        mesh = ground_mesh(size, fades=isinstance(material, ShadowCatcher))
        ground = self.add(
            mesh, material, transform=upright_transform(self.up), position=position, name="ground"
        )
        ground._is_ground = True
        return ground

    def remove(self, instance: SceneNode | Text | ColorBar) -> None:
        """Take an instance or a node out of the scene, with all its descendants; or a `Text` or `ColorBar`.

        Lights that are `attached_to` a removed node are removed too. To hide something for a while, set its
        `visible` to False instead.

        Args:
            instance: An `Instance`, a `Node`, a `Text` or a `ColorBar` of this scene.

        Raises:
            ArgumentError: It is not in this scene.

        Examples:
            >>> import wgpu_shading as ws
            >>> scene = ws.Scene()
            >>> scene.remove(scene.add(ws.shapes.box()))
            >>> scene.instances
            ()
        """
        if isinstance(instance, Text | ColorBar) and instance in self._texts:
            del self._texts[instance]
            return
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

    def save(self, path: PathLike) -> None:
        """Write the scene as one glTF file, in its present pose.

        The file keeps nodes, meshes, textures, PBR materials, punctual lights, cameras, skins, morph targets
        and animations. It has Y up. If the write fails, a file that was there stays whole.

        Args:
            path: The file's name, which ends in .glb, or in .gltf for text.

        Raises:
            ArgumentError: The suffix is another, or a mesh's vertices are in a `GPUBuffer`.
            FileError: The file cannot be written.

        Warns:
            SaveWarning: For each kind of thing that glTF cannot hold, which is converted or left out.

        Examples:
            >>> import wgpu_shading as ws
            >>> scene = ws.Scene()
            >>> ball = scene.add(ws.shapes.sphere(), ws.PBRMaterial("gold", metallic=1), name="ball")
            >>> scene.save("scene.glb")
        """
        from ..saving.writer import save

        save(self, path)

    @property
    def instances(self) -> tuple[Instance, ...]:
        """The instances, in the order in which they were added."""
        if "_derived" not in vars(self):
            vars(self)["_derived"] = tuple(self._members)
        return vars(self)["_derived"]

    @property
    def texts(self) -> tuple[Text, ...]:
        """The `Text`s, in the order in which they were added."""
        return tuple(each for each in self._texts if isinstance(each, Text))

    @property
    def cameras(self) -> tuple[Camera, ...]:
        """All the cameras of the file that it was loaded from. `load` makes the first one its `camera`."""
        return self._cameras

    @property
    def bounds(self) -> Array | None:
        """The box around all that is visible, in the world, as a 2×3 array of its low and high corner.

        Grounds, shadow catchers and instances that are `on_top` do not count. It follows the pose, and is
        None if nothing is visible.
        """
        return bounds_of([each for each in self._members if not (each._is_scenery or each.on_top)])

    def _covered_share(self) -> float:
        """Of the picture's width, by colour bars."""
        return min(BAR_SHARE * sum(isinstance(each, ColorBar) and each.visible for each in self._texts), 0.5)

    def _attach(self, member: SceneNode, parent: SceneNode | None = None, **where: Any) -> None:
        """The parent comes last, so that it is left with no child if a value is refused."""
        member._owner = self._token
        for name, value in (where | {"parent": parent}).items():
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
        for text in other.texts:
            if len(text.position) == 3:
                text.position = transform_points(node.world_transform, text.position)
        self._texts |= other._texts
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
        for name in ("_animations", "_texts"):
            if not state[name]:
                del state[name]
        return ({"_nodes": self._nodes} if self._nodes else {}) | state

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A copy adds and removes on its own.
        own: dict[str, Any] = {"_members": dict(state["_members"]), "_nodes": dict(state.get("_nodes", ()))}
        members = [*own["_members"], *own["_nodes"]]
        own["_texts"] = dict(state.get("_texts", ()))
        own["clip_planes"] = list(state.get("clip_planes", ()))
        token = next((member._owner for member in members if member._owner), object())
        super().__setstate__(state | own | {"_animations": state.get("_animations", ())} | {"_token": token})
        for member in members:
            member._owner = token

    def __repr__(self) -> str:
        return f"<Scene of {len(self._members)} instances and {len(self.lights)} lights>"
