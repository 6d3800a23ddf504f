"""Lights. A white one of intensity 1, head on, makes a white matte surface exactly 1."""

from dataclasses import KW_ONLY
from typing import Any

from ..errors import ArgumentError
from . import values
from .colors import radiance
from .images import pixels
from .nodes import Node, SceneNode
from .shadows import PlanarShadow, RayShadow, Shadow, ShadowMap, ShadowVolume
from .tracking import Field, Tracked
from .values import Array, optional, switch

_KEY_DEGREES = 30.0


def _parent(value: Any, name: str) -> SceneNode | str | None:
    if value is None or isinstance(value, SceneNode) or (isinstance(value, str) and value == "camera"):
        return value
    raise ArgumentError(f"{name} must be an Instance, a Node, 'camera' or None, not {values.brief(value)}")


def _attenuation(value: Any, name: str) -> Array:
    terms = values.point(value, name)
    if terms.min() < 0 or not terms.any():
        raise ArgumentError(f"{name} must be (constant, linear, quadratic), none negative and not all zero")
    return terms


def _cutoff(value: Any, name: str) -> float:
    return values.number(0, 90)(values.positive(value, name), name)


class Light(Tracked):
    """Base of all lights."""

    _: KW_ONLY
    color: Field[Array] = Field(radiance, 1.0)
    intensity: Field[float] = Field(values.non_negative, 1.0)
    shadow: Field[Shadow | None] = Field(switch(RayShadow), None)

    def _is_hidden(self) -> bool:
        return False


class AmbientLight(Light):
    """Light that reaches every surface alike. Its `shadow` is ambient occlusion."""

    color: Field[Array] = Field(radiance, 1.0)
    intensity: Field[float] = Field(values.non_negative, 1.0)


class PlacedLight(Light):
    """A light that is placed in the space of whatever it is attached to."""

    _: KW_ONLY
    shadow: Field[Shadow | None] = Field(switch(ShadowMap, ShadowVolume, PlanarShadow, RayShadow), None)
    attached_to: Field[SceneNode | str | None] = Field(_parent, None)

    def _is_hidden(self) -> bool:
        """A node hides what hangs from it. A hidden instance may be only the marker of its light."""
        return isinstance(self.attached_to, Node) and not self.attached_to._is_shown()


class PunctualLight(PlacedLight):
    """A light with no area. `ambient` and `specular` are its other two Phong colours."""

    _: KW_ONLY
    ambient: Field[Array] = Field(radiance, 0.0)
    specular: Field[Array | None] = Field(optional(radiance), None)


class DirectionalLight(PunctualLight):
    """A distant light. `direction` is the way its light travels."""

    direction: Field[Array] = Field(values.direction, (0, -1, 0))


class PointLight(PunctualLight):
    """A light that falls off as 1 / (a + b·d + c·d²), and fades to nothing at `range`."""

    position: Field[Array] = Field(values.point, (0, 0, 0))
    attenuation: Field[Array] = Field(_attenuation, (0, 0, 1))
    range: Field[float | None] = Field(optional(values.positive), None)


class SpotLight(PunctualLight):
    """A point light times cos(φ)^exponent, within `cutoff` degrees of its direction.

    With an `inner_cutoff` it is whole within that angle and fades to `cutoff` as in glTF.
    `exponent` is then unused.
    """

    position: Field[Array] = Field(values.point, (0, 0, 0))
    direction: Field[Array] = Field(values.direction, (0, -1, 0))
    cutoff: Field[float] = Field(_cutoff, 30.0)
    exponent: Field[float] = Field(values.non_negative, 1.0)
    attenuation: Field[Array] = Field(_attenuation, (0, 0, 1))
    range: Field[float | None] = Field(optional(values.positive), None)
    _: KW_ONLY
    inner_cutoff: Field[float | None] = Field(optional(values.number(0, 90)), None)

    def __post_init__(self) -> None:
        self._check()

    def _check(self) -> None:
        if self.inner_cutoff is not None and self.inner_cutoff > self.cutoff:
            raise ArgumentError(
                f"inner_cutoff ({self.inner_cutoff:g}) must be at most cutoff ({self.cutoff:g})"
            )


class AreaLight(PlacedLight):
    """A one-sided rectangle of radiance color × intensity.

    `size` is a side, or (width, height) with the height along `up`.
    """

    position: Field[Array] = Field(values.point, (0, 0, 0))
    direction: Field[Array] = Field(values.direction, (0, -1, 0))
    size: Field[Array] = Field(values.several(2, values.positive), 1.0)
    _: KW_ONLY
    up: Field[Array] = Field(values.direction, (0, 1, 0))
    shadow: Field[Shadow | None] = Field(switch(RayShadow, ShadowMap, ShadowVolume, PlanarShadow), None)


class StudioLight(Light):
    """A grey room with soft boxes that follows the camera. It gives metals something to reflect."""


class EnvironmentLight(Light):
    """An equirectangular image of radiance, with +Y at its top and −Z at its centre.

    `rotation` turns it about +Y, in degrees. With `background`, it is drawn behind the scene too.
    """

    image: Field[Array] = Field(pixels)
    _: KW_ONLY
    rotation: Field[float] = Field(values.real, 0.0)
    background: Field[bool] = Field(values.flag, False)


def studio_lights(shadow: Any = None) -> list[Light]:
    """The rig of a scene without lights, which lights white to about 1.

    `shadow` is for its key light. If it is a `RayShadow`, the room casts too.
    """
    key = DirectionalLight((0.48, -0.6, -0.64), color=(1.0, 0.97, 0.92), intensity=0.66, shadow=shadow)
    rim = DirectionalLight((-0.75, -0.35, 0.56), color=(0.85, 0.92, 1.0), intensity=0.25)
    key.attached_to = rim.attached_to = "camera"
    return [key, rim, StudioLight(shadow=RayShadow(shadow.rays) if isinstance(shadow, RayShadow) else None)]


def soft_studio_lights() -> list[Light]:
    """The rig of a scene without lights that is path traced, or has a shadow catcher."""
    return studio_lights(RayShadow(light_size=_KEY_DEGREES))
