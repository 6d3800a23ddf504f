"""KTX 2 textures in the codecs of Basis Universal."""

import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import extras
from ..errors import FileError
from .common import check_image_size


def check_installed() -> None:
    if not extras.is_installed("opengl_basisu"):
        raise FileError(
            f"KTX 2 textures (KHR_texture_basisu) need a decoder: {extras.INSTALL}, "
            "or convert the model with `npx @gltf-transform/cli ktxdecompress IN.glb OUT.glb`"
        )


def decode_ktx2(data: bytes, name: str) -> NDArray[Any]:
    check_installed()
    import opengl_basisu

    width, height = struct.unpack_from("<II", data, 20)
    check_image_size(width, height, name)
    image = opengl_basisu.open(data).transcode("rgba8")
    return np.reshape(image.data, (image.height, image.width, 4))
