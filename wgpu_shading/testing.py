"""Comparing pictures in your own tests."""

import os
from pathlib import Path

import numpy as np

from .errors import ArgumentError, ShadingError
from .files import PathLike
from .frame import Frame, save_picture
from .scene import values
from .scene.images import pixels
from .scene.values import Array

__all__ = ["ImageMismatch", "assert_image_matches"]

UPDATE_VARIABLE = "WGPU_SHADING_UPDATE_REFERENCES"


class ImageMismatch(ShadingError, AssertionError):
    """A picture differs from its reference, or has none.

    It is also an `AssertionError`, so a test runner shows it as a failure.

    Example:
        >>> from wgpu_shading.testing import ImageMismatch, assert_image_matches
        >>> try:
        ...     assert_image_matches(ws.render(ws.Scene(), size=(8, 8)), "new.png", update=False)
        ... except ImageMismatch as error:
        ...     print(str(error).partition(". ")[0])
        new.png does not exist
    """


def _premultiplied(rgba: Array) -> Array:
    """The colour of a clear pixel means nothing, and is not compared."""
    return np.dstack([rgba[..., :3] * (rgba[..., 3:] / np.float32(255)), rgba[..., 3]])


def _beyond_neighbours(image: Array, other: Array) -> Array:
    """How far each pixel lies outside the range of the 3×3 pixels around it in `other`."""
    padded = np.pad(other, ((1, 1), (1, 1), (0, 0)), mode="edge")
    low = high = other
    for dy, dx in np.ndindex(3, 3):
        shifted = padded[dy : dy + other.shape[0], dx : dx + other.shape[1]]
        low, high = np.minimum(low, shifted), np.maximum(high, shifted)
    return np.maximum(low - image, image - high).max(axis=2)


def assert_image_matches(
    frame: Frame | Array,
    path: PathLike,
    *,
    tolerance: float = 3,
    allowed_fraction: float = 1e-4,
    update: bool | None = None,
) -> None:
    """Check a picture against a stored reference, allowing for the differences between drivers.

    Drivers round colours and place edges differently, so each pixel is compared with the range of its 3×3
    neighbours in the other picture. A failure writes NAME.actual.png and NAME.diff.png beside the reference.

    Args:
        frame: A `Frame`, or an array of uint8 sRGB pixels.
        path: The reference, a .png file.
        tolerance: How many 8-bit levels a pixel may lie outside that range; 3 by default.
        allowed_fraction: The share of the pixels that may lie further out; 0.0001 by default.
        update: Whether to write the reference instead of checking it. By default it is written if the
            environment variable WGPU_SHADING_UPDATE_REFERENCES is 1.

    Raises:
        ImageMismatch: The pictures differ, or there is no reference.

    Example:
        >>> from wgpu_shading.testing import assert_image_matches
        >>> frame = ws.render(ws.load("model.glb"), size=(64, 64))
        >>> assert_image_matches(frame, "references/model.png", update=True)  # once
        >>> assert_image_matches(frame, "references/model.png")
    """
    actual = pixels(frame.color if isinstance(frame, Frame) else frame, "frame")
    if actual.dtype != np.uint8:
        raise ArgumentError("frame must be a Frame or an array of uint8")
    tolerance = values.non_negative(tolerance, "tolerance")
    allowed_fraction = values.fraction(allowed_fraction, "allowed_fraction")
    path = Path(path)
    if path.suffix.lower() != ".png":
        raise ArgumentError(f"the reference must be a .png file, not {path}")
    actual_path, diff_path = path.with_suffix(".actual.png"), path.with_suffix(".diff.png")
    for stale in (actual_path, diff_path):
        stale.unlink(missing_ok=True)
    path.parent.mkdir(parents=True, exist_ok=True)
    if os.environ.get(UPDATE_VARIABLE, "").lower() in ("1", "true", "yes") if update is None else update:
        save_picture(actual, path)
        return

    reference = pixels(path, "path") if path.exists() else None
    if reference is None:
        problem = "does not exist"
    elif reference.shape != actual.shape:
        problem = "is {1}×{0}, but the frame is {3}×{2}".format(*reference.shape[:2], *actual.shape[:2])
    else:
        ours, theirs = _premultiplied(actual), _premultiplied(reference)
        excess = np.maximum(_beyond_neighbours(ours, theirs), _beyond_neighbours(theirs, ours))
        differs = excess > tolerance
        if differs.mean() <= allowed_fraction:
            return
        faded = np.repeat(theirs[..., :3].mean(axis=2, keepdims=True) / 3, 3, axis=2)
        save_picture(np.where(differs[..., None], (255, 0, 0), faded).astype(np.uint8), diff_path)
        problem = f"differs in {differs.sum():,} pixels, by up to {excess.max():.0f} levels"
        problem += f"; {diff_path} shows them in red"
    save_picture(actual, actual_path)
    raise ImageMismatch(
        f"{path} {problem}. The frame is in {actual_path}; set {UPDATE_VARIABLE}=1 to accept it."
    )
