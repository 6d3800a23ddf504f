"""Draws the outputs that describe the nearest surface. They have one sample, so that nothing is blended."""

import functools
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import wgpu

from ...gpu.inputs import Features, shader_inputs
from ...gpu.readback import pixel_type
from ...gpu.recorder import Recorder, color_attachment, depth_attachment
from ...outputs import OUTPUTS
from ..batching.batches import Batch
from ..batching.packed_scene import PackedScene
from ..compute_raster.choice import Projection, batches_for_compute
from ..compute_raster.visibility_buffer import VisibilityBuffer, rasterise_view
from ..geometry.streams import VertexFeatures, uv_sets
from ..view.view import DEPTH_FORMAT, View
from .draws import Draws, NarrowDraws
from .scene_pass import Needs, ScenePass
from .varyings import ID, LABEL, NORMAL, NUMBER, POSITION, ROW, UVS, WEIGHTS

# WebGPU's default limits for one pass's colour targets.
_MOST_BYTES, _MOST_TARGETS = 32, 8
_COLOR_BYTES = 8
AOV_VARYINGS = POSITION, ID, LABEL, ROW


class _Aov(NamedTuple):
    number: int
    wgsl_type: str
    expression: str | None


class AovFeatures(Features):
    aovs: tuple[_Aov, ...]
    reads_surface: bool
    distorted: bool = False
    writes_depth: bool = False


@dataclass(frozen=True)
class _AovPass(ScenePass):
    takes: Callable[[Batch], bool]
    reads: frozenset[str]
    skipped: frozenset[Batch]
    shader = "raster/aovs.wgsl"
    shows_nearest = True

    def includes(self, batch: Batch) -> bool:
        return self.takes(batch) and batch not in self.skipped

    def needs(self, batch: Batch) -> Needs:
        material = batch.cuts_out or "material" in self.reads
        vertex = self.vertex_features(batch, material)
        own = [NORMAL] * ("normal" in self.reads) + [UVS] * vertex.uvs + [NUMBER, WEIGHTS] * vertex.numbered
        return Needs(vertex, (*AOV_VARYINGS, *own), material)

    def vertex_features(self, batch: Batch, material: bool) -> VertexFeatures:
        vertex = batch.vertex_features(material=material)
        if "normal" in self.reads:
            flat = batch.solid and batch.key.shading == "flat"
            vertex = replace(vertex, vertex_normals=batch.has_normals and not flat, flat=flat)
        if "uvs" in self.reads:
            vertex = replace(vertex, uvs=bool(uv_sets(batch.geometry)))
        return replace(vertex, numbered="face" in self.reads)


def _is_surface(batch: Batch) -> bool:
    return not (batch.is_ink or batch.key.kind.catcher)


def _in_passes(names: list[str]) -> Iterator[list[str]]:
    """Wider ones come first, so that alignment takes no room."""
    sizes = {name: pixel_type(OUTPUTS[name].format).itemsize for name in names}
    group: list[str] = []
    for name in sorted(names, key=lambda name: -sizes[name]):
        if sum(sizes[each] for each in group) + sizes[name] > _MOST_BYTES or len(group) == _MOST_TARGETS:
            yield group
            group = []
        group.append(name)
    yield from [group] * bool(group)


@functools.cache
def wgsl_type_of(format: str) -> str:
    pixel = pixel_type(format)
    scalar = "f" if format.endswith("unorm") else pixel.base.kind
    return f"{scalar}32" if pixel.shape == (1,) else f"vec{pixel.shape[0]}{scalar}"


def aov_features(names: Iterable[str], first: int = 0) -> AovFeatures:
    """For colour targets from the number `first` on."""
    rows = [OUTPUTS[name] for name in names]
    aovs = tuple(_Aov(n, wgsl_type_of(row.format), row.wgsl) for n, row in enumerate(rows, first))
    return AovFeatures(aovs, any(row.reads == "material" for row in rows))


def cleared_aovs(images: Mapping[str, wgpu.GPUTextureView], names: Iterable[str]) -> list[dict[str, Any]]:
    return [color_attachment(images[name], [OUTPUTS[name].empty] * 4) for name in names]


def aovs_beside_color(scene: PackedScene, view: View, images: Iterable[str]) -> tuple[str, ...]:
    """Those that the opaque pass can write as it shades, which saves drawing the scene twice: all or none."""
    names = tuple(name for name in images if OUTPUTS[name].wgsl)
    if view.samples > 1 or view.lens or any(OUTPUTS[name].reads for name in names):
        return ()
    sees_all = scene.per_layout(
        "all opaque", lambda: all(_is_surface(b) and not b.blended for b in scene.batches)
    )
    size = sum(pixel_type(OUTPUTS[name].format).itemsize for name in names)
    return names if sees_all and size + _COLOR_BYTES <= _MOST_BYTES else ()


def draw_aovs(
    recorder: Recorder,
    scene: PackedScene,
    view: View,
    images: Mapping[str, wgpu.GPUTextureView],
    found: VisibilityBuffer | None = None,
    takes: Callable[[Batch], bool] = _is_surface,
    offsets: wgpu.GPUTextureView | None = None,
    is_narrow: bool = False,
) -> None:
    """What the compute rasteriser has `found` for the colour serves here too, if that has one sample.

    `offsets` lead from the pixels' centres to where the surfaces are to be described.
    """
    view, names = replace(view, samples=1), [name for name in images if OUTPUTS[name].wgsl]
    # Only the hardware's pass knows these, and all the outputs must agree on what is seen.
    if offsets or is_narrow or any(OUTPUTS[name].reads in ("material", "face") for name in names):
        found = None
    elif names and not (found and found.projection.samples == 1 and found.is_intact()):
        batches = batches_for_compute(recorder, scene, Projection.of(view), takes)
        found = rasterise_view(recorder, scene, batches, view)
    for group in _in_passes(names):
        rows, camera = [OUTPUTS[name] for name in group], view.inputs(recorder)
        reads = frozenset(row.reads for row in rows)
        features = aov_features(group)
        runs = found.runs if found else []
        drawing = _AovPass(takes, reads, frozenset(run.batch for run in runs))
        state = view.nearest_first(tuple(row.format for row in rows))
        inputs = camera | shader_inputs(replace(features, distorted=bool(offsets)), lens_offsets=offsets)
        pass_of = recorder, scene, drawing, state, inputs
        draws = NarrowDraws(*pass_of, view.pinhole_pixel_ratio) if is_narrow else Draws(*pass_of)
        depth = view.target(recorder, "depth", DEPTH_FORMAT)
        cleared = cleared_aovs(images, group)
        with recorder.render_pass(
            "geometry", cleared, depth_attachment(depth, view.farthest_depth)
        ) as commands:
            draws.record(commands, view.clip_from_world)
        for run in runs:
            assert found is not None
            vertex = drawing.vertex_features(run.batch, material=False)
            scene.pool.require(recorder, [(run.batch.geometry, vertex.streams)])
            inputs = camera | run.inputs(recorder, scene, found) | found.inputs
            inputs |= shader_inputs(vertex, replace(features, writes_depth=True))
            kept = [color_attachment(images[name]) for name in group]
            with recorder.render_pass("geometry", kept, depth_attachment(depth)) as commands:
                recorder.use(commands, "compute_raster/aovs.wgsl", inputs, state._replace(front_face="ccw"))
                commands.set_scissor_rect(*run.rectangle)
                commands.draw(3)
