"""glTF's animations, as clips."""

import re
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from ...scene.animation import PATHS, Animation, Channel, Rig, Target
from ...scene.motion import MorphWeights
from ...scene.values import Array
from ..builder import SceneBuilder
from ..problems import BadModel
from . import pointers
from .document import Document, Json, extension, natural, pick
from .lights import all_lights
from .materials import Materials
from .nodes import Nodes
from .pointers import Limits, Property
from .vocabulary import INTERPOLATIONS, POINTER, VISIBLE

_WEIGHTS = re.compile(r"/(nodes|meshes)/(\d+)/weights(?:/(\d+))?")
# An object, and the rest of a pointer that leads into it.
_OBJECT = re.compile(
    r"/(nodes|materials|cameras|extensions/KHR_lights_punctual/lights)/(\d+)"
    r"(?:/(.+)/extensions/KHR_texture_transform)?/(.+)"
)


class _Driven(NamedTuple):
    """The fields of a `Channel` that say what it drives, and all of that target's values at rest."""

    target: Target
    path: str
    rest: dict[str, Array]
    limits: Limits | None = None
    element: int | None = None


def _pointer(channel: Json) -> str:
    """A channel of core glTF is given the pointer that means the same."""
    target = channel["target"]
    if "node" in target and target["path"] != "pointer":
        return f"/nodes/{natural(target['node'], 'the node of a channel')}/{target['path']}"
    return str((extension(target, POINTER) or {}).get("pointer", target["path"]))


def _morphed_nodes(document: Document, weights: re.Match[str]) -> list[int]:
    """A mesh's weights hold for the nodes that have none of their own."""
    document.item(weights[1], index := int(weights[2]))
    if weights[1] == "nodes":
        return [index]
    nodes = enumerate(document.all("nodes"))
    return [number for number, node in nodes if node.get("mesh") == index and "weights" not in node]


def morphing_nodes(document: Document) -> set[int]:
    """The nodes whose morph weights some clip changes."""
    every = {_pointer(channel) for clip in document.all("animations") for channel in clip.get("channels", ())}
    matches = filter(None, map(_WEIGHTS.fullmatch, every))
    return {node for weights in matches for node in _morphed_nodes(document, weights)}


class Animations:
    """The reader fills in `morphs`, `lights` and `cameras` with what it made, by the file's indices."""

    def __init__(self, document: Document, nodes: Nodes, materials: Materials, builder: SceneBuilder) -> None:
        self._document, self._nodes, self._materials, self._builder = document, nodes, materials, builder
        self.morphs: dict[int, MorphWeights] = {}
        self.lights: dict[int, list[Any]] = defaultdict(list)
        self.cameras: dict[int, list[Any]] = defaultdict(list)
        self._properties: dict[tuple[str, int, str | None], list[Property]] = {}

    def read(self, rig: Rig) -> tuple[Animation, ...]:
        clips = []
        for index, source in enumerate(self._document.all("animations")):
            name, channels = str(source.get("name", "")), []
            label = f"animation {name!r}" if name else f"animation {index}"
            for channel in source.get("channels", ()):
                if (found := self._driven(pointer := _pointer(channel))) is None:
                    self._builder.warn("channels for what cannot be animated are left out", pointer)
                for driven in found or ():
                    sampler = pick(source["samplers"], channel["sampler"], "samplers")
                    channels.append(self._channel(sampler, driven, pointer, label))
                    rig.rest[driven.target] = driven.rest
            clips.append(Animation(name, channels, rig))
        return tuple(clips)

    def _driven(self, pointer: str) -> list[_Driven] | None:
        """None if it cannot be animated, and nothing if it belongs to what is not in the scene."""
        if weights := _WEIGHTS.fullmatch(pointer):
            element = None if weights[3] is None else int(weights[3])
            morphs = [self.morphs[n] for n in _morphed_nodes(self._document, weights) if n in self.morphs]
            if element is not None and any(element >= len(morph.values) for morph in morphs):
                return None
            return [
                _Driven(m, "weights", {"weights": m.values}, None, element) for m in morphs if len(m.values)
            ]
        if (match := _OBJECT.fullmatch(pointer)) is None:
            return None
        kind, index, texture, path = match[1], int(match[2]), match[3], match[4]
        if kind == "nodes" and path in PATHS and texture is None:
            self._nodes.json(index)
            return [
                _Driven(node, path, dict(zip(PATHS, (node.position, node.rotation, node.scale), strict=True)))
                for node in self._nodes.made.get(index, ())
            ]
        if (key := (kind, index, texture)) not in self._properties:
            self._properties[key] = self._properties_of(*key)
        found = [_Driven(p.binding, path, p.rest, p.limits) for p in self._properties[key] if path in p.rest]
        in_use = self._properties[key] or (texture and self._properties_of(kind, index, None))
        return found or (None if in_use else [])

    def _properties_of(self, kind: str, index: int, texture: str | None) -> list[Property]:
        if kind.endswith("lights"):
            pick(all_lights(self._document), index, "lights")
            return [each for light in self.lights[index] for each in pointers.of_light(light)]
        source = self._document.item(kind, index)
        if texture is not None:
            for key in texture.split("/"):
                source = source.get(key, {}) if isinstance(source, dict) else {}
            return [
                p for each in self._materials.textures_of(source) for p in pointers.of_texture(each, source)
            ]
        if kind == "materials":
            return [p for each in self._materials.made_of(index) for p in pointers.of_material(each, source)]
        if kind == "cameras":
            return [each for camera in self.cameras[index] for each in pointers.of_camera(camera)]
        nodes = self._nodes.made.get(index, ())
        return [
            pointers.bound(node, "visible", {VISIBLE: node.visible}, pointers.ANY, bool) for node in nodes
        ]

    def _channel(self, sampler: Json, driven: _Driven, pointer: str, label: str) -> Channel:
        target, path, rest, limits, element = driven
        if (kind := sampler.get("interpolation", "LINEAR")) not in INTERPOLATIONS:
            raise BadModel(f"{label} has the unknown interpolation {kind!r}")
        times = self._document.accessor(sampler["input"], (1,))[:, 0].astype(float)
        if not (len(times) and np.isfinite(times).all() and (np.diff(times) >= 0).all()):
            raise BadModel(f"{label} has times that do not increase")
        width = len(rest[path]) if element is None else 1
        keys = self._document.accessor(sampler["output"], (1 if path == "weights" else width,)).astype(float)
        shape = (len(times), 3, width) if kind == "CUBICSPLINE" else (len(times), width)
        if keys.size != np.prod(shape):
            raise BadModel(
                f"{label} has {keys.size:,} numbers for a {path}, where {np.prod(shape):,} are needed"
            )
        if not np.isfinite(keys).all():
            raise BadModel(f"{label} has a {path} that is not finite")
        keys = keys.reshape(shape)
        values = keys[:, 1] if kind == "CUBICSPLINE" else keys
        if limits and not np.allclose(values.clip(*limits), values, atol=1e-3):
            self._builder.warn("animated values outside their range are clamped", pointer)
        if path == VISIBLE and kind != "STEP":
            self._builder.warn("visibility cannot be interpolated, and changes in steps", pointer)
            kind, keys = "STEP", values
        return Channel(target, path, INTERPOLATIONS[kind], times, keys, limits, element)
