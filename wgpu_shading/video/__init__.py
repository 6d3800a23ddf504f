"""Frames to a video file, one at a time."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import ArgumentError
from ..files import PathLike, atomic_write
from ..frame import Frame, save_picture
from ..frame_files import on_white, picture_format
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


def save_video(
    frames: Iterable[Frame | Array], path: PathLike, fps: float = 30, *, quality: float | None = None
) -> None:
    """Write frames as a video, a looping animation or numbered pictures.

    Frames are taken one at a time, so a generator needs little memory. A write that fails or is interrupted
    leaves an existing file whole.

    Args:
        frames: `Frame`s, or uint8 sRGB arrays of shape (H, W, 3) or (H, W, 4), all of one size.
        path: The file, whose suffix chooses the format. `.mp4` is H.264 on white; it needs the `video`
            extra, and an odd side grows by a pixel. `.gif` is a loop on white, with one palette for all
            its frames. `.webp` is a loop with alpha. Another picture's suffix, such as `.png`, gives
            `NAME_000.png` and so on.
        fps: Frames a second, from 0.01 to 1,000; 30 by default. A GIF refuses more than 50. Above 90, a
            WebP keeps only every second (or third, and so on) frame, with a warning, since browsers would
            play it slowly.
        quality: From 0, for the smallest file, to 100, for the best picture. For MP4 it sets x264's rate
            factor from 51 to 1, and for GIF the colours from 2 to 256. For WebP and JPEG it is the format's
            own, and a WebP of 100 is lossless. The default, None, is 66 for MP4, 100 for GIF, 90 for WebP
            and 95 for JPEG. PNG, TIFF and BMP lose nothing at any quality.

    Raises:
        ArgumentError: There are no frames, or they differ in size, or the format cannot hold them.
        FileError: The file cannot be written.

    Example:
        >>> scene = ws.Scene("white")
        >>> box = scene.add(ws.shapes.box())
        >>> camera = ws.PerspectiveCamera((0, 1, 4), (0, 0, 0))
        >>> def turning():
        ...     for degrees in range(0, 90, 15):
        ...         box.rotation = (0, degrees, 0)
        ...         yield ws.render(scene, camera, size=(160, 120))
        >>> ws.save_video(turning(), "box.webp", fps=12, quality=80)
    """
    fps, path = values.number(0.01, 1000)(fps, "fps"), Path(path)
    quality = values.optional(values.number(0, 100))(quality, "quality")
    if not isinstance(frames, Iterable):
        raise ArgumentError(f"frames must be an iterable of frames, not {type(frames).__name__}")
    if (write := WRITERS.get(path.suffix.lower())) is not None:
        with atomic_write(path) as file:
            write(_pictures(frames), file, fps, quality)
        return
    try:
        format = picture_format(path)
    except ArgumentError as error:
        raise ArgumentError(f"{error}; or a video's in one of {', '.join(WRITERS)}") from None
    with keeping_interrupts():
        for index, picture in enumerate(_pictures(frames)):
            if format == "JPEG" and quality is not None:
                with atomic_write(numbered(path, index)) as file:
                    on_white(picture).save(file, format, quality=round(quality))
            else:
                save_picture(picture, numbered(path, index))
