"""Points and lines: marks of some pixels, or spheres and tubes with a radius in the world."""

from dataclasses import KW_ONLY
from typing import ClassVar

from . import values as checks
from .geometry import Geometry, vertex_normals
from .tracking import Field
from .values import Array, optional
from .vectors import unit
from .vertex_data import ColorsField, VertexField, checked_radius

_pixels = checks.number(0, 1024, open_ends=True)


class Points(Geometry):
    """A point cloud, drawn as discs that have one size on the screen, or with a `radius` as spheres.

    Points are lit if they have `normals` and a material that reflects light, on the side that is seen. `load`
    gives them an `UnlitMaterial`, so assign a lit one, or set `eye_dome`, to show a scan's shape.

    Args:
        positions: An (N, 3) array of the points. These, `colors` and `normals` can also be a
            `wgpu.GPUBuffer`, as for a `Mesh`.
        colors: An (N, 3) or (N, 4) array of colours, which multiply the material's. Floats are linear, from 0
            to 1, and uint8 is sRGB. The default is None.
        size: Each disc's diameter in pixels, up to 1,024. The default is 3.
        normals: An (N, 3) array of directions. The default is None, which leaves the points unlit.
        eye_dome: Whether to darken points that are not lit where they lie behind their neighbours in the
            picture (eye-dome lighting). The default is False.
        radius: One radius, or one for each point, in the units of `positions`. The points are then exact
            spheres, which take any material, cast shadows and are path traced. `size`, `normals` and
            `eye_dome` do not apply to those. The default is None, for discs.
        values: A number for each point, for the material's `color_map`. The default is None.
        bounds: As for a `Mesh`. The default is None.

    Examples:
        >>> import numpy as np
        >>> import wgpu_shading as ws
        >>> positions = np.random.default_rng(0).normal(size=(1000, 3))
        >>> cloud = ws.Points(positions, colors=ws.colormap(positions[:, 1]), size=5)
        >>> instance = ws.Scene().add(cloud)
    """

    _: KW_ONLY
    colors: ColorsField = ColorsField()
    size: Field[float] = Field(_pixels, 3.0)
    normals: Field[Array | None] = Field(vertex_normals, None)
    eye_dome: Field[bool] = Field(checks.flag, False)
    radius: VertexField = VertexField(optional(checked_radius), None)

    _per_vertex: ClassVar[tuple[str, ...]] = ("colors", "normals", "values", "radius")

    def _unit_normals(self) -> Array:
        assert self.normals is not None
        return unit(self.normals.astype(float))


class Lines(Geometry):
    """Straight segments between pairs of vertices, unlit and of one width on the screen, or round tubes.

    Args:
        positions: An (N, 3) array of the vertices.
        segments: An (M, 2) array of integers, with the two vertices of each segment.
        colors: An (N, 3) or (N, 4) array with a colour for each vertex, which multiplies the material's.
            Floats are linear, from 0 to 1, and uint8 is sRGB. The default is None.
        width: The width in pixels, up to 1,024. The default is 1.5.
        radius: One radius, or one for each vertex, in the units of `positions`. The segments are then exact
            tubes with round ends, which take any material, cast shadows and are path traced. The default is
            None, for lines of that `width`.
        values: A number for each vertex, for the material's `color_map`. The default is None.
        bounds: As for a `Mesh`. The default is None.

    Examples:
        >>> import wgpu_shading as ws
        >>> corners = [(0, 0, 0), (1, 0, 0), (0, 1, 0)]
        >>> outline = ws.Lines(corners, [(0, 1), (1, 2), (2, 0)], width=3)
        >>> instance = ws.Scene().add(outline, ws.UnlitMaterial("orange"))
    """

    segments: Field[Array] = Field(checks.indices(2))
    _: KW_ONLY
    colors: ColorsField = ColorsField()
    width: Field[float] = Field(_pixels, 1.5)
    radius: VertexField = VertexField(optional(checked_radius), None)

    _per_vertex: ClassVar[tuple[str, ...]] = ("colors", "values", "radius")

    def _check(self) -> None:
        super()._check()
        self._check_indices("segments")

    def _indices(self) -> Array:
        return self.segments
