"""Points, lines and wireframes are as wide as some pixels, which no ray can meet. So they are rasterised."""

from typing import NamedTuple

from ...gpu.inputs import ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder
from ..batching.batches import Batch
from ..batching.packed_scene import PackedScene
from ..lighting.packing import Lighting
from ..lighting.world_lights import LightSet
from ..output.canvas import choose_canvas
from ..output.picture import Picture
from ..output.resolve import Resolve
from ..output.target import RADIANCE_FORMAT, Target
from ..raster.depth import draw_depth
from ..shading.illumination import Illumination, draw_point_depths
from ..shading.opaque import draw_opaque
from ..shadows.shadows import Shadows
from ..transparency.fragment_pool import Plan, Report
from ..transparency.lists import draw_transparent
from ..view.view import DEPTH_FORMAT, View


class Overlay(NamedTuple):
    inputs: ShaderInputs = ShaderInputs()  # for wgsl/path_tracing/arrive.wgsl
    fragments: Report | None = None


def is_overlaid(batch: Batch) -> bool:
    return not batch.solid


def _hides(batch: Batch) -> bool:
    return batch.solid and not batch.blended


def draw_overlay(
    recorder: Recorder, scene: PackedScene, lights: LightSet, view: View, picture: Picture, plan: Plan
) -> Overlay:
    """Into textures of its own, which last as long as the film."""
    if not (batches := list(filter(is_overlaid, scene.batches))):
        return Overlay()
    color = recorder.texture(view.size, RADIANCE_FORMAT).create_view()
    depth = recorder.texture(view.size, DEPTH_FORMAT, view.samples).create_view()
    draw_depth(recorder, scene, view, is_overlaid, depth)

    target = Target(color, premultiplied=True)
    frame = view.inputs(recorder) | picture.plain.inputs(recorder, 1.0)
    lighting, point_depths = (
        Lighting(recorder, lights, view.origin).inputs(),
        draw_point_depths(recorder, scene, view),
    )
    illumination = Illumination(lighting, Shadows(), view.samples > 1, point_depths, solids=False)
    canvas = choose_canvas(recorder, view, target, picture.plain, composited=True)._replace(clear_depth=None)
    draw_depth(recorder, scene, view, _hides, canvas.depth)
    draw_opaque(recorder, scene, view, illumination, canvas, frame, frozenset(), {})
    fragments, resolve = None, Resolve(canvas.color, target, frame)
    if any(batch.blended for batch in batches):
        fragments = draw_transparent(recorder, scene, view, illumination, canvas, resolve, plan)
    else:
        resolve.draw(recorder)
    return Overlay(shader_inputs(overlay_color=color, overlay_depth=depth), fragments)
