"""A glTF file in the making: its JSON, its one buffer, and what it could not hold."""

import base64
import itertools
import json
import struct
from typing import Any, cast

import numpy as np

from ..errors import ArgumentError
from ..loading.problems import listed
from ..scene.values import Array

Json = dict[str, Any]
VERTICES, INDICES = 34962, 34963

_COMPONENTS = {"uint8": 5121, "uint16": 5123, "uint32": 5125, "float32": 5126}
_TYPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4"}
_MOST_BYTES = 2**32 - 2**28  # GLB counts in 32 bits, and the JSON needs room too


def _padded(data: bytes, filler: bytes = b"\0") -> bytes:
    return data + filler * (-len(data) % 4)


class Document:
    def __init__(self) -> None:
        self.json: Json = {"asset": {"version": "2.0", "generator": "wgpu-shading"}}
        self._buffer = bytearray()
        self._warnings: dict[str, dict[str, None]] = {}

    def warn(self, message: str, *names: str) -> None:
        """Equal messages become one, which lists their `names`."""
        self._warnings.setdefault(message, {}).update(dict.fromkeys(names))

    @property
    def warnings(self) -> list[str]:
        return [f"{text}: {listed(names)}" if names else text for text, names in self._warnings.items()]

    def add(self, kind: str, item: Json) -> int:
        self.json.setdefault(kind, []).append(item)
        return len(self.json[kind]) - 1

    def use(self, extension: str) -> None:
        if extension not in self.json.setdefault("extensionsUsed", []):
            self.json["extensionsUsed"].append(extension)

    def extension(self, item: Json, name: str) -> Json:
        """That part of the item, which is made if it is missing."""
        self.use(name)
        return item.setdefault("extensions", {}).setdefault(name, {})

    def put(self, pointer: str, value: Any, replace: bool = True) -> None:
        """Set the value at a JSON pointer, making the objects on its way and declaring their extensions."""
        keys, item = pointer.split("/")[1:], cast(Any, self.json)
        for before, key in itertools.pairwise(keys):
            item = item[int(before)] if isinstance(item, list) else item.setdefault(before, {})
            if before == "extensions":
                self.use(key)
        if replace or keys[-1] not in item:
            item[keys[-1]] = value

    def view(self, data: bytes, target: int | None = None) -> int:
        if len(self._buffer) + len(data) > _MOST_BYTES:
            raise ArgumentError(f"the scene's meshes and images pass glTF's limit of {_MOST_BYTES:,} bytes")
        view = {"buffer": 0, "byteOffset": len(self._buffer), "byteLength": len(data)}
        self._buffer += _padded(data)
        return self.add("bufferViews", view | ({"target": target} if target else {}))

    def accessor(self, rows: Array, target: int | None = None, bounded: bool = False) -> int:
        """Unsigned integers keep their type, and all else becomes float32."""
        rows = (rows if rows.dtype.kind == "u" else rows.astype(np.float32)).reshape(len(rows), -1)
        accessor = {
            "bufferView": self.view(rows.tobytes(), target),
            "componentType": _COMPONENTS[rows.dtype.name],
            "count": len(rows),
            "type": _TYPES[rows.shape[1]],
        }
        bounds = {"min": rows.min(axis=0), "max": rows.max(axis=0)} if bounded else {}
        return self.add("accessors", accessor | bounds)

    def as_gltf(self) -> bytes:
        return self._text(
            uri="data:application/octet-stream;base64," + base64.b64encode(self._buffer).decode()
        )

    def as_glb(self) -> bytes:
        chunks = {b"JSON": _padded(self._text(), b" "), b"BIN\0": bytes(self._buffer)}
        body = b"".join(struct.pack("<I4s", len(data), kind) + data for kind, data in chunks.items() if data)
        return struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body

    def _text(self, **buffer: str) -> bytes:
        buffers = {"buffers": [{"byteLength": len(self._buffer), **buffer}]} if self._buffer else {}
        return json.dumps(self.json | buffers, default=lambda array: array.tolist(), allow_nan=False).encode()
