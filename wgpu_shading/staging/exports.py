"""Frames as the contents of files: pictures and arrays."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ..frame import Frame
from ..frame_files import encode_output, encode_picture
from ..outputs import OUTPUTS
from ..scene.colors import srgb_from_linear
from ..scene.values import Array


def _shades_of(name: str, vectors: Array, hit: Array) -> Array:
    if name == "position" and hit.any():
        return (vectors - vectors[hit].min(axis=0)) / (np.ptp(vectors[hit], axis=0).max() or 1)
    if name == "flow":
        vectors = np.nan_to_num(vectors)
        return 0.5 + 0.5 * vectors / (np.abs(vectors).max() or 1)
    if name == "normal":
        return 0.5 + 0.5 * vectors
    return srgb_from_linear(vectors.clip(0)) if OUTPUTS[name].png == "srgb" else vectors


def preview(name: str, image: Array) -> Array:
    """An RGBA picture of an output, clear where nothing was hit."""
    hit = np.asarray((np.atleast_3d(image) != OUTPUTS[name].empty).any(axis=2))
    if image.ndim == 3:
        shades = _shades_of(name, np.dstack([image, 0 * image])[..., :3], hit)
    elif name in ("ids", "labels", "face"):  # steps of irrational size keep neighbouring ids apart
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
    files = {path: encode_output(vars(frame), "color", path)}
    for extra in output_paths(path, outputs)[1:]:
        name = extra.name.split(".")[-2]
        if extra.suffix == ".png":
            files[extra] = encode_picture(preview(name, getattr(frame, name)), "PNG")
        else:
            files[extra] = encode_output(vars(frame), name, extra)
    return files
