"""The demo scene, made entirely by code."""

import numpy as np

from . import shapes
from .scene.cameras import PerspectiveCamera
from .scene.lights import DirectionalLight, EnvironmentLight
from .scene.materials import CookTorranceMaterial, PBRMaterial
from .scene.mesh import Mesh
from .scene.scene import Fog, Scene
from .scene.shadows import ShadowMap
from .scene.values import Array
from .scene.vectors import cross, unit

_HAZE = (0.035, 0.045, 0.065)


def _knot() -> Mesh:
    """A tube around a trefoil."""

    def path(t: Array) -> Array:
        radius = 0.8 + 0.34 * np.cos(3 * t)
        return np.column_stack([radius * np.sin(2 * t), -radius * np.cos(2 * t), 0.42 * np.sin(3 * t)])

    def tube(t: Array, angle: Array) -> Array:
        along = unit(path(t + 1e-4) - path(t - 1e-4))
        side = unit(cross(along, np.array([0.0, 0.0, 1.0])))
        return path(t) + 0.23 * (np.cos(angle)[:, None] * side - np.sin(angle)[:, None] * cross(along, side))

    return shapes.parametric(tube, (0, 2 * np.pi), (0, 2 * np.pi), (320, 40))


def _sky() -> Array:
    """A dim blue dome with three bright panels."""
    polar, longitude = np.meshgrid(np.linspace(0, 180, 256), np.linspace(-180, 180, 512), indexing="ij")
    sky = np.where(polar < 90, 0.12 + 0.25 * np.cos(np.radians(polar)), 0.1)[..., None] * np.array(
        [0.75, 0.88, 1.15]
    )
    for at, height, half_width, half_height, color in (
        (-125, 48, 24, 17, (3.2, 2.9, 2.5)),
        (115, 68, 9, 20, (2.2, 2.7, 3.6)),
        (20, 35, 40, 8, (2.0, 2.0, 2.2)),
    ):
        inside = np.minimum(half_width - np.abs(longitude - at), half_height - np.abs(polar - height))
        sky += np.clip(inside / 3, 0, 1)[..., None] * color
    return sky


def demo_scene() -> Scene:
    scene = Scene(background=_HAZE, fog=Fog(_HAZE, start=8, end=17))
    tiles = np.kron([[0.3, 0.24], [0.24, 0.3]], np.ones((64, 64)))
    floor = shapes.plane(60)
    assert floor.uvs is not None
    floor.uvs = 30 * floor.uvs
    scene.add(floor, PBRMaterial(1.0, roughness=0.75, base_color_texture=tiles))

    knot = _knot()
    assert knot.bounds is not None
    scene.add(
        knot,
        PBRMaterial((1.0, 0.71, 0.29), metallic=1, roughness=0.24),
        position=(0, -knot.bounds[0, 1], -0.4),
    )
    for radius, x, z, material in (
        (0.62, -2.3, 0.1, PBRMaterial((0.62, 0.03, 0.03), roughness=0.22)),
        (0.36, -1.3, 1.5, PBRMaterial(0.92, metallic=1, roughness=0.06)),
        (0.28, 0.1, 1.9, CookTorranceMaterial.preset("copper", roughness=0.25)),
        (0.78, 1.95, 0.7, PBRMaterial((0.1, 0.5, 0.95), roughness=0.1, opacity=0.3)),
        (0.52, 1.3, 1.35, PBRMaterial((0.15, 0.9, 0.45), roughness=0.1, opacity=0.3)),
        (0.3, 2.0, 0.65, PBRMaterial(0.85, roughness=0.3)),
    ):
        scene.add(shapes.sphere(radius, 96), material, position=(x, radius, z))

    sun = DirectionalLight(
        (0.62, -0.72, -0.3), color=(1, 0.95, 0.86), intensity=1.05, shadow=ShadowMap(light_size=5)
    )
    scene.lights += [sun, EnvironmentLight(_sky(), intensity=0.8)]
    scene.camera = PerspectiveCamera((0.3, 2.5, 7.2), (0, 0.85, 0), fov_y=31)
    return scene
