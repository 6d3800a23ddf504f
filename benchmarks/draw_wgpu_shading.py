"""The benchmark scenes in wgpu-shading."""

from collections.abc import Callable

import numpy as np
from scenes import BACKGROUND, FOV_Y, SHADOW_MAP_SIZE, SIZE, SPOT_CUTOFF, Description, Lamp, waved

import wgpu_shading as ws


def _light(lamp: Lamp, shadows: bool) -> ws.Light:
    toward = -np.array(lamp.position)
    shared = {
        "color": lamp.color,
        "intensity": lamp.intensity,
        "shadow": ws.ShadowMap(SHADOW_MAP_SIZE) if shadows else None,
    }
    if lamp.kind == "sun":
        return ws.DirectionalLight(toward, **shared)
    if lamp.kind == "spot":
        return ws.SpotLight(lamp.position, toward, SPOT_CUTOFF, **shared)
    return ws.PointLight(lamp.position, range=lamp.range, **shared)


def build(description: Description, arrays: dict) -> ws.Scene:
    meshes = {
        name: ws.Mesh(positions, faces, normals=None if description.waving else normals)
        for name, (positions, faces, normals) in arrays.items()
    }
    scene, model = ws.Scene(BACKGROUND), ws.PBRMaterial if description.pbr else ws.BlinnPhongMaterial
    for item in description.items:
        material = model(item.color, opacity=item.opacity, double_sided=item.opacity < 1)
        if item.glass:
            material = ws.PBRMaterial(item.color, roughness=0, transmission=1, thickness=0.02)
        scene.add(meshes[item.mesh], material, position=item.position)
    scene.lights += [_light(lamp, description.shadows) for lamp in description.lamps]
    scene.camera = ws.PerspectiveCamera(description.eye(0), (0, 0, 0), fov_y=FOV_Y)
    return scene


def prepare(description: Description, arrays: dict, samples: int) -> Callable[[int], np.ndarray]:
    scene, renderer = build(description, arrays), ws.Renderer(samples=samples)

    def draw(frame: int) -> np.ndarray:
        scene.camera.position = description.eye(frame)
        for index, position in description.moves(frame):
            scene.instances[index].position = position
        if description.waving:
            scene.instances[0].mesh.positions = waved(arrays["bunny"][0], frame)
        return renderer.render(scene, size=SIZE).color

    return draw
