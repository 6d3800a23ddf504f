"""Settings under which reflectance models and shading modes show how they differ."""

import numpy as np

from .. import shapes
from ..scene.cameras import PerspectiveCamera
from ..scene.colors import reflectance
from ..scene.instance import Instance
from ..scene.lights import AmbientLight, DirectionalLight, Light
from ..scene.lit_material import LitMaterial
from ..scene.material import Material, TextureSlot, declared
from ..scene.materials import BlinnPhongMaterial, LafortuneMaterial, PhongMaterial, WardMaterial
from ..scene.mesh import Mesh
from ..scene.scene import Scene
from ..scene.values import Array
from ..scene.vectors import dot, length, transform_points, unit
from .materials import adjusted, color_of

COLOR, ROUGHNESS = reflectance("#2f6690", "the colour"), 0.35
BACKGROUND = "#14171b"  # a highlight at the rim is lost against white
GRAZING = 70  # degrees from the normal
# What a highlight adds at its middle, head on. It is about what glTF's dielectric has at `ROUGHNESS`.
_PEAK = 0.7
_EDGES_ACROSS_CLOSE_UP = 6
_UP = (0.0, 0.0, 1.0)


def key_lights() -> list[Light]:
    """A room's reflection would be the same fitted lobe for every model, so these have none."""
    return [DirectionalLight((0.4, -0.5, -0.77), attached_to="camera"), AmbientLight(intensity=0.12)]


def back_light() -> Light:
    """Models that agree head on part ways where light grazes, as it does along the rim."""
    return DirectionalLight((-0.66, -0.25, 0.7), attached_to="camera")


def specimen(scene: Scene) -> Material | None:
    """The material of the largest mesh, opaque and without textures, if it reflects light."""
    parts = [each for each in scene.instances if each._is_shown() and not each._is_scenery]
    main = max(parts, key=lambda each: each.mesh._vertex_count(), default=None)
    if main is None or not isinstance(main.material, LitMaterial):
        return None
    # A colour that is in a texture or in the vertices leaves the material white.
    is_painted = "base" in main.material._textures() or _has_colors(main)
    material = adjusted(main.material, COLOR if is_painted else None, None, 1.0)
    for name in declared(type(material), TextureSlot):
        setattr(material, name, None)
    return material


def floor_against_the_light(material: Material) -> tuple[Scene, PerspectiveCamera]:
    """Here Phong's highlight stays round, a half vector's is a streak, and Fresnel's term makes it glare."""
    scene, rise = Scene(BACKGROUND), np.radians(90 - GRAZING)
    scene.add(shapes.plane(1000), material)
    toward_light = np.array([0, np.sin(rise), -np.cos(rise)])
    scene.lights = [DirectionalLight(-toward_light), AmbientLight(intensity=0.12)]
    return scene, PerspectiveCamera(toward_light * (1, 1, -1), (0, 0, 0), fov_y=55)


def match_highlight(material: Material) -> None:
    """In these models a highlight has no strength of its own: one factor gives a peak of 0.25 or of 3."""
    if not isinstance(material, PhongMaterial | BlinnPhongMaterial | WardMaterial | LafortuneMaterial):
        return
    gain = _PEAK / max(float((np.pi * material.evaluate(_UP, _UP) - material.diffuse).max()), 1e-6)
    if isinstance(material, LafortuneMaterial):
        lobes = material.lobes.copy()
        lobes[:, :3] *= gain ** (1 / np.maximum(lobes[:, 3:], 1))
        material.lobes = lobes
    else:
        material.specular = np.minimum(material.specular * gain, 1)


def _edges(scene: Scene) -> tuple[float, float]:
    """A typical edge's length, and the angle by which the normal turns along it."""
    lengths, turns = [np.ones(0)], [np.ones(0)]
    for instance in scene.instances:
        if isinstance(mesh := instance.mesh, Mesh) and not instance._is_scenery:
            faces = mesh.faces[:: len(mesh.faces) // 2000 + 1]
            corners, normals = (
                transform_points(instance.world_transform, mesh.positions[faces.ravel()]).reshape(-1, 3, 3),
                unit(mesh.normals[faces]),
            )
            lengths.append(np.linalg.norm(corners - corners[:, [1, 2, 0]], axis=2).ravel())
            turns.append(np.arccos(dot(normals, normals[:, [1, 2, 0]]).clip(-1, 1)).ravel())
    every = np.concatenate(lengths), np.concatenate(turns)
    return (float(np.median(every[0])), float(np.median(every[1]))) if len(every[0]) else (1.0, 0.0)


def roughness_for_shading(scene: Scene) -> float:
    """Gouraud shading misses a highlight only if that is no wider than a triangle."""
    return float(np.clip(np.sqrt(0.6 * _edges(scene)[1]), 0.15, ROUGHNESS))


def close_up(scene: Scene, eye: Array, up: Array, point: Array) -> PerspectiveCamera:
    """From the same place, so that the highlights stay where they are."""
    angle = np.degrees(_EDGES_ACROSS_CLOSE_UP * _edges(scene)[0] / length(point - eye))
    return PerspectiveCamera(eye, point, up, fov_y=float(np.clip(angle, 0.05, 20)))


def _has_colors(instance: Instance) -> bool:
    return any(getattr(instance.mesh, name, None) is not None for name in ("colors", "face_colors"))


def is_plain(instance: Instance) -> bool:
    """Whether it is one grey, against which a white highlight hardly shows."""
    return not (_has_colors(instance) or instance.material._textures() or np.ptp(color_of(instance.material)))
