"""The scenes in which tracing is compared with Mitsuba's path tracer. Each has its camera."""

import numpy as np
from helpers import matte, radiance
from reference.rays import rotation
from stand_ins import generated_sky

import wgpu_shading as ws


def traced(tracer, scene, camera, size, rays=None, **options):
    tracer.tracing = ws.Tracing(rays, **options)
    return radiance(tracer, scene, camera, size)


def blocks(picture, side=4):
    return picture.reshape(len(picture) // side, side, -1, side, 3).mean(axis=(1, 3))


def clear_glass(**options):
    return ws.PBRMaterial(**{"base_color": 1, "roughness": 0, "transmission": 1, "thickness": 1} | options)


def cornell_box():
    """Lit by an emissive panel."""
    scene, white, wall = ws.Scene("black"), matte((0.73, 0.71, 0.68)), ws.shapes.plane(2)
    for position, axis, degrees, material in (
        ((0, 0, 0), (1, 0, 0), 0, white),
        ((0, 2, 0), (1, 0, 0), 180, white),
        ((0, 1, -1), (1, 0, 0), 90, white),
        ((-1, 1, 0), (0, 0, 1), -90, matte((0.63, 0.06, 0.05))),
        ((1, 1, 0), (0, 0, 1), 90, matte((0.14, 0.45, 0.09))),
    ):
        scene.add(wall, material, transform=rotation(axis, degrees), position=position)
    for size, position, degrees in (((0.6, 1.2, 0.6), (-0.33, 0.6, -0.3), 18), (0.6, (0.35, 0.3, 0.35), -17)):
        scene.add(ws.shapes.box(size), white, transform=rotation((0, 1, 0), degrees), position=position)
    panel = matte(0, emissive=(17, 12, 4), double_sided=False)
    scene.add(ws.shapes.plane(0.46), panel, transform=rotation((1, 0, 0), 180), position=(0, 1.99, 0))
    scene.lights.append(ws.AmbientLight(0))  # or it would get the studio rig
    scene.camera = ws.PerspectiveCamera((0, 1, 3.9), (0, 1, 0), fov_y=38)
    return scene


def coloured_wall():
    scene = ws.Scene("black")
    scene.add(ws.shapes.plane(12), matte(0.7))
    scene.add(ws.shapes.box((0.2, 3, 5)), matte((0.8, 0.1, 0.08)), position=(-1.9, 1.5, 0))
    scene.add(ws.shapes.sphere(0.7, 48), matte(0.8), position=(-0.9, 0.7, 0.2))
    scene.add(
        ws.shapes.box(1), matte((0.2, 0.4, 0.8)), transform=rotation((0, 1, 0), 30), position=(1.2, 0.5, -0.6)
    )
    scene.add(ws.shapes.torus(0.5, 0.2, 48, 24), ws.PBRMaterial(1, 1, 0.4), position=(0.6, 0.2, 1.2))
    scene.lights.append(ws.AreaLight((2.5, 4.5, 2), (-0.5, -1, -0.4), 2, intensity=22))
    scene.camera = ws.PerspectiveCamera((2, 3, 5), (-0.3, 0.5, 0), fov_y=35)
    return scene


def glass_and_mirror(sky=None):
    scene, ball = ws.Scene(), ws.shapes.sphere(0.8, 64)
    scene.add(ws.shapes.plane(7), matte((0.6, 0.55, 0.5)))
    scene.add(ball, clear_glass(), position=(0.9, 0.81, 0.5))
    scene.add(ball, ws.PBRMaterial(1, 1, 0), position=(-0.9, 0.8, -0.2))
    scene.add(ws.shapes.box(0.7), matte((0.7, 0.2, 0.1)), position=(0.9, 0.35, -1.6))
    # Enlarged, since Mitsuba puts the rows of an image half a texel from where we do.
    image = np.kron(np.minimum(generated_sky(), 6), np.ones((4, 4, 1), "f")) if sky is None else sky
    scene.lights.append(ws.EnvironmentLight(image, rotation=40, background=True))
    scene.camera = ws.PerspectiveCamera((0.5, 2, 5), (0, 0.6, 0), fov_y=32)
    return scene


TRACED_SCENES = {
    "Cornell box": cornell_box,
    "coloured wall": coloured_wall,
    "glass and mirror": glass_and_mirror,
}
