"""Chooses the views of one light's shadow map: around its casters, and finer where the camera is close."""

from dataclasses import dataclass, replace

import numpy as np

from ....scene.boxes import Boxes
from ....scene.lights import DirectionalLight, SpotLight
from ....scene.values import Array
from ....scene.vectors import cross, dot, look_rotation, unit
from ...lighting.world_lights import WorldLight
from .views import FILTER_MARGIN, WIDEST_SLOPE, MapView, project, rectangle_around, snapped

# Only this many of the largest casters are examined for being a ground.
_GROUND_CANDIDATES = 16
# A further view must make texels at least this much smaller to be worth its cost.
WORTHWHILE_GAIN = 2.5


def useful_casters(world: WorldLight, boxes: Boxes, casts: Array, receives: Array, blended: Array) -> Array:
    """Which rows can shade something. A flat ground with every receiver on its lit side cannot.

    A `blended` one stays, because it discounts its own alpha from what the map holds.
    """
    radii, useful = boxes.radii(), casts.copy()
    if (reach := world.range) is not None:
        useful &= np.linalg.norm(boxes.centres - world.position, axis=1) - radii < reach
    receivers, source = boxes.take(receives), world.source(np.zeros(3))
    for row in np.argsort(np.where(useful, -radii, 0))[:_GROUND_CANDIDATES]:
        thin, *wide = sorted(boxes.axes[row], key=np.linalg.norm)
        normal, tolerance = unit(cross(*wide)), 1e-6 * radii[row]
        if not blended[row] and np.linalg.norm(thin) <= tolerance and normal.any():
            plane = np.append(normal, -normal @ boxes.centres[row])
            plane *= np.sign(plane @ source)
            useful[row] &= receivers.spans(plane[None])[0].min(initial=0) < -2 * tolerance
    return useful & (radii > 0)


@dataclass(frozen=True)
class Fit:
    """A light's casters, and the views that hold them whatever the camera does."""

    world: WorldLight
    rows: Array  # which rows of the instance table are drawn
    casters: Boxes
    size: int
    views: tuple[MapView, ...] = ()
    coarsest_texel: float = 0.0

    @property
    def position(self) -> Array | None:
        return None if isinstance(self.world.light, DirectionalLight) else self.world.position

    def view(self, rotation: Array, low: Array, high: Array) -> MapView:
        # A soft filter reaches far, and must find the casters beside the view too.
        margin = self.size // 8 if self.world.radius else 0
        return MapView(rotation, self.position, low, high, self.size, max(margin, FILTER_MARGIN))

    def depth_range(self, view: MapView) -> tuple[float, float, float]:
        """`top` and `bottom` for `MapView.map_from_world`, and the depth of the nearest caster."""
        if view.position is None:
            low, high = self.casters.spans(np.append(view.rotation[2], 0)[None])
            # Round numbers stay put while the casters move a little.
            step = 2.0 ** np.floor(np.log2(self.casters.diagonal() / 2))
            top, bottom = np.ceil(high.max() / step + 0.02) * step, np.floor(low.min() / step - 0.02) * step
            return float(top), float(bottom), float((high.max() - bottom) / (top - bottom))
        low, high = self.casters.spans(np.append(-view.rotation[2], view.rotation[2] @ view.position)[None])
        near = float(2.0 ** (np.ceil(np.log2(np.abs(high).max() or 1)) - 20))
        # A box that reaches past the light's side, such as a wall's, says nothing of how near its surface is.
        nearest = np.where(low > 0, low, np.maximum(self.world.radius / 2, 0.02 * np.abs(high))).min()
        return near, 0.0, near / max(float(nearest), near)


def _cube_views(fit: Fit, corners: Array) -> list[MapView]:
    """The faces of a cube around the light that have casters, each cropped to those."""
    world = fit.world
    one_sided = bool(world.direction.any())
    right, up, back = look_rotation(world.direction) if one_sided else np.eye(3)
    views = []
    for forward, face_up in ((-back, up), (right, up), (-right, up), (up, back), (-up, back), (back, up))[
        : 6 - one_sided
    ]:
        rotation = look_rotation(forward, face_up)
        low, high = -np.ones(2), np.ones(2)
        if not world.radius:  # a penumbra reaches into faces that hold no caster
            x, y, z = np.column_stack([rotation, -rotation @ world.position])
            inside = fit.casters.in_view(np.array([x, y, z, -1.01 * z]))
            if not inside.any():
                continue
            coordinates, distances = project(corners[inside].reshape(-1, 3), rotation, world.position)
            if distances.min() > 0:
                low, high = snapped(
                    *(np.clip(end, -1, 1) for end in (coordinates.min(axis=0), coordinates.max(axis=0)))
                )
                low, high = np.clip(low, -1, 0.99), np.clip(high, -0.99, 1)
        views.append(fit.view(rotation, low, high))
    return views


def _whole_views(fit: Fit, corners: Array) -> list[MapView]:
    choices = []
    if rectangle := rectangle_around(corners, fit.world.direction, fit.position):
        choices.append(replace(fit.view(*rectangle), margin=FILTER_MARGIN, alone=True))
    if (
        isinstance(light := fit.world.light, SpotLight)
        and (slope := np.tan(np.radians(light.cutoff))) <= WIDEST_SLOPE
    ):
        choices.append(fit.view(look_rotation(fit.world.direction), np.full(2, -slope), np.full(2, slope)))
    return [min(choices, key=lambda view: view.texel)] if choices else _cube_views(fit, corners)


def _detail_view(fit: Fit, corners: Array, coarsest_texel: float) -> list[MapView]:
    """A view of the small casters alone, where a few large ones stretch the whole."""
    radii = fit.casters.radii()
    order = np.argsort(-radii)
    drops = radii[order[:-1]][:_GROUND_CANDIDATES] / radii[order[1:]][:_GROUND_CANDIDATES]
    views: list[MapView] = []
    for last_large in np.flatnonzero(drops > 2):
        rectangle = rectangle_around(corners[order[last_large + 1 :]], fit.world.direction, fit.position)
        if (
            rectangle
            and len(views) < 2
            and (view := fit.view(*rectangle)).texel * WORTHWHILE_GAIN < coarsest_texel
        ):
            views.insert(0, view)
            coarsest_texel = view.texel
    return views


def fit_casters(world: WorldLight, boxes: Boxes, rows: Array, size: int) -> Fit:
    fit = Fit(world, rows, boxes.take(rows), size)
    corners = fit.casters.corners()
    whole = _whole_views(fit, corners)
    coarsest = max((view.texel for view in whole), default=0.0)
    return replace(fit, views=(*_detail_view(fit, corners, coarsest), *whole), coarsest_texel=coarsest)


def cascade(fit: Fit, centre: Array, radius: float) -> MapView | None:
    """A view of a sphere. Its texels stay in place as the sphere moves, so that edges do not crawl."""
    radius = 2.0 ** (np.ceil(4 * np.log2(radius)) / 4)
    if fit.position is None:
        view = fit.view(look_rotation(fit.world.direction), np.full(2, -radius), np.full(2, radius))
        shift = np.round(view.rotation[:2] @ centre / view.steps) * view.steps
        return replace(view, low=view.low + shift, high=view.high + shift)
    step = radius / 8
    offset, radius = np.round(centre / step) * step - fit.position, radius + step
    beyond = dot(offset, offset) - radius**2
    if beyond * WIDEST_SLOPE**2 < radius**2:
        return None
    slope = radius / np.sqrt(beyond)
    return fit.view(look_rotation(offset), np.full(2, -slope), np.full(2, slope))
