"""The benchmark scenes in pygfx."""

from collections.abc import Callable

import numpy as np
import pygfx as gfx
from pygfx.utils import normals_from_vertices
from rendercanvas.offscreen import RenderCanvas
from scenes import BACKGROUND, FOV_Y, SHADOW_MAP_SIZE, SIZE, SPOT_CUTOFF, Description, Lamp, waved

_MOST_SEPARATE = 1000


def _srgb(linear: tuple[float, ...]) -> gfx.Color:
    return gfx.Color.from_physical(*linear)


def _light(lamp: Lamp, shadows: bool) -> gfx.Light:
    color, intensity = _srgb(lamp.color), np.pi * lamp.intensity
    if lamp.kind == "sun":
        light = gfx.DirectionalLight(color, intensity, cast_shadow=shadows)
        light.shadow.camera.width = light.shadow.camera.height = 8
    elif lamp.kind == "spot":
        light = gfx.SpotLight(color, intensity, angle=np.radians(SPOT_CUTOFF), decay=2, cast_shadow=shadows)
    else:
        light = gfx.PointLight(color, intensity, distance=lamp.range, decay=2)
    assert SHADOW_MAP_SIZE == 1024, "pygfx's maps have this size only"
    light.local.position = lamp.position
    return light


def _translation(position: tuple[float, ...]) -> np.ndarray:
    matrix = np.eye(4)
    matrix[:3, 3] = position
    return matrix


def _instanced(description: Description, shapes: dict) -> gfx.InstancedMesh:
    """Its instances all have one colour, which is less than was asked for."""
    first = description.items[0]
    material = gfx.MeshPhongMaterial(color=_srgb(first.color), side="front")
    mesh = gfx.InstancedMesh(shapes[first.mesh], material, len(description.items))
    for index, item in enumerate(description.items):
        mesh.set_matrix_at(index, _translation(item.position))
    return mesh


def prepare(description: Description, arrays: dict, samples: int) -> Callable[[int], np.ndarray]:
    canvas = RenderCanvas(size=SIZE, pixel_ratio=1)
    renderer = gfx.WgpuRenderer(canvas, pixel_ratio=1, ppaa="none")
    shapes = {name: gfx.Geometry(positions=p, indices=f, normals=n) for name, (p, f, n) in arrays.items()}
    scene, objects = gfx.Scene(), []
    scene.add(gfx.Background.from_color(BACKGROUND))
    crowd = _instanced(description, shapes) if len(description.items) > _MOST_SEPARATE else None
    scene.add(*filter(None, [crowd]))
    for item in [] if crowd else description.items:
        options = {"color": _srgb(item.color), "side": "front"}
        if item.opacity < 1:
            options |= {"opacity": item.opacity, "side": "both", "alpha_mode": "blend"}
        material = (
            gfx.MeshStandardMaterial(roughness=0.5, **options)
            if description.pbr
            else gfx.MeshPhongMaterial(**options)
        )
        objects.append(mesh := gfx.Mesh(shapes[item.mesh], material))
        mesh.local.position = item.position
        mesh.cast_shadow, mesh.receive_shadow = (
            description.shadows and item.mesh != "floor",
            description.shadows,
        )
    scene.add(*objects, *(_light(lamp, description.shadows) for lamp in description.lamps))
    camera = gfx.PerspectiveCamera(FOV_Y, SIZE[0] / SIZE[1], depth_range=(0.1, 50))
    # pygfx's field of view spans the mean of the width and the height.
    camera.fov = np.degrees(2 * np.arctan(np.tan(np.radians(FOV_Y) / 2) * (1 + SIZE[0] / SIZE[1]) / 2))
    canvas.request_draw(lambda: renderer.render(scene, camera))

    def draw(frame: int) -> np.ndarray:
        camera.local.position = description.eye(frame)
        camera.look_at((0, 0, 0))
        for index, position in description.moves(frame):
            if crowd:
                crowd.set_matrix_at(index, _translation(position))
            else:
                objects[index].local.position = position
        if description.waving:
            positions = waved(arrays["bunny"][0], frame)
            shapes["bunny"].positions.set_data(positions)
            shapes["bunny"].normals.set_data(normals_from_vertices(positions, arrays["bunny"][1]))
        return np.asarray(canvas.draw())

    return draw
