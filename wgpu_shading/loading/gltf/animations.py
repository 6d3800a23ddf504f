"""glTF's animations, as clips."""

from collections.abc import Callable

import numpy as np

from ...scene.animation import PATHS, Animation, Channel, Rig, Target
from ...scene.motion import MorphWeights
from ..builder import SceneBuilder
from ..problems import BadModel
from .document import Document, Json, pick

_INTERPOLATIONS = {"STEP": "step", "LINEAR": "linear", "CUBICSPLINE": "cubic"}


def _channel(document: Document, sampler: Json, target: Target, path: str, label: str) -> Channel:
    if (kind := sampler.get("interpolation", "LINEAR")) not in _INTERPOLATIONS:
        raise BadModel(f"{label} has the unknown interpolation {kind!r}")
    times = document.accessor(sampler["input"], (1,))[:, 0].astype(float)
    if not (len(times) and np.isfinite(times).all() and (np.diff(times) >= 0).all()):
        raise BadModel(f"{label} has times that do not increase")
    width = len(target.values) if isinstance(target, MorphWeights) else 4 if path == "rotation" else 3
    keys = document.accessor(sampler["output"], (1 if path == "weights" else width,)).astype(float)
    shape = (len(times), 3, width) if kind == "CUBICSPLINE" else (len(times), width)
    if keys.size != np.prod(shape):
        raise BadModel(f"{label} has {keys.size:,} numbers for a {path}, where {np.prod(shape):,} are needed")
    if not np.isfinite(keys).all():
        raise BadModel(f"{label} has a {path} that is not finite")
    return Channel(target, path, _INTERPOLATIONS[kind], times, keys.reshape(shape))


def read_animations(
    document: Document, rig: Rig, targets_of: Callable[[int, str], list[Target]], builder: SceneBuilder
) -> tuple[Animation, ...]:
    """`targets_of` gives what a node's path moves, which is nothing for a node outside the scene."""
    clips = []
    for index, source in enumerate(document.all("animations")):
        name, channels = str(source.get("name", "")), []
        label = f"animation {name!r}" if name else f"animation {index}"
        for channel in source.get("channels", ()):
            node, path = channel["target"].get("node"), channel["target"]["path"]
            if node is None or path not in (*PATHS, "weights"):
                builder.warn("animations of anything but nodes and morph weights are left out", label)
                continue
            sampler = pick(source["samplers"], channel["sampler"], "samplers")
            channels += [
                _channel(document, sampler, target, path, label) for target in targets_of(node, path)
            ]
        clips.append(Animation(name, channels, rig))
        for target in (channel.target for channel in channels):
            if isinstance(target, MorphWeights):
                rig.rest[target] = {"weights": target.values}
            else:
                rig.rest[target] = dict(
                    zip(PATHS, (target.position, target.rotation, target.scale), strict=True)
                )
    return tuple(clips)
