"""Four linked views of a model in one window, with selection and a measuring tool.

Click a part to select it, and Shift-click two points to measure. Drag to move a view, and use the wheel to
zoom. Give it a model's path, or none for some shapes.
"""

import math
import sys

import numpy as np
from rendercanvas.auto import RenderCanvas, loop

import wgpu_shading as ws

if __name__ == "__main__" and sys.argv[1:]:
    scene = ws.load(sys.argv[1])
else:
    scene = ws.Scene()
    scene.add(ws.shapes.box((3, 0.4, 2)), ws.PBRMaterial("slategray"), name="base")
    scene.add(ws.shapes.sphere(0.6), ws.PBRMaterial("seagreen"), position=(-0.8, 0.8, 0), name="ball")
    scene.add(
        ws.shapes.torus(0.5, 0.15),
        ws.PBRMaterial("steelblue"),
        position=(0.8, 0.85, 0),
        rotation=(90, 0, 0),
        name="ring",
    )
scene.background = "#282c32"

canvas = RenderCanvas(size=(800, 600), title="inspector")
renderer, context = ws.Renderer(), canvas.get_wgpu_context()
context.configure(device=renderer.device, format=context.get_preferred_format(renderer.device.adapter))

directions = {"Top": (0, -1, -0.001), "Front": (0, 0, -1), "Right": (-1, 0, 0)}
cameras = {name: ws.OrthographicCamera().framed(scene, (4, 3), toward) for name, toward in directions.items()}
cameras["Perspective"] = ws.PerspectiveCamera().framed(scene, (4, 3))
controllers = {name: ws.OrbitController(camera) for name, camera in cameras.items()}
for name in directions:
    cameras[name].height = max(cameras[each].height for each in directions)

caption = scene.add(ws.Text("", (8, 6), anchor="top-left"))
length = scene.add(ws.Text("", (0, 0, 0), size=16, color="yellow", anchor="bottom"))
ruler = scene.add(ws.Lines(np.zeros((2, 3)), [(0, 1)], width=2), ws.UnlitMaterial("yellow"))
pins = scene.add(ws.Points(np.zeros((2, 3)), size=8), ruler.material)
for mark in (ruler, pins):
    mark.on_top, mark.visible = True, False
measured: list[np.ndarray] = []
pressed: dict = {}  # the event with which the pointer went down


def viewports() -> dict[str, tuple[int, int, int, int]]:
    width, height = (max(side // 2 - 1, 1) for side in canvas.get_physical_size())
    return {
        name: (n % 2 * (width + 2), n // 2 * (height + 2), width, height) for n, name in enumerate(cameras)
    }


def view_under(event: dict) -> str:
    width, height = canvas.get_logical_size()
    return list(cameras)[(event["x"] >= width / 2) + 2 * (event["y"] >= height / 2)]


def click(event: dict) -> None:
    x, y, *size = viewports()[name := view_under(event)]
    pixel = np.array([event["x"], event["y"]]) * canvas.get_pixel_ratio() - (x, y)
    ruler.visible = pins.visible = False  # so that they are not picked
    hit = renderer.pick(scene, cameras[name], pixel.clip(0, np.subtract(size, 1)), size=size)
    if "Shift" not in event["modifiers"]:
        for instance in scene.instances:
            instance.outline = hit is not None and instance is hit.instance
        canvas.set_title(f"inspector: {hit.instance.name}, face {hit.face}" if hit else "inspector")
    elif hit:
        measured[:] = [*measured[: len(measured) % 2], hit.position]
        ruler.mesh.positions = pins.mesh.positions = ends = np.array([measured[0], measured[-1]])
        length.text, length.position = f"{math.dist(*ends):.3g}" * (len(measured) - 1), ends.mean(axis=0)
        canvas.set_title(f"inspector: length {length.text}")
    ruler.visible = pins.visible = bool(measured)


def link_to(name: str) -> None:
    """All the views look at one point, and the parallel ones have one scale."""
    for other, camera in cameras.items():
        shift = cameras[name].target - camera.target
        camera.position, camera.target = camera.position + shift, camera.target + shift
        if name in directions and other in directions:
            camera.height = cameras[name].height


def on_event(event: dict) -> None:
    if event["event_type"] == "pointer_down":
        pressed.update(event)
    name = view_under(pressed or event)
    controllers[name].height = canvas.get_logical_size()[1] / 2
    pans = {"modifiers": ("Shift",)} if name in directions else {}
    if controllers[name].handle_event(event | pans):
        link_to(name)
        canvas.request_draw()
    if event["event_type"] == "pointer_up" and pressed:
        if math.dist((pressed["x"], pressed["y"]), (event["x"], event["y"])) < 3:
            click(event)
            canvas.request_draw()
        pressed.clear()


def draw() -> None:
    target, encoder = context.get_current_texture(), renderer.device.create_command_encoder()
    renderer.pixel_ratio = canvas.get_pixel_ratio()
    renderer.encode(encoder, frame_lines, None, target)
    for caption.text, viewport in viewports().items():
        renderer.encode(encoder, scene, cameras[caption.text], target, viewport=viewport)
    renderer.device.queue.submit([encoder.finish()])


frame_lines = ws.Scene("black")
canvas.add_event_handler(on_event, "pointer_down", "pointer_move", "pointer_up", "wheel")
canvas.request_draw(draw)
if __name__ == "__main__":
    loop.run()
