"""glTF's material extensions and He's model, in float64, as their specifications and papers give them."""

import functools
import math

import numpy as np

from .formulas import fresnel_exact, schlick
from .rays import dot, unit

erfc = np.vectorize(math.erfc)
WAVELENGTHS = np.array([0.61, 0.55, 0.465])


def ggx(along, across, l, v):
    """D·G / (4 (n·l)(n·v)), by Heitz's Λ."""
    h, alphas = unit(l + v), np.array([along, across])
    d = 1 / (np.pi * along * across * (((h[..., :2] / alphas) ** 2).sum(axis=-1) + h[..., 2] ** 2) ** 2)
    masked = sum(
        (np.sqrt(1 + ((w[..., :2] * alphas) ** 2).sum(axis=-1) / w[..., 2] ** 2) - 1) / 2 for w in (l, v)
    )
    return (d / (1 + masked) / (4 * l[..., 2] * v[..., 2]))[..., None]


def charlie(roughness, l, v):
    alpha, t = roughness**2, (1 - roughness**2) ** 2
    rough, smooth = np.array(
        [[21.5473, 3.82987, 0.19823, -1.97760, -4.32054], [25.3245, 3.32435, 0.16801, -1.27393, -4.85967]]
    )
    a, b, c, d, e = (1 - t) * rough + t * smooth

    def fit(x):
        return a / (1 + b * np.abs(x) ** c) + d * x + e

    masked = sum(np.exp(np.where(x < 0.5, fit(x), 2 * fit(0.5) - fit(1 - x))) for x in (l[..., 2], v[..., 2]))
    distribution = (2 + 1 / alpha) * np.abs(1 - unit(l + v)[..., 2] ** 2) ** (0.5 / alpha) / (2 * np.pi)
    return distribution / (1 + masked) / (4 * l[..., 2] * v[..., 2])


@functools.cache
def _sheen_albedos(roughness):
    z, azimuth = np.meshgrid((np.arange(200) + 0.5) / 200, (np.arange(90) + 0.5) * np.pi / 90)
    l = np.dstack([np.sqrt(1 - z * z) * np.cos(azimuth), np.sqrt(1 - z * z) * np.sin(azimuth), z])
    cosines = np.linspace(0.1, 1, 80) ** 2
    return cosines, [
        2 * np.pi * (charlie(roughness, l, np.array([np.sqrt(1 - c * c), 0, c])) * z).mean() for c in cosines
    ]


def thin_film(ior, thickness, base_f0, cosine):
    cosine2 = np.sqrt(1 - (1 - cosine**2) / ior**2)
    base_ior = (1 + np.sqrt(base_f0)) / (1 - np.sqrt(base_f0))
    r12, r23 = (
        schlick(((ior - 1) / (ior + 1)) ** 2, cosine),
        schlick(((base_ior - ior) / (base_ior + ior)) ** 2, cosine2),
    )
    r123, phi = np.clip(r12 * r23, 1e-5, 0.9999), np.pi + np.pi * (base_ior < ior)
    rs = (1 - r12) ** 2 * r23 / (1 - r123)
    to_rgb = np.array(
        [
            [3.2404542, -1.5371385, -0.4985314],
            [-0.9692660, 1.8760108, 0.0415560],
            [0.0556434, -0.2040259, 1.0572252],
        ]
    )
    gaussians = [(0, 5.4856e-13, 1.681e6, 4.3278e9), (1, 4.4201e-13, 1.7953e6, 9.3046e9)]
    gaussians += [(2, 5.2481e-13, 2.2084e6, 6.6121e9), (0, 9.747e-14, 2.2399e6, 4.5282e9)]
    total = r12 + rs
    for order in (1, 2):
        phase = 2 * np.pi * order * 2 * ior * thickness * cosine2 * 1e-9
        for axis, height, place, variance in gaussians:
            wave = np.cos(place * phase + order * phi[axis]) * np.exp(-(phase**2) * variance)
            response = height * np.sqrt(2 * np.pi * variance) / 1.0685e-7 * wave * to_rgb[:, axis]
            total = total + 2 * (rs - (1 - r12)) * r123 ** (order / 2) * response
    return np.maximum(total, 0)


