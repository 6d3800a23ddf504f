"""Real windows on a virtual screen, driven by xdotool and compared with offscreen pictures."""

import os
import runpy
import subprocess
import sys
import time
from contextlib import contextmanager

import numpy as np
import pytest
from helpers import CUBE_OBJ, ROOT, python, wait_until
from PIL import ImageGrab

import wgpu_shading as ws

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Xvfb is for Linux")

COUNTING = """
import wgpu_shading as ws
encode = ws.Renderer.encode
ws.Renderer.encode = lambda *arguments, **options: print(flush=True) or encode(*arguments, **options)
scene = ws.Scene()
scene.add(ws.shapes.box())
ws.show(scene, size=(200, 200), title="counting")
"""


@pytest.fixture
def display():
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "900x700x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        yield f":{server.stdout.readline().strip()}"
        server.terminate()


class Window:
    def __init__(self, display, process, name):
        self.display, self.process = display, process
        self.id = wait_until(lambda: self.xdotool("search", "--onlyvisible", "--name", name))
        self.xdotool("windowmove", self.id, 0, 0, "windowfocus", self.id, "mousemove", 100, 100)

    def xdotool(self, *arguments):
        assert self.process.poll() is None, self.process.stderr.read()
        command, variables = ["xdotool", *map(str, arguments)], os.environ | {"DISPLAY": self.display}
        return subprocess.run(command, env=variables, capture_output=True, text=True).stdout.strip()

    def title(self):
        return self.xdotool("getwindowname", self.id)

    def drag(self, dx):
        steps = ("mousemove 150 150", "mousedown 1", f"mousemove {150 + dx} 150", "mouseup 1")
        self.xdotool(*" sleep 0.1 ".join(steps).split())

    def wait_for(self, scene, camera, size, top=0):
        """Until the screen shows what is rendered offscreen."""
        expected = ws.render(scene, camera, size=size).color[..., :3].astype(int)

        def matches():
            screen = ImageGrab.grab((0, top, size[0], top + size[1]), xdisplay=self.display)
            return (np.abs(np.array(screen) - expected) > 2).mean() < 0.001

        wait_until(matches, 30)


@contextmanager
def window_of(display, name, *arguments):
    variables = {k: v for k, v in os.environ.items() if k != "WAYLAND_DISPLAY"} | {"DISPLAY": display}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, *map(str, arguments)], env=variables, **pipes) as process:
        try:
            yield Window(display, process, name)
        finally:
            process.kill()


def turned(camera, degrees):
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    offset = np.array([[c, 0, s], [0, 1, 0], [-s, 0, c]]) @ (camera.position - camera.target)
    return ws.PerspectiveCamera(camera.target + offset, camera.target)


@pytest.mark.slow
def test_the_view_command_in_a_glfw_window(display, tmp_path):
    (model := tmp_path / "cube.obj").write_text(CUBE_OBJ)
    scene, size = ws.load(model), (400, 300)
    scene.background = "#202428"
    camera = ws.PerspectiveCamera().framed(scene, size)
    with window_of(display, "cube.obj", "-m", "wgpu_shading", "view", model, "--size", "400x300") as window:
        window.xdotool("key", "a")  # hides the axes
        window.wait_for(scene, camera, size)
        window.drag(50)
        camera = turned(camera, -30)
        window.wait_for(scene, camera, size)

        window.xdotool("key", "s", "key", "w")
        scene.instances[0].shading, scene.instances[0].wireframe = "flat", True
        window.wait_for(scene, camera, size)
        wait_until(lambda: all(word in window.title() for word in ("flat", "wireframe", " ms")))

        window.xdotool("windowunmap", "--sync", window.id, "windowmap", "--sync", window.id)
        window.xdotool("windowsize", window.id, 333, 222, "windowmove", window.id, 0, 0)
        window.wait_for(scene, camera, (333, 222))

        window.xdotool("windowfocus", window.id, "key", "Escape")
        assert window.process.communicate(timeout=30) == ("", "") and window.process.returncode == 0


