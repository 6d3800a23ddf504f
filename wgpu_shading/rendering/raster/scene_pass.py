"""What a pass over the scene's geometry tells `Draws`."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from ...gpu.inputs import Features, ShaderInputs
from ...gpu.quirks import Quirks
from ..batching.batches import Batch
from ..geometry.streams import VertexFeatures
from .varyings import Varying


class Needs(NamedTuple):
    """What a pass's shader needs to draw one batch."""

    vertex: VertexFeatures
    # Those that the material and the shape's outline need are added to these.
    varyings: tuple[Varying, ...] = ()
    material: bool = False
    corners: bool = False  # whether each vertex must know its triangle
    inputs: ShaderInputs = ShaderInputs()


def outline_needs(batch: Batch, *varyings: Varying) -> Needs:
    """For a pass that needs only to know where the surface is."""
    return Needs(batch.vertex_features(material=batch.cuts_out), varyings, material=batch.cuts_out)


@dataclass(frozen=True)
class ScenePass:
    """Subclasses are frozen dataclasses too: equal passes share their prepared draws."""

    shader: ClassVar[str]
    # Shadows fall from both sides of a face, even where the camera sees only one.
    both_sides: ClassVar[bool] = False
    # Whether the hardware's depth test decides which of a front and a back face is seen.
    shows_nearest: ClassVar[bool] = False

    def includes(self, batch: Batch) -> bool:
        raise NotImplementedError

    def needs(self, batch: Batch) -> Needs:
        raise NotImplementedError


class RasteriserFeatures(Features):
    """For wgsl/raster/projection.wgsl."""

    snaps_vertices: bool
    subpixel_steps: float
    exact_interpolation: bool
    depth_slack_pixels: float


def rasteriser_features(quirks: Quirks, faces_compete: bool = False) -> RasteriserFeatures:
    snaps = quirks.imitates_snapping or (quirks.interpolates_unsnapped and faces_compete)
    exact = quirks.interpolates_unsnapped and not snaps
    return RasteriserFeatures(snaps, float(quirks.subpixel_steps), exact, quirks.depth_slack_pixels)
