"""The package's own device, and what all renderers on one device share."""

import atexit
import os
import sys
import threading
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress

import wgpu

from ..errors import DeviceError
from ..interrupts import keeping_interrupts
from . import quirks
from .adapters import check_adapter, open_device
from .pipelines import Pipelines
from .quirks import pacing
from .quirks.fork import skip_native_exit_handlers
from .quirks.heap import keep_freed_pages, return_freed_pages
from .quirks.runtime_folder import lent_runtime_folder
from .quirks.wgpu_py import abandon_native_objects, is_inherited, quick_type_lookups
from .timer import timestamp_queries

_FORKED = "a process that was forked after rendering cannot render: start it with 'spawn'"
_KEPT_FOR_OTHERS = 64

_opening = threading.RLock()
_default_device: wgpu.GPUDevice | None = None
_contexts: "weakref.WeakValueDictionary[int, DeviceContext]" = weakref.WeakValueDictionary()
_devices: "weakref.WeakSet[wgpu.GPUDevice]" = weakref.WeakSet()
_driver_in_use = _forked = False


def _after_fork() -> None:
    global _opening, _forked
    _opening = threading.RLock()  # its holder, if any, is gone
    if _driver_in_use:
        _forked = True
        abandon_native_objects()
        skip_native_exit_handlers()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


def _finish_submitted_work() -> None:
    """A driver that is still compiling as the process exits can crash it."""
    for device in () if _forked else list(_devices):
        with suppress(wgpu.GPUError, RuntimeError), quick_type_lookups():  # it may be lost
            device.queue.on_submitted_work_done_sync()


def was_forked() -> bool:
    """Whether this process inherited the driver. Without the driver's threads, it would hang."""
    return _forked


def default_device() -> wgpu.GPUDevice:
    """One device per process, because wgpu does not give back all of a device's memory."""
    global _default_device, _driver_in_use
    if _forked:
        raise DeviceError(_FORKED)
    with keeping_interrupts(), _opening:
        if _default_device is None:
            _driver_in_use = True
            _default_device = _open()
        return _default_device


def _open() -> wgpu.GPUDevice:
    with quick_type_lookups(), lent_runtime_folder():
        device = open_device()
    if quirks.quirks_of(device.adapter).frees_memory_each_frame:
        keep_freed_pages()
    return device


@contextmanager
def _calling_wgpu() -> Iterator[None]:
    # A renderer may be closed as Python exits, when nothing can be imported any more.
    with keeping_interrupts(), nullcontext() if sys.is_finalizing() else quick_type_lookups():
        yield


class DeviceContext:
    """Get one with `context_of`, and use it only inside `exclusive`."""

    def __init__(self, device: wgpu.GPUDevice) -> None:
        self.device = device
        self.quirks = quirks.quirks_of(device.adapter)
        self.pipelines = Pipelines(device, self.quirks)
        self.pacer = pacing.Pacer(device, self.quirks.serial_triangle_setup)
        self.timestamps = timestamp_queries(device)
        self.users: weakref.WeakSet[object] = weakref.WeakSet()
        self._lock = threading.RLock()
        self._jobs: list[Callable[[], None]] = []

    def release(self, user: object) -> None:
        """Free the pipelines, but for those that its other users are likely to need again."""
        self.users.discard(user)
        self.pipelines.trim(_KEPT_FOR_OTHERS if self.users else 0)
        if not (self.users or _forked or sys.is_finalizing()):
            # A driver frees what it was last given only with the next submit.
            self.device.queue.submit([self.device.create_command_encoder().finish()])
            self.device.queue.on_submitted_work_done_sync()
            return_freed_pages()

    @contextmanager
    def exclusive(self) -> Iterator[None]:
        """Threads take turns: a buffer that one has mapped would abort another's submit."""
        if _forked:
            raise DeviceError(_FORKED)
        try:
            with self._lock, _calling_wgpu():
                yield
        finally:
            self._do_jobs()

    def when_free(self, job: Callable[[], None]) -> None:
        """Do it now, or else leave it to the thread that is using the device. This never waits for that."""
        self._jobs.append(job)
        self._do_jobs()

    def _do_jobs(self) -> None:
        # After a fork, the lock may belong to a thread that is gone.
        lock = threading.RLock() if _forked else self._lock
        while self._jobs and lock.acquire(blocking=False):
            try:
                with _calling_wgpu():
                    while self._jobs:
                        self._jobs.pop()()
            finally:
                lock.release()


def context_of(device: wgpu.GPUDevice) -> DeviceContext:
    """The one that all live renderers on this device share."""
    global _driver_in_use
    if _forked or is_inherited(device):
        raise DeviceError(_FORKED)
    check_adapter(device.adapter)
    with _opening, quick_type_lookups():
        _driver_in_use = True
        if device not in _devices:
            _devices.add(device)
            atexit.unregister(_finish_submitted_work)
            atexit.register(_finish_submitted_work)  # anew, so that it runs before wgpu-py's own
        return _contexts.get(id(device)) or _contexts.setdefault(id(device), DeviceContext(device))
