"""The texture statements of MTL files, with their options."""

import re
from typing import Any

import numpy as np

from ...scene.images import full_scale
from ...scene.textures import Texture
from ...scene.values import Array, frozen
from ...scene.vectors import unit
from ..attributes import top_down_transform
from ..builder import SceneBuilder
from ..images import Images

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_OPTION = re.compile(
    rf"-(o|s|t|mm|bm|boost|texres)((?:\s+{_NUMBER}(?=\s)){{1,3}})\s+"
    r"|-(blendu|blendv|cc|clamp|imfchan|type|colorspace)\s+(\S+)\s+",
    re.IGNORECASE,
)
# By option that has no counterpart here, the values with which it does nothing.
_WITHOUT_EFFECT = {"t": {"0"}, "boost": {"0"}, "blendu": {"on"}, "blendv": {"on"}, "cc": {"off"}}
_APPLIED = {"o", "s", "mm", "bm", "clamp", "imfchan"}
_CHANNELS = {
    "r": (1, 0, 0, 0),
    "g": (0, 1, 0, 0),
    "b": (0, 0, 1, 0),
    "m": (0, 0, 0, 1),
    "l": (0.2126, 0.7152, 0.0722, 0),
}
# MTL gives a height map no unit. Here white stands this share of the image's width above black.
_BUMP_HEIGHT = 0.01

Options = dict[str, list[str]]


class TextureMaps:
    def __init__(self, images: Images, builder: SceneBuilder) -> None:
        self._images, self._builder = images, builder
        self._adjusted: dict[tuple[Any, ...], Array] = {}

    def arguments(self, slot: str, statement: str, beside: str) -> dict[str, Any]:
        """The material's arguments for one map. There are none if its image cannot be had."""
        options, reference = _split(statement)
        if not reference or (image := self._images.from_file(reference, beside)) is None:
            return {}
        self._warn_of_unsupported(options)
        channel = options.get("imfchan", [""])[0]
        base, gain = _pair(options, "mm", 0, 1)
        key = (id(image), channel, base, gain, slot == "normal_texture")
        if key not in self._adjusted:
            image = _adjusted(image, channel, base, gain)
            is_height_map = slot == "normal_texture" and _is_grey(image)
            self._adjusted[key] = _normals_from_heights(image) if is_height_map else image
        texture = Texture(
            self._adjusted[key],
            wrap="clamp" if options.get("clamp") == ["on"] else "repeat",
            transform=top_down_transform(_pair(options, "s", 1, 1), _pair(options, "o", 0, 0)),
        )
        if slot == "normal_texture":
            return {slot: texture, "normal_scale": _pair(options, "bm", 1, 1)[0]}
        return {slot: texture}

    def metallic_roughness(self, roughness: Texture | None, metallic: Texture | None) -> Texture | None:
        """The two maps as one, with roughness in green and metalness in blue."""
        if roughness and metallic and not np.array_equal(roughness.transform, metallic.transform):
            self._builder.warn("map_Pm is placed as map_Pr is, though its options differ")
        if (first := roughness or metallic) is None:
            return None
        images = [None if texture is None else texture.image for texture in (roughness, metallic)]
        if (key := tuple(map(id, images))) not in self._adjusted:
            self._adjusted[key] = _packed(*images)
        return Texture(self._adjusted[key], wrap=first.wrap, transform=first.transform)

    def _warn_of_unsupported(self, options: Options) -> None:
        for name, words in options.items():
            plain = {f"{float(word):g}" if re.fullmatch(_NUMBER, word) else word for word in words}
            applied = name in _APPLIED and (name != "imfchan" or words[0] in _CHANNELS)
            if not applied and plain != _WITHOUT_EFFECT.get(name):
                self._builder.warn("unsupported texture options are left out", f"-{name} {' '.join(words)}")


def _split(statement: str) -> tuple[Options, str]:
    """The options, and the file name. Some exporters put `-bm` after the name."""
    options: Options = {}
    if trailing := re.search(rf"\s+-bm\s+({_NUMBER})$", statement):
        options["bm"], statement = [trailing[1]], statement[: trailing.start()]
    while match := _OPTION.match(statement):
        options[(match[1] or match[3]).lower()] = (match[2] or match[4]).lower().split()
        statement = statement[match.end() :]
    return options, statement


def _pair(options: Options, name: str, first: float, second: float) -> tuple[float, float]:
    given = [float(word) for word in options.get(name, [])]
    return (given[0] if given else first), (given[1] if len(given) > 1 else second)


def _adjusted(image: Array, channel: str, base: float, gain: float) -> Array:
    if channel not in _CHANNELS and (base, gain) == (0, 1):
        return image
    full = full_scale(image)
    pixels = image.astype(np.float32)
    if channel in _CHANNELS:
        pixels[..., :3] = (pixels @ np.array(_CHANNELS[channel], np.float32))[..., None]
        pixels[..., 3] = full
    pixels[..., :3] = base * full + gain * pixels[..., :3]
    return frozen(pixels if full == 1 else np.rint(pixels.clip(0, full)).astype(image.dtype))


def _packed(green: Array | None, blue: Array | None) -> Array:
    """Those channels of two images, at the larger size. A missing one is white."""
    from PIL import Image

    height, width = np.max([image.shape[:2] for image in (green, blue) if image is not None], axis=0).tolist()
    packed = np.full((height, width, 4), 255, np.uint8)
    for channel, image in ((1, green), (2, blue)):
        if image is not None:
            levels = Image.fromarray(image[..., channel] * np.float32(255 / full_scale(image)))
            packed[..., channel] = np.rint(
                np.asarray(levels.resize((width, height), Image.Resampling.BILINEAR))
            ).clip(0, 255)
    return frozen(packed)


def _is_grey(image: Array) -> bool:
    """Whether this is a height map. A normal map, which Blender also writes as a bump map, is bluish."""
    red, green, blue = image[..., :3].mean(axis=(0, 1)) / full_scale(image)
    return bool(blue - max(red, green) < 0.1)


def _normals_from_heights(image: Array) -> Array:
    heights = image[..., :3].mean(axis=2, dtype=np.float32) * (
        _BUMP_HEIGHT * image.shape[1] / full_scale(image)
    )
    down, right = ((np.roll(heights, -1, axis) - np.roll(heights, 1, axis)) / 2 for axis in (0, 1))
    normals = unit(np.stack([-right, down, np.ones_like(heights)], axis=2))  # green points up the image
    return Texture(np.rint((normals + 1) * 127.5).astype(np.uint8)).image
