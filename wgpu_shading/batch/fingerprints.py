"""Hashes of what a picture is made from. They outlast an upgrade, so that a rerun skips what is done."""

import hashlib
import inspect
import os
import pickle
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import ArgumentError
from ..scene.host_data import is_host_buffer, is_host_texture
from ..scene.pbr import PBRMaterial
from ..scene.tracking import Field, Tracked
from ..staging.options import Options

# Records name the first release, whichever wrote them. Change it only to have every batch render again.
_RECORDS_VERSION = "0.1.0"
# What the first release lacked counts only where it is set.
_LATER_OPTIONS = (
    "lights",
    "camera",
    "shadow_catcher",
    "variant",
    "time",
    "animation",
    "trace",
    "rays",
    "material",
    "color",
    "roughness",
    "opacity",
    "transforms",
    "format",
    *("position", "target", "view_up", "fov", "view_height", "environment_rotation", "environment_blur"),
    *("edges", "color_by", "color_map", "pixel_ratio", "bloom", "aperture"),
)
_FIRST_PBR = ("base_color", "metallic", "roughness", "base_color_texture", "metallic_roughness_texture")
_LATER_ATTRIBUTES = {
    "Scene": ("exposure", "up", "clip_mode", "caps"),
    "Camera": ("attached_to",),
    "PerspectiveCamera": ("aperture", "focus_distance"),
    "OpenCVCamera": ("distortion",),
    "Node": ("label",),
    "Instance": ("label", "outline", "on_top", "edges", "clip_planes"),
    "Geometry": ("bounds", "values"),
    "Mesh": ("face_values",),
    "Lines": ("radius",),
    "Material": ("color_map",),
    "Points": ("normals", "eye_dome", "radius"),
    "SpotLight": ("inner_cutoff",),
    "PBRMaterial": tuple(
        name
        for name, value in vars(PBRMaterial).items()
        if isinstance(value, Field) and name not in _FIRST_PBR
    ),
    **dict.fromkeys(("AmbientLight", "StudioLight"), ("shadow",)),
    "EnvironmentLight": ("shadow", "background_blur"),
}
# These were the defaults of options that are now left to the model.
_FIRST_DEFAULTS = {"exposure": 1.0, "up": "y"}


def fingerprint(*parts: Any) -> str:
    digest = hashlib.sha256()
    _feed(digest, parts)
    return digest.hexdigest()


def settings_fingerprint(model: Any, options: Options, turntable: int | None) -> str:
    settings = {
        name: _FIRST_DEFAULTS.get(name) if value is None else value
        for name, value in asdict(options).items()
        if name not in _LATER_OPTIONS or not (value is None or value is False)
    }
    return fingerprint(_RECORDS_VERSION, model, settings, turntable)


def left_to_the_model(options: Options) -> str:
    """The options whose absence the fingerprint does not tell from their first defaults."""
    return ",".join(name for name in _FIRST_DEFAULTS if getattr(options, name) is None)


def _feed(digest: Any, value: Any) -> None:
    """Hash by contents. Pickled bytes would also depend on which equal objects happen to be shared."""
    if isinstance(value, Path):
        status = value.stat() if os.path.isfile(value) else None
        digest.update(repr((str(value), status and (status.st_size, status.st_mtime_ns))).encode())
    elif isinstance(value, np.ndarray):
        digest.update(repr((value.shape, value.dtype.str)).encode() + value.tobytes())
    elif isinstance(value, list | tuple | dict):
        digest.update(f"[{len(value)}".encode())
        for item in value.items() if isinstance(value, dict) else value:
            _feed(digest, item)
    elif isinstance(value, Tracked):
        _feed(digest, (type(value).__qualname__, _drawn_state(value)))
    elif is_host_buffer(value) or is_host_texture(value):
        raise ArgumentError(
            "a batch sends scenes to other processes, so they cannot hold a GPUBuffer or a GPUTexture"
        )
    else:
        digest.update(pickle.dumps(value))


def _drawn_state(value: Tracked) -> dict[str, Any]:
    state = value.__getstate__()
    for kind in type(value).__mro__:
        for name in _LATER_ATTRIBUTES.get(kind.__name__, ()):
            default = inspect.getattr_static(kind, name).converted_default
            if name in state and np.array_equal(state[name], default):
                del state[name]
    if state.get("clip_planes") == []:  # a scene's
        del state["clip_planes"]
    for name in (
        "_source_vertices",
        "_source_count",
        "_mapped",
        "_reshaped",
        "_assigned",
        "_insists_on_y",
        "_cameras",
    ):
        state.pop(name, None)
    if "_stale_normals" not in state:
        state.pop("_creases", None)
    return state
