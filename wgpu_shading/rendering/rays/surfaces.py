"""The instances that rays can meet. Each part of each has a number, by which a hit names it."""

from typing import NamedTuple

import numpy as np

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder
from ...gpu.structs import Struct
from ...scene.values import Array
from ..batching.batches import Batch
from ..batching.packed_scene import PackedScene
from ..geometry.parts import Part
from ..geometry.streams import PART, PLACEMENT

# Only the path tracer fills in and reads those after the first two.
RAY_SURFACE = Struct(
    "RaySurface",
    {
        "placement": (PLACEMENT, 1),
        "part": (PART, 1),
        "kind": "u32",
        "traits": "u32",  # the bits of `SurfaceFeatures`
        "emissive_scale": "f32",  # from its radiance to about the pdf of its points as lights, per area
        "medium": "u32",  # a solid's entry for wgsl/path_tracing/media.wgsl
        "tint": "vec3f",  # of the light that a shadow ray takes into a solid
    },
)


class SurfaceFeatures(Features):
    ray_surface_struct: Struct = RAY_SURFACE
    receives_shadows: int = 1
    casts_shadows: int = 2
    is_blended: int = 4
    is_faceted: int = 8
    is_catcher: int = 16


class Member(NamedTuple):
    """One part of a batch's mesh, at each of its instances."""

    batch: Batch
    part: Part
    first: int

    @property
    def numbers(self) -> slice:
        return slice(self.first, self.first + self.batch.count)

    @property
    def rows(self) -> slice:
        """In the table of instances."""
        return slice(self.batch.first, self.batch.first + self.batch.count)

    def materials(self, scene: PackedScene) -> Array:
        """Each instance's record."""
        table = scene.materials[self.batch.key.kind.model]
        return table.records[scene.instances.records["material"][self.rows]]


def members_of(scene: PackedScene, batches: list[Batch]) -> list[Member]:
    pairs = [(batch, part) for batch in batches for part in scene.pool.parts(batch.geometry)]
    firsts = np.cumsum([0, *(batch.count for batch, _ in pairs)]).tolist()
    return [Member(batch, part, first) for (batch, part), first in zip(pairs, firsts, strict=False)]


def surface_records(scene: PackedScene, members: list[Member]) -> Array:
    records = RAY_SURFACE.zeros(members[-1].numbers.stop if members else 1)
    for member in members:
        batch, own = member.batch, records[member.numbers]
        own["placement"][:, 0], own["part"] = (
            scene.instances.records[member.rows],
            member.part.record(batch.geometry),
        )
        traits = (
            batch.key.receives,
            batch.key.casts,
            batch.blended,
            batch.key.shading == "flat",
            batch.key.kind.catcher,
        )
        own["traits"] = sum(trait << bit for bit, trait in enumerate(traits))
    return records


def surface_inputs(recorder: Recorder, records: Array) -> ShaderInputs:
    """For wgsl/rays/surfaces.wgsl."""
    return shader_inputs(SurfaceFeatures(), surfaces=recorder.table(RAY_SURFACE, records))
