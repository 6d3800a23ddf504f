"""A material class's free parameters, as one vector of numbers for a solver."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..scene.lit_material import LitMaterial
from ..scene.material import Parameter, declared
from ..scene.materials import CookTorranceMaterial, HeMaterial, LafortuneMaterial, WardMaterial
from ..scene.pbr import PBRMaterial
from ..scene.values import Array


class Unknown(NamedTuple):
    """Its numbers are logarithms if it `is_scale`. With `channels`, each of every three acts on one alone."""

    name: str
    start: Array
    low: Array | float
    high: Array | float
    is_scale: bool = False
    channels: bool = False
    value_of: Callable[[Array], Any] = np.squeeze

    def value(self, numbers: Array) -> Any:
        value = self.value_of(np.exp(numbers) if self.is_scale else numbers)
        return float(value) if np.ndim(value) == 0 else value


def _scale(name: str, start: Any, low: float, high: float) -> Unknown:
    return Unknown(name, np.log(np.atleast_1d(start).astype(float)), np.log(low), np.log(high), is_scale=True)


def _lobes(count: int, gloss: float) -> Unknown:
    """Each lobe's Cx, Cy, Cz and the logarithm of its exponent, for each channel."""
    starts = [(-1, -1, 1, np.log(2 + 200 * gloss**2) - 1.5 * n) for n in range(count)]

    def rows(numbers: Array) -> Array:
        lobes = numbers.reshape(-1, 4, 3).copy()
        lobes[:, 3] = np.exp(lobes[:, 3])
        return lobes

    low, high = (np.tile(np.repeat(each, 3), count) for each in ((-2.0, -2, -2, -2), (2.0, 2, 2, 9)))
    return Unknown("lobes", np.repeat(starts, 3).astype(float), low, high, channels=True, value_of=rows)


def _special(kind: type[LitMaterial], gloss: float, lobes: int) -> dict[str, Unknown]:
    """`gloss` runs from 0 to 1, for starts with ever sharper highlights."""
    slope = 0.6 * 0.05**gloss
    found = [
        _scale("shininess", 2 / slope**2, 0.1, 1e5),
        Unknown("glossiness", np.array([1 - slope**0.5]), 0, 0.98),
    ]
    if issubclass(kind, PBRMaterial):
        found += [_scale("roughness", slope**0.5, 0.02, 1), Unknown("metallic", np.array([0.4]), 0, 1)]
    elif issubclass(kind, CookTorranceMaterial):
        found += [_scale("roughness", slope, 1e-3, 10), Unknown("f0", np.full(3, 0.2), 0, 1, channels=True)]
    elif issubclass(kind, WardMaterial):
        found.append(_scale("roughness", (slope, slope), 1e-3, 10))
    elif issubclass(kind, HeMaterial):
        index = Unknown(
            "ior",
            np.repeat([1.5, 0.5], 3),
            np.repeat([0.05, 0], 3),
            np.repeat([20, 400], 3),
            channels=True,
            value_of=lambda x: x[:3] + 1j * np.sqrt(x[3:]),  # reflectance follows k²
        )
        found += [_scale("sigma", 1.5 * slope, 1e-3, 100), _scale("tau", 3, 0.1, 1e3), index]
    elif issubclass(kind, LafortuneMaterial):
        found.append(_lobes(lobes, gloss))
    return {each.name: each for each in found} if kind.__module__.startswith("wgpu_shading.") else {}


def unknowns_of(kind: type[LitMaterial], fixed: Mapping[str, Any], gloss: float, lobes: int) -> list[Unknown]:
    """Those that act on the BRDF. A `PBRMaterial`'s further layers are left as they are given."""
    special, parameters = _special(kind, gloss, lobes), declared(kind, Parameter)
    names = [
        name for name in parameters if name not in declared(LitMaterial, Parameter) and name != "ambient"
    ]
    if issubclass(kind, PBRMaterial):
        names = ["base_color", "metallic", "roughness"]
    if issubclass(kind, CookTorranceMaterial):
        names = [name for name in names if name != "ior" and not (name == "f0" and "ior" in fixed)]
    unknowns = []
    for name in (each for each in [*names, *["lobes"] * ("lobes" in special)] if each not in fixed):
        if name in special:
            unknowns.append(special[name])
        else:
            (low, high), start = (
                parameters[name]._range,
                np.atleast_1d(parameters[name].converted_default).astype(float),
            )
            is_ours = kind.__module__.startswith("wgpu_shading.")
            start = start.clip(low + 0.1, high - 0.1) if (low, high) == (0, 1) else start
            unknowns.append(Unknown(name, start, low, high, channels=is_ours and len(start) == 3))
    return unknowns
