"""Cameras as the transforms.json that NeRF and splatting tools read."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import ArgumentError
from ..frame import Frame

TRANSFORMS = "transforms.json"
_POSE_KEYS = ("file_path", "transform_matrix")


def pose_record(frame: Frame, picture: Path) -> dict[str, Any]:
    """Its camera looks along −Z with +Y up, and its pixels are counted from the picture's corner."""
    camera, (height, width) = frame.camera, frame.color.shape[:2]
    if not hasattr(camera, "K"):
        raise ArgumentError(f"{TRANSFORMS} holds only perspective cameras: try --camera auto")
    (fx, _, cx), (_, fy, cy), _ = camera.K.tolist()
    world_from_camera = np.eye(4)
    world_from_camera[:3] = np.column_stack([camera.R.T * (1, -1, -1), -camera.t @ camera.R])
    return {
        "file_path": picture.name,
        "transform_matrix": world_from_camera.tolist(),
        "camera_angle_x": float(2 * np.arctan(width / (2 * fx))),
        "camera_angle_y": float(2 * np.arctan(height / (2 * fy))),
        **{"fl_x": fx, "fl_y": fy, "cx": cx + 0.5, "cy": cy + 0.5, "w": width, "h": height},
    }


def transforms_file(records: list[dict[str, Any]]) -> bytes:
    """The first view's lens is given for all. If any other differs, each has its own too."""
    lens = {key: value for key, value in records[0].items() if key not in _POSE_KEYS}
    alike = all(
        np.allclose([record[key] for key in lens], list(lens.values()), rtol=1e-9) for record in records
    )
    frames = [{key: record[key] for key in _POSE_KEYS} for record in records] if alike else records
    return json.dumps({"camera_model": "OPENCV", **lens, "frames": frames}, indent=1).encode()
