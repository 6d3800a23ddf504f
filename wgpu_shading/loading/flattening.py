"""Takes an animated file's nodes out of its scene, so that each instance's `transform` is in the world."""

from ..scene.animation import Rig
from ..scene.nodes import Node
from ..scene.scene import Scene


def flatten(scene: Scene, rig: Rig) -> None:
    """The rig keeps the nodes, and its clips move and hide the instances after them."""
    moving, toggled = rig.moving(), rig.toggled()
    for instance in scene.instances:
        if (parent := instance.parent) is not None:
            if instance in moving:
                (stand_in := Node(transform=instance.transform))._link(parent)
                rig.instances.append((instance, stand_in))
            if instance in toggled:
                rig.shown.append((instance, parent))
            instance.visible = instance._is_shown()
            instance.transform, instance.parent = instance.world_transform, None
    switches = {getattr(light, "attached_to", None) for light in scene.lights}
    scene._nodes = {node: None for node in scene._nodes if node in switches}
