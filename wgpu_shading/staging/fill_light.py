"""Light for the sides of a model that its file's own lights leave black."""

import numpy as np

from ..scene.framing import outline_points
from ..scene.lights import DirectionalLight, Light, PointLight, SpotLight, StudioLight, studio_lights
from ..scene.nodes import SceneNode
from ..scene.scene import Scene
from ..scene.values import Array
from ..scene.vectors import dot, transform_points, unit

# The fill's intensity over that of the file's lights. It leaves their direction plain to see.
FILL_SHARE = 0.5
_MOST_POINTS = 1024


def wants_fill(scene: Scene, given_exposure: object) -> bool:
    """Whether the scene is lit as `load` left it, and exposed automatically."""
    metered = (scene.exposure if given_exposure is None else given_exposure) == "auto"
    return metered and tuple(scene.lights) == vars(scene).get("_file_lights")


def forget_file_lights(scene: Scene) -> None:
    """Leave the lights as they are from now on."""
    vars(scene).pop("_file_lights", None)


def fill_lights(scene: Scene) -> list[Light]:
    """The studio's room, in proportion to the scene's lights, or its whole rig if those light nothing."""
    level = light_level(scene)
    return [StudioLight(intensity=FILL_SHARE * level)] if level else studio_lights()


def light_level(scene: Scene) -> float:
    """How bright a white surface that faces the lights typically is, on the parts that they reach."""
    points = outline_points(scene)
    points = points[:: len(points) // _MOST_POINTS + 1]
    points = np.vstack([points, (points + points[::-1]) / 2, points.mean(axis=0)])  # a floor has few vertices
    levels = np.zeros(len(points))
    for light in scene.lights:
        levels += light.intensity * light.color.max() * _reach(light, points)
    return float(np.median(levels[levels > 0])) if levels.any() else 0.0


def _reach(light: Light, points: Array) -> Array | float:
    if light._is_hidden():
        return 0.0
    if not isinstance(light, PointLight | SpotLight):
        return float(isinstance(light, DirectionalLight))
    placed = light.attached_to.world_transform if isinstance(light.attached_to, SceneNode) else np.eye(4)
    offsets = points - transform_points(placed, light.position)
    squares = dot(offsets, offsets)
    reach = (squares > 0) / np.maximum(squares, 1e-12)
    if light.range is not None:
        reach *= (1 - (squares / light.range**2) ** 2).clip(0, 1)
    if isinstance(light, SpotLight):
        cosines = unit(offsets) @ unit(placed[:3, :3] @ light.direction)
        # A narrow beam may pass between all the points, and then the nearest stands for what it lights.
        reach *= cosines >= max(min(np.cos(np.radians(light.cutoff)), cosines.max()), 0)
    return reach
