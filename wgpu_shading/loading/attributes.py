"""Colours, UVs and normals as files store them, made fit for a scene."""

import numpy as np

from ..scene.colors import linear_from_srgb
from ..scene.geometry import Points
from ..scene.topology import blocks
from ..scene.values import LARGEST, Array, frozen
from .builder import SceneBuilder


def usable(values: Array, what: str, builder: SceneBuilder) -> Array:
    """`values` with zeros for the rows that are not finite. A zero normal counts as none."""
    in_range = np.abs(values) <= LARGEST
    if in_range.all():
        return values
    builder.warn(f"{what} that are NaN or infinite are left out")
    return np.where(in_range.all(axis=1, keepdims=True), values, 0)


def top_down(uvs: Array) -> Array:
    """UVs whose origin was at the bottom left, with it at the top left."""
    return np.column_stack([uvs[:, 0], 1 - uvs[:, 1].astype(float)])


def top_down_transform(scale: tuple[float, float], offset: tuple[float, float]) -> Array:
    """A texture's `transform` for `top_down` UVs, from a scale and offset that were meant for the file's."""
    return np.array([[scale[0], 0, offset[0]], [0, scale[1], 1 - scale[1] - offset[1]]])


def scanned_colors(colors: Array, builder: SceneBuilder, full_scale: float | None = None) -> Array:
    """Linear RGBA from sRGB rows. Without `full_scale`, they run to 255 if any is well above 1."""
    rgba = np.ones((len(colors), 4))
    rgba[:, : colors.shape[1]] = colors
    broken = ~np.isfinite(rgba).all(axis=1)
    if broken.any():
        builder.warn("colours that are missing or NaN are replaced by the mean of the others")
        rgba[broken] = 1 if broken.all() else rgba[~broken].mean(axis=0)
    for channels in (rgba[:, :3], rgba[:, 3 : colors.shape[1]]):
        channels /= full_scale or (255 if channels.max(initial=0) >= 2 else 1)
    if len(rgba) and not rgba[:, 3].any():
        builder.warn("every colour has an alpha of 0, which is taken to mean opaque")
        rgba[:, 3] = 1
    rgba = in_unit_range(rgba, "colours", builder)
    for rows in blocks(len(rgba)):
        rgba[rows, :3] = linear_from_srgb(rgba[rows, :3])
    return frozen(rgba.astype(np.float32))


def in_unit_range(values: Array, what: str, builder: SceneBuilder) -> Array:
    clipped = np.clip(values, 0, 1)
    if np.abs(clipped - values).max(initial=0) > 1e-3:  # more than an exporter's rounding
        builder.warn("values outside 0 to 1 are clamped", what)
    return clipped


def point_cloud(
    positions: Array,
    colors: Array | None,
    builder: SceneBuilder,
    normals: Array | None = None,
    sources: Array | None = None,
) -> Points:
    """Points without those at NaN, which is how scanners mark a ray that hit nothing.

    `sources` are their indices in the file, if they are not all of its vertices in order.
    """
    count = len(positions) if sources is None else None
    sources = np.arange(len(positions), dtype=np.int32) if sources is None else sources
    measured = np.isfinite(positions).all(axis=1)
    if measured.any() and not measured.all():
        builder.warn(f"{np.count_nonzero(~measured):,} points at NaN or infinity are left out")
        positions, sources = positions[measured], sources[measured]
        colors, normals = (None if each is None else each[measured] for each in (colors, normals))
    # Exporters write zeros where they have no normals.
    normals = None if normals is None else usable(normals, "normals", builder)
    return Points(
        positions, colors=colors, normals=normals if normals is not None and normals.any() else None
    )._remember_sources(sources, count)
