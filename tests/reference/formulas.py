"""The reflectance and lighting formulas."""

import numpy as np

import wgpu_shading as ws

from .rays import dot, unit


def srgb(linear):
    linear = np.clip(linear, 0, 1)
    return 255 * np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)


def linear(levels):
    c = np.asarray(levels) / 255
    return np.where(c <= 0.04045, c / 12.92, ((c + 0.055) / 1.055) ** 2.4)


def assert_close(actual, expected, relative=0.005, absolute=0.002):
    excess = np.abs(actual - expected) / np.maximum(relative * np.abs(expected), absolute)
    assert excess.size and excess.max() <= 1, f"off by {excess.max():.2f} times the bound"


def fresnel_exact(eta, cosine):
    cos_t = np.sqrt(1 - (1 - cosine**2) / eta**2 + 0j)
    rs, rp = (cosine - eta * cos_t) / (cosine + eta * cos_t), (eta * cosine - cos_t) / (eta * cosine + cos_t)
    return (np.abs(rs) ** 2 + np.abs(rp) ** 2) / 2


def schlick(f0, cosine):
    return f0 + (1 - f0) * (1 - cosine) ** 5


def v_groove(l, v):
    h = unit(l + v)
    return np.minimum(1, 2 * h[..., 2] * np.minimum(l[..., 2], v[..., 2]) / dot(v, h))


def smith_visibility(alpha, nl, nv):
    a2 = alpha**2
    return 0.5 / (nv * np.sqrt(a2 + (1 - a2) * nl**2) + nl * np.sqrt(a2 + (1 - a2) * nv**2))


def brdf(m, l, v):
    """The diffuse and specular parts of f, for unit directions in the tangent frame."""
    h = unit(l + v)
    nl, nv, nh, vh = l[..., 2:], v[..., 2:], h[..., 2:], dot(v, h)[..., None]
    tan2 = 1 / nh**2 - 1

    def ggx(roughness):
        alpha = roughness**2
        return alpha**2 / (np.pi * (nh**2 * (alpha**2 - 1) + 1) ** 2) * smith_visibility(alpha, nl, nv)

    if isinstance(m, ws.PBRMaterial):
        fresnel, lobe = schlick(0.04, vh), ggx(m.roughness)
        metal = schlick(m.base_color, vh) * lobe
        return (1 - m.metallic) * (1 - fresnel) * m.base_color / np.pi, (
            1 - m.metallic
        ) * fresnel * lobe + m.metallic * metal
    if isinstance(m, ws.SpecularGlossinessMaterial):
        fresnel = schlick(m.specular, vh)
        return (1 - fresnel) * m.diffuse * (1 - m.specular.max()) / np.pi, fresnel * ggx(1 - m.glossiness)
    if isinstance(m, ws.CookTorranceMaterial):
        d = np.exp(-tan2 / m.roughness**2) / (np.pi * m.roughness**2 * nh**4)
        fresnel = schlick(0.04 if m.f0 is None else m.f0, vh) if m.ior is None else fresnel_exact(m.ior, vh)
        lobe = m.specular * fresnel * d * v_groove(l, v)[..., None] / (4 * nl * nv)
    elif isinstance(m, ws.WardMaterial):
        (mx, my), azimuth = m.roughness, np.arctan2(h[..., 1:2], h[..., :1])
        falloff = np.exp(-tan2 * (np.cos(azimuth) ** 2 / mx**2 + np.sin(azimuth) ** 2 / my**2))
        lobe = m.specular * falloff / (4 * np.pi * mx * my * np.sqrt(nl * nv))
    elif isinstance(m, ws.LafortuneMaterial):
        lobe = sum(np.maximum((l * v) @ terms[:3], 0) ** terms[3] for terms in m.lobes)
    else:
        s = nh if isinstance(m, ws.BlinnPhongMaterial) else dot(l * (-1, -1, 1), v)[..., None]
        lobe = m.specular * np.maximum(s, 0) ** m.shininess / (np.pi * nl)
    return m.diffuse / np.pi + 0 * lobe, lobe


def arriving(light, points):
    """The direction to a light, and its attenuation."""
    if isinstance(light, ws.DirectionalLight):
        return np.broadcast_to(-unit(light.direction), points.shape), np.ones((len(points), 1))
    d = np.linalg.norm(light.position - points, axis=1, keepdims=True)
    l, (a, b, c) = (light.position - points) / d, light.attenuation
    attenuation = 1 / (a + b * d + c * d * d)
    if light.range is not None:
        attenuation *= np.clip(1 - (d / light.range) ** 4, 0, 1)
    if isinstance(light, ws.SpotLight):
        cosine = -l @ unit(light.direction)[:, None]
        attenuation *= np.where(
            cosine >= np.cos(np.radians(light.cutoff)), np.abs(cosine) ** light.exponent, 0
        )
    return l, attenuation


def shade(material, lights, points, normals, eye, tint=1.0, tangents=(0.3, 0.5, 0.8)):
    """Radiance toward `eye`. `tint` is the vertex colour."""
    if isinstance(material, ws.UnlitMaterial):
        return material.emissive + material.color * tint + 0 * points
    t = unit(tangents - normals * dot(normals, np.asarray(tangents))[:, None])
    basis = np.stack([t, np.cross(normals, t), normals], axis=1)
    v = np.einsum("nij,nj->ni", basis, unit(eye - points))
    ka = material.base_color if isinstance(material, ws.PBRMaterial) else material.diffuse
    ka = tint * (ka if getattr(material, "ambient", None) is None else material.ambient)
    total = material.emissive + 0 * points
    for light in lights:
        if isinstance(light, ws.AmbientLight):
            total = total + ka * light.color * light.intensity
            continue
        l, attenuation = arriving(light, points)
        l = np.einsum("nij,nj->ni", basis, l)
        with np.errstate(all="ignore"):
            diffuse, specular = brdf(material, l, v)
            direct = tint * diffuse * light.color + specular * (
                light.color if light.specular is None else light.specular
            )
            direct = np.where(l[:, 2:] > 0, np.pi * direct * l[:, 2:], 0)
        total = total + light.intensity * attenuation * (ka * light.ambient + direct)
    return total
