"""The grid that the viewer can put under a scene."""

import numpy as np

from ..scene.geometry import Lines
from ..scene.scene import Scene
from ..scene.values import Array
from ..scene.vectors import round_step

AXIS_COLORS = ("#ff5a5a", "#6fdc5a", "#5aa0ff")
_CELLS_ACROSS_SCENE = 8
_REACH = 10  # in cells, from its middle


def grid_under(scene: Scene) -> tuple[Lines, float]:
    """Lines at round coordinates, of which those along the world's axes are coloured; and their step."""
    bounds: Array = np.array([[-1.0] * 3, [1.0] * 3]) if (own := scene.bounds) is None else own
    step, up = (
        round_step(float(np.ptp(bounds, axis=0).max() or 1) / _CELLS_ACROSS_SCENE),
        "xyz".index(scene.up),
    )
    middle, level = np.rint(bounds.mean(axis=0) / step), [axis for axis in range(3) if axis != up]
    ends, colors = [], []
    for along, across in (level, level[::-1]):
        for cell in middle[across] + np.arange(-_REACH, _REACH + 1):
            line = np.full((2, 3), bounds[0, up] / step - 1e-3)
            line[:, across], line[:, along] = cell, middle[along] + _REACH * np.array([-1, 1])
            ends += [*(step * line)]
            colors += 2 * ["#70757c" if cell else AXIS_COLORS[along]]
    return Lines(ends, np.arange(len(ends)).reshape(-1, 2), colors=colors, width=1), step
