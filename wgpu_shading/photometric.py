"""The inverse Phong model: normals and colours from pictures of one view under known lights."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .errors import ArgumentError
from .frame import Frame
from .scene import values
from .scene.cameras import Camera, LookAtCamera
from .scene.images import linear_pixels, pixels
from .scene.lights import DirectionalLight
from .scene.values import Array
from .scene.vectors import dot, unit

_MODELS = ("phong", "blinn-phong")
# The highlight is the same all over the surface, so this many pixels are enough to find it.
_HIGHLIGHT_PIXELS = 1500
# A reading this far from the model, as a share of the pixel's albedo, counts half.
_OUTLIER_SCALE = 0.03


@dataclass(frozen=True)
class PhongFit:
    """The surface that `inverse_phong` recovered from its pictures.

    Args:
        normals: H×W×3 float32: unit normals in world space, and 0 outside `mask`.
        diffuse: H×W×3 float32: the linear diffuse colour, and 0 outside `mask`.
        mask: H×W bool: the pixels that at least three lights reach without clipping.
        specular: The strength of the one white highlight, as `PhongMaterial` takes it; 0 if none was fitted.
        shininess: The highlight's exponent.
        model: "phong" or "blinn-phong", whichever fitted better.

    Example:
        >>> import numpy as np
        >>> wall = np.full((4, 4, 3), 0.4, np.float32)  # equally bright under each of the lights
        >>> fit = ws.inverse_phong([wall] * 3, [(3, 0, -4), (-3, 0, -4), (0, 3, -4)])
        >>> np.allclose(fit.normals, (0, 0, 1), atol=1e-3), np.allclose(fit.diffuse, 0.5, atol=1e-3)
        (True, True)
    """

    normals: Array
    diffuse: Array
    mask: Array
    specular: float
    shininess: float
    model: str


@dataclass(frozen=True)
class _Problem:
    readings: Array  # (pixels, lights), grey, for lights of intensity 1
    usable: Array  # neither black nor clipped
    l: Array
    v: Array
    model: str = "phong"
    specular: float = 0.0
    shininess: float = 1.0

    def take(self, rows: Array) -> "_Problem":
        return replace(self, readings=self.readings[rows], usable=self.usable[rows], v=self.v[rows])

    def lobe(self, n: Array) -> tuple[Array, Array, Array]:
        """The highlight of strength 1, its cosine, and its gradient by the normal."""
        n_dot_l = n @ self.l.T
        if self.model == "phong":
            n_dot_v = dot(n, self.v)[:, None]
            cosine = 2 * n_dot_l * n_dot_v - self.v @ self.l.T
            gradient = 2 * (n_dot_v[..., None] * self.l + n_dot_l[..., None] * self.v[:, None])
        else:
            gradient = unit(self.l + self.v[:, None])
            cosine = dot(n[:, None], gradient)
        cosine = np.clip(cosine, 1e-3, 1)
        lobe = (n_dot_l > 0) * cosine**self.shininess
        return lobe, cosine, (self.shininess * lobe / cosine)[..., None] * gradient

    def linearise(self, b: Array) -> tuple[Array, Array, Array, Array]:
        """For b = albedo × normal: residuals, robust weights, and Jacobians by b and by the highlight."""
        albedo = np.linalg.norm(b, axis=1)[:, None] + 1e-12
        n = b / albedo
        lobe, cosine, gradient = self.lobe(n)
        residuals = self.readings - np.maximum(b @ self.l.T, 0) - self.specular * lobe
        # Cauchy weights set aside what the model cannot explain, such as a cast shadow's edge.
        weights = self.usable / (1 + (residuals / (_OUTLIER_SCALE * albedo)) ** 2)
        across = (gradient - dot(gradient, n[:, None])[..., None] * n[:, None]) / albedo[..., None]
        by_highlight = np.stack([lobe, self.specular * self.shininess * lobe * np.log(cosine)], axis=2)
        return residuals, weights, self.l + self.specular * across, by_highlight

    def cost(self, b: Array) -> Array:
        scale = _OUTLIER_SCALE * self.readings.mean(axis=1, keepdims=True)
        return (self.usable * np.log1p((self.linearise(b)[0] / scale) ** 2)).sum(axis=1)


def _least_squares(jacobian: Array, weights: Array, targets: Array) -> Array:
    """Per pixel, the weighted solution for each column of `targets`."""
    weighted = (jacobian * weights[..., None]).transpose(0, 2, 1)
    normal = weighted @ jacobian
    damping = 1e-7 * np.trace(normal, axis1=1, axis2=2)[:, None, None] + 1e-30
    return np.linalg.solve(normal + damping * np.eye(3), weighted @ targets)


def _matte_starts(problem: _Problem) -> list[Array]:
    """Lambertian solutions that leave out none, one and two of the brightest readings."""
    lights = np.broadcast_to(problem.l, (*problem.readings.shape, 3))
    rank = np.argsort(np.argsort(-problem.readings * problem.usable, axis=1), axis=1)
    spare = problem.usable.sum(axis=1, keepdims=True) - 3
    choices = (problem.usable & (rank >= np.minimum(dropped, spare)) for dropped in range(3))
    return [_least_squares(lights, chosen, problem.readings[..., None])[..., 0] for chosen in choices]


def _solve_pixels(problem: _Problem, steps: int = 8) -> Array:
    results = []
    for b in _matte_starts(problem):
        for _ in range(steps):
            residuals, weights, by_b, _ = problem.linearise(b)
            step = _least_squares(by_b, weights, residuals[..., None])[..., 0]
            longest = 0.2 * np.linalg.norm(b, axis=1, keepdims=True)
            b = b + step * np.minimum(1, longest / (np.linalg.norm(step, axis=1, keepdims=True) + 1e-30))
        results.append(b)
    return np.array(results)[np.argmin([problem.cost(b) for b in results], axis=0), np.arange(len(problem.v))]


def _fit_highlight(problem: _Problem) -> tuple[float, _Problem]:
    """Gauss-Newton over the highlight, with each pixel's own unknowns eliminated."""
    for _ in range(12):
        b = _solve_pixels(problem, steps=3)
        residuals, weights, by_b, by_highlight = problem.linearise(b)
        columns = np.dstack([by_highlight, residuals])
        columns -= by_b @ _least_squares(by_b, weights, columns)
        rows = (columns * np.sqrt(weights)[..., None]).reshape(-1, 3)
        change, log_change = np.linalg.lstsq(rows[:, :2], rows[:, 2])[0]
        shininess = np.clip(problem.shininess * np.exp(np.clip(log_change, -0.5, 0.5)), 1, 5000)
        problem = replace(problem, specular=max(problem.specular + change, 0.0), shininess=shininess)
    return float(problem.cost(_solve_pixels(problem)).sum()), problem


