"""Primitives compressed with KHR_draco_mesh_compression."""

import numpy as np

from ..scene.values import Array
from .builder import check_size
from .gltf_document import Document, Json, normalized
from .problems import BadModel


def decode(document: Document, primitive: Json, compression: Json) -> tuple[dict[str, Array], Array | None]:
    """The compressed attributes by name, and the triangles' indices if there are any."""
    import DracoPy

    data = bytes(document.view(compression["bufferView"]))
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
    faces = np.asarray(decoded.faces)
    check_size(triangles=len(faces))
    return attributes, faces.ravel()
