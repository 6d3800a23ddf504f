"""A chain of nodes: each joint turns all that hangs from it."""

import numpy as np
from captions import save_grid

import wgpu_shading as ws


def turn(axis: tuple[int, int, int], degrees: float) -> tuple[float, ...]:
    half = np.radians(degrees) / 2
    return *np.sin(half) * np.array(axis), np.cos(half)


paint, steel = ws.PBRMaterial("darkorange", roughness=0.35), ws.PBRMaterial(0.7, metallic=1, roughness=0.35)
scene = ws.Scene("white")
scene.add(ws.shapes.cylinder(0.6, 0.2), steel, position=(0, 0.1, 0))
joint, height = scene.add_node(name="base", position=(0, 0.35, 0)), 0.0
for name, length, width in (("shoulder", 1.4, 0.26), ("elbow", 1.1, 0.2), ("wrist", 0.4, 0.14)):
    joint = scene.add_node(parent=joint, name=name, position=(0, height, 0))
    scene.add(ws.shapes.sphere(width), steel, parent=joint)
    scene.add(ws.shapes.box((width, length, width)), paint, parent=joint, position=(0, length / 2, 0))
    height = length
scene.add_ground()
scene.camera = ws.PerspectiveCamera((1.5, 3.3, 7), (0.3, 1.45, 0), fov_y=32)

pictures = {}
for base, bend in ((0, 15), (-30, 40), (160, 55)):
    scene.find("base").rotation = turn((0, 1, 0), base)
    for name, share in (("shoulder", 0.5), ("elbow", 1.3), ("wrist", 1)):
        scene.find(name).rotation = turn((0, 0, 1), -bend * share)
    pictures[f"base {base}°, bend {bend}°"] = ws.render(scene, size=(280, 240)).color
save_grid(pictures, "robot_arm.png", columns=3)
