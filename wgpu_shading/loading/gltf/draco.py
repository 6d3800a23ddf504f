"""Primitives compressed with KHR_draco_mesh_compression."""

import io
import struct

import numpy as np

from ...scene.values import Array
from ..builder import check_size
from ..problems import BadModel
from .document import Document, Json, normalized

_HAS_METADATA = 0x8000


def decode(document: Document, primitive: Json, compression: Json) -> tuple[dict[str, Array], Array | None]:
    """The compressed attributes by name, and the triangles' indices if there are any."""
    import DracoPy

    data = bytes(document.view(compression["bufferView"]))
    check_size(**_stated_size(data))
    try:
        decoded = DracoPy.decode(data)
    except MemoryError:
        raise
    except Exception as error:  # DracoPy's errors share no narrower base
        raise BadModel(f"its Draco data is damaged ({error})") from None
    attributes = {}
    for name, unique_id in compression["attributes"].items():
        attribute = decoded.get_attribute_by_unique_id(unique_id)
        if attribute is None or attribute["data"] is None:
            raise BadModel(f"its Draco data lacks {name}")
        accessor = document.item("accessors", primitive["attributes"][name])
        attributes[name] = normalized(np.asarray(attribute["data"]), accessor)
    if not isinstance(decoded, DracoPy.DracoMesh):
        return attributes, None
    return attributes, np.asarray(decoded.faces).ravel()


def _stated_size(data: bytes) -> dict[str, int]:
    """The counts in the stream's header. The decoder allocates by them, whatever the accessors say."""
    if len(data) < 15 or not data.startswith(b"DRACO"):
        raise BadModel("its Draco data is damaged (it has no header)")
    major, minor, is_mesh, is_edgebreaker, flags = struct.unpack_from("<BBBBH", data, 5)
    stream = io.BytesIO(data)
    stream.seek(11)
    if flags & _HAS_METADATA:
        for _ in range(_varint(stream)):
            _varint(stream)  # the attribute that the metadata is about
            _skip_metadata(stream)
        _skip_metadata(stream)
    if not is_mesh:
        return {"vertices": int.from_bytes(stream.read(4), "little")}
    if (major, minor) < (2, 2):
        raise BadModel(f"its Draco data has version {major}.{minor}, but glTF requires 2.2")
    if is_edgebreaker:
        stream.read(1)  # the kind of traversal
        return {"vertices": _varint(stream), "triangles": _varint(stream)}
    return {"triangles": _varint(stream), "vertices": _varint(stream)}


def _skip_metadata(stream: io.BytesIO) -> None:
    """Named values, then named blocks of the same form."""
    for _ in range(_varint(stream)):
        stream.read(_byte(stream))
        stream.read(_varint(stream))
    for _ in range(_varint(stream)):
        stream.read(_byte(stream))
        _skip_metadata(stream)


def _varint(stream: io.BytesIO) -> int:
    value = 0
    for shift in range(0, 35, 7):
        byte = _byte(stream)
        value |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return value


def _byte(stream: io.BytesIO) -> int:
    if not (byte := stream.read(1)):
        raise BadModel("its Draco data is truncated")
    return byte[0]
