"""Colour maps with their limits filled in, for wgsl/material/color_scale.wgsl."""

import warnings
from collections.abc import Iterable
from typing import NamedTuple

import wgpu

from ...errors import ArgumentError, LoadWarning
from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Buffers, Recorder
from ...gpu.structs import Struct
from ...limits import MAX_COLOR_MAP_STEPS
from ...scene.colormaps import ColorMap, shared_limits
from ...scene.geometry import Geometry, Points
from ...scene.instance import Instance
from ...scene.vertex_data import ValueCoding, value_coding

# A stored value times the slope, plus the intercept, runs from 0 to 1 between the limits.
_COLOR_SCALE = Struct(
    "ColorScale",
    {
        "slope": "f32",
        "intercept": "f32",
        "steps": "f32",
        "colors": f"array<vec4f, {MAX_COLOR_MAP_STEPS + 3}>",
    },
)


class _ScaleFeatures(Features):
    color_scale_struct: Struct = _COLOR_SCALE


class Scale(NamedTuple):
    color_map: ColorMap
    coding: ValueCoding
    replaces_colors: bool  # whether the values are those behind its vertex colours

    def is_translucent(self) -> bool:
        return bool(self.color_map._table()[:, 3].min() < 1)


def scale_of(geometry: Geometry, color_map: ColorMap | None, is_flat: bool) -> Scale | None:
    has_own = geometry.values is not None or getattr(geometry, "face_values", None) is not None
    if color_map is not None and not has_own:
        warnings.warn("a material's color_map is left out on geometry that has no values", LoadWarning, 2)
    if not has_own:
        is_blended = geometry._mapped is not None and not (is_flat or isinstance(geometry, Points))
        color_map = geometry._mapped.color_map if geometry._mapped and is_blended else None
    return None if color_map is None else Scale(color_map, value_coding(geometry._value_range()), not has_own)


class ColorScales:
    """Those of one scene. Each keeps its buffer for as long as it is in use."""

    def __init__(self, instances: Iterable[Instance]) -> None:
        """`instances` follows the scene's, with those that are hidden or on top."""
        self._instances = instances
        self.limits: dict[ColorMap, tuple[float, float]] = {}
        self._buffers: dict[Scale, wgpu.GPUBuffer] = {}

    def inputs(self, scale: Scale | None) -> ShaderInputs:
        return (
            ShaderInputs()
            if scale is None
            else shader_inputs(_ScaleFeatures(), color_scale=self._buffers[scale])
        )

    def upload(self, recorder: Recorder, uses: Iterable[tuple[Scale, Geometry]]) -> None:
        ranges = []
        before, self._buffers, usage = self._buffers, {}, Buffers.UNIFORM | Buffers.STORAGE | Buffers.COPY_DST
        for scale, geometry in uses:
            if None in (scale.color_map.limits or [None]):
                geometry._require_arrays("a ColorMap with no limits", "values")
            ranges.append((scale.color_map, geometry._value_range()))
            buffer = before.get(scale) or self._buffers.get(scale)
            self._buffers[scale] = buffer or recorder.device.create_buffer(
                size=_COLOR_SCALE.dtype.itemsize, usage=usage
            )
        self.limits = shared_limits(ranges)
        for (color_map, coding, _), buffer in self._buffers.items():
            low, high = map(coding.stored, self.limits[color_map])
            table, record = color_map._table(), _COLOR_SCALE.zeros(1)
            # Limits that are equal put that value in the middle.
            slope = 1 / (high - low) if high != low else 1e5 / (abs(low) or 1e-7)
            record["slope"], record["intercept"] = slope, 0.5 * (high == low) - low * slope
            record["steps"], record["colors"][0, : len(table)] = len(table) - 3, table
            recorder.write(buffer, 0, record)

    def limits_of(self, color_map: ColorMap) -> tuple[float, float]:
        """For its bar, which stays while all that has the map is hidden."""
        if color_map in self.limits or None not in (color_map.limits or [None]):
            return self.limits.get(color_map) or color_map._limits_for(None)
        meshes = [each.mesh for each in self._instances if each.material.color_map is color_map]
        if not (uses := [(color_map, each._value_range()) for each in meshes if each._numbers() is not None]):
            raise ArgumentError(
                "a ColorBar's map colours nothing in the scene: give it to a material, or give it limits"
            )
        return shared_limits(uses)[color_map]
