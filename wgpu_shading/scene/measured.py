"""Measured reflectance, from MERL tables."""

import os
from dataclasses import KW_ONLY
from typing import Any, ClassVar

import numpy as np

from ..errors import ArgumentError, FileError
from ..files import PathLike, checked_path, read_bytes
from . import values
from .lit_material import LitMaterial
from .material import Parameter, TextureSlot
from .tracking import Field
from .values import Array

_SIZES = (90, 90, 180)
_HEADER_BYTES = 12
_FILE_BYTES = _HEADER_BYTES + 8 * 3 * 90 * 90 * 180
_CHANNEL_SCALES = np.array([1.0, 1.15, 1.66]) / 1500


def _table(value: Any, name: str) -> Array:
    table = values.finite(value, name, np.float32)
    if table.shape != (*_SIZES, 3):
        raise ArgumentError(f"{name} must have shape {(*_SIZES, 3)}, not {table.shape}")
    return values.frozen(table)


class MeasuredMaterial(LitMaterial):
    """A real material's measured BRDF, as a table in the layout of the MERL database.

    `MeasuredMaterial.load` reads one from a file. The table is interpolated, and all of it counts as diffuse
    for a light's `specular` colour. It also takes the keyword arguments of `Material`.

    Args:
        table: An array of shape (90, 90, 180, 3), with the BRDF in linear RGB per steradian. Its axes are
            Rusinkiewicz's angles: θh with square-root spacing, θd and φd. Negative cells are unmeasured.
        tint: A colour that multiplies the table. The default is 1.
        tint_texture: A texture that multiplies `tint`. The default is None.

    Examples:
        >>> import numpy as np
        >>> import wgpu_shading as ws
        >>> matte = ws.MeasuredMaterial(np.full((90, 90, 180, 3), 0.5 / np.pi), tint="wheat")
    """

    table: Field[Array] = Field(_table)
    _: KW_ONLY
    tint: Parameter[Array] = Parameter.color(1.0)
    tint_texture: TextureSlot = TextureSlot("base")

    wgsl: ClassVar[str] = "brdf/measured.wgsl"

    @classmethod
    def load(cls, path: PathLike, **options: Any) -> "MeasuredMaterial":
        """Read a material from a MERL `.binary` file.

        Args:
            path: The file's path.
            **options: Any keyword arguments of the class, such as `tint`.

        Returns:
            A new material.

        Raises:
            FileError: The file is missing or truncated, or is not a MERL table.

        Examples:
            >>> import wgpu_shading as ws
            >>> paint = ws.MeasuredMaterial.load("gold-paint.binary", tint=0.8)
            >>> paint.table.shape
            (90, 90, 180, 3)
        """
        if os.path.isfile(checked_path(path)) and os.path.getsize(path) > _FILE_BYTES:
            raise FileError(f"{path}: not a MERL table, which has exactly {_FILE_BYTES:,} bytes")
        data = read_bytes(path)
        if len(data) >= _HEADER_BYTES and (sizes := tuple(np.frombuffer(data, "<i4", 3).tolist())) != _SIZES:
            raise FileError(f"{path}: not a MERL table: its sizes are {sizes}, not {_SIZES}")
        if len(data) < _FILE_BYTES:
            raise FileError(f"{path}: truncated MERL table: {len(data):,} of {_FILE_BYTES:,} bytes")
        planes = np.frombuffer(data, "<f8", offset=_HEADER_BYTES).reshape(3, *_SIZES)
        return cls(_table(np.moveaxis(planes, 0, -1) * _CHANNEL_SCALES, f"{path}: the table"), **options)

    def _table(self) -> Array:
        return self.table
