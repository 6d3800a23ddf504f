"""Which shadow map views a frame needs, and at what size."""

from typing import NamedTuple

import numpy as np

from ....errors import ArgumentError
from ....limits import MAX_SHADOW_BYTES
from ....scene.shadows import ShadowMap
from ....scene.values import Array
from ...batching.packed_scene import PackedScene
from ...lighting.world_lights import WorldLight
from ...view.view import View
from .cascades import cascades, visible_depths
from .fitting import Fit, fit_casters, useful_casters
from .views import MapView

# Maps that name no size take the first of these whose total stays within its number of bytes.
_AUTOMATIC_SIZES = ((2048, 1 << 28), (1024, 1 << 29), (512, MAX_SHADOW_BYTES))


class PlannedView(NamedTuple):
    light: int
    view: MapView
    rows: Array
    map_from_world: Array
    nearest_caster: float

    @property
    def identity(self) -> object:
        """Equal for views that would draw the same casters alike."""
        return self.map_from_world.tobytes(), self.rows.tobytes(), self.view.size


def _planned(index: int, fit: Fit, view: MapView) -> PlannedView:
    top, bottom, nearest = fit.depth_range(view)
    return PlannedView(index, view, fit.rows, view.map_from_world(top, bottom), nearest)


def _light_views(
    scene: PackedScene, camera: View, index: int, world: WorldLight, automatic_size: int
) -> list[PlannedView]:
    table = scene.instances
    size = (isinstance(world.light.shadow, ShadowMap) and world.light.shadow.size) or automatic_size
    pose = (type(world.light), world.position.tobytes(), world.direction.tobytes(), world.radius)
    key = (*pose, world.cutoff, world.range, size)

    def fit_light() -> tuple[Fit | None, list[PlannedView]]:
        blended = np.repeat(
            [batch.blended for batch in scene.batches], [batch.count for batch in scene.batches]
        )
        rows = useful_casters(world, table.boxes, table.casts, table.receives, blended)
        if not rows.any():
            return None, []
        fit = fit_casters(world, table.boxes, rows, size)
        return fit, [_planned(index, fit, view) for view in fit.views]

    fit, fixed = scene.cache.get(("fit", index, size), fit_light, (key, scene.shape_version))
    if fit is None or not fixed:
        return []
    seen = (camera.clip_from_world.tobytes(), scene.shape_version)
    depths = scene.cache.get(
        "visible depths", lambda: visible_depths(camera, table.boxes.take(table.receives)), seen
    )
    finer = [_planned(index, fit, view) for view in cascades(fit, camera, depths)] if depths else []
    return sorted(finer + fixed, key=lambda planned: planned.view.texel)


def plan_views(
    scene: PackedScene,
    camera: View,
    lights: dict[int, WorldLight],
    transparent_casters: bool,
    most_layers: int,
) -> list[PlannedView]:
    """Every light's views, each light's finest first."""
    # Transparent casters add two depths and a half float to each texel.
    texel_bytes, layers_per_view = (14, 2) if transparent_casters else (4, 1)
    for automatic_size, budget in _AUTOMATIC_SIZES:
        views = [
            planned
            for index, world in lights.items()
            for planned in _light_views(scene, camera, index, world, automatic_size)
        ]
        side = max((planned.view.size for planned in views), default=0)
        if (total := len(views) * side * side * texel_bytes) <= budget:
            break
    else:
        raise ArgumentError(
            f"the shadow maps need {total >> 20:,} MiB for {len(views)} views of {side}² texels; "
            f"the limit is {MAX_SHADOW_BYTES >> 20:,} MiB, so give the largest a smaller size"
        )
    if len(views) > (most := most_layers // layers_per_view):
        raise ArgumentError(
            f"the shadow maps need {len(views)} views; this device holds {most}, so let fewer lights cast"
        )
    return views
