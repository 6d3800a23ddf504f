"""Draws the casters that one view of a shadow map sees."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ....gpu.inputs import Features, shader_inputs
from ....gpu.pipelines import RenderState
from ....gpu.recorder import Recorder
from ...batching.batches import Batch
from ...batching.packed_scene import PackedScene
from ...compute_raster.choice import Projection, batches_for_compute
from ...compute_raster.visibility_buffer import rasterise
from ...raster.draws import Draws
from ...raster.scene_pass import Needs, ScenePass, outline_needs
from ...view.view import DEPTH_FORMAT, View
from ..records import ShadowConstants
from .planning import PlannedView

NEAREST_TO_LIGHT = RenderState(depth_format=DEPTH_FORMAT, depth_compare="greater", writes_depth=True)
# The hardware has no shading to waste on a map, so triangles must be this much smaller to repay a copy.
_DEPTH_ONLY_COST = 2


class _CasterFeatures(Features):
    glass: bool


@dataclass(frozen=True)
class CasterPass(ScenePass):
    """What is solid, or the `glass`. `among` may name the only batches to draw."""

    glass: bool = False
    among: frozenset[Batch] | None = None
    skipped: frozenset[Batch] = frozenset()

    shader = "shadows/maps/caster.wgsl"
    both_sides = True

    def includes(self, batch: Batch) -> bool:
        return (
            batch.key.casts
            and (batch.blended or not self.glass)
            and (self.among is None or batch in self.among)
            and batch not in self.skipped
        )

    def needs(self, batch: Batch) -> Needs:
        return outline_needs(batch)._replace(
            inputs=shader_inputs(_CasterFeatures(self.glass), ShadowConstants())
        )


@dataclass(frozen=True)
class CasterView:
    recorder: Recorder
    scene: PackedScene
    camera: View
    planned: PlannedView

    def draw(
        self,
        casters: CasterPass,
        depth: dict[str, Any],
        state: RenderState = NEAREST_TO_LIGHT,
        colors: Sequence[dict[str, Any]] = (),
    ) -> None:
        recorder, side = self.recorder, self.planned.view.size
        clip_from_world = self.planned.view.clip_from_map() @ self.planned.map_from_world
        from_light = replace(self.camera, size=(side, side), samples=1)
        inputs = from_light.inputs(
            recorder, "light's view", clip_from_world=clip_from_world, depth_plane=-clip_from_world[2]
        )
        projection, rows = Projection(clip_from_world, (side, side), 1), self.planned.rows

        def is_whole(batch: Batch) -> bool:
            return casters.includes(batch) and (
                rows is None or bool(rows[batch.first :][: batch.count].all())
            )

        small = batches_for_compute(recorder, self.scene, projection, is_whole, _DEPTH_ONLY_COST)
        found = rasterise(recorder, self.scene, small, projection, inputs, casters=True)
        draws = Draws(recorder, self.scene, replace(casters, skipped=small), state, inputs)
        with recorder.render_pass("shadow maps", colors, depth) as commands:
            commands.set_viewport(0, 0, side, side, 0, 1)
            draws.record(commands, clip_from_world, rows)
            if found:
                recorder.use(commands, "compute_raster/to_depth.wgsl", inputs | found.inputs, state)
                commands.set_scissor_rect(*found.rectangle)
                commands.draw(3)
