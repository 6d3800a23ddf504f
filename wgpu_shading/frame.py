"""The images of one rendered frame."""

import io
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from .errors import ArgumentError, NoSuchAttribute
from .files import PathLike, write_bytes
from .scene import values
from .scene.cameras import FrameCamera
from .scene.values import Array

OUTPUTS = ("color", "linear", "depth", "normal", "ids", "layers")

_FORMATS = {
    ".png": "PNG",
    ".jpg": "JPEG",
    ".jpeg": "JPEG",
    ".webp": "WEBP",
    ".tif": "TIFF",
    ".tiff": "TIFF",
    ".bmp": "BMP",
    ".exr": "EXR",
}
_LONGEST_WEBP_SIDE = 16383
_OPTIONS: dict[str, dict[str, Any]] = {
    "PNG": {"compress_level": 3},
    "JPEG": {"quality": 95},
    "WEBP": {"lossless": True},
}


def output_names(outputs: Any) -> tuple[str, ...]:
    """The checked names in `outputs`, which may also be a single one."""
    listed = outputs if isinstance(outputs, Iterable) and not isinstance(outputs, str) else [outputs]
    return tuple(values.choice(*OUTPUTS)(name, "each of outputs") for name in listed)


def picture_format(path: PathLike) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in _FORMATS:
        raise ArgumentError(f"cannot write {path}: a picture's name must end in one of {', '.join(_FORMATS)}")
    return _FORMATS[suffix]


def check_picture_size(rgba: Array, format: str) -> None:
    if format == "WEBP" and max(rgba.shape) > _LONGEST_WEBP_SIDE:
        raise ArgumentError(f"a WebP picture's side is at most {_LONGEST_WEBP_SIDE:,} pixels")


def on_white(rgba: Array) -> Any:
    """As a Pillow image without alpha."""
    from PIL import Image

    image = Image.fromarray(rgba)
    return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")


def encode_picture(rgba: Array, format: str) -> bytes:
    """A picture file's contents. Formats without alpha get a white background."""
    from PIL import Image

    check_picture_size(rgba, format)
    image = on_white(rgba) if format in ("JPEG", "BMP") else Image.fromarray(rgba)
    encoded = io.BytesIO()
    image.save(encoded, format, **_OPTIONS.get(format, {}))
    return encoded.getvalue()


def _encode_exr(frame: "Frame") -> bytes:
    """Radiance with premultiplied alpha, as the format has it, and whichever data images the frame has."""
    import OpenEXR

    images = vars(frame)
    if "linear" not in images:
        raise ArgumentError("an .exr file holds the frame's `linear` image: render with outputs=('linear',)")
    color, alpha = frame.linear[..., :3], frame.linear[..., 3:]
    channels = {"RGBA": np.concatenate([color * alpha, alpha], axis=2)}
    channels |= {label: images[name] for name, label in (("depth", "Z"), ("ids", "id")) if name in images}
    if "normal" in images:
        channels |= {f"N.{axis}": frame.normal[..., index].copy() for index, axis in enumerate("XYZ")}
    with tempfile.TemporaryDirectory() as folder:  # the library writes only to a named file
        path = Path(folder, "frame.exr")
        OpenEXR.File({"compression": OpenEXR.ZIP_COMPRESSION}, channels).write(str(path))
        return path.read_bytes()


def encode_frame(frame: "Frame", format: str) -> bytes:
    return _encode_exr(frame) if format == "EXR" else encode_picture(frame.color, format)


def save_picture(rgba: Array, path: PathLike) -> None:
    Frame(color=rgba).save(path)


class Frame:
    """Arrays with the top row first. Each but `color` exists only if it was named in `outputs`."""

    color: Array
    """H×W×4 uint8: sRGB with straight alpha."""
    linear: Array
    """H×W×4 float32: radiance before exposure and tone mapping, with straight alpha."""
    depth: Array
    """H×W float32: distance along the view axis; 0 where nothing is hit."""
    normal: Array
    """H×W×3 float32: the unit normal in world space, on the side that is seen; 0 where nothing is hit."""
    ids: Array
    """H×W uint32: `Instance.id`; 0 where nothing is hit."""
    layers: Array
    """H×W uint32: how many transparent surfaces are composited."""

    # A slot, so that `vars` has only the images.
    __slots__ = ("__dict__", "__weakref__", "_matrices")
    _matrices: tuple[Array, Array]

    def __init__(self, **images: Array) -> None:
        if "normal" in images:
            images["normal"] = np.ascontiguousarray(images["normal"][..., :3])
        vars(self).update(images)

    @property
    def camera(self) -> FrameCamera:
        """The camera as it was used, with whatever was left to be chosen filled in."""
        return FrameCamera(*self._matrices, (self.color.shape[1], self.color.shape[0]))

    def __getattr__(self, name: str) -> Array:
        if name in OUTPUTS:
            raise NoSuchAttribute(f"this frame has no {name}: render with outputs=('color', {name!r})")
        raise AttributeError(f"a Frame has no attribute {name!r}")

    def save(self, path: PathLike) -> None:
        """Write `color` as PNG, JPEG, WebP, TIFF or BMP; or `linear` and any data images as EXR.

        A failed write leaves an existing file whole.
        """
        write_bytes(path, encode_frame(self, picture_format(path)))

    def _repr_png_(self) -> bytes:
        return encode_picture(self.color, "PNG")

    def __repr__(self) -> str:
        return f"<Frame {self.color.shape[1]}×{self.color.shape[0]} with {', '.join(vars(self))}>"
