"""Clips as glTF's animations, with KHR_animation_pointer for all but nodes' places and morph weights."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ..loading.gltf.vocabulary import INTERPOLATIONS, POINTER, VISIBLE
from ..scene.animation import Animation, Binding, Channel, Rig
from ..scene.motion import MorphWeights
from ..scene.nodes import SceneNode
from ..scene.values import Array
from ..scene.vectors import unit
from .document import Document, Json

Pointers = Mapping[object, Sequence[str]]
_NAMES = {ours: theirs for theirs, ours in INTERPOLATIONS.items()}


def add_clips(document: Document, clips: Sequence[Animation], pointers: Pointers) -> None:
    """`pointers` has the places in the file of each object that was written."""
    for rig in dict.fromkeys(clip._rig for clip in clips):
        _put_animated_values(document, rig, pointers)
    for group in _played_together(clips):
        channels, samplers, name = list[Json](), list[Json](), group[0].name
        driven = {p: each for clip in group for each in _channels(clip) for p in _pointers_of(each, pointers)}
        for pointer, channel in driven.items():
            channels.append({"sampler": len(samplers), "target": _target(document, pointer, channel)})
            samplers.append(_sampler(document, channel))
        if channels:
            document.add("animations", {"name": name, "channels": channels, "samplers": samplers})
        own = (each for clip in group for each in clip._channels)
        if not channels or not all(any(_pointers_of(each, pointers)) for each in own):
            document.warn("animation of what is left out or converted is left out", repr(name))


def _played_together(clips: Sequence[Animation]) -> list[list[Animation]]:
    """A name plays a clip of each model in the scene, and in the file there is only one model."""
    groups: dict[str | Animation, list[Animation]] = {}
    for clip in clips:
        is_named = clip.name and all(other._rig is not clip._rig for other in groups.get(clip.name, ()))
        groups.setdefault(clip.name if is_named else clip, []).append(clip)
    return list(groups.values())


def _channels(clip: Animation) -> Iterator[Channel]:
    """Its own, and a constant one for whatever the saved pose has taken from its rest and it leaves alone."""
    if (posed := clip._rig.posed) is not None:
        own = {(each.target, each.path) for each in clip._channels}
        for target, path in dict.fromkeys((each.target, each.path) for each in posed[0]._channels):
            if (target, path) not in own:
                yield Channel(target, path, "step", np.zeros(1), clip._rig.rest[target][path][None])
    yield from clip._channels


def _pointers_of(channel: Channel, pointers: Pointers) -> Iterator[str]:
    target, element = channel.target, "" if channel.element is None else f"/{channel.element}"
    for owner in target.owners if isinstance(target, Binding) else [target]:
        for place in pointers.get(owner, ()):
            # A normal map's scale has nowhere to be without the map.
            if "Texture/" not in channel.path or _has_map(owner, channel.path):
                yield f"{place}/{channel.path}{element}"


def _has_map(material: object, path: str) -> bool:
    name = "clearcoat_normal" if "clearcoat" in path else path.partition("Texture")[0]
    return getattr(material, f"{name}_texture", None) is not None


def _put_animated_values(document: Document, rig: Rig, pointers: Pointers) -> None:
    """Each must be in the file, and split as the clips expect, such as into a colour and a strength."""
    values, edited = dict[str, Array | bool](), set[str]()
    for target, state in rig.states(rig.posed).items():
        if not isinstance(target, Binding):
            continue
        posed = target.convert(*map(np.squeeze, state.values()))
        is_as_posed = all(np.array_equal(getattr(each, target.attribute), posed) for each in target.owners)
        for path, value in state.items():
            for pointer in _pointers_of(Channel(target, path, "step", value, value), pointers):
                values[pointer] = bool(value) if path == VISIBLE else value.squeeze()
                if not is_as_posed:  # two attributes, such as colour and opacity, can share one value
                    edited.add(pointer)
    for pointer, each in values.items():
        document.put(pointer, each, replace=pointer not in edited)


def _target(document: Document, pointer: str, channel: Channel) -> Json:
    if isinstance(channel.target, SceneNode | MorphWeights) and channel.element is None:
        return {"node": int(pointer.split("/")[2]), "path": channel.path}
    document.extension(target := {"path": "pointer"}, POINTER)["pointer"] = pointer
    return target


def _increasing(times: Array) -> Array:
    """glTF forbids two keys at one time. Floats from 0 up are in the order of their bits."""
    bits, steps = (
        np.abs(times.clip(0).astype(np.float32)).view(np.int32),
        np.arange(len(times), dtype=np.int32),
    )
    return (np.maximum.accumulate(bits - steps) + steps).view(np.float32)


def _sampler(document: Document, channel: Channel) -> Json:
    keys = channel.keys.reshape(-1, 1 if channel.path == "weights" else channel.keys.shape[-1]).copy()
    if isinstance(channel.target, SceneNode) and channel.path == "rotation":
        rows = slice(1, None, 3) if channel.interpolation == "cubic" else slice(None)
        keys[rows] = unit(keys[rows])
    return {
        "input": document.accessor(_increasing(channel.times), bounded=True),
        "output": document.accessor((keys != 0).astype(np.uint8) if channel.path == VISIBLE else keys),
        "interpolation": _NAMES[channel.interpolation],
    }
