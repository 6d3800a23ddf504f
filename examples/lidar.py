"""A simulated lidar scan of a street, as small spheres that cast shadows and are coloured by height."""

import numpy as np

import wgpu_shading as ws

street, random = ws.Scene(up="z"), np.random.default_rng(3)
street.add(ws.shapes.box((60, 40, 0.1)))
for x, y in np.mgrid[-24:25:12, -13:14:26].reshape(2, -1).T:
    street.add(ws.shapes.box((9, 9, height := random.uniform(3, 11))), position=(x, y, height / 2))
    street.add(ws.shapes.sphere(random.uniform(1.4, 2.4)), position=(x + 5, 0.4 * y, 3))
scanners = [ws.PerspectiveCamera((x, -30, 45), (0, 0, 0), fov_y=55) for x in (-10, 35)]
scans = ws.Renderer().render_many(street, scanners, size=(400, 300), outputs=("position", "ids"), color=False)
points = np.concatenate([scan.position[scan.ids > 0] for scan in scans])

scene, scale = ws.Scene("white", up="z"), ws.ColorMap("viridis", limits=(0, 11))
scene.add(ws.Points(points, radius=0.13, values=points[:, 2]), ws.PBRMaterial(1.0, color_map=scale))
scene.lights = ws.studio_lights(shadow=True)
scene.add(ws.ColorBar(scale, "Height (m)"))
ws.render(scene, size=(1200, 600), pixel_ratio=1.5, exposure=1.4).save("lidar.png", dpi=300)
