"""What becomes of a host's encoder."""

import weakref
from typing import Any

import wgpu


class Submission:
    """Tells when an encoder's commands can no longer be waiting for a submit.

    WebGPU has no way to ask, and submitting commands that use a mapped buffer aborts the process.
    So this watches the encoder and the command buffer made from it: once the caller has let go of
    that, it has been submitted or never will be.
    """

    def __init__(self, encoder: wgpu.GPUCommandEncoder) -> None:
        self._holder: weakref.ref[Any] = weakref.ref(encoder)
        self._encoder = weakref.ref(encoder)
        self._finished = False
        self._wrapped = vars(encoder).get("finish")
        vars(encoder)["finish"] = self

    @classmethod
    def of(cls, encoder: wgpu.GPUCommandEncoder) -> "Submission":
        known = vars(encoder).get("finish")
        return known if isinstance(known, cls) else cls(encoder)

    def __call__(self, **options: Any) -> wgpu.GPUCommandBuffer:
        encoder: Any = self._encoder()
        commands = self._wrapped(**options) if self._wrapped else type(encoder).finish(encoder, **options)
        self._holder, self._finished = weakref.ref(commands), True
        return commands

    def is_past(self) -> bool:
        return self._holder() is None

    def was_dropped(self) -> bool:
        """Whether the encoder is gone without having been finished."""
        return self._encoder() is None and not self._finished
