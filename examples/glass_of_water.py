"""A glass of water with ice, path traced. The solids overlap, as a modeller would make them."""

import numpy as np

import wgpu_shading as ws


def lathe(*profiles: list[tuple[float, float]], sides: int = 64) -> ws.Mesh:
    """Turns runs of (radius, height) about the Y axis. There is a hard edge between two runs."""
    points = np.array([point for profile in profiles for point in profile], float)
    angles = np.arange(sides) * 2 * np.pi / sides
    rings = [np.column_stack([r * np.sin(angles), np.full(sides, y), r * np.cos(angles)]) for r, y in points]
    ends = np.cumsum([len(profile) for profile in profiles]) - 1
    here = (np.setdiff1d(np.arange(len(points)), ends)[:, None] * sides + np.arange(sides)).ravel()
    beside = here - here % sides + (here + 1) % sides
    faces = np.column_stack([here, beside, beside + sides, here, beside + sides, here + sides]).reshape(-1, 3)
    positions = np.vstack(rings)
    return ws.Mesh(
        positions,
        faces[np.linalg.norm(positions[faces] - positions[faces[:, [1, 2, 0]]], axis=2).all(axis=1)],
    )


def clear(ior: float) -> ws.PBRMaterial:
    return ws.PBRMaterial(1.0, roughness=0, transmission=1, thickness=1, ior=ior)


def turned(degrees: float, tilt: float = 0) -> np.ndarray:
    (c, s), (d, t) = ((np.cos(angle), np.sin(angle)) for angle in np.radians([degrees, tilt]))
    transform = np.eye(4)
    transform[:3, :3] = np.array([[c, 0, s], [0, 1, 0], [-s, 0, c]]) @ [[d, -t, 0], [t, d, 0], [0, 0, 1]]
    return transform


scene = ws.Scene(background=0.45)
tiles = ws.Texture(
    np.array([[[0.75, 0.72, 0.66], [0.3, 0.42, 0.55]]] * 2),
    filter="nearest",
    transform=[[14, 14, 0], [0, 1, 0]],
)
scene.add(ws.shapes.plane(24), ws.PhongMaterial(1.0, specular=0, diffuse_texture=tiles), name="table")

foot, outside = [(0, 0.002), (0.62, 0.002)], [(0.62, 0.002), (0.8, 2)]
rim, inside, floor = [(0.8, 2), (0.74, 2)], [(0.74, 2), (0.58, 0.25)], [(0.58, 0.25), (0, 0.25)]
scene.add(lathe(foot, outside, rim, inside, floor), clear(1.5), name="glass")
# The water reaches into the glass's wall, so that no air is left between them.
water = lathe([(0, 0.2), (0.6, 0.2)], [(0.6, 0.2), (0.71, 1.4)], [(0.71, 1.4), (0, 1.4)])
scene.add(water, clear(1.33), name="water")
cube, ice = ws.shapes.box(0.5), clear(1.31)
scene.add(cube, ice, transform=turned(25), position=(-0.2, 1.33, 0.1), name="floating")
scene.add(cube, ice, transform=turned(-30, 20), position=(0.15, 0.72, -0.05), name="sunk")

scene.lights += [ws.AmbientLight(0.45), ws.AreaLight((-3.5, 4.5, -1), (0.7, -0.8, 0.2), 3.5, intensity=7)]
scene.camera = ws.PerspectiveCamera((1.2, 3.2, 4.6), (0.25, 0.9, 0), fov_y=32)

if __name__ == "__main__":
    ws.render(scene, size=(640, 480), tracing=ws.Tracing(64), tone_mapping="neutral").save(
        "glass_of_water.png"
    )
