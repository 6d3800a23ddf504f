"""Moves a geometry's vertices in the pool, and makes its normals there, when its shape changes.

What these kernels cannot make, such as the streams of flat shading, is made on the CPU and uploaded.
"""

from typing import NamedTuple

import numpy as np

from ...errors import ArgumentError
from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.quirks.wgpu_py import device_of
from ...gpu.recorder import Buffers, Recorder, in_rows
from ...gpu.structs import Struct
from ...scene.geometry import Geometry
from ...scene.mesh import Mesh
from ...scene.motion import Motion
from ...scene.normals import vertex_tangents
from ...scene.values import Array
from .parts import Part
from .streams import PART, STORED_NAN, centre_of, uv_sets

SHAPE = Struct("Shape", {"vertices": "u32", "attributes": "u32", "targets": "u32", "influences": "u32"})
GATHERING = Struct("Gathering", {"centre": "vec3f", "width": "u32", "vertices": "u32"})
# The stream of each array that a motion moves.
_STREAMS = {"positions": "position", "normals": "normal", "tangents": "tangent"}
# These keep a kernel's loops well within lavapipe's cap.
_MOST_CORNERS, _MOST_TARGETS = 4096, 4096


class _ReshapingFeatures(Features):
    moves_normals: bool = False
    moves_tangents: bool = False
    stored_nan: float = STORED_NAN
    part_struct: Struct = PART
    shape_struct: Struct = SHAPE
    gathering_struct: Struct = GATHERING


class Step(NamedTuple):
    shader: str
    entry: str
    inputs: ShaderInputs
    vertices: int


def _rest_arrays(geometry: Geometry, motion: Motion, tangents: bool) -> dict[str, Array]:
    arrays = dict(motion.rest)
    if tangents and "normals" in arrays and "tangents" not in arrays and isinstance(geometry, Mesh):
        uvs = next(iter(uv_sets(geometry)), None)
        arrays["tangents"] = vertex_tangents(arrays["positions"], geometry._wound(), arrays["normals"], uvs)
    return arrays


def _posing(
    recorder: Recorder, geometry: Geometry, motion: Motion, part: Part
) -> tuple[list[str], Step] | None:
    """None if the motion is too large for one binding."""
    vertices, tangents = part.selection.vertices, "tangent" in part.blocks
    layers, centre = 1 + len(motion.morph.values), motion.rest["positions"][0]
    most_bytes = (
        len(vertices)
        * 16
        * max(3 * layers, 0 if motion.influences is None else motion.influences[0].shape[1])
    )
    if layers > _MOST_TARGETS or most_bytes > recorder.limits["max-storage-buffer-binding-size"]:
        return None

    def upload() -> tuple[list[str], ShaderInputs]:
        rest = _rest_arrays(geometry, motion, tangents)
        complete = (
            "normals" in rest and rest["normals"].any(axis=1).all()
        )  # the CPU fills in those that are zero
        names = [name for name in _STREAMS if name in rest] if complete else ["positions"]
        shapes = np.zeros((layers, len(names), len(vertices), 4), np.float32)
        for index, name in enumerate(names):
            shapes[0, index, :, : rest[name].shape[1]] = rest[name][vertices] - (0 if index else centre)
            shapes[1:, index, :, :3] = motion.targets[name][:, vertices] if name in motion.targets else 0
        joints, weights = (
            (each[vertices] for each in motion.influences)
            if motion.influences
            else (0, np.ones((len(vertices), 1)))
        )
        held = np.stack(np.broadcast_arrays(joints, weights), axis=-1).astype(np.float32)
        return names, shader_inputs(
            shapes=recorder.table("vec4f", shapes), influences=recorder.table("vec2f", held)
        )

    names, inputs = recorder.assets.get(part.blocks["position"], "motion", upload, (motion, tangents))
    pose = geometry._pose()
    joints, targets = pose.joints.copy(), np.flatnonzero(pose.weights)
    joints[..., 3] += joints[..., :3] @ centre - centre_of(geometry)
    weights = np.zeros((layers, 2), np.float32)
    weights[: len(targets)] = np.column_stack([targets + 1, pose.weights[targets]])
    made = [_STREAMS[name] for name in names if _STREAMS[name] in part.blocks]
    influences = 1 if motion.influences is None else motion.influences[0].shape[1]
    shape = SHAPE.pack(
        vertices=len(vertices), attributes=len(names), targets=len(targets), influences=influences
    )
    inputs |= shader_inputs(
        _ReshapingFeatures("normal" in made, "tangent" in made),
        shape=recorder.constant(shape),
        joints=recorder.snapshot(recorder.upload((id(part), "joints"), joints.astype(np.float32)), "vec4f"),
        target_weights=recorder.upload((id(part), "target weights"), weights),
    )
    return made, Step("geometry/pose.wgsl", "pose", inputs, len(vertices))


