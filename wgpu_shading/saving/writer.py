"""A whole scene as a glTF file."""

import warnings
from typing import Any, Protocol

import numpy as np

from ..errors import ArgumentError, SaveWarning
from ..files import PathLike, checked_path, write_bytes
from ..scene.animation import Animation
from ..scene.cameras import Camera, PerspectiveCamera
from ..scene.framing import HasInstances
from ..scene.instance import Instance
from ..scene.lights import Light, PlacedLight
from ..scene.materials import ShadowCatcher
from ..scene.nodes import SceneNode
from ..scene.values import Array
from ..scene.vectors import cross, translation, unit, upright_transform
from . import lights
from .animations import add_clips
from .cameras import camera_json, size_for
from .document import Document
from .materials import Materials
from .meshes import Meshes
from .nodes import Nodes, is_close

_OF_INSTANCES = {
    **dict.fromkeys(("label", "wireframe", "edges", "outline", "clip_planes")),
    **{"on_top": False, "casts_shadow": True, "receives_shadow": True},
}


class Scene(HasInstances, Protocol):
    """What is read of a scene, besides its settings. The class itself imports this module."""

    _nodes: dict[SceneNode, None]
    _texts: dict[Any, None]

    @property
    def animations(self) -> tuple[Animation, ...]: ...

    @property
    def camera(self) -> Camera | None: ...

    @property
    def cameras(self) -> tuple[Camera, ...]: ...


def save(scene: Scene, path: PathLike) -> None:
    if (suffix := checked_path(path).suffix.lower()) not in (".glb", ".gltf"):
        raise ArgumentError(f"{path}: a scene is saved as .glb or .gltf")
    document = _Writer(scene).write()
    for message in document.warnings:
        warnings.warn(f"{path}: {message}", SaveWarning, stacklevel=3)
    write_bytes(path, document.as_glb() if suffix == ".glb" else document.as_gltf())


def _is_aimed_by(aimer: Array, follower: Light | Camera, world: Array) -> bool:
    """Whether its `world` transform has the aimer's place, direction and roll, as far as it has those."""
    (_, up, back, place), (_, own_up, own_back, own_place) = aimer[:3].T, world[:3].T
    pairs = [(place, own_place)] * hasattr(follower, "position")
    if back.any() and (isinstance(follower, Camera) or hasattr(follower, "direction")):
        pairs.append((unit(back), unit(own_back)))
    if isinstance(follower, Camera) and cross(up, back).any():
        pairs.append((unit(cross(up, back)), unit(cross(own_up, own_back))))
    return all(is_close(*pair) for pair in pairs)


