"""Ctrl-C at the worst moments: in a wgpu object's finaliser, where Python drops it, and during imports."""

import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import wgpu
from helpers import CUBE_OBJ, python, scene_of, sheet

import wgpu_shading as ws
from wgpu_shading.cli import main


@pytest.fixture
def press_in_next_finaliser(monkeypatch):
    """A real signal, delivered inside the real `__del__`."""
    finalise, presses = wgpu.GPUObjectBase.__del__, []

    def interrupted(self):
        finalise(self)
        if presses:
            signal.raise_signal(presses.pop())

    monkeypatch.setattr(wgpu.GPUObjectBase, "__del__", interrupted)
    # A background job inherits the signal as ignored.
    handler, hook = signal.signal(signal.SIGINT, signal.default_int_handler), sys.unraisablehook
    yield lambda: presses.append(signal.SIGINT)
    signal.signal(signal.SIGINT, handler)
    assert not presses and sys.unraisablehook is hook


@pytest.mark.parametrize("suffix", [".gif", ".webp", ".mp4", ".png"])
@pytest.mark.parametrize("at", [0, 2, 3])
def test_a_video_stops_and_leaves_the_old_file(tmp_path, device, press_in_next_finaliser, suffix, at):
    def frames():
        for index in range(4):
            if index == at:
                press_in_next_finaliser()
                device.create_command_encoder()
            if index < 3:
                made.append(index)
                yield np.zeros((4, 4, 3), np.uint8)

    made = []
    (old := tmp_path / (f"a_{at:03}.png" if suffix == ".png" else f"a{suffix}")).write_text("old")
    with pytest.raises(KeyboardInterrupt):
        ws.save_video(frames(), tmp_path / f"a{suffix}")
    assert old.read_text() == "old" and len(made) == min(at + 1, 3) and not list(tmp_path.glob(".*"))


@pytest.mark.parametrize("tracing", [None, ws.Tracing(rays=65536)], ids=["rasterised", "hours of tracing"])
def test_a_render_stops(device, press_in_next_finaliser, tracing):
    renderer = ws.Renderer(device, tracing=tracing)
    press_in_next_finaliser()
    with pytest.raises(KeyboardInterrupt):
        renderer.render(scene_of(sheet()), size=(256, 256))
    assert not tracing or renderer.stats.progress < 0.01
    renderer.tracing = None
    assert renderer.render(ws.Scene("red"), size=(1, 1)).color.tolist() == [[[255, 0, 0, 255]]]


def test_a_batch_stops_before_its_next_file(tmp_path, device, press_in_next_finaliser):
    class Interrupted(ThreadPoolExecutor):
        def submit(self, *arguments):
            press_in_next_finaliser()
            device.create_command_encoder()
            return super().submit(*arguments)

    with Interrupted(1) as executor, pytest.raises(KeyboardInterrupt):
        ws.render_batch(scene_of(sheet()), tmp_path, executor=executor, size=(8, 8), progress=False)
    assert not list(tmp_path.glob("*.png"))


@pytest.mark.parametrize("name", ["old.png", "old.gif"])
def test_the_command_stops_and_leaves_the_old_file(tmp_path, press_in_next_finaliser, capfd, name):
    (tmp_path / "cube.obj").write_text(CUBE_OBJ)
    (old := tmp_path / name).write_text("old")
    ws.Renderer()  # so that no other thread opens the device, and takes the press
    press_in_next_finaliser()
    assert main(["render", str(tmp_path / "cube.obj"), "-o", str(old), "--size", "8x8"]) == 130
    assert old.read_text() == "old" and capfd.readouterr() == ("", "")


# NumPy turns an interrupt of its import of `datetime` into an ImportError.
@pytest.mark.parametrize("module", ["numpy", "datetime", "wgpu_shading.scene.scene", "PIL.Image"])
def test_the_command_ends_silently_during_an_import(tmp_path, module):
    code = f"""if True:
        import runpy, signal, sys
        signal.signal(signal.SIGINT, signal.default_int_handler)
        class Press:
            def find_spec(name, *_):
                if name == {module!r}:
                    signal.raise_signal(signal.SIGINT)
        sys.meta_path.insert(0, Press)
        runpy.run_module("wgpu_shading", run_name="__main__")
    """
    result = python("-c", code, "demo", "--rasterise", "--size", "8x8", cwd=tmp_path)
    assert (result.returncode, result.stderr) == (130, "") and not list(tmp_path.iterdir())


def test_the_import_lock_is_not_left_held():
    """The signal is handled just after importlib takes the lock, before its `try`."""
    code = """if True:
        import _imp, signal, sys
        from wgpu_shading.cli import program
        signal.signal(signal.SIGINT, signal.default_int_handler)
        def press(frame, event, function):
            if event == "c_return" and function is _imp.acquire_lock and "numpy" in sys.modules:
                sys.setprofile(None)
                signal.getsignal(signal.SIGINT)(signal.SIGINT, frame)
        sys.setprofile(press)
        print(program(), _imp.lock_held())
    """
    assert python("-c", code, "info").stdout == "130 False\n"
