"""Fits an analytic material to another BRDF, by least squares."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import ArgumentError
from ..extras import require
from ..scene import values
from ..scene.lit_material import LitMaterial
from ..scene.materials import LafortuneMaterial, ShadowCatcher
from ..scene.measured import MeasuredMaterial
from ..scene.values import Array
from ..scene.vectors import dot, unit
from .unknowns import Unknown, unknowns_of

_PAIRS = 4096
_LEAST_COSINE = np.cos(np.radians(80))  # measurements nearer the horizon are unreliable (Ngan et al. 2005)
_STEP = 2e-3  # for differences of float32
# A parameter is undetermined if the others can make up for a change of 0.1 in it to within this share.
# For a large one that is no logarithm, the change is a tenth of it.
_UNNOTICED = 5e-5


@dataclass(frozen=True)
class MaterialFit:
    """What `fit_material` found.

    Args:
        material: The closest material of that kind.
        error: The root mean square of the difference in f · cos θ, as a share of that of the target's own.
        undetermined: The names of the parameters that the data cannot tell, whose values are then arbitrary.

    Examples:
        >>> fit = ws.fit_material(ws.WardMaterial, ws.WardMaterial("teal", roughness=0.3))
        >>> fit.error < 0.001
        True
    """

    material: Any
    error: float
    undetermined: tuple[str, ...] = ()


def _directions() -> tuple[Array, Array, Array]:
    """Pairs that crowd around the mirror direction, and the solid angle that each stands for."""
    from scipy.stats import qmc

    a, b, c, d = qmc.Sobol(4, seed=0).random(_PAIRS).T

    def toward(cosine: Array, turn: Array) -> Array:
        sine = np.sqrt(1 - cosine**2)
        return np.column_stack([sine * np.cos(2 * np.pi * turn), sine * np.sin(2 * np.pi * turn), cosine])

    v, tilt = toward(_LEAST_COSINE + (1 - _LEAST_COSINE) * a, b), np.radians(80) * c**2
    h = toward(np.cos(tilt), d)
    l = 2 * dot(v, h)[:, None] * h - v
    kept = l[:, 2] > _LEAST_COSINE
    return l[kept], v[kept], (dot(v, h) * np.sin(tilt) * c)[kept]


def _samples(target: Any) -> tuple[Array, Array, Array, Array]:
    """The directions, the BRDF there, and what multiplies its error."""
    if isinstance(target, LitMaterial):
        l, v, angles = _directions()
        return l, v, target.evaluate(l, v).astype(float), (l[:, 2] * np.sqrt(angles))[:, None]
    if not isinstance(target, tuple | list) or len(target) != 3:
        raise ArgumentError(
            f"target must be a material that has a BRDF, or (l, v, values), not {values.brief(target)}"
        )
    l, v, f = (values.finite(each, name) for each, name in zip(target, ("l", "v", "values"), strict=True))
    f = f[:, None] if f.ndim == 1 else f
    try:
        l, v, f = (np.broadcast_to(each, (len(np.atleast_1d(f)), 3)) for each in (l, v, f))
    except ValueError:
        raise ArgumentError(
            f"l, v and values must each have N rows of 3, but have shapes {l.shape}, {v.shape} and {f.shape}"
        ) from None
    if not len(f) or min(l[:, 2].min(), v[:, 2].min()) <= 0:
        raise ArgumentError(
            "there must be samples, and each l and v must be above the surface, whose normal is +Z"
        )
    return l, v, f, unit(l)[:, 2:]


class _Problem:
    def __init__(self, make: Callable[..., LitMaterial], unknowns: list[Unknown], l: Array, v: Array) -> None:
        self._make, self._unknowns, self._l, self._v = make, unknowns, l, v
        self.owners = np.repeat([each.name for each in unknowns], [len(each.start) for each in unknowns])
        self.start, self.low, self.high = (
            np.concatenate(
                [np.broadcast_to(getattr(each, name), len(each.start)) for each in unknowns]
            ).astype(float)
            for name in ("start", "low", "high")
        )

    def material(self, numbers: Array) -> LitMaterial:
        return self._make(
            **{each.name: each.value(numbers[self.owners == each.name]) for each in self._unknowns}
        )

    def brdf(self, numbers: Array) -> Array:
        return np.nan_to_num(self.material(numbers).evaluate(self._l, self._v).astype(float)).clip(0, 1e9)

    def slopes(self, numbers: Array, shown: Callable[[Array], Array]) -> Array:
        """The Jacobian of `shown(brdf)`. One difference serves all three channels of a colour."""
        slopes = np.zeros((len(self._l), 3, len(numbers)))
        for unknown in self._unknowns:
            own = np.flatnonzero(self.owners == unknown.name)
            for columns in own.reshape(-1, 3 if unknown.channels else 1):
                step = _STEP * np.isin(np.arange(len(numbers)), columns) * np.maximum(np.abs(numbers) / 4, 1)
                step *= 0.1 if unknown.name == "lobes" else 1  # whose numbers are raised to high powers
                above, below = np.minimum(numbers + step, self.high), np.maximum(numbers - step, self.low)
                change = (shown(self.brdf(above)) - shown(self.brdf(below))) / (above - below)[columns]
                slopes[:, [0, 1, 2], np.resize(columns, 3)] = change
        return slopes.reshape(-1, len(numbers))

    def solve(self, start: Array, target: Array, shown: Callable[[Array], Array], steps: int) -> Any:
        from scipy.optimize import least_squares

        def misfit(numbers: Array) -> Array:
            return (shown(self.brdf(numbers)) - shown(target)).ravel()

        bounds = np.where(self.low < -1e9, -np.inf, self.low), np.where(self.high > 1e9, np.inf, self.high)
        return least_squares(
            misfit,
            start,
            lambda x: self.slopes(x, shown),
            bounds,
            max_nfev=steps,
            ftol=1e-5,
            xtol=1e-6,
            gtol=1e-12,
        )

    def undetermined(self, numbers: Array, slopes: Array) -> tuple[str, ...]:
        """Those whose effect the others can make up for."""
        found, logarithms = (
            [],
            [each.name for each in self._unknowns if each.is_scale or each.name == "lobes"],
        )
        changes = 0.1 * np.where(np.isin(self.owners, logarithms), 1, np.maximum(np.abs(numbers), 1))
        for index, name in enumerate(self.owners.tolist()):
            others = np.delete(slopes, index, axis=1)
            left = slopes[:, index] - others @ np.linalg.lstsq(others, slopes[:, index], rcond=1e-5)[0]
            found += [name] * bool(changes[index] * np.linalg.norm(left) < _UNNOTICED)
        return tuple(dict.fromkeys(found))


def fit_material(kind: type[LitMaterial], target: Any, **fixed: Any) -> MaterialFit:
    """Find the material of one kind that reflects most like another, or like some measurements.

    It minimises the squared difference in f · cos θ, where θ is the light's angle from the normal. For a
    material, that is summed over all pairs of directions within 80° of the normal. It evaluates the real
    shaders, takes some seconds, and needs the extra `brdf`.

    Args:
        kind: An analytic material's class, such as `WardMaterial`, or your own `BRDFMaterial`. Of a
            `PBRMaterial`, it fits `base_color`, `metallic` and `roughness`. A `LafortuneMaterial` gets one
            lobe, or as many as a target of that kind has.
        target: A material, which may be measured; or arrays (l, v, values). `l` and `v` are as for
            `Material.evaluate`, and `values` has a grey or an RGB value of the BRDF for each of N pairs.
        **fixed: Arguments of `kind` that are not to be fitted.

    Returns:
        A `MaterialFit`.

    Raises:
        ArgumentError: There is nothing to fit, or the samples are not valid.

    Warns:
        UserWarning: The data cannot tell some parameters. Fix those, or give samples at other angles.

    Examples:
        >>> gold = ws.CookTorranceMaterial.preset("gold")
        >>> fit = ws.fit_material(ws.WardMaterial, gold, diffuse=0)
        >>> fit.material.roughness.round(1).tolist()
        [0.2, 0.2]
    """
    if not (isinstance(kind, type) and issubclass(kind, LitMaterial)) or issubclass(
        kind, MeasuredMaterial | ShadowCatcher
    ):
        raise ArgumentError(
            f"kind must be an analytic material's class, such as ws.WardMaterial, not {values.brief(kind)}"
        )
    require("scipy", "brdf", "fit_material")
    l, v, f, weights = _samples(target)
    if f.max() <= 0 or not (size := float(np.linalg.norm(f * weights))):
        raise ArgumentError("the target reflects nothing, so there is nothing to fit")
    lobes = max(len(target.lobes), 1) if isinstance(target, LafortuneMaterial) else 1
    starts = [unknowns_of(kind, fixed, gloss, lobes) for gloss in (0.2, 0.55, 0.9)]
    if not starts[0]:
        raise ArgumentError(f"every parameter of {kind.__name__} is fixed, so there is nothing to fit")
    problems = [_Problem(lambda **free: kind(**fixed, **free), each, l, v) for each in starts]
    problem, floor = problems[0], 0.02 * float(np.median(f[f > 0])) + 1e-4

    def compressed(brdf: Array) -> Array:
        """In which a start far from a sharp highlight still finds its way."""
        return np.log(brdf.clip(0) + floor) * unit(l)[:, 2:] / np.sqrt(f.size)

    rough = min(
        (problem.solve(each.start, f, compressed, 12) for each in problems), key=lambda each: each.cost
    )
    rough = problem.solve(rough.x, f, compressed, 40)
    best = problem.solve(rough.x, f, lambda brdf: brdf * weights / size, 30)
    if undetermined := problem.undetermined(best.x, problem.slopes(best.x, compressed)):
        warnings.warn(f"the data cannot tell {kind.__name__}'s {', '.join(undetermined)}", stacklevel=2)
    return MaterialFit(problem.material(best.x), float(np.sqrt(2 * best.cost)), undetermined)
