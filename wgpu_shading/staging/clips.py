"""The moments of a clip to draw, and the space that its motion takes."""

import numpy as np

from ..errors import ArgumentError
from ..scene.animation import Animation, chosen_clips
from ..scene.framing import outline_points
from ..scene.geometry import Points
from ..scene.scene import Scene
from ..scene.values import Array

MOST_FRAMES = 100_000
_MOST_POSES = 240


def clip_of(scene: Scene, animation: int | str | None) -> Animation:
    """The command's text is an index, unless a clip has it as its name."""
    if (
        isinstance(animation, str)
        and animation.isdecimal()
        and all(c.name != animation for c in scene.animations)
    ):
        animation = int(animation)
    return chosen_clips(scene.animations, 0 if animation is None else animation)[0]


def frame_times(clip: Animation, fps: float, count: int | None) -> Array:
    """`count` of them, or as many as `fps` gives. They leave out the clip's end, so that it loops."""
    if (count := count or max(round(clip.duration * fps), 1)) > MOST_FRAMES:
        raise ArgumentError(f"the clip would take {count:,} frames; the limit is {MOST_FRAMES:,}")
    return np.arange(count) * clip.duration / count


def swept(scene: Scene, clip: Animation, times: Array) -> Scene:
    """A scene to frame in place of the moving one: its outermost points over these times."""
    directions = np.random.default_rng(0).normal(size=(3, 120))
    directions, clouds = np.hstack([directions, np.eye(3), -np.eye(3)]), []
    for time in times[np.unique(np.linspace(0, len(times) - 1, _MOST_POSES).astype(int))]:
        scene.pose(time, clip)
        if scene.bounds is None:  # all is hidden at this time
            continue
        points = outline_points(scene)
        clouds.append(points[[np.argmax(points @ direction) for direction in directions.T]])
    outline = Scene(up=scene.up)
    if clouds:
        outline.add(Points(np.unique(np.concatenate(clouds), axis=0)))
    return outline
