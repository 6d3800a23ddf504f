"""A writer for each format. Pillow would hold every frame of an animation, so it gets one at a time."""

import io
import itertools
import math
import os
import struct
import tempfile
import warnings
import zlib
from collections.abc import Iterator
from fractions import Fraction
from typing import BinaryIO

import numpy as np

from ..errors import ArgumentError, FileError
from ..frame_files import check_picture_size, on_white
from ..scene.values import Array
from .palette import ALL_COLORS, color_codes, shared_palette

# Browsers show a frame of 10 ms or less for 100 ms. A GIF counts in hundredths, and a WebP in thousandths.
_FASTEST_GIF, _FASTEST_WEBP = 50, 90
_LONGEST_GIF_SIDE = 0xFFFF


def _durations(fps: float, per_second: int) -> Iterator[int]:
    """Whole ticks that do not drift."""
    return (round((n + 1) * per_second / fps) - round(n * per_second / fps) for n in itertools.count())


def write_gif(pictures: Iterator[Array], file: BinaryIO, fps: float, quality: float | None) -> None:
    """The palette needs all the frames, so they wait in a temporary file."""
    from PIL import GifImagePlugin, Image

    if fps > _FASTEST_GIF:
        raise ArgumentError(f"a GIF shows at most {_FASTEST_GIF} frames a second, not {fps:g}")
    counts, lengths = np.zeros(ALL_COLORS, np.int64), []
    with tempfile.TemporaryFile(dir=os.path.dirname(file.name)) as waiting:
        for picture in pictures:
            if max(picture.shape) > _LONGEST_GIF_SIDE:
                raise ArgumentError(f"a GIF's side is at most {_LONGEST_GIF_SIDE:,} pixels")
            codes = color_codes(np.asarray(on_white(picture)))
            np.add.at(counts, codes.ravel(), 1)
            lengths.append(waiting.write(zlib.compress(codes.tobytes(), 1)))
        palette, entries = shared_palette(
            counts, 256 if quality is None else round(2 ** (1 + 0.07 * quality))
        )
        waiting.seek(0)
        for index, (length, ticks) in enumerate(zip(lengths, _durations(fps, 100), strict=False)):
            stored = np.frombuffer(zlib.decompress(waiting.read(length)), codes.dtype)
            image = Image.fromarray(entries[stored].reshape(codes.shape))
            image.putpalette(palette)
            if index == 0:
                file.writelines(
                    GifImagePlugin.getheader(image.copy(), info={"loop": 0, "optimize": False})[0]
                )
            file.writelines(GifImagePlugin.getdata(image, duration=10 * ticks))
    file.write(b";")


def _chunk(name: bytes, contents: bytes) -> bytes:
    return name + struct.pack("<I", len(contents)) + contents + bytes(len(contents) % 2)


def _three_bytes(*numbers: int) -> bytes:
    return b"".join(number.to_bytes(3, "little") for number in numbers)


def write_webp(pictures: Iterator[Array], file: BinaryIO, fps: float, quality: float | None) -> None:
    from PIL import Image

    if (step := math.ceil(fps / _FASTEST_WEBP)) > 1:
        problem = f"a WebP plays at most {_FASTEST_WEBP} frames a second, not {fps:g}"
        warnings.warn(f"{problem}: one frame in {step} is kept, so that the speed is right", stacklevel=3)
        pictures, fps = itertools.islice(pictures, 0, None, step), fps / step
    options = {"lossless": True} if quality == 100 else {"quality": 90 if quality is None else quality}
    animated_with_alpha, replaces_the_last = b"\x12\0\0\0", b"\x02"
    for index, (picture, ticks) in enumerate(zip(pictures, _durations(fps, 1000), strict=False)):
        check_picture_size(picture, "WEBP")
        size = _three_bytes(picture.shape[1] - 1, picture.shape[0] - 1)
        if index == 0:
            file.write(
                b"RIFF\0\0\0\0WEBP" + _chunk(b"VP8X", animated_with_alpha + size) + _chunk(b"ANIM", bytes(6))
            )
        Image.fromarray(picture).save(still := io.BytesIO(), "WEBP", **options)
        chunks = still.getvalue()[12:]
        chunks = chunks[18:] if chunks.startswith(b"VP8X") else chunks
        file.write(
            _chunk(b"ANMF", _three_bytes(0, 0) + size + _three_bytes(ticks) + replaces_the_last + chunks)
        )
    if (length := file.tell() - 8) >= 1 << 32:
        raise ArgumentError("a WebP file holds at most 4 GiB: write MP4 instead")
    file.seek(4)
    file.write(struct.pack("<I", length))


def write_mp4(pictures: Iterator[Array], file: BinaryIO, fps: float, quality: float | None) -> None:
    """H.264 with 4:2:0 colour, which every player takes."""
    try:
        import av
    except ImportError:
        raise FileError("MP4 needs the `video` extra: pip install 'wgpu-shading[video]'") from None

    # The codes of ITU-T H.273. Without a transfer tag, players assume a camera's curve and shift the greys.
    bt709, srgb, limited_range = 1, 13, 1
    # x264's rate factor. 0 would take a profile that few players have.
    factor = 18 if quality is None else 51 - quality / 2
    try:
        # By name, because FFmpeg reads the file back to move the index to its start.
        with av.open(file.name, "w", format="mp4", container_options={"movflags": "+faststart"}) as container:
            stream = container.add_stream(
                "libx264", Fraction(fps).limit_denominator(1001), options={"crf": f"{factor:g}"}
            )
            for index, picture in enumerate(pictures):
                height, width = picture.shape[:2]
                pixels = np.pad(
                    np.asarray(on_white(picture)), ((0, height % 2), (0, width % 2), (0, 0)), mode="edge"
                )
                if index == 0:
                    stream.height, stream.width, stream.pix_fmt = *pixels.shape[:2], "yuv420p"
                    stream.codec_context.colorspace = stream.codec_context.color_primaries = bt709
                    stream.codec_context.color_trc, stream.codec_context.color_range = srgb, limited_range
                frame = av.VideoFrame.from_ndarray(pixels, format="rgb24")
                container.mux(stream.encode(frame.reformat(format="yuv420p", dst_colorspace="ITU709")))
            container.mux(stream.encode())
    except av.FFmpegError as error:
        raise FileError(f"the MP4 encoder failed: {error}") from None


WRITERS = {".gif": write_gif, ".webp": write_webp, ".mp4": write_mp4}