def _gathering(recorder: Recorder, geometry: Geometry, part: Part, stale: list[str]) -> dict[str, Step]:
    """By the stream that each fills from a host's buffer."""
    steps, vertices = {}, part.selection.vertices
    for name, buffer in geometry._host_buffers().items():
        if device_of(buffer) is not recorder.device:
            raise ArgumentError(
                f"the buffer for {name} belongs to another device: pass that device to Renderer"
            )
        if buffer.size > (most := recorder.limits["max-storage-buffer-binding-size"]):
            raise ArgumentError(
                f"the buffer for {name} has {buffer.size:,} bytes; the device's limit is {most:,}"
            )
        if (stream := name.removesuffix("s")) in stale:
            width = buffer.size // (4 * geometry._vertex_count())
            record = GATHERING.pack(centre=centre_of(geometry), width=width, vertices=len(vertices))
            rows = recorder.assets.get(
                vertices,
                "rows",
                lambda: recorder.constant_buffer(vertices.astype(np.uint32), Buffers.STORAGE),
            )
            inputs = shader_inputs(
                _ReshapingFeatures(), gathering=recorder.constant(record), source=buffer, source_rows=rows
            )
            steps[stream] = Step("geometry/gather.wgsl", f"gather_{stream}", inputs, len(vertices))
    return steps


def _corners_around(recorder: Recorder, mesh: Mesh, part: Part) -> ShaderInputs | None:
    """For each vertex, the corners that share its normal. None if there are too many, or some are given."""

    def upload() -> ShaderInputs | None:
        groups, vertices = (mesh._normal_groups() or (None,))[0], part.selection.vertices
        own = np.arange(len(vertices)) if groups is None else groups[vertices]
        if own.min() < 0:
            return None
        of_corner = own[(faces := part.selection.indices(mesh)).ravel()]
        counts = np.bincount(of_corner, minlength=own.max() + 1)
        if counts.max() > _MOST_CORNERS:
            return None
        ends, corners = np.cumsum(counts), np.argsort(of_corner, kind="stable").astype(np.uint32)
        return shader_inputs(
            faces=recorder.table("vec4u", np.pad(faces.astype(np.uint32), ((0, 0), (0, 1)))),
            corner_ranges=recorder.table(
                "vec2u", np.column_stack([ends - counts, ends])[own].astype(np.uint32)
            ),
            corners=recorder.table("u32", corners + corners // 3),
        )

    return recorder.assets.get(part.blocks["indices"], "corners", upload, mesh._layout_version)


def _smoothing(recorder: Recorder, mesh: Mesh, part: Part) -> tuple[list[str], list[Step]]:
    """The streams that it makes, and its steps."""
    groups, wanted = mesh._normal_groups(), ["sagitta"]
    if groups is not None and groups[1] == "angle" and mesh.polygon_ids is None:
        wanted.insert(0, "normal")
    wanted = [name for name in wanted if name in part.blocks]
    if not wanted or (inputs := _corners_around(recorder, mesh, part)) is None:
        return [], []
    count = len(part.selection.vertices)
    inputs |= shader_inputs(
        _ReshapingFeatures(),
        shape=recorder.constant(SHAPE.pack(vertices=count, attributes=0, targets=0, influences=0)),
        positions=recorder.texels("smoothed positions", "vec4f", 1 << (count - 1).bit_length()),
    )
    steps = [Step("geometry/smooth.wgsl", f"make_{name}", inputs, count) for name in wanted]
    return wanted, [Step("geometry/copy_positions.wgsl", "copy_positions", inputs, count), *steps]


def plan_reshaping(
    recorder: Recorder, geometry: Geometry, parts: list[Part], stale: list[str]
) -> tuple[list[str], list[Step]]:
    """The streams that the GPU will make, and the steps that do it, which must follow the other uploads."""
    if not geometry._reshaped:
        return [], []
    made, steps = list[str](), list[Step]()
    for part in parts:
        own = _gathering(recorder, geometry, part, stale)
        made, own_steps = list(own), list(own.values())
        if len(parts) == 1 and {*_STREAMS.values(), "sagitta"} & set(stale):
            if geometry._motion is not None and (
                posing := _posing(recorder, geometry, geometry._motion, part)
            ):
                made, own_steps = made + posing[0], [posing[1], *own_steps]
            if isinstance(geometry, Mesh):
                smoothing = _smoothing(recorder, geometry, part)
                made, own_steps = made + smoothing[0], own_steps + smoothing[1]
        shared = shader_inputs(pool=part.buffer, part=recorder.constant(part.record(geometry)))
        steps += [step._replace(inputs=step.inputs | shared) for step in own_steps]
    return made, steps


def reshape(recorder: Recorder, steps: list[Step]) -> None:
    if steps:
        kernels = [recorder.dispatch(*step[:3], in_rows(step.vertices)) for step in steps]
        recorder.compute("reshaping", kernels)
