"""A frame that is drawn in the background and never shown, so that its shaders get compiled.

Making the pipelines would not be enough: lavapipe compiles a shader only when it first draws with it.
"""

import functools
import threading
import time
from collections.abc import Container

import wgpu

from ..errors import DeviceError
from .pipelines import BACKGROUND
from .quirks.wgpu_py import quick_type_lookups
from .recorder import Recorder
from .submission import Receipt

_POLL_SECONDS = 0.005


def twin_of(device: wgpu.GPUDevice, view: wgpu.GPUTextureView) -> wgpu.GPUTextureView:
    like = view.texture
    twin = device.create_texture(
        size=(*like.size[:2], 1), format=like.format, sample_count=like.sample_count, usage=like.usage
    )
    return twin.create_view()


class Rehearsal:
    """Submits what a `held` recorder has. Passes that draw into the `spared` textures get twins of them."""

    def __init__(self, recorder: Recorder, spared: Container[wgpu.GPUTexture] = ()) -> None:
        self._receipt, self._recorder, self._spared = Receipt(recorder), recorder, spared
        recorder.finish()
        self._submitting = threading.Lock()
        self._error: Exception | None = None
        self._thread = threading.Thread(target=self._run, name=f"{BACKGROUND} rehearsal")
        self._thread.start()

    @property
    def is_over(self) -> bool:
        return not self._thread.is_alive()

    def wait(self) -> None:
        while not self.is_over:  # an interrupted `join` would let Python exit while the driver compiles
            time.sleep(_POLL_SECONDS)

    def submit(self) -> None:
        """Make sure that it is submitted, since later frames count on its uploads. This raises its error."""
        self._submit()
        if self._error is not None:
            raise self._error

    def _submit(self) -> None:
        with self._submitting:
            try:
                self._recorder.submit(functools.cache(self._twin))
            except Exception as error:
                self._error = self._error or error
            except BaseException:  # its receipt will never come
                self._error = DeviceError("compiling in the background was interrupted")
                raise

    def _twin(self, view: wgpu.GPUTextureView) -> wgpu.GPUTextureView:
        return twin_of(self._recorder.device, view) if view.texture in self._spared else view

    def _run(self) -> None:
        with quick_type_lookups():
            self._submit()
            # A wait inside wgpu would hold up other threads' submits.
            while self._error is None and self._receipt.read() is None:
                time.sleep(_POLL_SECONDS)
