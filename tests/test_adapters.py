"""The choice of adapter. Mesa's softpipe passes for a GPU that has only OpenGL, as in WSL2."""

import os
import subprocess
import sys

import pytest
from helpers import python

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it needs Mesa")

DRAW = """if True:
    import wgpu_shading as ws
    try:
        renderer = ws.Renderer()
    except ws.DeviceError as error:
        raise SystemExit(error)
    print(renderer.device.adapter.info["backend_type"], renderer.render(ws.Scene("red"), size=(1, 1)).color)
"""


def draw(code=DRAW, **variables):
    return python("-W", "error", "-c", code, env=os.environ | variables)


def needs_software(device):
    if device.adapter.info["adapter_type"] != "CPU":
        pytest.skip("this machine has a GPU")


def test_software_vulkan_is_taken_over_a_gpu_with_only_opengl(device):
    needs_software(device)
    result = draw(GALLIUM_DRIVER="softpipe")
    assert result.stdout == "Vulkan [[[255   0   0 255]]]\n"
    (line,) = result.stderr.splitlines()
    assert f"in software, on {device.adapter.summary}" in line and "softpipe" in line


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("WGPU_BACKEND_TYPE", "OpenGL"),
        ("WGPUPY_WGPU_ADAPTER_NAME", "softpipe"),
        ("WGPUPY_WGPU_ADAPTER_NAME", "no such card"),
    ],
)
def test_an_adapter_that_was_asked_for_is_not_replaced(name, value):
    result = draw(GALLIUM_DRIVER="softpipe", **{name: value})
    assert not result.stdout and f"matches {name}={value}" in result.stderr.splitlines()[-1]


def test_an_adapter_that_was_asked_for_is_taken_without_a_word():
    result = draw(GALLIUM_DRIVER="softpipe", WGPUPY_WGPU_ADAPTER_NAME="Vulkan")
    assert result.stdout.startswith("Vulkan") and not result.stderr


def test_software_is_named_only_in_a_log_and_at_a_terminal(device):
    needs_software(device)
    note = f"rendering in software, on {device.adapter.summary}"
    assert draw().stderr == ""
    assert note in draw(f"import logging; logging.basicConfig(level='INFO')\n{DRAW}").stderr
    screen, terminal = os.openpty()
    subprocess.run([sys.executable, "-m", "wgpu_shading", "info"], stderr=terminal, check=True)
    os.close(terminal)
    with open(screen, "rb", buffering=0) as shown:
        assert shown.read(999).decode().strip() == f"wgpu-shading: note: {note}"
