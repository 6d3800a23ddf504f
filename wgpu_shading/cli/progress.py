"""The progress bar of a command that draws several frames, or traces one."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import wgpu_shading as ws

_FORMAT = "{percentage:3.0f}%|{bar}| {elapsed}<{remaining}"


@contextmanager
def progress_bar(renderer: "ws.Renderer", frames: int) -> Iterator[Callable[[], None]]:
    """Yields what to call after each frame."""
    if frames == 1 and not renderer.tracing:
        yield lambda: None
        return
    from tqdm import tqdm

    done = 0

    def show(share: float) -> None:
        bar.update(min(done + share, frames) - bar.n)

    def finish_frame() -> None:
        nonlocal done
        done += 1
        show(0)

    with tqdm(total=frames, bar_format=_FORMAT, disable=None, leave=False) as bar:
        renderer.on_progress = lambda task, share: show(share) if task == "tracing" else None
        yield finish_frame
