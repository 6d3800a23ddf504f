"""A writer for each format. Pillow would hold every frame of an animation, so it gets one at a time."""

import io
import itertools
import struct
from collections.abc import Iterator
from fractions import Fraction
from typing import BinaryIO

import numpy as np

from ..errors import ArgumentError, FileError
from ..frame import check_picture_size, on_white
from ..scene.values import Array

# Players slow a GIF's frames down if they are any shorter.
_FASTEST_GIF = 50


def _durations(fps: float, per_second: int) -> Iterator[int]:
    """Whole ticks that do not drift."""
    return (round((n + 1) * per_second / fps) - round(n * per_second / fps) for n in itertools.count())


def write_gif(pictures: Iterator[Array], file: BinaryIO, fps: float) -> None:
    from PIL import GifImagePlugin

    if fps > _FASTEST_GIF:
        raise ArgumentError(f"a GIF shows at most {_FASTEST_GIF} frames a second, not {fps:g}")
    for index, (picture, ticks) in enumerate(zip(pictures, _durations(fps, 100), strict=False)):
        image = on_white(picture).quantize()
        if index == 0:
            file.writelines(GifImagePlugin.getheader(image.copy(), info={"loop": 0, "optimize": False})[0])
        file.writelines(GifImagePlugin.getdata(image, duration=10 * ticks, include_color_table=True))
    file.write(b";")


def _chunk(name: bytes, contents: bytes) -> bytes:
    return name + struct.pack("<I", len(contents)) + contents + bytes(len(contents) % 2)


def _three_bytes(*numbers: int) -> bytes:
    return b"".join(number.to_bytes(3, "little") for number in numbers)


def write_webp(pictures: Iterator[Array], file: BinaryIO, fps: float) -> None:
    from PIL import Image

    animated_with_alpha, replaces_the_last = b"\x12\0\0\0", b"\x02"
    for index, (picture, ticks) in enumerate(zip(pictures, _durations(fps, 1000), strict=False)):
        check_picture_size(picture, "WEBP")
        size = _three_bytes(picture.shape[1] - 1, picture.shape[0] - 1)
        if index == 0:
            file.write(
                b"RIFF\0\0\0\0WEBP" + _chunk(b"VP8X", animated_with_alpha + size) + _chunk(b"ANIM", bytes(6))
            )
        Image.fromarray(picture).save(still := io.BytesIO(), "WEBP", quality=90)
        chunks = still.getvalue()[12:]
        chunks = chunks[18:] if chunks.startswith(b"VP8X") else chunks
        file.write(
            _chunk(b"ANMF", _three_bytes(0, 0) + size + _three_bytes(ticks) + replaces_the_last + chunks)
        )
    if (length := file.tell() - 8) >= 1 << 32:
        raise ArgumentError("a WebP file holds at most 4 GiB: write MP4 instead")
    file.seek(4)
    file.write(struct.pack("<I", length))


def write_mp4(pictures: Iterator[Array], file: BinaryIO, fps: float) -> None:
    """H.264 with 4:2:0 colour, which every player takes."""
    try:
        import av
    except ImportError:
        raise FileError("MP4 needs the `video` extra: pip install 'wgpu-shading[video]'") from None

    bt709 = 1
    try:
        with av.open(file, "w", format="mp4") as container:
            stream = container.add_stream(
                "libx264", Fraction(fps).limit_denominator(1001), options={"crf": "18"}
            )
            for index, picture in enumerate(pictures):
                height, width = picture.shape[:2]
                pixels = np.pad(
                    np.asarray(on_white(picture)), ((0, height % 2), (0, width % 2), (0, 0)), mode="edge"
                )
                if index == 0:
                    stream.height, stream.width, stream.pix_fmt = *pixels.shape[:2], "yuv420p"
                    stream.codec_context.colorspace = stream.codec_context.color_primaries = bt709
                frame = av.VideoFrame.from_ndarray(pixels, format="rgb24")
                container.mux(stream.encode(frame.reformat(format="yuv420p", dst_colorspace="ITU709")))
            container.mux(stream.encode())
    except av.FFmpegError as error:
        raise FileError(f"the MP4 encoder failed: {error}") from None


WRITERS = {".gif": write_gif, ".webp": write_webp, ".mp4": write_mp4}
