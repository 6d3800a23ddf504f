"""An imgui panel that edits a material, over a scene that can be orbited. Needs imgui-bundle."""

from imgui_bundle import imgui
from rendercanvas.auto import RenderCanvas, loop
from wgpu.utils.imgui import ImguiRenderer

import wgpu_shading as ws

material = ws.PBRMaterial((0.8, 0.2, 0.05), roughness=0.3)
scene = ws.Scene(background="#202428")
scene.add(ws.shapes.torus(), material)
camera = ws.PerspectiveCamera().framed(scene, (800, 500))

canvas = RenderCanvas(size=(800, 500), title="imgui panel", update_mode="continuous")
renderer = ws.Renderer()
gui = ImguiRenderer(renderer.device, canvas)  # this configures the canvas too
imgui.get_io().set_ini_filename("")
ws.OrbitController(camera).register_events(canvas)  # imgui keeps the events that are over its panel


def panel() -> None:
    imgui.set_next_window_pos((10, 10), imgui.Cond_.once)
    imgui.set_next_window_size((300, 130), imgui.Cond_.once)
    imgui.begin("Material")
    for name in ("opacity", "metallic", "roughness"):
        changed, value = imgui.slider_float(
            name, getattr(material, name), 0, 1, flags=imgui.SliderFlags_.always_clamp
        )
        if changed:
            setattr(material, name, value)
    changed, color = imgui.color_edit3("colour", material.base_color.tolist())
    if changed:
        material.base_color = color
    imgui.end()


def draw() -> None:
    encoder = renderer.device.create_command_encoder()
    renderer.encode(encoder, scene, camera, canvas.get_wgpu_context().get_current_texture())
    renderer.device.queue.submit([encoder.finish()])
    gui.render()


gui.set_gui(panel)
canvas.request_draw(draw)
if __name__ == "__main__":
    loop.run()
