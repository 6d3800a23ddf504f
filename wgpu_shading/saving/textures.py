"""Textures as glTF's images, samplers and references."""

import io
import math

import numpy as np
from PIL import Image

from ..loading.gltf.vocabulary import FILTERS, WRAPS
from ..scene.colors import srgb_from_linear
from ..scene.host_data import is_host_texture
from ..scene.images import full_scale
from ..scene.textures import Texture
from ..scene.values import Array
from .document import Document, Json

TRANSFORM = "KHR_texture_transform"
_FILTER_CODES, _WRAP_CODES = ({name: code for code, name in each.items()} for each in (FILTERS, WRAPS))


class Textures:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._images: dict[tuple[int, bool], tuple[int, Array]] = {}  # the array keeps its id in use
        self._textures: dict[tuple[int, ...], int] = {}

    def reference(self, texture: Texture, is_color: bool) -> Json | None:
        if is_host_texture(texture.image):
            self._document.warn("textures that are a GPUTexture are left out")
            return None
        sampler = {
            "magFilter": _FILTER_CODES[texture.filter, None],
            "minFilter": _FILTER_CODES[texture.min_filter or texture.filter, texture.mip_filter],
            "wrapS": _WRAP_CODES[texture.wrap[0]],
            "wrapT": _WRAP_CODES[texture.wrap[1]],
        }
        source = self._image(texture.image, is_color)
        if (key := (source, *sampler.values())) not in self._textures:
            item = {"source": source, "sampler": self._document.add("samplers", sampler)}
            self._textures[key] = self._document.add("textures", item)
        reference: Json = {"index": self._textures[key], "texCoord": texture.uv_set}
        if not np.array_equal(texture.transform, np.eye(2, 3)):
            self._document.extension(reference, TRANSFORM).update(self._placement(texture.transform))
        return reference

    def _placement(self, transform: Array) -> Json:
        along_u, along_v, offset = transform.T
        turn = math.atan2(-along_u[1], along_u[0])
        axis = np.array([math.sin(turn), math.cos(turn)])
        if not np.allclose(axis * (axis @ along_v), along_v):
            self._document.warn("the shear of textures' transforms is left out")
        return {"offset": offset, "rotation": turn, "scale": [np.linalg.norm(along_u), axis @ along_v]}

    def _image(self, image: Array, is_color: bool) -> int:
        if (key := (id(image), is_color and image.dtype.kind == "f")) not in self._images:
            levels, stream = self.eight_bits(image, is_color), io.BytesIO()
            is_opaque = levels[..., 3].min() == 255
            Image.fromarray(levels[..., :3] if is_opaque else levels).save(stream, "PNG", compress_level=3)
            item = {"bufferView": self._document.view(stream.getvalue()), "mimeType": "image/png"}
            self._images[key] = self._document.add("images", item), image
        return self._images[key][0]

    def eight_bits(self, image: Array, is_color: bool) -> Array:
        if image.dtype == np.uint8:
            return image
        self._document.warn("textures are rounded to 8 bits, from 0 to 1", image.dtype.name)
        shares = np.clip(image / full_scale(image), 0, 1)
        if is_color and image.dtype.kind == "f":
            shares[..., :3] = srgb_from_linear(shares[..., :3])
        return np.rint(255 * shares).astype(np.uint8)
