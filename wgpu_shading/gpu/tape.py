"""Commands that are noted down and played later, so that recording need not wait for the compiler."""

import functools
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

import wgpu

# Gives the view that a pass is to draw into, for the one that was noted.
Redirect = Callable[[wgpu.GPUTextureView], wgpu.GPUTextureView]


class Tape:
    """Stands in for a command encoder, or for a pass or bundle, and takes the same calls.

    A pipeline or a bundle is given as a future. Nothing can be read back from a call.
    """

    def __init__(self, awaited: list[Future[Any]] | None = None) -> None:
        self.is_pass, self.awaited = awaited is not None, [] if awaited is None else awaited
        self.staged = bytearray()  # what it writes to buffers; `play` is given a buffer that has this
        self._staging: list[wgpu.GPUBuffer | None] = [None]
        self._calls: list[tuple[Any, tuple[Any, ...], dict[str, Any], Tape | None]] = []

    def __getattr__(self, method: str) -> Callable[..., None]:
        return functools.partial(self.note, method)

    def note(self, method: str | Callable[..., object], *arguments: Any, **options: Any) -> None:
        """`method` is one of the encoder's, by name, or a function that takes the encoder first."""
        self._calls.append((method, arguments, options, None))

    def __bool__(self) -> bool:
        return bool(self._calls)

    def write(self, buffer: wgpu.GPUBuffer, offset: int, data: bytes) -> None:
        start, staging = len(self.staged), self._staging
        self.staged += data
        self.note(
            lambda commands: commands.copy_buffer_to_buffer(staging[0], start, buffer, offset, len(data))
        )

    def set_pipeline(self, pipeline: Future[Any]) -> None:
        self.awaited.append(pipeline)
        self.note(lambda commands: commands.set_pipeline(pipeline.result()))

    def execute_bundle(self, bundle: Future[wgpu.GPURenderBundle]) -> None:
        self.awaited.append(bundle)
        self.note(lambda commands: commands.execute_bundles([bundle.result()]))

    def begin(self, kind: str, **options: Any) -> "Tape":
        """A "render" or "compute" pass, which is ended when it is played."""
        self._calls.append((f"begin_{kind}_pass", (), options, inner := Tape(self.awaited)))
        return inner

    def is_compiled(self) -> bool:
        return all(each.done() for each in self.awaited)

    def wait(self) -> None:
        """Until it can be played. A shader's error is raised here, before an encoder is left half filled."""
        for each in self.awaited:
            each.result()

    def play(
        self, encoder: Any, redirect: Redirect | None = None, staging: wgpu.GPUBuffer | None = None
    ) -> None:
        self._staging[0] = staging
        for method, arguments, options, inner in self._calls:
            if callable(method):
                method(encoder, *arguments)
            elif inner is None:
                getattr(encoder, method)(*arguments, **options)
            else:
                commands = getattr(encoder, method)(**_redirected(options, redirect) if redirect else options)
                try:
                    inner.play(commands)
                finally:
                    commands.end()


def _redirected(options: dict[str, Any], redirect: Redirect) -> dict[str, Any]:
    if "color_attachments" not in options:
        return options
    colors = [each | {"view": redirect(each["view"])} for each in options["color_attachments"]]
    return options | {"color_attachments": colors}
