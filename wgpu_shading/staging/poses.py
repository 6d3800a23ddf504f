"""Cameras as the transforms.json that Nerfstudio and Instant NGP read.

The keys follow `nerfstudio_dataparser.py` of the one and `nerf_loader.cu` of the other.
"""

import io
import json
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import ArgumentError, FileError, LoadWarning
from ..files import atomic_write, make_folder, read_bytes, write_bytes
from ..frame import Frame
from ..scene.scene import Scene
from ..scene.values import Array

TRANSFORMS = "transforms.json"
_LENS_KEYS = ("camera_angle_x", "camera_angle_y", "fl_x", "fl_y", "cx", "cy", "w", "h")
_DISTORTION_KEYS = ("k1", "k2", "p1", "p2", "k3")
_DEPTHS = "depths"
# Nerfstudio takes depths for millimetres, and no key of the file can tell it otherwise.
_NERFSTUDIO_UNIT = 1e-3
# Instant NGP learns only what lies inside the box, so no surface should lie on its walls.
_MARGIN = 0.05
# How many times as wide a box it then takes, to hold a ground or a background too. It must be a power of 2.
_ROOM_FOR_SURROUNDINGS = 16


def pose_record(frame: Frame, picture: Path, scene: Scene) -> dict[str, Any]:
    """Its camera looks along −Z with +Y up, and its pixels are counted from the picture's corner."""
    camera, (height, width) = frame.camera, frame.color.shape[:2]
    if not hasattr(camera, "K"):
        raise ArgumentError(f"{TRANSFORMS} holds only perspective cameras: try --camera auto")
    (fx, skew, cx), (_, fy, cy), _ = camera.K.tolist()
    if abs(skew) > 1e-9 * abs(fx):
        warnings.warn(f"{TRANSFORMS} has no key for a camera's skew, so that is left out", LoadWarning, 2)
    terms = (
        np.zeros(14)
        if camera.distortion is None
        else np.pad(camera.distortion, (0, 14 - len(camera.distortion)))
    )
    if terms[5:].any():
        raise ArgumentError(f"{TRANSFORMS} holds only the distortion coefficients k1, k2, p1, p2 and k3")
    world_from_camera = np.eye(4)
    world_from_camera[:3] = np.column_stack([camera.R.T * (1, -1, -1), -camera.t @ camera.R])
    return {
        "file_path": picture.name,
        "transform_matrix": world_from_camera.tolist(),
        "camera_angle_x": float(2 * np.arctan(width / (2 * fx))),
        "camera_angle_y": float(2 * np.arctan(height / (2 * fy))),
        **{"fl_x": fx, "fl_y": fy, "cx": cx + 0.5, "cy": cy + 0.5, "w": width, "h": height},
        **(dict(zip(_DISTORTION_KEYS, terms.tolist(), strict=False)) if terms.any() else {}),
        **({} if scene.up == "y" else {"up": [0, 0, 1]}),
        **({} if (bounds := scene.bounds) is None else {"bounds": bounds.tolist()}),
        "shows_surroundings": bool(frame.color[..., 3].all()) or any(i._is_scenery for i in scene.instances),
    }


def write_transforms(folder: Path, records: list[dict[str, Any]], with_depth: bool) -> None:
    """For views whose files are in `folder`."""
    distorts = any("k1" in record for record in records)
    keys = _LENS_KEYS + _DISTORTION_KEYS * distorts
    records = [dict.fromkeys(_DISTORTION_KEYS, 0.0) | record for record in records]
    # Nerfstudio reads a frame's own value only if the top level has none.
    shared = {
        key: records[0][key]
        for key in keys
        if np.allclose([record[key] for record in records], records[0][key], rtol=1e-9, atol=0)
    }
    own = ("file_path", "transform_matrix", *(() if len(shared) == len(keys) else keys))
    frames = [{key: record[key] for key in own} for record in records]
    contents = {"camera_model": "OPENCV", **shared, "up": records[0].get("up", [0, 1, 0]), **_box(records)}
    if with_depth:
        contents["integer_depth_scale"] = _add_depths(folder, frames)
    write_bytes(folder / TRANSFORMS, json.dumps(contents | {"frames": frames}, indent=1).encode())


def _box(records: list[dict[str, Any]]) -> dict[str, Any]:
    """Around the model in all its poses. The records of version 0.2 have no bounds."""
    corners = np.reshape([record["bounds"] for record in records if "bounds" in record], (-1, 3))
    if not corners.size:
        return {}
    margin = _MARGIN * np.ptp(corners, axis=0).max()
    box = np.array([corners.min(axis=0) - margin, corners.max(axis=0) + margin])
    surrounded = any(record.get("shows_surroundings") for record in records)
    return {"aabb": box.tolist(), "aabb_scale": _ROOM_FOR_SURROUNDINGS if surrounded else 1}


def _depth_of(picture: Path) -> Array:
    path = picture.with_suffix(".depth.npy")
    try:
        return np.load(io.BytesIO(read_bytes(path)))
    except (ValueError, EOFError):
        raise FileError(f"{path}: it is damaged, so delete it and render again") from None


def _add_depths(folder: Path, frames: list[dict[str, Any]]) -> float:
    """Write each view's depth as each reader wants it, and return the length of the 16-bit files' step."""
    from PIL import Image

    step = (max(float(_depth_of(folder / frame["file_path"]).max()) for frame in frames) or 1) / 0xFFFF
    make_folder(folder / _DEPTHS)
    for frame in frames:
        depth, stem = _depth_of(folder / frame["file_path"]), Path(frame["file_path"]).stem
        frame["depth_file_path"], frame["depth_path"] = (f"{_DEPTHS}/{stem}.{end}" for end in ("npy", "png"))
        with atomic_write(folder / frame["depth_file_path"]) as file:
            np.save(file, depth / _NERFSTUDIO_UNIT)
        steps = np.rint(depth / step).clip(depth > 0, 0xFFFF)  # 0 means that nothing is hit
        with atomic_write(folder / frame["depth_path"]) as file:
            Image.fromarray(steps.astype(np.uint16)).save(file, "PNG", compress_level=3)
    return step
