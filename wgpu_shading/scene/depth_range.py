"""The near and far planes that fit a scene, and the row of a projection that they give."""

from collections.abc import Sequence

import numpy as np

from .boxes import Boxes
from .instance import Instance
from .nodes import world_transforms
from .values import Array
from .vectors import dot


def boxes_of(instances: Sequence[Instance]) -> Boxes:
    """Of those that are drawn into the depth buffer."""
    shown = [i for i in instances if i._is_shown() and not i.on_top and i.mesh._box() is not None]
    own = np.array([each.mesh._box() for each in shown], float).reshape(-1, 2, 3)
    transforms = world_transforms(shown) if shown else np.zeros((0, 4, 4))
    if any(copies := [each._copies() for each in shown]):
        within = [each[0] if each else np.eye(4)[None] for each in copies]
        own = np.repeat(own, [len(each) for each in within], axis=0)
        transforms = np.concatenate([outer @ inner for outer, inner in zip(transforms, within, strict=True)])
    return Boxes.placed(transforms, own.mean(axis=1), (own[:, 1] - own[:, 0]) / 2)


def nearest_scale(boxes: Boxes, radii: Array, eye: Array) -> float:
    """The distance within which one whole instance lies: the scale of the finest thing in view."""
    offsets = boxes.centres - eye
    return float((np.sqrt(dot(offsets, offsets)) + radii).min()) or 1.0 if len(boxes) else 1.0


def fitted_planes(
    given: tuple[float | None, float | None], boxes: Boxes, plane: Array, scale: float, perspective: bool
) -> tuple[float, float]:
    """`plane` gives a point's depth."""
    (near, far), nearest, farthest = given, 1.0, 2.0
    if len(boxes):
        low, high = boxes.spans(plane[None])
        nearest, farthest = float(low.min()), float(high.max())
    margin = 0.01 * (farthest - nearest) + 1e-5 * abs(farthest) or 1.0
    if near is None:
        near = max(0.9 * nearest, 1e-4 * scale) if perspective else max(nearest - margin, 0.0)
        if far is not None and near >= far:
            near = far / 2 if perspective else far - margin
    if far is None:
        far = max(farthest, near) + margin + 0.01 * abs(near) * perspective
    return near, far


def depth_row(near: float, far: float, perspective: bool, reversed_depth: bool) -> Array:
    at_zero, at_one = (far, near) if reversed_depth else (near, far)
    scale = (at_one if perspective else 1) / (at_one - at_zero)
    return np.array([0, 0, -scale, -scale * at_zero])
