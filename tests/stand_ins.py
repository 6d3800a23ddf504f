"""Generated models and environments, so that the headline tests need no public files."""

import functools

import numpy as np
from helpers import centred
from reference.rays import unit

import wgpu_shading as ws


def _lumpy(u, v):
    radius = 1 + 0.18 * np.sin(5 * u) * np.sin(4 * v) * np.sin(v)
    return radius * np.sin(v) * np.sin(u), -radius * np.cos(v), radius * np.sin(v) * np.cos(u)


@functools.cache
def generated_models():
    """A lumpy ball that shades itself, and a standing ring."""
    ring = ws.shapes.torus(1, 0.3, 96, 32)
    upright = ws.Mesh(ring.positions[:, [2, 0, 1]], ring.faces, normals=ring.normals[:, [2, 0, 1]])
    return centred(ws.shapes.parametric(_lumpy, (0, 2 * np.pi), (0.01, np.pi - 0.01), 128)), centred(upright)


@functools.cache
def generated_sky():
    """A blue sky over brown ground, with a small sun and a wide warm panel."""
    polar, longitude = np.meshgrid(
        (np.arange(128) + 0.5) / 128, (np.arange(256) + 0.5) / 128 - 1, indexing="ij"
    )
    sine = np.sin(np.pi * polar)
    towards = np.dstack(
        [sine * np.sin(np.pi * longitude), np.cos(np.pi * polar), -sine * np.cos(np.pi * longitude)]
    )
    image = np.where(towards[..., 1:2] > 0, (0.2, 0.3, 0.5) * (1.5 - towards[..., 1:2]), (0.12, 0.09, 0.06))
    image[towards @ unit((2, 2.5, 1.5)) > np.cos(np.radians(2.5))] = (300, 270, 220)
    image[towards @ unit((-3, 1, 1)) > np.cos(np.radians(20))] = (3, 2.4, 1.6)
    return image.astype(np.float32)


def environment(request, name):
    """The generated sky, or a public one, for which the test may skip."""
    if name == "generated":
        return generated_sky()
    return request.getfixturevalue("assets") / "environments" / f"{name}.exr"
