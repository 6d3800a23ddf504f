"""The shadow techniques that a light can ask for."""

from typing import Any

from ..errors import ArgumentError
from ..limits import MAX_SHADOW_MAP_SIZE
from . import values
from .tracking import Field, Tracked
from .values import Array


class Shadow(Tracked):
    """Base of the shadow techniques."""


class ShadowMap(Shadow):
    """Depth maps from the light, fitted and biased automatically.

    `size` is a map's side in texels; None chooses. A `light_size` makes the shadow soft: it is the
    light's diameter in world units, or in degrees for a directional light.
    """

    size: Field[int | None] = Field(values.optional(values.integer(16, MAX_SHADOW_MAP_SIZE)), None)
    light_size: Field[float] = Field(values.non_negative, 0.0)


class ShadowVolume(Shadow):
    """Stencil shadow volumes, whose edges are exact to the sample."""


class PlanarShadow(Shadow):
    """Casters projected onto the surfaces that lie in one plane."""

    point: Field[Array] = Field(values.point, (0, 0, 0))
    normal: Field[Array] = Field(values.direction, (0, 1, 0))


def shadow_technique(value: Any, name: str) -> Shadow | None:
    if value is None or isinstance(value, ShadowMap | ShadowVolume | PlanarShadow):
        return value
    try:
        return ShadowMap() if values.flag(value, name) else None
    except ArgumentError:
        raise ArgumentError(
            f"{name} must be None, True, ShadowMap(), ShadowVolume() or PlanarShadow(), "
            f"not {values.brief(value)}"
        ) from None
