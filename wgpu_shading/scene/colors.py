"""Colours as users write them: floats are linear; strings and uint8 data are sRGB."""

from typing import Any

import numpy as np

from ..errors import ArgumentError
from .tracking import Field
from .values import Array, brief, choice, finite, frozen, non_negative, numeric

# Files and arithmetic leave reflectances a rounding error above 1.
_ROUNDING = 1e-4


def linear_from_srgb(encoded: Array) -> Array:
    return np.where(encoded <= 0.04045, encoded / 12.92, ((np.maximum(encoded, 0) + 0.055) / 1.055) ** 2.4)


def srgb_from_linear(linear: Array) -> Array:
    return np.where(linear <= 0.0031308, linear * 12.92, 1.055 * np.maximum(linear, 0) ** (1 / 2.4) - 0.055)


def _linear_rgba(value: Any, name: str) -> Array:
    if isinstance(value, str):
        from PIL import ImageColor

        try:
            value = np.array(ImageColor.getrgb(value), dtype=np.uint8)
        except (ValueError, OverflowError):
            raise ArgumentError(f"{name}: {value!r} is not a colour name or '#rrggbb'") from None
    array = numeric(value, name)
    if array.ndim == 0:
        array = np.repeat(array, 3)
    if array.shape[-1] not in (3, 4):
        raise ArgumentError(f"{name} must be RGB or RGBA, not of shape {array.shape}")
    rgba = np.ones((*array.shape[:-1], 4))
    if array.dtype == np.uint8:
        rgba[..., : array.shape[-1]] = array / 255
        rgba[..., :3] = linear_from_srgb(rgba[..., :3])
    else:
        rgba[..., : array.shape[-1]] = finite(array, name)
    if rgba.size and rgba.min() < 0:
        raise ArgumentError(f"{name} must not be negative")
    return rgba


def _above_one(name: str, largest: float) -> ArgumentError:
    return ArgumentError(
        f"{name} has the value {largest:g}, but numbers are linear, from 0 to 1. For 0 to 255 sRGB "
        "write a string such as '#ff0000', or pass a uint8 array"
    )


def rgba(value: Any, name: str) -> Array:
    """One colour with alpha that is shown as it is. It may be brighter than 1."""
    color = _linear_rgba(value, name)
    if color.shape != (4,):
        raise ArgumentError(f"{name} must be one colour, not {brief(value)}")
    meant_as_bytes = np.asarray(value).dtype.kind == "i" and 32 <= color.max() <= 255
    if meant_as_bytes or color[3] > 1:
        raise _above_one(name, color.max())
    return frozen(color)


def radiance(value: Any, name: str) -> Array:
    """One RGB colour of emitted light."""
    color = _linear_rgba(value, name)
    if color.shape != (4,):
        raise ArgumentError(f"{name} must be one colour, not {brief(value)}")
    if color[3] != 1:
        raise ArgumentError(f"{name} takes no alpha; give the material an opacity instead")
    return frozen(color[:3])


def display_color(value: Any, name: str) -> Array:
    """One RGB colour that is shown as it is."""
    return radiance(rgba(value, name), name)


class _TrueColor(np.ndarray):
    """A colour that counts as true. What is computed from it is a plain array."""

    def __bool__(self) -> bool:
        return True

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return array.view(np.ndarray)[()]


class ColorSwitch(Field[Any]):
    """None, True or a colour. It reads back as one of those, so `a.switch = not a.switch` always works."""

    def __init__(self, when_true: Any) -> None:
        super().__init__(self._checked, None)
        self._when_true = display_color(when_true, "the default")

    def _checked(self, value: Any, name: str) -> Array | None:
        if isinstance(value, bool | np.bool_):
            return self._when_true if value else None
        return None if value is None else display_color(value, name)

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        if (color := super().__get__(instance, owner)) is None:
            return None
        return True if np.array_equal(color, self._when_true) else color.view(_TrueColor)


def reflectance(value: Any, name: str) -> Array:
    """One RGB colour of a surface, at most 1."""
    color = radiance(value, name)
    if color.max() > 1 + _ROUNDING:
        raise _above_one(name, color.max())
    return color


def color_rows(value: Any, name: str) -> Array:
    """One RGB or RGBA reflectance per vertex or face, as (N, 4) linear float32."""
    if isinstance(value, list | tuple) and any(isinstance(item, str) for item in value):
        value = [_linear_rgba(item, name) for item in value]
    colors = _linear_rgba(value, name)
    if colors.ndim != 2:
        raise ArgumentError(f"{name} must have shape (N, 3) or (N, 4), not {np.shape(value)}")
    if colors.size and colors.max() > 1 + _ROUNDING:
        raise _above_one(name, colors.max())
    return frozen(np.minimum(colors, 1).astype(np.float32))


def tone_mapping_name(value: Any, name: str) -> str | None:
    if isinstance(value, str):
        value = value.lower().replace("-", "_").removeprefix("khronos_").removeprefix("pbr_")
    return choice(None, "neutral", "aces")(value, name)


def exposure(value: Any, name: str) -> float | str | None:
    if isinstance(value, str) and value != "auto":
        raise ArgumentError(f"{name} must be a number, 'auto' or None, not {brief(value)}")
    return value if value is None or isinstance(value, str) else non_negative(value, name)
