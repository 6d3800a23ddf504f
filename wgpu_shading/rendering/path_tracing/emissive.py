"""Emissive surfaces as lights: the tables by which wgsl/path_tracing/emissive.wgsl chooses points on them."""

from typing import NamedTuple

import numpy as np

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Buffers, Recorder
from ...gpu.structs import Struct
from ...scene.images import linear_pixels
from ...scene.values import Array
from ...scene.vectors import cross
from ..batching.batches import Batch
from ..batching.packed_scene import PackedScene
from .surfaces import Kind, Member

# From `start` to `end` is its share of the scene's power.
EMISSIVE_INSTANCE = Struct(
    "EmissiveInstance",
    {"start": "f32", "end": "f32", "surface": "u32", "first_share": "u32", "triangles": "u32"},
)
_TEXELS_JUDGED = 256


class _EmissiveFeatures(Features):
    emissive_instance_struct: Struct = EMISSIVE_INSTANCE


class _Source(NamedTuple):
    numbers: Array  # of surfaces
    powers: Array
    areas: Array
    shares: Array  # of the part's area before each triangle, and a last 1


def _texture_brightness(batch: Batch) -> float:
    if (texture := dict(batch.textures.textures).get("emissive")) is None:
        return 1.0
    step = max(texture.image.shape[:2]) // _TEXELS_JUDGED + 1
    return max(float(linear_pixels(texture.image[::step, ::step], srgb=True)[..., :3].mean()), 1e-4)


def _source(scene: PackedScene, member: Member, surfaces: Array) -> _Source | None:
    batch, part, numbers = member
    placements, mesh = surfaces["placement"][numbers, 0], batch.geometry
    brightness = scene.materials[batch.key.kind.model].records["emissive"][placements["material"]].max(axis=1)
    if batch.key.kind.catcher or not (emits := brightness > 0).any():
        return None
    corners = mesh.positions[part.selection.vertices][part.selection.indices(mesh)].astype(float)
    halves = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
    totals = np.append(0, np.cumsum(np.linalg.norm(halves, axis=1)))
    if not totals[-1]:
        return None
    x, y, z = (placements[f"row_{axis}"][emits, :3].astype(float) for axis in "xyz")
    # Exact for an even scale, and for a flat mesh along its axes. Only the noise depends on it.
    spans = np.abs(halves).sum(axis=0)
    cofactors = np.stack([cross(y, z), cross(z, x), cross(x, y)], axis=1)
    areas = totals[-1] * np.linalg.norm(cofactors, axis=1) @ (spans / spans.sum())
    powers = areas * brightness[emits] * _texture_brightness(batch)
    return _Source(numbers[emits], powers, areas, totals / totals[-1])


def emissive_kinds(
    recorder: Recorder, scene: PackedScene, kinds: list[Kind], surfaces: Array
) -> list[ShaderInputs]:
    """The inputs for each kind that emits. This fills in the `emissive_pdf` of the `surfaces`."""
    found = [(kind, [s for m in kind.members if (s := _source(scene, m, surfaces))]) for kind in kinds]
    powers = np.concatenate([[0], *(source.powers for _, sources in found for source in sources)])
    if not (total := powers.sum()):
        return []
    ends, inputs = np.cumsum(powers) / total, []
    for kind, sources in (each for each in found if each[1]):
        counts, lengths = [len(s.numbers) for s in sources], np.array([len(s.shares) for s in sources])
        records = EMISSIVE_INSTANCE.zeros(count := sum(counts))
        records["start"], records["end"], ends = ends[:count], ends[1 : count + 1], ends[count:]
        records["surface"] = np.concatenate([source.numbers for source in sources])
        records["first_share"] = np.repeat(np.cumsum(lengths) - lengths, counts)
        records["triangles"] = np.repeat(lengths - 1, counts)
        for source in sources:
            surfaces["emissive_pdf"][source.numbers] = source.powers / total / np.maximum(source.areas, 1e-30)
        shares = np.concatenate([source.shares for source in sources]).astype(np.float32)
        own = shader_inputs(
            _EmissiveFeatures(),
            emitters=recorder.constant_buffer(records, Buffers.STORAGE),
            area_shares=recorder.constant_buffer(shares, Buffers.STORAGE),
        )
        inputs.append(kind.inputs | own)
    return inputs
