"""A glTF file's JSON, buffers and accessors."""

import base64
import binascii
import json
import re
import struct
from typing import Any
from urllib.parse import unquote_to_bytes

import numpy as np

from ...scene.values import Array, brief
from ..builder import check_size
from ..limits import MAX_UNPACKED_BYTES
from ..problems import BadModel, Unavailable, check_indices
from ..resources import Resources
from ..text import decoded, narrowed
from . import meshopt

Json = dict[str, Any]

_COMPONENTS = {5120: "<i1", 5121: "<u1", 5122: "<i2", 5123: "<u2", 5124: "<i4", 5125: "<u4", 5126: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}


def extension(item: Json, name: str) -> Json | None:
    return item.get("extensions", {}).get(name)


def natural(value: Any, what: str) -> int:
    if not isinstance(value, int | float) or not 0 <= value < 2**63 or value % 1:
        raise BadModel(f"{what} must be a whole number from 0 up, not {brief(value)}")
    return int(value)


def pick(items: Any, index: Any, kind: str) -> Json:
    if natural(index, f"an index into {kind!r}") >= len(items):
        raise BadModel(f"index {index} into {kind!r} is out of range: there are {len(items)}")
    if not isinstance(items[int(index)], dict):
        raise BadModel(f"entry {index} of {kind!r} is not an object")
    return items[int(index)]


def numbers(item: Json, key: str, default: tuple[float, ...]) -> Array:
    """The vector under `key`, which must be as long as `default`."""
    value = item.get(key, default)
    array = np.array(value, dtype=float)
    if array.shape != (len(default),) or not np.isfinite(array).all():
        raise BadModel(f"{key!r} must be {len(default)} finite numbers, not {brief(value)}")
    return array


def data_uri(uri: str) -> bytes:
    header, _, payload = uri.partition(",")
    try:
        return base64.b64decode(payload + "==") if header.endswith(";base64") else unquote_to_bytes(payload)
    except (binascii.Error, ValueError):
        raise Unavailable("its data URI is not valid base64") from None


def normalized(values: Array, accessor: Json) -> Array:
    """Integers that stand for fractions, as those fractions."""
    if not accessor.get("normalized") or values.dtype.kind == "f":
        return values
    return np.maximum(values / np.iinfo(values.dtype).max, -1)


def _without_nulls(item: Json) -> Json:
    """Some exporters write null for what they mean to leave out."""
    return {key: value for key, value in item.items() if value is not None}


