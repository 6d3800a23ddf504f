"""Draws the points that ray-traced shadows fall on, one layer of surfaces at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ....gpu.inputs import Features, ShaderInputs, shader_inputs
from ....gpu.pipelines import RenderState
from ....gpu.recorder import Recorder, color_attachment, depth_attachment
from ...batching.batches import Batch
from ...batching.packed_scene import PackedScene
from ...geometry.streams import half_extent_of
from ...raster.draws import Draws
from ...raster.scene_pass import Needs, ScenePass
from ...raster.varyings import NORMAL, POSITION, SAGITTA, SAMPLE, TANGENT, Varying
from ...view.view import DEPTH_FORMAT, View

MOST_TRANSPARENT_LAYERS = 6
# The only format that packs 32 bytes into four targets, and can be multisampled.
_FORMATS = ("rgba16uint",) * 4
_AT_SAMPLE = (
    Varying("at_sample", 4, SAMPLE),
    Varying("normal_at_sample", 3, SAMPLE),
    Varying("magnitude", 3),
)


class _ReceiverFeatures(Features):
    occluders: bool
    peeled: bool


@dataclass(frozen=True)
class _ReceiverPass(ScenePass):
    blended: bool

    shader = "shadows/rays/draw_receivers.wgsl"
    shows_nearest = True

    def includes(self, batch: Batch) -> bool:
        return batch.key.receives and batch.blended == self.blended

    def needs(self, batch: Batch) -> Needs:
        vertex = batch.vertex_features(material=True, lit=True)
        varyings = (POSITION, NORMAL, SAGITTA, *_AT_SAMPLE, *[TANGENT] * vertex.tangents)
        return Needs(replace(vertex, sagittas=not vertex.flat), varyings, material=True)


def count_layers(scene: PackedScene) -> tuple[int, int]:
    """The opaque and the transparent layers of receivers that a pixel can have."""
    transparent = 0
    for batch in filter(_ReceiverPass(blended=True).includes, scene.batches):
        is_flat = not (batch.geometry._reshaped or half_extent_of(batch.geometry).all())
        transparent += batch.count if is_flat else MOST_TRANSPARENT_LAYERS
    opaque = any(map(_ReceiverPass(blended=False).includes, scene.batches))
    return int(opaque), min(transparent, MOST_TRANSPARENT_LAYERS)


def draw_receivers(
    recorder: Recorder, scene: PackedScene, view: View, layers: tuple[int, int]
) -> Iterator[ShaderInputs]:
    """Yields each layer for wgsl/shadows/rays/receiver.wgsl, opaque first. The next overwrites it."""
    images = {f"receivers_{n}": view.target(recorder, f"receivers {n}", _FORMATS[n]) for n in range(4)}
    state = RenderState(_FORMATS, view.samples, front_face=view.front_face, depth_format=DEPTH_FORMAT)
    state = state._replace(depth_compare="greater-equal", writes_depth=True)
    opaque = nearer = None
    for layer in range(-layers[0], layers[1]):
        depth = view.target(recorder, f"receivers' depth {layer % 2 if layer >= 0 else layer}", DEPTH_FORMAT)
        inputs = view.inputs(recorder) | shader_inputs(
            _ReceiverFeatures(opaque is not None, nearer is not None),
            opaque_depth=opaque,
            nearer_depth=nearer,
        )
        draws = Draws(recorder, scene, _ReceiverPass(blended=layer >= 0), state, inputs)
        colors = [color_attachment(image, (0, 0, 0, 0)) for image in images.values()]
        with recorder.render_pass("receivers", colors, depth_attachment(depth, 0.0)) as commands:
            draws.record(commands, view.clip_from_world)
        yield shader_inputs(**images, receivers_depth=depth)
        opaque, nearer = (depth, None) if layer < 0 else (opaque, depth)
