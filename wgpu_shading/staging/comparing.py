"""Settings under which reflectance models and shading modes show how they differ."""

import numpy as np

from ..scene.cameras import PerspectiveCamera
from ..scene.colors import reflectance
from ..scene.instance import Instance
from ..scene.lights import AmbientLight, DirectionalLight, Light
from ..scene.material import Material
from ..scene.materials import BlinnPhongMaterial, LafortuneMaterial, PhongMaterial, WardMaterial
from ..scene.mesh import Mesh
from ..scene.scene import Scene
from ..scene.values import Array
from ..scene.vectors import dot, length, transform_points, unit
from .materials import color_of

COLOR, ROUGHNESS = reflectance("#2f6690", "the colour"), 0.35
# What a highlight adds at its middle, head on. It is about what glTF's dielectric has at `ROUGHNESS`.
_PEAK = 0.7
_EDGES_ACROSS_CLOSE_UP = 6
_UP = (0.0, 0.0, 1.0)


def key_lights() -> list[Light]:
    """A room's reflection would be the same fitted lobe for every model, so these have none."""
    return [DirectionalLight((0.4, -0.5, -0.77), attached_to="camera"), AmbientLight(intensity=0.12)]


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


def is_plain(instance: Instance) -> bool:
    """Whether it is one grey, against which a white highlight hardly shows."""
    colors = (getattr(instance.mesh, name, None) for name in ("colors", "face_colors"))
    return all(each is None for each in colors) and not (
        instance.material._textures() or np.ptp(color_of(instance.material))
    )
