"""Generated models, environments and scenes, so that the headline tests need no public files."""

import functools

import numpy as np
from helpers import centred, matte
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


STILL_LIFE_CAMERA = ws.PerspectiveCamera((1.5, 4, 6.5), (0, 0.6, 0), fov_y=32)


def still_life(light, glossy=False):
    """Two models and a table with a ball under it, on a floor that fills the camera's view."""
    scene, (lump, ring) = ws.Scene("black"), generated_models()
    metal = ws.PBRMaterial(1, metallic=1, roughness=0.3)
    scene.lights.append(light)
    scene.add(ws.shapes.plane(40), matte(0.7))
    scene.add(lump, metal if glossy else matte((0.8, 0.4, 0.3)), position=(-1.7, 0, 0.3))
    scene.add(ring, matte((0.3, 0.5, 0.8)), position=(0, 0, -1.5))
    scene.add(ws.shapes.sphere(0.4), metal if glossy else matte(0.8), position=(1.4, 0.4, 0.9))
    scene.add(ws.shapes.box((1.8, 0.08, 1.4)), matte(0.6), position=(1.4, 1.24, 0.5))
    leg = ws.shapes.box((0.1, 1.2, 0.1))
    for x, z in ((0.6, -0.1), (2.2, -0.1), (0.6, 1.1), (2.2, 1.1)):
        scene.add(leg, matte(0.6), position=(x, 0.6, z))
    return scene
