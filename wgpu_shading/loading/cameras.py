"""Cameras that a file places with a matrix."""

from typing import Any

import numpy as np

from ..scene.scene import Scene
from ..scene.values import Array
from ..scene.vectors import unit


def look_at_arguments(world_from_camera: Array, scene: Scene) -> dict[str, Any]:
    """`position`, `target` and `up` for a camera that looks along its −Z.

    The target lies as deep as the scene's centre, so that orbiting it keeps the scene in view.
    """
    position, forward = world_from_camera[:3, 3], unit(-world_from_camera[:3, 2])
    distance = 1.0
    if (bounds := scene.bounds) is not None:
        radius = float(np.linalg.norm(bounds[1] - bounds[0])) / 2
        distance = max(float((bounds.mean(axis=0) - position) @ forward), radius / 10) or 1.0
    return {
        "position": position,
        "target": position + distance * forward,
        "up": unit(world_from_camera[:3, 1]),
    }
