"""Draws into a texture on pygfx's device, and shows it on a screen in a pygfx scene. Needs pygfx."""

import pygfx as gfx
import wgpu
from pygfx.renderers.wgpu.engine.update import ensure_wgpu_object
from rendercanvas.auto import RenderCanvas, loop

import wgpu_shading as ws

canvas = RenderCanvas(size=(640, 480), title="pygfx texture")
gfx_renderer = gfx.WgpuRenderer(canvas)
device = gfx_renderer.device

usage = wgpu.TextureUsage.RENDER_ATTACHMENT | wgpu.TextureUsage.TEXTURE_BINDING
texture = gfx.Texture(dim=2, size=(512, 512, 1), format="rgba8unorm", colorspace="srgb", usage=usage)
gfx_scene = gfx.Scene()
gfx_scene.add(gfx.Background.from_color("#506070"))
gfx_scene.add(gfx.Mesh(gfx.plane_geometry(2, 2), gfx.MeshBasicMaterial(map=texture)))
gfx_camera = gfx.PerspectiveCamera(45)
gfx_camera.show_object(gfx_scene, view_dir=(0.4, -0.2, -1))
gfx.OrbitController(gfx_camera, register_events=gfx_renderer)

renderer, scene = ws.Renderer(device), ws.Scene(background="#101214")
scene.add(ws.shapes.torus(), ws.CookTorranceMaterial.preset("gold"))
scene.add(ws.shapes.sphere(0.9), ws.PBRMaterial("#2070ff", roughness=0.1, opacity=0.4), position=(0, 0.4, 0))


def draw() -> None:
    encoder = device.create_command_encoder()
    renderer.encode(encoder, scene, None, ensure_wgpu_object(texture))
    device.queue.submit([encoder.finish()])
    gfx_renderer.render(gfx_scene, gfx_camera)


canvas.request_draw(draw)
if __name__ == "__main__":
    loop.run()
