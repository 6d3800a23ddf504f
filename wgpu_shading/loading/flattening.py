"""Takes an animated file's nodes out of its scene, so that each instance's `transform` is in the world."""

from ..scene.animation import Rig
from ..scene.nodes import Node, Placed
from ..scene.scene import Scene


def moving_places(rig: Rig) -> set[Placed]:
    moving: set[Placed] = set()
    for target in rig.rest:
        if isinstance(target, Placed) and target not in moving:
            moving.update(target._subtree())
    return moving


def flatten(scene: Scene, rig: Rig) -> None:
    """The rig keeps the nodes, and its clips move the instances after them."""
    moving = moving_places(rig)
    for instance in scene.instances:
        if (parent := instance.parent) is not None:
            if instance in moving:
                (stand_in := Node(transform=instance.transform))._link(parent)
                rig.instances.append((instance, stand_in))
            instance.transform, instance.parent = instance.world_transform, None
    scene._nodes.clear()
