"""The parts of making a copy of one scene a part of another."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from .animation import Animation
from .instance import Instance
from .lights import EnvironmentLight, Light, PlacedLight
from .nodes import Node, SceneNode
from .text import ColorBar
from .textures import Texture


def shared_parts(
    instances: Sequence[Instance], lights: list[Light], clips: Sequence[Animation], texts: Iterable[object]
) -> dict[int, Any]:
    """A memo for `deepcopy`: all images, bars' maps, and the materials and meshes that no pose changes."""
    animated = {owner for rig in {c._rig for c in clips} for each in rig.bindings() for owner in each.owners}
    shared: list[Any] = [i.mesh for i in instances if i.mesh._motion is None]
    for material in {i.material for i in instances}:
        textures = material._textures().values()
        shared += [each for each in textures if each not in animated]
        shared += [material] * animated.isdisjoint((material, *textures))
    shared += [each.image for each in (*animated, *lights) if isinstance(each, Texture | EnvironmentLight)]
    shared += [each.color_map for each in texts if isinstance(each, ColorBar)]
    return {id(item): item for item in shared}


def reparent(members: Sequence[SceneNode], lights: list[Light], root: Node) -> None:
    """Make all that was placed in a scene's world relative to `root`."""
    for member in members:
        if member._parent is None:
            member._link(root)
    for light in lights:
        if isinstance(light, PlacedLight) and light.attached_to is None:
            light.attached_to = root
    inside = set(members)
    for mesh in {member.mesh for member in members if isinstance(member, Instance)}:
        if (motion := mesh._motion) and (skin := motion.skin) and not skin.space and skin.joints[0] in inside:
            mesh._follow(replace(motion, skin=skin._replace(space=root)))
