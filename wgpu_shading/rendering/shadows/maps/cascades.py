"""Cascades: further shadow map views along the camera's, where the casters' own views are too coarse."""

from itertools import pairwise

import numpy as np

from ....scene.boxes import Boxes
from ....scene.values import Array
from ...view.view import View
from .fitting import WORTHWHILE_GAIN, Fit, cascade
from .views import MapView

_MOST_CASCADES = 4
_MOST_PROBED_BOXES = 32
_CORNERS = np.array([[-1.0, -1], [1, -1], [-1, 1], [1, 1]])
_PROBES = np.stack(np.meshgrid(*[np.linspace(-1, 1, 7)] * 2), axis=-1).reshape(-1, 2)


def _hit_depths(boxes: Boxes, starts: Array, steps: Array) -> tuple[Array, Array]:
    """The depths at which rays enter and leave boxes, for the pairs that meet."""
    frames, scales, _ = np.linalg.svd(boxes.axes.transpose(0, 2, 1))  # which a flat box has too
    half = np.abs(boxes.axes @ frames).sum(axis=1)[:, None] + 1e-9 * scales[:, None, :1]
    offsets, rates = (starts - boxes.centres[:, None]) @ frames, steps @ frames
    rates = np.where(rates == 0, 1e-300, rates)
    with np.errstate(over="ignore"):
        a, b = (-half - offsets) / rates, (half - offsets) / rates
    enter, leave = np.minimum(a, b).max(axis=2), np.maximum(a, b).min(axis=2)
    met = (enter <= leave) & (leave > 0)
    return enter[met], leave[met]


def visible_depths(view: View, receivers: Boxes) -> tuple[float, float] | None:
    """About the nearest and farthest depth at which the camera sees a receiver."""
    receivers = receivers.take(receivers.in_view(view.clip_from_world))
    if not len(receivers):
        return None
    nearest, farthest = (span[0] for span in receivers.spans(view.depth_plane[None]))
    # A ground reaches far outside the picture, so it is probed with rays instead.
    starts, steps = view.rays(_PROBES)
    widths = np.linalg.norm(
        starts[-1] - starts[0] + np.maximum(nearest, 0)[:, None] * (steps[-1] - steps[0]), axis=1
    )
    radii = receivers.radii()
    large = np.argsort(-radii)[:_MOST_PROBED_BOXES]
    large = large[radii[large] > widths[large] / 2]
    enter, leave = _hit_depths(receivers.take(large), starts, steps)
    far = (
        np.append(np.delete(farthest, large), leave).max(initial=0)
        if not view.perspective
        else farthest.max()
    )
    near, far = np.append(np.delete(nearest, large), enter).min(initial=far), min(far, view.far)
    return (max(float(near), view.near), float(far)) if far > view.near else None


def cascades(fit: Fit, view: View, depths: tuple[float, float]) -> list[MapView]:
    near, far = depths
    starts, steps = view.rays(_CORNERS)
    splits = np.array([near, far])
    if view.perspective:
        # Beyond the depth at which a pixel is as large as a texel, the casters' views are fine enough.
        texel = fit.coarsest_texel
        if fit.position is not None:
            texel *= float(np.linalg.norm(view.eye + near * view.forward - fit.position))
        far = min(far, texel * view.size[1] / float(np.linalg.norm(steps[2] - steps[0])) / WORTHWHILE_GAIN)
        near = 2.0 ** (np.floor(2 * np.log2(max(near, far / 256))) / 2)
        if far <= near:
            return []
        ratio = max(2.5, (far / near) ** (1 / _MOST_CASCADES))
        splits = near * ratio ** np.arange(np.ceil(np.log(far / near) / np.log(ratio) - 1e-9) + 1)
    views = []
    for ends in pairwise(splits):
        corners = np.concatenate([starts + depth * steps for depth in ends])
        centre = corners.mean(axis=0)
        finer = cascade(fit, centre, float(np.linalg.norm(corners - centre, axis=1).max()))
        if finer is not None and finer.texel * WORTHWHILE_GAIN < fit.coarsest_texel:
            views.append(finer)
    return views
