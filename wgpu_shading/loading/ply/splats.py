"""The centres and base colours of Gaussian splats."""

import numpy as np

from ...scene.values import Array
from ..problems import BadModel
from .syntax import Element

# The constant spherical harmonic, 1 / (2√π). A splat's base colour is its coefficient, around mid-grey.
_FIRST_HARMONIC = 0.28209479177387814
_CHUNK_SPLATS = 256


def base_colors(vertices: Element) -> Array | None:
    """sRGB from 0 to 1, or None if these are not splats."""
    if (harmonics := vertices.columns("f_dc_0 f_dc_1 f_dc_2")) is not None:
        return (0.5 + _FIRST_HARMONIC * harmonics).clip(0, 1)
    return vertices.columns("base_red base_green base_blue")


def unpack(vertices: Element, chunks: Element) -> None:
    """Add plain columns to SuperSplat's compressed form, which has fractions of each chunk's range."""
    if chunks.count * _CHUNK_SPLATS < vertices.count:
        raise BadModel(f"its {chunks.count:,} chunks are too few for {vertices.count:,} compressed splats")
    owners = np.arange(vertices.count) // _CHUNK_SPLATS

    def column(packed: str, shift: int, bits: int, name: str) -> Array:
        fractions = (vertices.scalars[packed].astype(np.int64) >> shift) % 2**bits / (2**bits - 1)
        if packed == "packed_color" and f"min_{name}" not in chunks.scalars:
            return fractions
        low, high = (chunks.scalars[f"{end}_{name}"][owners] for end in ("min", "max"))
        return low + fractions * (high - low)

    for name, shift, bits in (("x", 21, 11), ("y", 11, 10), ("z", 0, 11)):
        vertices.scalars[name] = column("packed_position", shift, bits, name)
    for name, shift in (("red", 24), ("green", 16), ("blue", 8)):
        vertices.scalars[f"base_{name}"] = column("packed_color", shift, 8, name[0]).clip(0, 1)