def _best_highlight(problem: _Problem) -> _Problem:
    redundant = np.flatnonzero(problem.usable.sum(axis=1) > 3)
    if not len(redundant):  # three readings fit a matte surface exactly, and say nothing of highlights
        return problem
    sample = problem.take(redundant[:: -(-len(redundant) // _HIGHLIGHT_PIXELS)])
    starts = (
        replace(sample, model=model, specular=0.2, shininess=s) for model in _MODELS for s in (15.0, 100.0)
    )
    best = min(map(_fit_highlight, starts), key=lambda result: result[0])[1]
    return replace(problem, model=best.model, specular=best.specular, shininess=best.shininess)


def _radiance(image: Any, name: str) -> tuple[Array, Array]:
    """Linear RGB, and where it is neither clipped nor partly background."""
    stored = pixels(vars(image).get("linear", image.color) if isinstance(image, Frame) else image, name)
    linear = linear_pixels(stored, srgb=True)
    clipped = (linear[..., :3].max(axis=2) >= 1) & (stored.dtype.kind != "f")
    return linear[..., :3], ~clipped & (linear[..., 3] > 0.999)


def _light(light: Any, name: str) -> tuple[Array, Array]:
    if not isinstance(light, DirectionalLight):
        return -unit(values.direction(light, name)), np.ones(3)
    if light.attached_to is not None or not (light.color * light.intensity).all():
        raise ArgumentError(f"{name} must be fixed in the world, and have some of each colour")
    return -unit(light.direction), light.color * light.intensity


def _to_viewer(camera: Camera | None, height: int, width: int) -> Array:
    if camera is None:
        return np.broadcast_to([0.0, 0.0, 1.0], (height, width, 3))
    values.instance_of(Camera)(camera, "camera")
    if isinstance(camera, LookAtCamera) and (camera.position is None or camera.target is None):
        raise ArgumentError("camera must have a position and a target: use camera.framed(scene, size)")
    across, up = (np.arange(width) + 0.5) * 2 / width - 1, 1 - (np.arange(height) + 0.5) * 2 / height
    return -camera._ray_directions((width, height), np.dstack(np.meshgrid(across, up)))


def inverse_phong(images: Sequence[Any], lights: Sequence[Any], camera: Camera | None = None) -> PhongFit:
    """Recover normals and diffuse colour from three or more pictures, each under one directional light.

    This is photometric stereo (Woodham 1980), with one white highlight, Phong or Blinn-Phong, fitted to the
    whole surface. Shadowed and clipped readings are left out. Use six or more pictures for a shiny object.

    Args:
        images: Pictures of one view and one size, without ambient light or tone mapping. Each is a `Frame`,
            a path or an array. Integer pixels are sRGB, and floats are linear.
        lights: For each picture, a `DirectionalLight`, or the direction in which a white light of intensity 1
            travels. The directions must not all lie in one plane.
        camera: The camera that took the pictures. By default the view is parallel, along −Z.

    Returns:
        The normal and the colour at each pixel, and the highlight.

    Example:
        >>> scene = ws.Scene()
        >>> ball = scene.add(ws.shapes.sphere(), ws.PhongMaterial(0.6, specular=0))
        >>> camera = ws.OrthographicCamera((0, 0, 5), (0, 0, 0))
        >>> lights = [ws.DirectionalLight(way) for way in [(1, 0, -2), (-1, 1, -2), (-1, -1, -2)]]
        >>> frames = []
        >>> for light in lights:
        ...     scene.lights = [light]
        ...     frames.append(ws.render(scene, camera, size=(33, 33)))
        >>> fit = ws.inverse_phong(frames, lights, camera)
        >>> print(fit.diffuse[16, 16].round(1))
        [0.6 0.6 0.6]
    """
    if len(images) < 3 or len(images) != len(lights):
        raise ArgumentError(
            f"need three or more images and a light for each, not {len(images)} and {len(lights)}"
        )
    pictures, sound = zip(*(_radiance(image, f"images[{i}]") for i, image in enumerate(images)), strict=True)
    if len({picture.shape for picture in pictures}) > 1:
        raise ArgumentError("the images must all have one size")
    l, colors = map(
        np.array, zip(*(_light(light, f"lights[{i}]") for i, light in enumerate(lights)), strict=True)
    )
    if np.linalg.svd(l, compute_uv=False)[2] < 1e-3:
        raise ArgumentError("the lights' directions lie in one plane, so they cannot fix a normal")

    rgb = np.stack(pictures, axis=2) / colors.astype(np.float32)
    grey = rgb.mean(axis=3)
    usable = np.stack(sound, axis=2) & (grey > 0.01 * grey.mean(axis=2, keepdims=True))
    mask = usable.sum(axis=2) >= 3
    v = _to_viewer(camera, *mask.shape)[mask]
    problem, rgb = _best_highlight(_Problem(grey[mask].astype(float), usable[mask], l, v)), rgb[mask]

    normals, diffuse = np.zeros((2, *mask.shape, 3), np.float32)
    places = np.argwhere(mask)
    for rows in np.array_split(np.arange(len(v)), len(v) // 20000 + 1):
        part = problem.take(rows)
        b = _solve_pixels(part)
        cosines = np.maximum(unit(b) @ l.T, 0)
        weights = part.linearise(b)[1] * cosines
        matte = rgb[rows] - part.specular * part.lobe(unit(b))[0][..., None]
        where = tuple(places[rows].T)
        normals[where] = unit(b)
        diffuse[where] = np.maximum(
            np.einsum("pk,pkc->pc", weights, matte) / (dot(weights, cosines)[:, None] + 1e-30), 0
        )
    return PhongFit(normals, diffuse, mask, float(problem.specular), float(problem.shininess), problem.model)
