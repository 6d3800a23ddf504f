"""A wgpu app with a pipeline of its own, whose wall shares a depth texture with our ring and glass."""

from pathlib import Path

import numpy as np
import wgpu
from rendercanvas.auto import RenderCanvas, loop

import wgpu_shading as ws

canvas = RenderCanvas(size=(640, 480), title="raw wgpu host")
device = wgpu.gpu.request_adapter_sync().request_device_sync()
context = canvas.get_wgpu_context()
color_format = context.get_preferred_format(device.adapter)
context.configure(device=device, format=color_format)

shader = device.create_shader_module(code=Path(__file__).with_suffix(".wgsl").read_text())
pipeline = device.create_render_pipeline(
    layout="auto",
    vertex={"module": shader},
    fragment={"module": shader, "targets": [{"format": color_format}]},
    primitive={"topology": "triangle-strip"},
    depth_stencil={"format": "depth32float", "depth_write_enabled": True, "depth_compare": "less"},
)
uniforms = device.create_buffer(size=64, usage="UNIFORM|COPY_DST")
bindings = device.create_bind_group(
    layout=pipeline.get_bind_group_layout(0), entries=[{"binding": 0, "resource": uniforms}]
)

renderer, scene = ws.Renderer(device), ws.Scene()
scene.add(ws.shapes.torus(0.75, 0.15), ws.PBRMaterial("#e0622d", roughness=0.3), position=(0, -0.6, 0))
scene.add(ws.shapes.sphere(0.5), ws.PBRMaterial("#2070ff", roughness=0.1, opacity=0.5), position=(0, 0.3, 0))


def host_camera(aspect: float) -> ws.MatrixCamera:
    """The host's matrices: 4 units away, turned by 37° and tilted by 16°, with depth from 1 to 10."""
    turn = np.array([[0.8, 0, -0.6, 0], [0, 1, 0, 0], [0.6, 0, 0.8, 0], [0, 0, 0, 1]])
    tilt = np.array([[1, 0, 0, 0], [0, 0.96, -0.28, 0], [0, 0.28, 0.96, -4], [0, 0, 0, 1]])
    projection = [[2.5 / aspect, 0, 0, 0], [0, 2.5, 0, 0], [0, 0, -10 / 9, -10 / 9], [0, 0, -1, 0]]
    return ws.MatrixCamera(tilt @ turn, projection)


def draw() -> None:
    target = context.get_current_texture()
    # Transparent surfaces read the depth, so it needs TEXTURE_BINDING.
    depth = device.create_texture(
        size=target.size, format="depth32float", usage="RENDER_ATTACHMENT|TEXTURE_BINDING"
    )
    camera = host_camera(target.width / target.height)
    device.queue.write_buffer(uniforms, 0, (camera.projection @ camera.view).T.astype("f4", order="C"))

    encoder = device.create_command_encoder()
    color = {"view": target.create_view(), "load_op": "clear", "store_op": "store"}
    wall = encoder.begin_render_pass(
        color_attachments=[color | {"clear_value": (0.02, 0.02, 0.03, 1)}],
        depth_stencil_attachment={
            "view": depth.create_view(),
            "depth_load_op": "clear",
            "depth_clear_value": 1.0,
            "depth_store_op": "store",
        },
    )
    wall.set_pipeline(pipeline)
    wall.set_bind_group(0, bindings)
    wall.draw(4)
    wall.end()
    renderer.encode(encoder, scene, camera, target, depth=depth, clear=False)
    device.queue.submit([encoder.finish()])


canvas.request_draw(draw)
if __name__ == "__main__":
    loop.run()
