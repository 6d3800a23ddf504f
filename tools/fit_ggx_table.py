"""Fit the table of GGX albedos and linearly transformed cosines (Heitz et al. 2016).

    python tools/fit_ggx_table.py     # needs SciPy; takes a few minutes

Columns run over roughness, and rows over √(1 − n·v). The upper half holds the albedo with a Fresnel term
of 1, the same weighted by (1 − v·h)⁵, the matte mean of 1 − (1 − v·h)⁵, and the albedo of sheen, whose rows
run over √(n·v). The lower half holds the four free entries of the matrix that turns the lobe into a cosine.
"""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

Array = NDArray[np.float64]

SIZE = 32
LEAST_ALPHA = 1e-3
OUTPUT = Path(__file__).parents[1] / "wgpu_shading" / "rendering" / "materials" / "ggx_table.npy"


def lattice(count: int) -> tuple[Array, Array]:
    """Evenly spread shares and azimuths."""
    index = np.arange(count)
    return (index + 0.5) / count, 2 * np.pi * (index * (5**0.5 - 1) / 2 % 1)


def unit(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=0)


def cosine_directions(count: int) -> Array:
    share, azimuth = lattice(count)
    return np.array([np.sqrt(share) * np.cos(azimuth), np.sqrt(share) * np.sin(azimuth), np.sqrt(1 - share)])


def ggx_directions(alpha: float, v: Array, count: int) -> Array:
    """Reflections off the visible normals (Dupuy and Benyoub 2023)."""
    share, azimuth = lattice(count)
    stretch = np.array([[alpha], [alpha], [1]])
    view = unit(v[:, None] * stretch)
    z = share * (1 + view[2]) - view[2]
    cap = np.array([np.sqrt(1 - z * z) * np.cos(azimuth), np.sqrt(1 - z * z) * np.sin(azimuth), z])
    h = unit((cap + view) * stretch)
    return 2 * (v @ h) * h - v[:, None]


def ggx(alpha: float, v: Array, l: Array) -> tuple[Array, Array]:
    """f·cos with a Fresnel term of 1, and the density of `ggx_directions`."""
    h = unit(l + v[:, None])
    a2, cosine = alpha * alpha, np.maximum(l[2], 0)
    distribution = (h[2] > 0) * a2 / (np.pi * (h[2] ** 2 * a2 + h[0] ** 2 + h[1] ** 2) ** 2)
    root_v, root_l = np.sqrt(v[2] ** 2 * (1 - a2) + a2), np.sqrt(cosine**2 * (1 - a2) + a2)
    return distribution * 0.5 * cosine / (cosine * root_v + v[2] * root_l), distribution * 0.5 / (
        v[2] + root_v
    )


def albedos(alpha: float, v: Array) -> tuple[float, float, float, Array]:
    """The three integrals of the table's upper half, and the lobe's mean direction."""
    l = ggx_directions(alpha, v, 1 << 14)
    value, density = ggx(alpha, v, l)
    weight = value / np.maximum(density, 1e-300)

    def schlick(directions: Array) -> Array:
        return (1 - v @ unit(directions + v[:, None])) ** 5

    entering = 1 - schlick(cosine_directions(4096)).mean()
    return weight.mean(), (weight * schlick(l)).mean(), entering, unit((l @ weight) * (1, 0, 1))


def lobe_from_cosine(parameters: Array, mean: Array) -> Array:
    log_x, log_y, skew, tilt = parameters
    angle = np.arctan2(mean[0], mean[2]) + tilt * np.exp(log_x)
    frame = np.array([[np.cos(angle), 0, np.sin(angle)], [0, 1, 0], [-np.sin(angle), 0, np.cos(angle)]])
    return frame @ np.array([[np.exp(log_x), 0, 0], [0, np.exp(log_y), 0], [skew, 0, 1]])


def fit(alpha: float, v: Array, albedo: float, mean: Array, start: Array) -> Array:
    """The parameters with the least absolute error, sampled from both lobes."""
    cosines, from_ggx = cosine_directions(768), ggx_directions(alpha, v, 768)

    def error(parameters: Array) -> float:
        matrix = lobe_from_cosine(parameters, mean)
        l = np.hstack([from_ggx, unit(matrix @ cosines)])
        original = np.linalg.inv(matrix) @ l
        fitted = np.maximum(original[2], 0) / (np.pi * np.linalg.det(matrix) * (original**2).sum(axis=0) ** 2)
        value, density = ggx(alpha, v, l)
        return float((np.abs(value / albedo - fitted) / (density + fitted + 1e-300)).mean())

    if v[0] == 0:  # head on, the lobe is round
        found = minimize(lambda x: error(np.array([x[0], x[0], 0, 0])), start[:1], method="Nelder-Mead").x[0]
        return np.array([found, found, 0, 0])
    simplex = np.vstack([start, start + 0.05 * np.eye(4)])
    options = {"initial_simplex": simplex, "xatol": 2e-3, "fatol": 1e-6, "maxfev": 400}
    return minimize(error, start, method="Nelder-Mead", options=options).x


def sheen_albedo(roughness: float, cosine: float) -> float:
    """Of wgsl/brdf/gltf/sheen.wgsl's lobe. Its fitted masking lets it pass 1 at grazing angles."""
    alpha, v = max(roughness, 0.07) ** 2, np.array([np.sqrt(1 - cosine**2), 0, cosine])
    rough, smooth = (
        [21.5473, 3.82987, 0.19823, -1.9776, -4.32054],
        [25.3245, 3.32435, 0.16801, -1.27393, -4.85967],
    )
    a, b, c, d, e = rough + (1 - alpha) ** 2 * np.subtract(smooth, rough)

    def masked(cosine: Array) -> Array:
        low, middle = (a / (1 + b * x**c) + d * x + e for x in (np.minimum(cosine, 1 - cosine), 0.5))
        return np.exp(np.where(cosine < 0.5, low, 2 * middle - low))

    height, azimuth = lattice(1 << 17)
    l = np.array([np.sqrt(1 - height**2) * np.cos(azimuth), np.sqrt(1 - height**2) * np.sin(azimuth), height])
    distribution = (2 + 1 / alpha) * (1 - unit(l + v[:, None])[2] ** 2) ** (0.5 / alpha)
    return min(float(np.mean(distribution / (4 * v[2] * (1 + masked(v[2]) + masked(height))))), 1)


def main() -> None:
    table = np.zeros((2, SIZE, SIZE, 4))
    for column in range(SIZE):
        alpha = max((column / (SIZE - 1)) ** 2, LEAST_ALPHA)
        parameters = np.array([np.log(min(2 * alpha, 1))] * 2 + [0, 0])
        for row in range(SIZE):
            cosine = max(1 - (row / (SIZE - 1)) ** 2, 0.02)
            v = np.array([np.sqrt(1 - cosine**2), 0, cosine])
            *table[0, row, column, :3], mean = albedos(alpha, v)
            table[0, row, column, 3] = sheen_albedo(column / (SIZE - 1), max((row / (SIZE - 1)) ** 2, 1e-4))
            parameters = fit(alpha, v, table[0, row, column, 0], mean, parameters)
            inverse = np.linalg.inv(lobe_from_cosine(parameters, mean))
            table[1, row, column] = inverse[[0, 2, 0, 2], [0, 0, 2, 2]] / inverse[1, 1]
    np.save(OUTPUT, table.reshape(2 * SIZE, SIZE, 4).astype(np.float16))


if __name__ == "__main__":
    main()
