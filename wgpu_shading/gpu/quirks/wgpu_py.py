"""What rests on private names of wgpu-py 0.33. Each part can go when wgpu-py offers what it says."""

import contextlib
import copy
import functools
import re
from collections.abc import Iterator
from typing import Any

import wgpu
from cffi.cparser import Parser
from cffi.model import ArrayType

from ...errors import DeviceError
from ...interrupts import raise_lost_interrupt

_PENDING = -1
_QUICK_BYTES = 1 << 20
_awaited: list[Any] = []
_narrowing: list[None] = []
_plain_parse_type = Parser.parse_type


def device_of(resource: wgpu.GPUObjectBase) -> wgpu.GPUDevice:
    return resource._device


def timestamp_period(device: wgpu.GPUDevice) -> float:
    """The nanoseconds in one tick of a timestamp."""
    from wgpu.backends.wgpu_native._ffi import lib

    return float(lib.wgpuQueueGetTimestampPeriod(device.queue._internal))


def is_inherited(device: Any) -> bool:
    """Whether the device was opened before a fork. Its threads do not survive one."""
    return device._poller is not None and not device._poller.is_alive()


def abandon_native_objects() -> None:
    """For the child of a fork, where releasing what it inherited would hang or crash in the driver."""
    from wgpu.backends.wgpu_native import _api

    # This is wgpu-py's own sign that the library is gone.
    _api.libf = None  # type: ignore[assignment]


@contextlib.contextmanager
def mapped(buffer: Any, wait: bool) -> Iterator[Any]:
    """A buffer's bytes, or None if the GPU is not done with it and we do not `wait`.

    wgpu-py's own way submits an empty command buffer, and passes the news through two more threads.
    """
    from wgpu.backends.wgpu_native._ffi import ffi, lib

    if wait and buffer.size > _QUICK_BYTES:  # Ctrl-C could not end a poll of our own
        buffer._device.queue.on_submitted_work_done_sync()
    _awaited.append(status := ffi.new("int *", _PENDING))  # wgpu writes to it even if we have lost interest
    callback = {
        "mode": lib.WGPUCallbackMode_AllowProcessEvents,
        "callback": _on_mapped(),
        "userdata1": status,
    }
    info = ffi.new("WGPUBufferMapCallbackInfo *", callback)
    lib.wgpuBufferMapAsync(buffer._internal, wgpu.MapMode.READ, 0, buffer.size, info[0])
    try:
        buffer._device._poll(wait)
        while wait and status[0] == _PENDING:  # another thread's poll may have the news
            raise_lost_interrupt()  # or an interrupt ended the callback
            buffer._device._poll(wait)
        if status[0] == lib.WGPUMapAsyncStatus_Success:
            yield ffi.buffer(lib.wgpuBufferGetConstMappedRange(buffer._internal, 0, buffer.size), buffer.size)
        elif status[0] == _PENDING:
            yield None
        else:
            raise DeviceError("the device is lost")
    finally:
        if status[0] in (_PENDING, lib.WGPUMapAsyncStatus_Success):
            lib.wgpuBufferUnmap(buffer._internal)


def peek(buffer: wgpu.GPUBuffer) -> bytes | None:
    """A buffer's contents, if the GPU is done with it. It needs no event loop, and leaves nothing mapped."""
    try:
        with mapped(buffer, wait=False) as contents:
            return contents and contents[:]
    except DeviceError:
        return bytes(buffer.size)


@functools.cache
def _on_mapped() -> Any:
    from wgpu.backends.wgpu_native._ffi import ffi

    def on_mapped(status: int, _message: Any, place: Any, _unused: Any) -> None:
        place = ffi.cast("int *", place)
        place[0] = status
        _awaited.remove(place)

    return ffi.callback("void(WGPUMapAsyncStatus, WGPUStringView, void *, void *)", on_mapped)


def live_command_buffers() -> int:
    from wgpu.backends.wgpu_native import GPUCommandBuffer

    return GPUCommandBuffer._ot.counts.get("GPUCommandBuffer", 0)


def _parse_type(parser: Any, text: str) -> Any:
    """The parser of any other header than wgpu-py's works as ever."""
    if "typedef WGPUDevice" not in (declarations := parser._declarations):
        return _plain_parse_type(parser, text)
    found = re.fullmatch(r"(\w+) *(\*)? *(\[(?:[1-9]\d*)?\])?", text)
    if found and (declared := declarations.get(f"typedef {found[1]}")):
        named = parser._get_type_pointer(*declared) if found[2] else declared[0]
        return ArrayType(named, int(found[3][1:-1] or 0) or None) if found[3] else named
    words, narrow = set(re.findall(r"\w+", text)), copy.copy(parser)
    narrow._declarations = {key: each for key, each in declarations.items() if key.split()[-1] in words}
    return _plain_parse_type(narrow, text)


@contextlib.contextmanager
def quick_type_lookups() -> Iterator[None]:
    """Takes over a second off the first frame.

    wgpu-py names some seventy C types on the way to a picture, and for each one cffi parses a declaration
    of all the header's 400 typedefs again. Within this block, it takes only those that are named.
    """
    # Threads overlap in here, so the last to leave puts the parser back.
    _narrowing.append(None)
    Parser.parse_type = _parse_type
    try:
        yield
    finally:
        _narrowing.pop()
        if not _narrowing:
            Parser.parse_type = _plain_parse_type
