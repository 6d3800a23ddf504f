"""Planar shadows: the casters, flattened onto a plane (Blinn 1988)."""

from dataclasses import dataclass, replace

import numpy as np
import wgpu

from ....gpu.inputs import ShaderInputs
from ....gpu.pipelines import RenderState, Stencil
from ....gpu.recorder import Recorder, depth_attachment
from ....scene.values import Array
from ....scene.vectors import translation
from ...batching.batches import Batch
from ...batching.packed_scene import PackedScene
from ...raster.draws import Draws
from ...raster.scene_pass import Needs, ScenePass, outline_needs
from ...raster.varyings import POSITION
from ...view.view import View


@dataclass(frozen=True)
class _PlanarPass(ScenePass):
    shader = "shadows/stencil/planar.wgsl"
    both_sides = True

    def includes(self, batch: Batch) -> bool:
        return batch.key.casts

    def needs(self, batch: Batch) -> Needs:
        return outline_needs(batch, POSITION)


def mark_planar_shadow(
    recorder: Recorder,
    scene: PackedScene,
    view: View,
    stencil: wgpu.GPUTextureView,
    shadow: ShaderInputs,
    plane: Array,
    source: Array,
) -> None:
    """`plane` and `source` are the shadow's own, relative to the view's origin."""
    plane, source = plane.astype(float), source.astype(float)
    if plane @ source <= 0:  # the light is below the plane
        return
    flattened = np.eye(4) - np.outer(source, plane) / (plane @ source)
    clip_from_world = view.clip_from_world @ translation(view.origin) @ flattened @ translation(-view.origin)
    # Depth plays no part: the receiver's own shading reads the mask, so nothing can z-fight.
    clip_from_world[2] = 0.5 * clip_from_world[3]
    # A cut-out is tested once for each pixel, since a discard takes all of its samples.
    camera = replace(view, samples=1).inputs(recorder, "flattened view", clip_from_world=clip_from_world)
    state = RenderState(
        samples=view.samples, depth_format=stencil.texture.format, stencil=Stencil(on_pass="replace")
    )
    draws = Draws(recorder, scene, _PlanarPass(), state, camera | shadow)
    with recorder.render_pass("planar shadows", [], depth_attachment(stencil)) as commands:
        commands.set_stencil_reference(1)
        draws.record(commands, None)
