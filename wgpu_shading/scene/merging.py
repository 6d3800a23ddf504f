"""Copies a scene, so that it can become part of another."""

import copy
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from .lights import PlacedLight
from .nodes import Node
from .textures import Texture

if TYPE_CHECKING:
    from .scene import Scene


def independent_copy(scene: "Scene") -> "Scene":
    """It shares all images, and the materials and meshes that no pose changes."""
    rigs = {clip._rig for clip in scene.animations}
    animated = {owner for rig in rigs for binding in rig.bindings() for owner in binding.owners}
    shared: list[Any] = [i.mesh for i in scene.instances if i.mesh._motion is None]
    for material in {i.material for i in scene.instances}:
        textures = material._textures().values()
        shared += [each for each in textures if each not in animated]
        shared += [material] * animated.isdisjoint((material, *textures))
    shared += [each.image for each in animated if isinstance(each, Texture)]
    shared += [vars(light)["image"] for light in scene.lights if "image" in vars(light)]
    memo: dict[int, Any] = {id(item): item for item in shared}
    return copy.deepcopy(scene, memo)


def hang_from(node: Node, scene: "Scene") -> None:
    """Make all that was placed in the scene's world relative to `node`."""
    inside = {*scene._nodes, *scene._members}
    for place in (*scene._nodes, *scene._members):
        if place._parent is None:
            place._link(node)
    for light in scene.lights:
        if isinstance(light, PlacedLight) and light.attached_to is None:
            light.attached_to = node
    for mesh in {instance.mesh for instance in scene.instances}:
        if (
            (motion := mesh._motion)
            and motion.skin
            and motion.skin.space is None
            and motion.skin.joints[0] in inside
        ):
            mesh._follow(replace(motion, skin=motion.skin._replace(space=node)))