class _Writer:
    def __init__(self, scene: Scene) -> None:
        self._scene, self._document = scene, Document()
        rigs = dict.fromkeys(clip._rig for clip in scene.animations)
        self._aimed = {follower: node for rig in rigs for follower, node in rig.aimed}
        self._nodes = Nodes(self._document, [*scene._nodes, *scene.instances], rigs)
        self._materials = Materials(self._document)
        self._meshes = Meshes(self._document, self._materials, scene.instances)
        self._pointers = self._materials.pointers

    def write(self) -> Document:
        scene, document = self._scene, self._document
        self._report_settings()
        for instance in scene.instances:
            self._add_instance(instance)
        for node in scene._nodes:
            self._nodes.index(node)
        for light in scene.lights:
            self._add_light(light)
        for camera in dict.fromkeys(filter(None, (scene.camera, *scene.cameras))):
            self._add_camera(camera)
        for target in {each.target: None for clip in scene.animations for each in clip._channels}:
            for node in getattr(target, "owners", [target]):
                if isinstance(node, SceneNode) and node not in self._pointers:
                    self._pointers[node] = [f"/nodes/{self._nodes.index(node)}"]
        add_clips(document, scene.animations, self._pointers)
        roots = self._nodes.finish(upright_transform(scene.up).T)
        document.json["scene"] = document.add("scenes", {"nodes": roots} if roots else {})
        return document

    def _report_settings(self) -> None:
        scene, warn = self._scene, self._document.warn
        own = vars(scene)
        names = [name for name in ("background", "fog", "caps") if own[name] is not None]
        names += ["clip_planes"] * bool(own["clip_planes"]) + ["exposure"] * isinstance(
            own["exposure"], float
        )
        for name in names + [type(each).__name__ for each in scene._texts]:
            warn("these parts of the scene are left out", name)
        for member in (*scene._nodes, *scene.instances):
            for name, default in _OF_INSTANCES.items():
                if getattr(member, name, default) is not default:
                    warn("these settings of instances are left out", name)
        for instance in scene.instances:
            if instance.shading != "phong":
                warn("this shading becomes shading at each pixel", instance.shading)
            for name in ("size", "width", "eye_dome"):
                if name in vars(mesh := instance.mesh) and vars(mesh)[name] != vars(type(mesh))[name].default:
                    warn("these settings of points and lines are left out", name)

    def _add_instance(self, instance: Instance) -> None:
        if isinstance(instance.material, ShadowCatcher):
            self._document.warn("these parts of the scene are left out", "ShadowCatcher")
            return
        motion, index = instance.mesh._motion, None
        if motion is not None and motion.skin and motion.influences and instance._copies() is None:
            loose = bool((motion.influences[0] == len(motion.skin.joints)).any())
            index = self._nodes.skinned(instance, motion.skin, loose)
        if motion is not None and index is None and (motion.skin or instance._copies()):
            self._document.warn("meshes placed apart from their joints keep their pose", repr(instance.name))
            motion = None
        index = self._nodes.index(instance) if index is None else index
        assert index is not None
        if (stored := self._meshes.place(instance, motion)) is None:
            return
        mesh, origin = stored
        if origin.any():
            index = self._nodes.add(translation(origin), index, instance.name)
        self._nodes.json(index)["mesh"] = mesh
        if motion is not None and motion.targets:
            self._nodes.json(index)["weights"] = motion.morph.values
            self._pointers[motion.morph].append(f"/nodes/{index}")

    def _node_for(self, follower: Light | Camera, parent: SceneNode | None, matrix: Array) -> int:
        """`matrix` leads to the `parent`. What a clip aims hangs from the node that aims it."""
        above = self._nodes.index(parent)
        if follower in self._aimed:
            aimer = self._nodes.index(self._aimed[follower], above)
            world = matrix if parent is None else parent.world_transform @ matrix
            if _is_aimed_by(self._nodes.world(aimer), follower, world):
                return self._nodes.add(np.eye(4), aimer)
            self._nodes.warn_of_edit(type(follower).__name__)
        if parent is not None:  # a node that only switches it has been moved to what it follows
            matrix = np.linalg.pinv(self._nodes.world(above)) @ parent.world_transform @ matrix
        return self._nodes.add(matrix, above)

    def _add_light(self, light: Light) -> None:
        document = self._document
        if not isinstance(light, PlacedLight):
            document.warn("these lights are left out", type(light).__name__)
            return
        parent, matrix = light.attached_to, lights.parent_from_light(light)
        if isinstance(parent, str):
            document.warn("lights that follow the camera stay where they are")
            camera = self._scene.camera or PerspectiveCamera()
            parent, matrix = None, np.linalg.inv(camera.matrices(self._scene, size_for(camera)).view) @ matrix
        elif isinstance(parent, Instance) and not parent._is_shown():  # in glTF it would hide its light
            matrix, parent = parent.world_transform @ matrix, None
        every = document.extension(document.json, lights.EXTENSION).setdefault("lights", [])
        node = self._nodes.json(self._node_for(light, parent, matrix))
        document.extension(node, lights.EXTENSION)["light"] = len(every)
        self._pointers[light].append(f"/extensions/{lights.EXTENSION}/lights/{len(every)}")
        every.append(lights.light_json(light, document))

    def _add_camera(self, camera: Camera) -> None:
        whole = camera._completed(self._scene, size_for(camera))
        index = self._document.add("cameras", camera_json(whole, self._scene, self._document))
        node = self._node_for(camera, whole.attached_to, np.linalg.inv(whole._view_from_parent()))
        self._nodes.json(node)["camera"] = index
        self._pointers[camera].append(f"/cameras/{index}")