@pytest.mark.slow
def test_a_window_takes_keys_while_a_shader_compiles(display):
    program = """
import threading
from rendercanvas.glfw import RenderCanvas, loop
import wgpu_shading as ws
from wgpu_shading.gpu.program import Program

gate, parse, titles = threading.Event(), Program.module, []
Program.module = lambda self: gate.wait(30) and parse(self)
scene, canvas = ws.Scene(), RenderCanvas(size=(96, 64))
scene.add(ws.shapes.torus())

def told(title):
    titles.append(title)
    if "flat" in title and "compiling" in title:
        print("held up:", not gate.is_set())
        gate.set()
    elif title.endswith("compiling…") and "shading" in title.split("|")[1] and not pressed:
        pressed.append(canvas.submit_event({"event_type": "key_down", "key": "s", "modifiers": ()}))
    elif "H for keys" in title:
        print("drawn:", "flat" in title)
        loop.call_soon(viewer.close)

canvas.set_title, pressed = told, []
viewer = ws.Viewer(canvas, scene)
loop.run()
"""
    result = python("-c", program, env=os.environ | {"DISPLAY": display})
    assert result.stdout.startswith("held up: True") and "drawn: True" in result.stdout, result.stderr


@pytest.mark.slow
def test_an_idle_window_draws_nothing(display):
    with window_of(display, "counting", "-c", COUNTING) as window:
        wait_until(lambda: " ms" in window.title())
        drawn = window.process.stdout.fileno()
        os.set_blocking(drawn, False)
        time.sleep(1)
        assert os.read(drawn, 999)
        window.xdotool("mousemove", 50, 50, "sleep", 1)
        with pytest.raises(BlockingIOError):
            os.read(drawn, 999)


@pytest.mark.slow
def test_the_qt_example(display):
    example = ROOT / "examples/qt_widget.py"
    scene, size = runpy.run_path(str(example))["scene"], (640, 480)
    camera = ws.PerspectiveCamera().framed(scene, size)
    with window_of(display, "Qt widget", example) as window:
        window.wait_for(scene, camera, size, top=30)
        window.drag(80)
        camera = turned(camera, -30)
        window.wait_for(scene, camera, size, top=30)

        window.xdotool("key", "w")
        scene.instances[0].wireframe = True
        window.wait_for(scene, camera, size, top=30)
        window.xdotool("key", "w", "mousemove", 5, 15, "click", 1)  # a page down the slider
        scene.instances[0].wireframe, scene.instances[0].material.opacity = None, 0.5
        window.wait_for(scene, camera, size, top=30)


def grab(display, size):
    return np.array(ImageGrab.grab((0, 0, *size), xdisplay=display)).astype(int)


@pytest.mark.slow
def test_the_inspector_selects_in_all_its_views_and_measures(display):
    def orange_views():
        orange = (np.abs(grab(display, (800, 600)) - (255, 160, 0)) < 8).all(axis=2)
        return (orange.reshape(2, 300, 2, 400).sum(axis=(1, 3)) > 100).sum()

    with window_of(display, "inspector", ROOT / "examples/inspector.py") as window:
        wait_until(lambda: grab(display, (800, 600))[150, 110, 1] > 60)
        window.xdotool("mousemove", 110, 150, "click", 1)
        wait_until(lambda: "ball, face" in window.title() and orange_views() == 4)
        for x, y in ((30, 50), (370, 250)):  # across the base, from above
            window.xdotool("mousemove", x, y, "keydown", "shift", "click", 1, "keyup", "shift", "sleep", 0.6)
        measured = float(wait_until(lambda: window.title().partition("length ")[2]))
        base = np.abs(grab(display, (800, 600))[40, :398] - (0x28, 0x2C, 0x32)).max(axis=1) > 10
        assert measured == pytest.approx(np.hypot(340, 200) * 3 / base.sum(), rel=0.01)


@pytest.mark.slow
def test_the_cloth_falls_in_its_window_with_ink_around_it(display):
    def lowest_red_row():
        red, green, _ = np.moveaxis(grab(display, (640, 480)), 2, 0)
        return np.flatnonzero((red > 2 * green + 40).any(axis=1)).max(initial=0)

    with window_of(display, "cloth", ROOT / "examples/cloth.py"):
        wait_until(lambda: lowest_red_row() > 340)
        assert (grab(display, (640, 480)).max(axis=2) < 20).sum() > 1000


def test_a_window_loads_its_file_again(display, tmp_path):
    (model := tmp_path / "cube.obj").write_text(CUBE_OBJ)
    with window_of(display, "cube.obj", "-m", "wgpu_shading", "view", model, "--size", "200x150") as window:
        wait_until(lambda: "12 triangles" in window.title())
        model.write_text(CUBE_OBJ.rpartition("f ")[0])
        wait_until(lambda: "10 triangles" in window.title())
