"""The demo scene, made entirely by code."""

import numpy as np

from .. import shapes
from ..scene.cameras import PerspectiveCamera
from ..scene.lights import DirectionalLight, EnvironmentLight
from ..scene.mesh import Mesh
from ..scene.pbr import PBRMaterial
from ..scene.scene import Fog, Scene
from ..scene.shadows import ShadowMap
from ..scene.values import Array
from ..scene.vectors import cross, unit

_HAZE = (0.045, 0.055, 0.08)


def _knot() -> Mesh:
    """A tube around a trefoil."""

    def path(t: Array) -> Array:
        radius = 0.8 + 0.34 * np.cos(3 * t)
        return np.column_stack([radius * np.sin(2 * t), -radius * np.cos(2 * t), 0.42 * np.sin(3 * t)])

    def tube(t: Array, angle: Array) -> Array:
        along = unit(path(t + 1e-4) - path(t - 1e-4))
        side = unit(cross(along, np.array([0.0, 0.0, 1.0])))
        return path(t) + 0.23 * (np.cos(angle)[:, None] * side - np.sin(angle)[:, None] * cross(along, side))

    return shapes.parametric(tube, (0, 2 * np.pi), (0, 2 * np.pi), (200, 24))


def _sky() -> Array:
    """A blue dome with a warm horizon and three bright panels, over ground as bright as the floor."""
    polar, longitude = np.meshgrid(np.linspace(0, 180, 256), np.linspace(-180, 180, 512), indexing="ij")
    stops = {
        0: (0.2, 0.27, 0.42),
        60: (0.26, 0.31, 0.42),
        88: (0.95, 0.8, 0.62),
        92: (0.1, 0.1, 0.12),
        115: (0.42, 0.38, 0.34),
        180: (0.2, 0.19, 0.18),
    }
    sky = np.dstack([np.interp(polar, list(stops), channel) for channel in np.transpose([*stops.values()])])
    for at, height, half_width, half_height, color in (
        (-125, 48, 24, 17, (3.2, 2.9, 2.5)),
        (115, 68, 9, 20, (2.2, 2.7, 3.6)),
        (20, 35, 40, 8, (2.0, 2.0, 2.2)),
    ):
        inside = np.minimum(half_width - np.abs(longitude - at), half_height - np.abs(polar - height))
        sky += np.clip(inside / 3, 0, 1)[..., None] * color
    return sky


def _glass(radius: float, tint: tuple[float, ...]) -> PBRMaterial:
    return PBRMaterial(
        1, roughness=0, transmission=1, thickness=2 * radius, attenuation_color=tint, attenuation_distance=1.5
    )


def demo_scene() -> Scene:
    scene = Scene(background=_HAZE, fog=Fog(_HAZE, start=8, end=19))
    tiles = np.kron([[0.42, 0.07], [0.07, 0.42]], np.ones((64, 64)))
    floor = shapes.plane(60)
    assert floor.uvs is not None
    floor.uvs = 30 * floor.uvs
    scene.add(floor, PBRMaterial(1.0, roughness=0.1, base_color_texture=tiles))

    knot = _knot()
    assert knot.bounds is not None
    scene.add(
        knot,
        PBRMaterial((1.0, 0.66, 0.22), metallic=1, roughness=0.17),
        position=(0, -knot.bounds[0, 1], -0.4),
    )
    for radius, x, z, material in (
        (0.66, -2.2, 0.1, PBRMaterial((0.62, 0.03, 0.03), roughness=0.08)),
        (0.42, -1.2, 1.5, PBRMaterial(0.92, metallic=1, roughness=0)),
        (0.27, 0.0, 1.9, PBRMaterial((0.03, 0.3, 0.12), roughness=0.3)),
        (0.75, 2.05, 0.3, _glass(0.75, (0.3, 0.7, 0.95))),
        (0.46, 1.1, 1.6, _glass(0.46, (0.9, 0.98, 0.95))),
    ):
        scene.add(shapes.sphere(radius, 64), material, position=(x, radius, z))

    sun = DirectionalLight(
        (0.62, -0.72, 0.25), color=(1, 0.95, 0.86), intensity=1.1, shadow=ShadowMap(light_size=8)
    )
    scene.lights += [sun, EnvironmentLight(_sky(), intensity=0.9)]
    scene.camera = PerspectiveCamera((0.3, 2.5, 7.2), (0, 0.9, 0), fov_y=31)
    return scene