class Document:
    def __init__(self, data: bytes, resources: Resources) -> None:
        text, self._binary_chunk = _split_glb(data) if data.startswith(b"glTF") else (data, None)
        self.json: Json = json.loads(decoded(narrowed(text).rstrip(b"\0")), object_hook=_without_nulls)
        if not isinstance(self.json, dict):
            raise BadModel("not a glTF file: its JSON is not an object")
        version = str(self.json.get("asset", {}).get("version", "2.0"))
        if version.partition(".")[0] != "2":
            raise BadModel(f"it is glTF {version}, and only glTF 2 is supported")
        least = str(self.json.get("asset", {}).get("minVersion", "2.0"))
        if [int(number) for number in re.findall(r"\d+", least)][:2] > [2, 0]:
            raise BadModel(f"its minVersion is {least}, and only glTF 2.0 is supported")
        self._resources = resources
        self._decompressed: dict[int, memoryview] = {}
        self._buffers: dict[int, memoryview] = {}
        self._files: dict[str, bytes] = {}

    def all(self, kind: str) -> list[Json]:
        return self.json.get(kind, [])

    def item(self, kind: str, index: Any) -> Json:
        return pick(self.all(kind), index, kind)

    def count(self, accessor: Any) -> int:
        return natural(self.item("accessors", accessor)["count"], f"the count of accessor {accessor}")

    def view(self, index: Any) -> memoryview:
        view = self.item("bufferViews", index)
        compression = next(filter(None, (extension(view, name) for name in meshopt.EXTENSIONS)), None)
        if compression is None or (not meshopt.is_installed() and self._has_data(view["buffer"])):
            return self._stored(view, index)
        if index not in self._decompressed:
            count, stride = (natural(compression[key], key) for key in ("count", "byteStride"))
            if count * stride + sum(map(len, self._decompressed.values())) > MAX_UNPACKED_BYTES:
                raise BadModel(f"it unpacks to more than {MAX_UNPACKED_BYTES:,} bytes, which is the limit")
            self._decompressed[index] = meshopt.decode(
                self._stored(compression, index), count, stride, compression
            )
        return self._decompressed[index]

    def _has_data(self, buffer: Any) -> bool:
        """Whether a buffer is more than the placeholder for what is compressed."""
        return "uri" in self.item("buffers", buffer) or (buffer == 0 and self._binary_chunk is not None)

    def _stored(self, view: Json, index: Any) -> memoryview:
        buffer = self._buffer(view["buffer"])
        start = natural(view.get("byteOffset", 0), "byteOffset")
        end = start + natural(view["byteLength"], "byteLength")
        if end > len(buffer):
            raise BadModel(f"buffer view {index} ends at byte {end:,}, but its buffer has {len(buffer):,}")
        return buffer[start:end]

    def accessor(self, index: Any, widths: tuple[int, ...], count: int | None = None) -> Array:
        """An accessor's rows, which must have one of these widths and, if it is given, this count."""
        accessor, rows = self.item("accessors", index), self.count(index)
        width = _WIDTHS.get(accessor["type"])
        if width is None or width not in widths:
            raise BadModel(
                f"accessor {index} has the type {brief(accessor['type'])}, which is wrong for its use"
            )
        if count is not None and rows != count:
            raise BadModel(f"accessor {index} has {rows:,} elements where {count:,} are needed")
        check_size(vertices=rows)
        name, dtype = f"accessor {index}", _component(accessor)
        if "bufferView" in accessor:
            values = self._rows(accessor, dtype, (rows, width), name)
        else:
            values = np.zeros((rows, width), dtype)
        if sparse := accessor.get("sparse"):
            changed = natural(sparse["count"], f"the sparse count of {name}")
            places = self._rows(sparse["indices"], _component(sparse["indices"]), (changed, 1), name)[:, 0]
            check_indices(places, rows, f"{name}: sparse")
            values = values.copy()
            values[places] = self._rows(sparse["values"], dtype, (changed, width), name)
        return normalized(values, accessor)

    def _rows(self, source: Json, dtype: np.dtype[Any], shape: tuple[int, int], name: str) -> Array:
        view, row_bytes = self.view(source["bufferView"]), shape[1] * dtype.itemsize
        stride = natural(self.item("bufferViews", source["bufferView"]).get("byteStride", 0), "byteStride")
        stride = stride or row_bytes
        offset = natural(source.get("byteOffset", 0), "byteOffset")
        if stride < row_bytes:
            raise BadModel(f"{name} has elements of {row_bytes} bytes, but a stride of {stride}")
        if not shape[0]:
            return np.zeros(shape, dtype)
        if offset + (shape[0] - 1) * stride + row_bytes > len(view):
            raise BadModel(f"{name} has {shape[0]:,} elements, which run past the end of its buffer view")
        return np.ndarray(shape, dtype, view, offset, (stride, dtype.itemsize))

    def _buffer(self, index: Any) -> memoryview:
        buffer = self.item("buffers", index)
        if index not in self._buffers:
            try:
                data = self._contents(buffer.get("uri"))
            except Unavailable as error:
                raise BadModel(f"buffer {index} is missing: {error}") from None
            if len(data) < natural(buffer.get("byteLength", 0), "byteLength"):
                raise BadModel(
                    f"buffer {index} is truncated: it has {len(data):,} of {buffer['byteLength']:,} bytes"
                )
            self._buffers[index] = data
        return self._buffers[index]

    def _contents(self, uri: str | None) -> memoryview:
        if uri is None:
            if self._binary_chunk is None:
                raise Unavailable("it has no URI, and the file has no binary chunk")
            return self._binary_chunk
        if uri.startswith("data:"):
            return memoryview(data_uri(uri))
        location = self._resources.find(uri)
        if location not in self._files:
            self._files[location] = self._resources.read(location)
        return memoryview(self._files[location])


def _component(item: Json) -> np.dtype[Any]:
    if item["componentType"] not in _COMPONENTS:
        raise BadModel(f"{brief(item['componentType'])} is not a componentType")
    return np.dtype(_COMPONENTS[item["componentType"]])


def _split_glb(data: bytes) -> tuple[bytes, memoryview | None]:
    if len(data) < 20:
        raise BadModel("it is truncated inside its header")
    version, length = struct.unpack_from("<II", data, 4)
    if version != 2:
        raise BadModel(f"it is GLB version {version}, and only version 2 is supported")
    if length > len(data):
        raise BadModel(f"it is truncated: it has {len(data):,} of {length:,} bytes")
    chunks: dict[bytes, memoryview] = {}
    offset = 12
    while offset + 8 <= length and len(chunks) < 2:
        size, kind = struct.unpack_from("<I4s", data, offset)
        offset += 8 + size
        if offset > len(data):
            raise BadModel("it is truncated: a chunk runs past the end of the file")
        chunks.setdefault(kind, memoryview(data)[offset - size : offset])
    if b"JSON" not in chunks:
        raise BadModel("it has no JSON chunk")
    return bytes(chunks[b"JSON"]), chunks.get(b"BIN\0")
