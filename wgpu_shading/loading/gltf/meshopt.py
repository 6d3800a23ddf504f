"""Buffer views compressed with EXT_meshopt_compression."""

from typing import Any

from ... import extras
from ..problems import BadModel

EXTENSIONS = ("EXT_meshopt_compression", "KHR_meshopt_compression")


def is_installed() -> bool:
    return extras.is_installed("meshopt")


def decode(data: memoryview, count: int, stride: int, compression: dict[str, Any]) -> memoryview:
    if not is_installed():
        raise BadModel(
            f"it requires EXT_meshopt_compression: {extras.INSTALL}, "
            "or convert it with `npx gltfpack -noq -i IN.glb -o OUT.glb`"
        )
    import meshopt

    used_filter = compression.get("filter", "NONE")
    try:
        rows = meshopt.decode_gltf_buffer(
            bytes(data), count, stride, compression["mode"], None if used_filter == "NONE" else used_filter
        )
    except (ValueError, RuntimeError) as error:
        raise BadModel(f"its meshopt data is damaged ({error})") from None
    return memoryview(rows.tobytes())
