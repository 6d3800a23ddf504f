"""A model on white with a soft shadow, as for a paper. Give it a model's path, or it draws a ring."""

import sys

import wgpu_shading as ws

if sys.argv[1:]:
    scene = ws.load(sys.argv[1])
else:
    scene = ws.Scene()
    scene.add(ws.shapes.torus())
scene.background = "white"
scene.add_ground()
frame = ws.render(scene, size=(800, 500))
frame.save("shadow_catcher.png")
print("wrote shadow_catcher.png")
