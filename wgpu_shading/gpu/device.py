"""The package's own device, and what all renderers on one device share."""

import os
import sys
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

import wgpu

from ..errors import DeviceError
from . import quirks
from .pipelines import Pipelines
from .quirks import pacing
from .quirks.fork import skip_native_exit_handlers
from .quirks.heap import keep_freed_pages
from .quirks.runtime_folder import lent_runtime_folder
from .quirks.wgpu_py import abandon_native_objects, is_inherited, quick_type_lookups
from .timer import timestamp_queries

_ADVICE = {
    "linux": "install your GPU's Vulkan driver, or for CPU rendering Mesa's lavapipe "
    "(Debian and Ubuntu: apt-get install mesa-vulkan-drivers)",
    "win32": "install a graphics driver with Direct3D 12 or Vulkan",
    "darwin": "Metal is needed, which some virtual machines lack",
}
_FORKED = "a process that was forked after rendering cannot render: start it with 'spawn'"

_opening = threading.RLock()
_default_device: wgpu.GPUDevice | None = None
_contexts: "weakref.WeakValueDictionary[int, DeviceContext]" = weakref.WeakValueDictionary()
_driver_in_use = _forked = False


def _no_adapter(cause: str) -> DeviceError:
    return DeviceError(f"{cause}: {_ADVICE.get(sys.platform, _ADVICE['linux'])}")


def _check_backend(backend: str) -> None:
    """wgpu's OpenGL backend is less than core WebGPU, and silently reads multisampled textures as blank."""
    if backend.startswith("OpenGL"):
        raise _no_adapter("the graphics adapter uses OpenGL, which is not enough")


def _after_fork() -> None:
    global _opening, _forked
    _opening = threading.RLock()  # its holder, if any, is gone
    if _driver_in_use:
        _forked = True
        abandon_native_objects()
        skip_native_exit_handlers()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


def was_forked() -> bool:
    """Whether this process inherited the driver. Without the driver's threads, it would hang."""
    return _forked


def default_device() -> wgpu.GPUDevice:
    """One device per process, because wgpu does not give back all of a device's memory."""
    global _default_device, _driver_in_use
    if _forked:
        raise DeviceError(_FORKED)
    with _opening:
        if _default_device is None:
            _driver_in_use = True
            _default_device = _open()
        return _default_device


def _open() -> wgpu.GPUDevice:
    try:
        with quick_type_lookups(), lent_runtime_folder():
            adapter = wgpu.gpu.request_adapter_sync(power_preference="high-performance")
            try:
                _check_backend(adapter.info["backend_type"])
            except DeviceError:
                del adapter  # now, under the lock: EGL aborts if another thread is probing when it is freed
                raise
            own = quirks.quirks_of(adapter)
            wanted = {"timestamp-query", *[pacing.FEATURE] * own.serial_triangle_setup}
            device = adapter.request_device_sync(required_features=sorted(adapter.features & wanted))
    except RuntimeError as error:
        raise _no_adapter("no usable graphics adapter was found") from error
    if own.frees_memory_each_frame:
        keep_freed_pages()
    return device


class DeviceContext:
    """Get one with `context_of`, and use it only inside `exclusive`."""

    def __init__(self, device: wgpu.GPUDevice) -> None:
        self.device = device
        self.quirks = quirks.quirks_of(device.adapter)
        self.pipelines = Pipelines(device, self.quirks)
        self.pacer = pacing.Pacer(device, self.quirks.serial_triangle_setup)
        self.timestamps = timestamp_queries(device)
        self._lock = threading.RLock()

    @contextmanager
    def exclusive(self, even_if_forked: bool = False) -> Iterator[None]:
        """Threads take turns: a buffer that one has mapped would abort another's submit."""
        if _forked and not even_if_forked:
            raise DeviceError(_FORKED)
        # After a fork, the lock may belong to a thread that is gone.
        lock = nullcontext() if _forked else self._lock
        # A renderer may be closed as Python exits, when nothing can be imported any more.
        with lock, nullcontext() if sys.is_finalizing() else quick_type_lookups():
            yield


def context_of(device: wgpu.GPUDevice) -> DeviceContext:
    """The one that all live renderers on this device share."""
    global _driver_in_use
    if _forked or is_inherited(device):
        raise DeviceError(_FORKED)
    _check_backend(device.adapter.info["backend_type"])
    with _opening, quick_type_lookups():
        _driver_in_use = True
        return _contexts.get(id(device)) or _contexts.setdefault(id(device), DeviceContext(device))
