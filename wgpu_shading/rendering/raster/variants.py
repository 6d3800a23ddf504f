"""Completes a pass's needs for one batch: where its vertices come from, and how it gets its material."""

import functools
from typing import NamedTuple

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.pipelines import VertexBuffer
from ...gpu.recorder import Recorder
from ...scene.geometry import Lines, Points
from ...scene.mesh import Mesh
from ..batching.batches import Batch
from ..batching.packed_scene import PackedScene
from ..geometry.edge_lines import EdgeLines
from ..geometry.streams import PLACEMENT, STREAMS, VertexFeatures
from .scene_pass import Needs
from .varyings import (
    COLOR,
    FLAT,
    MATERIAL,
    OUTLINE,
    POSITION,
    SAMPLE,
    SCALE,
    UVS,
    VALUE,
    Varying,
    varying_layout,
)

# The length of `Interpolants.carried`.
_MOST_CARRIED = 12
_MOST_VERTEX_BUFFERS = 8
_FORMATS = {
    "f32": "float32",
    "u32": "uint32",
    "vec2u": "uint32x2",
    "vec3f": "float32x3",
    "vec4f": "float32x4",
}


class _Input(NamedTuple):
    location: int
    member: str
    wgsl_type: str


class _Scalar(NamedTuple):
    number: int
    member: str


class BatchFeatures(Features):
    vertex_source: str
    vertex_inputs: tuple[_Input, ...]
    reads_material: bool
    stored_material: bool
    carried_scalars: tuple[_Scalar, ...]
    blended: bool
    two_sided: bool
    blended_caster: bool
    mark_side: float  # 1 for the outside of spheres and tubes, and −1 for their inside


class VertexSource(NamedTuple):
    name: str  # of its file in wgsl/raster/sources/
    streams: tuple[str, ...]  # that it reads
    corners: int  # that it draws for each primitive

    @property
    def indexed(self) -> bool:
        """Whether its streams are bound as vertex buffers. The others read the pool for themselves."""
        return self.name == "indexed"


def vertex_source(batch: Batch, needs: Needs) -> VertexSource:
    streams = needs.vertex.streams
    if batch.mark_ends:
        return VertexSource("marks", streams, 6 if batch.mark_ends == 1 else 18)
    if isinstance(batch.geometry, EdgeLines):
        return VertexSource("edges", (*streams, "fold"), 6)
    if isinstance(batch.geometry, Points):
        return VertexSource("points", streams, 3)
    if isinstance(batch.geometry, Lines):
        return VertexSource("lines", streams, 6)
    if batch.wireframe:
        return VertexSource("wireframe", (*streams, "diagonals"), 3)
    is_pulled = needs.corners or needs.vertex.face_streams or len(streams) >= _MOST_VERTEX_BUFFERS
    return VertexSource("triangles" if is_pulled else "indexed", streams, 3)


def _for_marks(varyings: list[Varying], vertex: VertexFeatures, multisampled: bool) -> list[Varying]:
    """Their fragments work out the point themselves, from the mark's ends and their sample's place."""
    own = [
        ("position", 3),
        ("radius", None),
        *[("color", 4)] * vertex.colored,
        *[("value", None)] * vertex.mapped,
    ]
    ends = [
        Varying(f"corners[{end}].{name}", count, FLAT)
        for end in range(vertex.mark_ends)
        for name, count in own
    ]
    kept = [each for each in varyings if each.interpolation == FLAT]
    return [
        *kept,
        *ends,
        Varying("vertex.scale", None, FLAT),
        *[Varying("at_sample", 4, SAMPLE)] * multisampled,
    ]


@functools.cache
def _vertex_layout(
    streams: tuple[tuple[str, str], ...], instance_colors: bool
) -> tuple[tuple[_Input, ...], tuple[VertexBuffer, ...]]:
    """The instance table comes first, and then a buffer for each member of `Vertex` and its stream."""
    members = [name for name in PLACEMENT.members if instance_colors or name != "color"]
    inputs = [_Input(n, f"placement.{name}", str(PLACEMENT.members[name])) for n, name in enumerate(members)]
    offsets = [PLACEMENT.offset(name) for name in members]
    attributes = tuple((i.location, _FORMATS[i.wgsl_type], at) for i, at in zip(inputs, offsets, strict=True))
    buffers = [VertexBuffer(PLACEMENT.dtype.itemsize, True, attributes)]
    for member, stream in streams:
        words = STREAMS[stream].words
        inputs.append(own := _Input(len(inputs), f"vertex.{member}", f"vec{words}f" if words > 1 else "f32"))
        buffers.append(VertexBuffer(4 * words, False, ((own.location, _FORMATS[own.wgsl_type], 0),)))
    return tuple(inputs), tuple(buffers)


def batch_variant(
    recorder: Recorder,
    scene: PackedScene,
    batch: Batch,
    needs: Needs,
    source: VertexSource,
    multisampled: bool,
) -> tuple[ShaderInputs, tuple[VertexBuffer, ...]]:
    """For wgsl/raster/vertex_stage.wgsl, and the layout of its vertex buffers."""
    vertex, varyings, inputs = needs.vertex, list(needs.varyings), needs.inputs
    carried: list[str] = []
    stored = False
    if needs.material:
        table = scene.materials[batch.key.kind.model]
        inputs |= scene.material_inputs(recorder, batch) | scene.clip_inputs(batch)
        varyings += [POSITION] * batch.clipped
        inputs |= shader_inputs(shared_material=table.row_as_uniform(batch.material))
        differing = table.differing_scalars() if batch.many_materials else []
        inputs |= shader_inputs(materials=table.readable(recorder) if differing else None)
        # A triangle's corners take up the locations that would carry them.
        stored = len(differing) > (
            0 if batch.mark_ends or any("corners" in v.member for v in varyings) else _MOST_CARRIED
        )
        carried = [] if stored else differing
        varyings += [MATERIAL] * stored + [Varying(f"carried[{n}]", None, FLAT) for n in range(len(carried))]
        varyings += [COLOR] * vertex.colored + [VALUE] * vertex.mapped + [UVS] * vertex.uvs
        varyings += [OUTLINE] * (source.name in ("points", "wireframe")) + [SCALE] * batch.key.kind.has_volume
    if batch.mark_ends:
        varyings = _for_marks(varyings, vertex, multisampled)
    vertex_inputs, buffers = _vertex_layout(
        tuple(vertex.vertex_streams.items()) if source.indexed else (), vertex.instance_colors
    )
    features = BatchFeatures(
        vertex_source=f"raster/sources/{source.name}.wgsl",
        vertex_inputs=vertex_inputs,
        reads_material=needs.material,
        stored_material=stored,
        carried_scalars=tuple(_Scalar(*each) for each in enumerate(carried)),
        blended=batch.blended,
        two_sided=isinstance(batch.geometry, Mesh) and batch.key.cull != "back",
        blended_caster=batch.blended and batch.key.casts,
        mark_side=-1.0 if batch.key.cull == "front" else 1.0,
    )
    return inputs | shader_inputs(vertex, features, varying_layout(tuple(varyings))), buffers
