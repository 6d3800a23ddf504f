"""The shadow techniques that a light can ask for."""

from dataclasses import KW_ONLY

from ..limits import MAX_RAYS_PER_PIXEL, MAX_SHADOW_MAP_SIZE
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


class RayShadow(Shadow):
    """Rays toward the light, and a filter. `rays` is their number for each pixel; None chooses.

    `light_size` softens a point, spot or directional light's shadow, as in `ShadowMap`.
    """

    rays: Field[int | None] = Field(values.optional(values.integer(1, MAX_RAYS_PER_PIXEL)), None)
    _: KW_ONLY
    light_size: Field[float] = Field(values.non_negative, 0.0)
