"""Buffers and textures of a host's own, which stand in for arrays. This does not import wgpu."""

import copy
import sys
from typing import Any, Self, SupportsIndex

from ..errors import ArgumentError
from .tracking import Tracked
from .values import Converter

# The formats that can be filtered with no optional feature.
_FORMATS = (
    *("rgba8unorm", "rgba8unorm-srgb", "bgra8unorm", "bgra8unorm-srgb", "rgba16float"),
    *("r8unorm", "r16float"),
)


def _is_wgpus(value: object, name: str) -> bool:
    """Another thread may be halfway through importing wgpu."""
    return isinstance(value, getattr(sys.modules.get("wgpu"), name, ()))


def is_host_buffer(value: object) -> bool:
    return _is_wgpus(value, "GPUBuffer")


def is_host_texture(value: object) -> bool:
    return _is_wgpus(value, "GPUTexture")


class MayHoldHostData(Tracked):
    """A copy of it shares the host's buffers and textures, which only the host can copy. A pickle cannot."""

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        for name, value in self.__getstate__().items():
            if is_host_buffer(value) or is_host_texture(value):
                raise ArgumentError(
                    f"a {type(self).__name__} cannot be pickled with a {type(value).__name__} as its {name}: "
                    "give it an array instead"
                )
        return super().__reduce_ex__(protocol)

    def __copy__(self) -> Self:
        own = object.__new__(type(self))
        own.__setstate__(self.__getstate__())
        return own

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        state = self.__getstate__()
        memo.update(
            {id(each): each for each in state.values() if is_host_buffer(each) or is_host_texture(each)}
        )
        own = memo[id(self)] = object.__new__(type(self))
        own.__setstate__(copy.deepcopy(state, memo))
        return own


def or_buffer(convert: Converter[Any], *widths: int) -> Converter[Any]:
    """A converter that also takes a buffer whose rows have one of these numbers of float32."""

    def checked(value: Any, name: str) -> Any:
        if not is_host_buffer(value):
            return convert(value, name)
        if not value.usage & sys.modules["wgpu"].BufferUsage.STORAGE:
            raise ArgumentError(f"the buffer for {name} lacks the usage flag STORAGE")
        if not value.size or all(value.size % (4 * width) for width in widths):
            floats = " or ".join(map(str, widths))
            raise ArgumentError(
                f"the buffer for {name} has {value.size} bytes, which are not rows of {floats} float32"
            )
        return value

    return checked


def or_texture(convert: Converter[Any]) -> Converter[Any]:
    def checked(value: Any, name: str) -> Any:
        if not is_host_texture(value):
            return convert(value, name)
        if not value.usage & sys.modules["wgpu"].TextureUsage.TEXTURE_BINDING:
            raise ArgumentError(f"the texture for {name} lacks the usage flag TEXTURE_BINDING")
        if (value.dimension, value.size[2], value.sample_count) != ("2d", 1, 1):
            raise ArgumentError(f"the texture for {name} must be 2D, with one layer and one sample")
        if value.format not in _FORMATS:
            raise ArgumentError(
                f"the texture for {name} is {value.format}, but must be one of {', '.join(_FORMATS)}"
            )
        return value

    return checked
