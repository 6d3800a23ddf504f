"""Frames as the contents of files: pictures and arrays."""

import io
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ..frame import Frame, encode_frame, encode_picture, picture_format
from ..scene.values import Array


def _preview(name: str, image: Array) -> Array:
    """An RGBA picture of an output, clear where nothing was hit."""
    hit = np.asarray(np.atleast_3d(image).any(axis=2))
    if image.ndim == 3:
        shades = 0.5 + 0.5 * image if name == "normal" else np.dstack([image, 0 * image])[..., :3]
    elif name == "ids":  # steps of irrational size keep neighbouring ids apart
        shades = 0.2 + 0.8 * (image[..., None] * np.array([0.8191725, 0.6710436, 0.5497005]) % 1)
    else:
        low, high = (float(image[hit].min()), float(image[hit].max())) if hit.any() else (0.0, 0.0)
        share = (image - low) / (high - low or 1)
        shades = np.repeat(
            (1 - 0.85 * share if name == "depth" else 0.15 + 0.85 * share)[..., None], 3, axis=2
        )
    return np.rint(255 * np.dstack([shades * hit[..., None], hit]).clip(0, 1)).astype(np.uint8)


def output_paths(path: Path, outputs: Iterable[str]) -> list[Path]:
    """`path` for the colour, and beside it NAME.OUTPUT.npy and NAME.OUTPUT.png for each other output."""
    endings = [f".{name}.{kind}" for name in outputs if name != "color" for kind in ("npy", "png")]
    return [path] + [path.with_name(path.stem + ending) for ending in endings if ending != ".linear.png"]


def outputs_for(path: Path, outputs: Iterable[str]) -> tuple[str, ...]:
    """What to render, so as to write these outputs and that picture."""
    return (*outputs, *["linear"] * (path.suffix.lower() == ".exr"))


def frame_files(frame: Frame, path: Path, outputs: Iterable[str]) -> dict[Path, bytes]:
    files = {path: encode_frame(frame, picture_format(path))}
    for extra in output_paths(path, outputs)[1:]:
        name = extra.name.split(".")[-2]
        if extra.suffix == ".png":
            files[extra] = encode_picture(_preview(name, getattr(frame, name)), "PNG")
        else:
            np.save(stored := io.BytesIO(), getattr(frame, name))
            files[extra] = stored.getvalue()
    return files
