"""Opens a device on the best adapter that works."""

import logging
import os
import sys
from collections.abc import Iterator

import wgpu

from ..errors import DeviceError
from .quirks import pacing, quirks_of

_ADVICE = {
    "linux": "install your GPU's Vulkan driver, or for CPU rendering Mesa's lavapipe "
    "(Debian and Ubuntu: apt-get install mesa-vulkan-drivers)",
    "win32": "install a graphics driver with Direct3D 12 or Vulkan",
    "darwin": "Metal is needed, which some virtual machines lack",
}
# wgpu-py's variables for choosing an adapter.
_NAME, _BACKEND = "WGPUPY_WGPU_ADAPTER_NAME", "WGPU_BACKEND_TYPE"
_RANKS = {"DiscreteGPU": 0, "IntegratedGPU": 1, "CPU": 3}
_UNKNOWN_RANK = 2
_OPENGL = "OpenGL is not enough"

_logger = logging.getLogger("wgpu_shading")


def _advice() -> str:
    return _ADVICE.get(sys.platform, _ADVICE["linux"])


def _uses_opengl(adapter: wgpu.GPUAdapter) -> bool:
    """wgpu's OpenGL backend is less than core WebGPU, and silently reads multisampled textures as blank."""
    return adapter.info["backend_type"].startswith("OpenGL")


def check_adapter(adapter: wgpu.GPUAdapter) -> None:
    if _uses_opengl(adapter):
        raise DeviceError(f"the graphics adapter is {adapter.summary}, and {_OPENGL}: {_advice()}")


def _candidates() -> Iterator[wgpu.GPUAdapter]:
    """wgpu's own choice, and then all that the environment allows, best first."""
    try:
        yield wgpu.gpu.request_adapter_sync(power_preference="high-performance")
    except (RuntimeError, ValueError):  # there is none, or none of that name
        return
    name, backend = os.environ.get(_NAME, ""), os.environ.get(_BACKEND, "").strip()
    allowed = [
        adapter
        for adapter in wgpu.gpu.enumerate_adapters_sync()
        if name in adapter.summary and backend in ("", adapter.info["backend_type"])
    ]
    yield from sorted(allowed, key=lambda adapter: _RANKS.get(adapter.info["adapter_type"], _UNKNOWN_RANK))


def _first_device(refused: dict[str, str]) -> wgpu.GPUDevice | None:
    """No error may hold on to an adapter: EGL aborts if another thread is probing when one is freed."""
    for adapter in _candidates():
        if _uses_opengl(adapter):
            refused[adapter.summary] = _OPENGL
            continue
        wanted = {"timestamp-query", *[pacing.FEATURE] * quirks_of(adapter).serial_triangle_setup}
        try:
            return adapter.request_device_sync(required_features=sorted(adapter.features & wanted))
        except (RuntimeError, wgpu.GPUError) as error:
            refused[adapter.summary] = " ".join(str(error).split())
    return None


def open_device() -> wgpu.GPUDevice:
    refused: dict[str, str] = {}
    device = _first_device(refused)
    causes = "".join(f"; {name} cannot be used: {cause}" for name, cause in refused.items())
    if device is None:
        chosen = " and ".join(f"{name}={os.environ[name]}" for name in (_NAME, _BACKEND) if os.getenv(name))
        if chosen:
            raise DeviceError(f"no usable graphics adapter matches {chosen}{causes}")
        raise DeviceError(f"no usable graphics adapter was found{causes}; {_advice()}")
    if device.adapter.info["adapter_type"] == "CPU":
        # A machine with no GPU expects this, so it is a warning only where one was passed over.
        level = logging.WARNING if refused else logging.INFO
        _logger.log(level, "rendering in software, on %s%s", device.adapter.summary, causes)
    return device
