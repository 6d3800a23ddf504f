"""A frame's images as the contents of files."""

import io
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .errors import ArgumentError
from .files import PathLike
from .outputs import OUTPUTS
from .scene.colors import srgb_from_linear
from .scene.values import Array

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


def encode_picture(rgba: Array, format: str, dpi: float | None = None) -> bytes:
    """A picture file's contents. Formats without alpha get a white background."""
    from PIL import Image

    check_picture_size(rgba, format)
    image = on_white(rgba) if format in ("JPEG", "BMP") else Image.fromarray(rgba)
    encoded = io.BytesIO()
    image.save(encoded, format, **_OPTIONS.get(format, {}), **({"dpi": (dpi, dpi)} if dpi else {}))
    return encoded.getvalue()


def _exr(channels: dict[str, Array]) -> bytes:
    import OpenEXR

    # The format has no signed integers, so a face of −1 is the greatest unsigned one.
    planes = {
        name: np.array(each, "u4" if each.dtype.kind == "i" else None, order="C")
        for name, each in channels.items()
    }
    with tempfile.TemporaryDirectory() as folder:  # the library writes only to a named file
        path = Path(folder, "frame.exr")
        OpenEXR.File({"compression": OpenEXR.ZIP_COMPRESSION}, planes).write(str(path))
        return path.read_bytes()


def _premultiplied(linear: Array) -> Array:
    return np.concatenate([linear[..., :3] * linear[..., 3:], linear[..., 3:]], axis=2)


def _exr_of_all(images: Mapping[str, Array]) -> bytes:
    """Radiance with premultiplied alpha, as the format has it, and whichever other outputs there are."""
    if "linear" not in images:
        raise ArgumentError("an .exr file holds the frame's `linear` image: render with outputs=('linear',)")
    channels = {"RGBA": _premultiplied(images["linear"])}
    for name, image in images.items():
        channels |= dict(zip(OUTPUTS[name].exr, np.atleast_3d(image).transpose(2, 0, 1), strict=False))
    return _exr(channels)


def _exr_of_one(name: str, image: Array) -> bytes:
    """Under the names that any viewer shows."""
    if image.ndim == 2:
        return _exr({"Z" if name == "depth" else "Y": image})
    planes = (
        _premultiplied(image)
        if name == "linear"
        else np.pad(image, [(0, 0), (0, 0), (0, 3 - image.shape[2])])
    )
    return _exr(dict(zip("RGBA", planes.transpose(2, 0, 1), strict=False)))


def _png_of(name: str, image: Array) -> bytes:
    from PIL import Image

    form = OUTPUTS[name].png
    if form in ("signed", "srgb"):
        shades = 0.5 + 0.5 * image if form == "signed" else srgb_from_linear(image.clip(0, 1))
        pixels = np.rint(255 * shades * image.any(axis=2, keepdims=True)).astype(np.uint8)
    else:
        # 0 means that nothing is hit, however near a surface is.
        steps = np.maximum(np.rint(1000 * image.astype(float)), image > 0) if form == "millimetres" else image
        if steps.max() > 0xFFFF or image.min() < 0:
            held = "0 to 65.535" if form == "millimetres" else "0 to 65,535"
            raise ArgumentError(
                f"{name} runs from {image.min():g} to {image.max():g}, and a 16-bit PNG holds {held}: "
                "write .exr or .npy"
            )
        pixels = steps.astype(np.uint16)
    Image.fromarray(pixels).save(encoded := io.BytesIO(), "PNG", **_OPTIONS["PNG"])
    return encoded.getvalue()


def encode_output(images: Mapping[str, Array], name: str, path: PathLike, dpi: float | None = None) -> bytes:
    """In the format that the path's suffix names."""
    suffix = Path(path).suffix.lower()
    if dpi and (name != "color" or _FORMATS.get(suffix) not in ("PNG", "JPEG", "TIFF", "BMP")):
        raise ArgumentError(
            f"cannot write {path}: only a colour picture in PNG, JPEG, TIFF or BMP records a dpi"
        )
    if (name, suffix) == ("color", ".exr"):
        return _exr_of_all(images)
    if (image := images.get(name)) is None:
        raise ArgumentError(f"this frame has no {name} to save: it has {', '.join(images)}")
    if suffix == ".npy":
        np.save(stored := io.BytesIO(), image)
        return stored.getvalue()
    if name == "color":
        return encode_picture(image, picture_format(path), dpi)
    suffixes = [".npy", ".exr", *[".png"] * bool(OUTPUTS[name].png), *[".flo"] * (name == "flow")]
    if suffix not in suffixes:
        raise ArgumentError(f"cannot write {path}: a file of {name} must end in one of {', '.join(suffixes)}")
    if suffix == ".flo":  # Middlebury's
        return b"PIEH" + np.array(image.shape[1::-1], "<i4").tobytes() + image.astype("<f4").tobytes()
    return _exr_of_one(name, image) if suffix == ".exr" else _png_of(name, image)
