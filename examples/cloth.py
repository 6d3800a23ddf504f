"""A cloth that the host simulates in a compute shader, and the host's own ink lines from our depth.

The vertices never leave the GPU.
"""

from pathlib import Path

import numpy as np
import wgpu
from rendercanvas.auto import RenderCanvas, loop

import wgpu_shading as ws

SIDE, STEPS_PER_FRAME = 96, 16

canvas = RenderCanvas(size=(640, 480), title="cloth", update_mode="continuous", max_fps=60)
device = wgpu.gpu.request_adapter_sync().request_device_sync()
context = canvas.get_wgpu_context()
color_format = context.get_preferred_format(device.adapter)
context.configure(device=device, format=color_format)

z, x = np.mgrid[-1.2 : 1.2 : SIDE * 1j, -1.2 : 1.2 : SIDE * 1j].reshape(2, -1)
start = np.column_stack([x, np.full(SIDE**2, 1.5), z]).astype(np.float32)
corners = np.arange(SIDE**2).reshape(SIDE, SIDE)[:-1, :-1].reshape(-1, 1)
faces = (corners + np.array([0, SIDE, 1, 1, SIDE, SIDE + 1])).reshape(-1, 3)
positions, spare = (device.create_buffer_with_data(data=start, usage="STORAGE|COPY_SRC") for _ in range(2))
velocities = device.create_buffer(size=16 * SIDE**2, usage="STORAGE")

shader = device.create_shader_module(code=Path(__file__).with_suffix(".wgsl").read_text())
simulation = device.create_compute_pipeline(layout="auto", compute={"module": shader})
turns = [
    device.create_bind_group(
        layout=simulation.get_bind_group_layout(0),
        entries=[{"binding": n, "resource": each} for n, each in enumerate((*pair, velocities))],
    )
    for pair in ((positions, spare), (spare, positions))
]
over = {"src_factor": "one", "dst_factor": "one-minus-src-alpha"}
inking = device.create_render_pipeline(
    layout="auto",
    vertex={"module": shader},
    fragment={
        "module": shader,
        "targets": [{"format": color_format, "blend": {"color": over, "alpha": over}}],
    },
)

renderer, scene = ws.Renderer(device), ws.Scene("#dde3ea")
cloth = ws.Mesh(positions, faces, bounds=((-1.5, 0, -1.5), (1.5, 1.6, 1.5)))
scene.add(cloth, ws.PBRMaterial("crimson", roughness=0.8))
scene.add(ws.shapes.sphere(0.6), ws.PBRMaterial("silver"), position=(0, 0.7, 0))
scene.add(ws.shapes.plane(4), ws.PBRMaterial("white", roughness=1))
scene.lights = ws.studio_lights(shadow=True)
camera = ws.PerspectiveCamera((2.4, 2.4, 3.6), (0, 0.5, 0))
ws.OrbitController(camera).register_events(canvas)


def simulate(encoder: wgpu.GPUCommandEncoder) -> None:
    steps = encoder.begin_compute_pass()
    steps.set_pipeline(simulation)
    for step in range(STEPS_PER_FRAME):
        steps.set_bind_group(0, turns[step % 2])
        steps.dispatch_workgroups(SIDE // 8, SIDE // 8)
    steps.end()
    cloth.positions = positions  # which says that its contents have changed


def draw() -> None:
    target, encoder = context.get_current_texture(), device.create_command_encoder()
    depth = device.create_texture(
        size=target.size, format="r32float", usage="RENDER_ATTACHMENT|TEXTURE_BINDING"
    )
    simulate(encoder)
    renderer.encode(encoder, scene, camera, target, outputs={"depth": depth})

    entries = [{"binding": 3, "resource": depth.create_view()}]
    lines = encoder.begin_render_pass(
        color_attachments=[{"view": target.create_view(), "load_op": "load", "store_op": "store"}]
    )
    lines.set_pipeline(inking)
    lines.set_bind_group(0, device.create_bind_group(layout=inking.get_bind_group_layout(0), entries=entries))
    lines.draw(3)
    lines.end()
    device.queue.submit([encoder.finish()])


canvas.request_draw(draw)
if __name__ == "__main__":
    loop.run()
