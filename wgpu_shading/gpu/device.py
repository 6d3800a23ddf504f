"""The package's own device, for those who bring none."""

import contextlib
import functools
import os
import sys

import wgpu

from ..errors import DeviceError
from . import pacing
from .heap import keep_freed_pages
from .quick_start import shorten_type_lookups

_ADVICE = {
    "linux": "install your GPU's Vulkan driver, or for CPU rendering Mesa's lavapipe "
    "(Debian and Ubuntu: apt-get install mesa-vulkan-drivers)",
    "win32": "install a graphics driver with Direct3D 12 or Vulkan",
    "darwin": "Metal is needed, which some virtual machines lack",
}


def _no_adapter(cause: str) -> DeviceError:
    return DeviceError(f"{cause}: {_ADVICE.get(sys.platform, _ADVICE['linux'])}")


def check_backend(adapter: wgpu.GPUAdapter) -> None:
    """wgpu's OpenGL backend is less than core WebGPU, and silently reads multisampled textures as blank."""
    if adapter.info["backend_type"].startswith("OpenGL"):
        raise _no_adapter("the graphics adapter uses OpenGL, which is not enough")


def was_forked() -> bool:
    """Whether this process inherited the device. Without the driver's threads, it would hang."""
    return _open.cache_info().currsize > 0 and _open()[1] != os.getpid()


def default_device() -> wgpu.GPUDevice:
    """One device per process, because wgpu does not give back all of a device's memory."""
    if was_forked():
        raise DeviceError("a process that was forked after rendering cannot render: start it with 'spawn'")
    return _open()[0]


@functools.cache
def _open() -> tuple[wgpu.GPUDevice, int]:
    shorten_type_lookups()
    os.environ.setdefault("XDG_RUNTIME_DIR", "/nonexistent")
    try:
        with contextlib.nullcontext():
            adapter = wgpu.gpu.request_adapter_sync(power_preference="high-performance")
            check_backend(adapter)
            features = sorted(adapter.features & {"timestamp-query", pacing.FEATURE})
            device = adapter.request_device_sync(required_features=features)
    except (RuntimeError, OSError) as error:
        raise _no_adapter("no usable graphics adapter was found") from error
    if adapter.info["adapter_type"] == "CPU":
        keep_freed_pages()
    return device, os.getpid()
