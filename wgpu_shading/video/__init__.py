"""Frames to a video file, one at a time."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import ArgumentError
from ..files import PathLike, atomic_write
from ..frame import Frame, picture_format, save_picture
from ..interrupts import keeping_interrupts, raise_lost_interrupt
from ..scene import values
from ..scene.values import Array
from .writers import WRITERS

VIDEO_SUFFIXES = tuple(WRITERS)


def numbered(path: Path, index: int, count: int = 0) -> Path:
    return path.with_name(f"{path.stem}_{index:0{max(3, len(str(count - 1)))}}{path.suffix}")


def _pictures(frames: Iterable[Any]) -> Iterator[Array]:
    size = None
    for index, frame in enumerate(frames):
        raise_lost_interrupt()
        picture = frame.color if isinstance(frame, Frame) else np.asarray(frame)
        if picture.dtype != np.uint8 or picture.shape[2:] not in ((3,), (4,)) or not picture.size:
            raise ArgumentError(
                f"frame {index} must be a Frame, or uint8 pixels of shape (H, W, 3) or (H, W, 4)"
            )
        if (size := size or picture.shape[:2]) != picture.shape[:2]:
            raise ArgumentError(
                f"frame {index} is {picture.shape[1]}×{picture.shape[0]}, and the first {size[1]}×{size[0]}"
            )
        yield picture if picture.shape[2] == 4 else np.dstack([picture, np.full(size, 255, np.uint8)])
    if size is None:
        raise ArgumentError("there are no frames to write")


def save_video(frames: Iterable[Frame | Array], path: PathLike, fps: float = 30) -> None:
    """Write .mp4, or a looping .gif or .webp. Another picture's suffix gives NAME_000 and so on.

    Frames are taken one at a time, so a generator needs little memory. MP4 and GIF get a white background.
    MP4 needs the `video` extra, and an odd side grows by a pixel.
    A failed write leaves an existing file whole.
    """
    fps, path = values.number(0.01, 1000)(fps, "fps"), Path(path)
    if not isinstance(frames, Iterable):
        raise ArgumentError(f"frames must be an iterable of frames, not {type(frames).__name__}")
    if (write := WRITERS.get(path.suffix.lower())) is not None:
        with atomic_write(path) as file:
            write(_pictures(frames), file, fps)
        return
    try:
        picture_format(path)
    except ArgumentError as error:
        raise ArgumentError(f"{error}; or a video's in one of {', '.join(WRITERS)}") from None
    with keeping_interrupts():
        for index, picture in enumerate(_pictures(frames)):
            save_picture(picture, numbered(path, index))
