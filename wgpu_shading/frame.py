"""The images of one rendered frame."""

import io
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from .errors import ArgumentError, NoSuchAttribute
from .files import PathLike, write_bytes
from .outputs import OUTPUTS
from .scene.cameras import FrameCamera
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


def encode_picture(rgba: Array, format: str) -> bytes:
    """A picture file's contents. Formats without alpha get a white background."""
    from PIL import Image

    check_picture_size(rgba, format)
    image = on_white(rgba) if format in ("JPEG", "BMP") else Image.fromarray(rgba)
    encoded = io.BytesIO()
    image.save(encoded, format, **_OPTIONS.get(format, {}))
    return encoded.getvalue()


def _encode_exr(frame: "Frame") -> bytes:
    """Radiance with premultiplied alpha, as the format has it, and whichever other outputs the frame has."""
    import OpenEXR

    images = vars(frame)
    if "linear" not in images:
        raise ArgumentError("an .exr file holds the frame's `linear` image: render with outputs=('linear',)")
    color, alpha = frame.linear[..., :3], frame.linear[..., 3:]
    channels = {"RGBA": np.concatenate([color * alpha, alpha], axis=2)}
    for name, image in images.items():
        planes = np.atleast_3d(image)
        channels |= {label: planes[..., index].copy() for index, label in enumerate(OUTPUTS[name].exr)}
    with tempfile.TemporaryDirectory() as folder:  # the library writes only to a named file
        path = Path(folder, "frame.exr")
        OpenEXR.File({"compression": OpenEXR.ZIP_COMPRESSION}, channels).write(str(path))
        return path.read_bytes()


def encode_frame(frame: "Frame", format: str) -> bytes:
    return _encode_exr(frame) if format == "EXR" else encode_picture(frame.color, format)


def save_picture(rgba: Array, path: PathLike) -> None:
    Frame(color=rgba).save(path)


class Frame:
    """The images of one rendered frame, as NumPy arrays with the top row first.

    Each but `color` exists only if it was named in `outputs`. `depth`, `normal` and `ids` are of the nearest
    surface at each pixel's centre, transparent or not, and are 0 where there is none.

    Args:
        **images: The arrays, by name. `render` makes frames for you.

    Attributes:
        color: H×W×4 uint8: sRGB with straight alpha.
        linear: H×W×4 float32: radiance before exposure and tone mapping, with straight alpha.
        depth: H×W float32: the distance along the view axis, in world units.
        normal: H×W×3 float32: the unit normal in world space, on the side that is seen.
        ids: H×W uint32: `Instance.id`.
        layers: H×W uint32: how many transparent surfaces are composited. A path-traced frame has none.

    Examples:
        >>> frame = ws.render(ws.load("model.glb"), size=(64, 48), outputs=("ids",))
        >>> mask = frame.ids > 0
    """

    # A slot, so that `vars` has only the images.
    __slots__ = ("__dict__", "__weakref__", "_matrices")
    _matrices: tuple[Array, Array]

    def __init__(self, **images: Array) -> None:
        vars(self).update(images)

    @property
    def camera(self) -> FrameCamera:
        """The camera as it was used, with whatever was left to be chosen filled in.

        It is a `MatrixCamera` that also has OpenCV's `R` and `t`, and in perspective `K`. Its depth is
        reversed, with 1 at the near plane, unless the matrices were yours.
        """
        return FrameCamera(*self._matrices, (self.color.shape[1], self.color.shape[0]))

    def __getattr__(self, name: str) -> Array:
        if name in OUTPUTS:
            raise NoSuchAttribute(f"this frame has no {name}: render with outputs=('color', {name!r})")
        raise AttributeError(f"a Frame has no attribute {name!r}")

    def save(self, path: PathLike) -> None:
        """Write `color` as PNG, JPEG, WebP, TIFF or BMP; or `linear` and the other outputs as EXR.

        Args:
            path: The file, whose suffix chooses the format. JPEG and BMP get a white background.

        Raises:
            FileError: The file cannot be written. An existing one is left whole.

        Examples:
            >>> ws.render(ws.load("model.glb"), size=(64, 48), outputs=("linear",)).save("picture.exr")
        """
        write_bytes(path, encode_frame(self, picture_format(path)))

    def _repr_png_(self) -> bytes:
        return encode_picture(self.color, "PNG")

    def __repr__(self) -> str:
        return f"<Frame {self.color.shape[1]}×{self.color.shape[0]} with {', '.join(vars(self))}>"