def layered_brdf(m, l, v):
    vh, alpha, turn = dot(v, unit(l + v))[:, None], m.roughness**2, np.radians(m.anisotropy_rotation)
    axes = np.array([[np.cos(turn), np.sin(turn), 0], [-np.sin(turn), np.cos(turn), 0], [0, 0, 1]])
    lobe = ggx(alpha + (1 - alpha) * m.anisotropy**2, alpha, l @ axes.T, v @ axes.T)
    f0 = np.minimum(((m.ior - 1) / (m.ior + 1)) ** 2 * m.specular_color, 1)
    dielectric, metal = m.specular * schlick(f0, vh), schlick(m.base_color, vh)
    if m.iridescence:
        film = functools.partial(thin_film, m.iridescence_ior, m.iridescence_thickness[1], cosine=vh)
        dielectric += m.iridescence * (film(base_f0=m.specular * f0) - dielectric)
        metal += m.iridescence * (film(base_f0=m.base_color) - metal)
    body = (1 - dielectric.max(axis=1, keepdims=True)) * (1 - m.transmission) * m.base_color / np.pi
    f = (1 - m.metallic) * (body + dielectric * lobe) + m.metallic * metal * lobe
    if m.sheen_color.any():
        albedo = np.maximum(*(np.interp(w[:, 2:], *_sheen_albedos(m.sheen_roughness)) for w in (l, v)))
        f = m.sheen_color * charlie(m.sheen_roughness, l, v)[:, None] + f * (1 - m.sheen_color.max() * albedo)
    if m.clearcoat:
        coat = m.clearcoat_roughness**2
        f += m.clearcoat * schlick(0.04, v[:, 2:]) * (ggx(coat, coat, l, v) - f)
    return f


def he_brdf(m, l, v):
    """The uniform and the directional diffuse term, with the series summed term by term."""
    cosines = np.array([l[:, 2:], v[:, 2:]])
    tangents = np.sqrt(1 - cosines**2) / cosines
    x = m.tau / (2 * m.sigma * tangents)
    shadowing = ((1 - erfc(x) / 2) / (1 + (np.exp(-x * x) / (np.sqrt(np.pi) * x) - erfc(x)) / 2)).prod(axis=0)
    k, low, high = (tangents * erfc(x)).sum(axis=0), 0 * x[0], 0 * x[0] + 10 * m.sigma
    for _ in range(60):
        z0 = (low + high) / 2
        above = np.sqrt(np.pi / 2) * z0 > m.sigma / 4 * k * np.exp(-(z0**2) / (2 * m.sigma**2))
        low, high = np.where(above, low, z0), np.where(above, z0, high)
    both = l + v
    g = (2 * np.pi * m.sigma / np.sqrt(1 + (z0 / m.sigma) ** 2) / WAVELENGTHS * both[:, 2:]) ** 2
    across = (2 * np.pi / WAVELENGTHS) ** 2 * (both[:, :2] ** 2).sum(axis=1, keepdims=True)
    series = sum(
        np.exp(n * np.log(g) - g - math.lgamma(n + 1) - across * m.tau**2 / (4 * n)) / n
        for n in range(1, int(1.3 * g.max()) + 200)
    )
    geometry = (dot(both, both)[:, None] / both[:, 2:]) ** 2
    distribution = np.pi**2 * m.tau**2 / (4 * WAVELENGTHS**2) * series
    fresnel = fresnel_exact(m.ior, dot(v, unit(both))[:, None])
    return m.diffuse / np.pi + fresnel / np.pi * geometry * shadowing * distribution / cosines.prod(axis=0)
