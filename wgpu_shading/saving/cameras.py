"""Cameras as glTF's."""

import math

import numpy as np

from ..scene.cameras import Camera, FrameCamera, LookAtCamera, OpenCVCamera, Size
from ..scene.framing import HasInstances
from .document import Document, Json

_MARGIN = 10  # on planes that were fitted to the scene, so that it can still move


def size_for(camera: Camera) -> Size:
    """Of the picture that it is saved for, which matters if it frames the scene or is calibrated."""
    if isinstance(camera, OpenCVCamera):
        return max(round(2 * camera.K[0, 2] + 1), 1), max(round(2 * camera.K[1, 2] + 1), 1)
    return camera.size if isinstance(camera, FrameCamera) else (1280, 720)


def camera_json(camera: Camera, scene: HasInstances, document: Document) -> Json:
    if not isinstance(camera, LookAtCamera):
        document.warn("these cameras become centred ones with no distortion", type(camera).__name__)
    if camera._thin_lens()[0]:
        document.warn("a camera's aperture is left out")
    projection = camera.matrices(scene, size_for(camera)).projection
    (_, _, slope, offset), (_, _, w_slope, w_offset) = projection[2:]
    with np.errstate(divide="ignore"):
        fitted = sorted(abs((offset - z * w_offset) / (slope - z * w_slope)) for z in (0, 1))
    near, far = (getattr(camera, name, None) for name in ("near", "far"))
    width, height = 1 / abs(projection[0, 0]), 1 / abs(projection[1, 1])
    if w_slope:
        lens = {"yfov": 2 * math.atan(height), "znear": near or fitted[0] / _MARGIN or 1e-3}
        return {"type": "perspective", "perspective": lens | ({"zfar": far} if far else {})}
    if near is not None and near < 0:
        document.warn("what is behind an orthographic camera is cut away")
    planes = {"znear": max(near or 0, 0), "zfar": far if far and far > 0 else _MARGIN * fitted[1]}
    return {"type": "orthographic", "orthographic": {"xmag": width, "ymag": height, **planes}}
