"""Lights. A white one of intensity 1, head on, makes a white matte surface exactly 1."""

from dataclasses import KW_ONLY
from typing import Any, ClassVar

import numpy as np

from ..errors import ArgumentError
from ..limits import MAX_AREA_LIGHTS, MAX_ENVIRONMENT_LIGHTS, MAX_LIGHTS
from . import values
from .colors import radiance
from .images import remembered_pixels
from .nodes import Node, SceneNode
from .shadows import PlanarShadow, RayShadow, Shadow, ShadowMap, ShadowVolume
from .tracking import Field, Tracked
from .values import Array, optional, switch
from .vectors import look_rotation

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
    """The base of all lights. Append one of its subclasses to `Scene.lights`.

    There is one unit for every material: a white light of intensity 1, head on, gives a white matte surface
    the value 1. Values above 1 clip, unless the renderer has a tone mapping. A scene can have 16,384 lights,
    of which 32 may cast shadows. A shadow removes only its own light's diffuse and specular terms.

    Args:
        color: The light's colour, which may be brighter than 1. The default is 1, for white.
        intensity: What multiplies the colour. The default is 1.
        shadow: A shadow technique, or True for the one that suits the light. The default is None, for no
            shadows.

    Examples:
        >>> import wgpu_shading as ws
        >>> scene = ws.Scene()
        >>> scene.lights += [ws.DirectionalLight((1, -2, -1), shadow=True), ws.AmbientLight(0.1)]
        >>> for light in scene.lights:
        ...     light.intensity *= 2
    """

    _: KW_ONLY
    color: Field[Array] = Field(radiance, 1.0)
    intensity: Field[float] = Field(values.non_negative, 1.0)
    shadow: Field[Shadow | None] = Field(switch(RayShadow), None)

    # Its kind, whose functions are in wgsl/lights/KIND.wgsl, and the most of that kind in a scene.
    _kind: ClassVar[str] = ""
    _most: ClassVar[int | None] = None
    # What its record has beside `color` and `shadow`, and if it is placed, `position` and `direction`.
    _members: ClassVar[dict[str, str]] = {}

    def _record(self, rotation: Array) -> dict[str, Any]:
        """The values of `_members`. `rotation` is that of what it is attached to, or else the camera's."""
        return {}

    def _is_hidden(self) -> bool:
        return False


class AmbientLight(Light):
    """Light that reaches every surface alike, which keeps shadows from being black.

    It multiplies a material's ambient or base colour. In path tracing it is a uniform environment.

    Args:
        color: The light's colour. The default is 1, for white.
        intensity: What multiplies the colour. The default is 1, which gives a white surface the value 1.
        shadow: True or a `RayShadow` for ambient occlusion, which darkens creases and contacts. The default
            is None.

    Examples:
        >>> import wgpu_shading as ws
        >>> fill = ws.AmbientLight("lightblue", 0.2, shadow=True)
    """

    color: Field[Array] = Field(radiance, 1.0)
    intensity: Field[float] = Field(values.non_negative, 1.0)

    _kind: ClassVar[str] = "ambient"


class PlacedLight(Light):
    """A light that is placed in the space of whatever it is attached to."""

    _: KW_ONLY
    shadow: Field[Shadow | None] = Field(switch(RayShadow, ShadowMap, ShadowVolume, PlanarShadow), None)
    attached_to: Field[SceneNode | str | None] = Field(_parent, None)

    _most: ClassVar[int | None] = MAX_AREA_LIGHTS

    def _is_hidden(self) -> bool:
        """A node hides what hangs from it. A hidden instance may be only the marker of its light."""
        return isinstance(self.attached_to, Node) and not self.attached_to._is_shown()


class PunctualLight(PlacedLight):
    """A light with no area. `ambient` and `specular` are its other two Phong colours."""

    _: KW_ONLY
    shadow: Field[Shadow | None] = Field(switch(ShadowMap, ShadowVolume, PlanarShadow, RayShadow), None)
    ambient: Field[Array] = Field(radiance, 0.0)
    specular: Field[Array | None] = Field(optional(radiance), None)

    _kind: ClassVar[str] = "punctual"
    _most: ClassVar[int | None] = MAX_LIGHTS


class DirectionalLight(PunctualLight):
    """A distant light, such as the sun, which has one direction and one strength everywhere.

    Args:
        direction: The way that its light travels, of any length. The default is (0, -1, 0), straight down.
        color: The light's colour. The default is 1, for white.
        intensity: What multiplies the colour. The default is 1, which gives a white matte surface that faces
            the light the value 1.
        shadow: A `ShadowMap`, `RayShadow`, `ShadowVolume` or `PlanarShadow`. True is a `ShadowMap`. The
            default is None, for no shadows.
        attached_to: A `Node`, an `Instance` or "camera", in whose space `direction` is given. The default,
            None, is the world. A light is hidden and removed with a node that it is attached to.
        ambient: The colour of the ambient light that it adds, as in Phong's model, times `intensity`. The
            default is 0.
        specular: The colour of its highlights, times `intensity`. The default, None, follows `color`.

    Examples:
        >>> import wgpu_shading as ws
        >>> sun = ws.DirectionalLight((1, -2, -1), color="#fff4e0", shadow=True)
        >>> headlamp = ws.DirectionalLight((0, 0, -1), intensity=0.3, attached_to="camera")
    """

    direction: Field[Array] = Field(values.direction, (0, -1, 0))


class PointLight(PunctualLight):
    """A light that shines from one point in all directions, such as a bulb.

    At the distance d, it is divided by a + b·d + c·d². With the default `attenuation`, a light that is 5
    units away needs an intensity of 25 to give white the value 1.

    Args:
        position: Where it is, as (x, y, z). The default is (0, 0, 0).
        attenuation: The terms (a, b, c). The default is (0, 0, 1), the inverse square law.
        range: The distance at which it has faded to nothing, by the factor 1 − (d/range)⁴, in world units.
            The default is None, for no end. Give one to each of many lights, so that a pixel visits only
            those that reach it.
        color: The light's colour. The default is 1, for white.
        intensity: What multiplies the colour. The default is 1.
        shadow: A `ShadowMap`, `RayShadow`, `ShadowVolume` or `PlanarShadow`. True is a `ShadowMap`. The
            default is None, for no shadows.
        attached_to: A `Node`, an `Instance` or "camera", in whose space `position` is given. The default,
            None, is the world. A light is hidden and removed with a node that it is attached to.
        ambient: The colour of the ambient light that it adds, as in Phong's model, times `intensity` and the
            attenuation. The default is 0.
        specular: The colour of its highlights, times `intensity`. The default, None, follows `color`.

    Examples:
        >>> import wgpu_shading as ws
        >>> bulb = ws.PointLight((0, 3, 4), intensity=25, range=20, shadow=True)
    """

    position: Field[Array] = Field(values.point, (0, 0, 0))
    attenuation: Field[Array] = Field(_attenuation, (0, 0, 1))
    range: Field[float | None] = Field(optional(values.positive), None)


class SpotLight(PunctualLight):
    """A point light that shines only within a cone.

    At the angle φ off its axis, it is a `PointLight` times cos(φ)^exponent, and 0 beyond `cutoff`. With an
    `inner_cutoff` it has glTF's soft edge instead.

    Args:
        position: Where it is, as (x, y, z). The default is (0, 0, 0).
        direction: The way that its axis points, of any length. The default is (0, -1, 0), straight down.
        cutoff: The angle from the axis to the cone's edge, in degrees, above 0 and up to 90. The default is
            30.
        exponent: How quickly it dims away from the axis, where 0 is not at all. The default is 1.
        attenuation: The terms (a, b, c), which divide the light by a + b·d + c·d² at the distance d. The
            default is (0, 0, 1), the inverse square law.
        range: The distance at which it has faded to nothing, in world units. The default is None, for no end.
        color: The light's colour. The default is 1, for white.
        intensity: What multiplies the colour. The default is 1.
        shadow: A `ShadowMap`, `RayShadow`, `ShadowVolume` or `PlanarShadow`. True is a `ShadowMap`. The
            default is None, for no shadows.
        attached_to: A `Node`, an `Instance` or "camera", in whose space `position` and `direction` are given.
            The default, None, is the world. A light is hidden and removed with a node that it is attached to.
        ambient: The colour of the ambient light that it adds, as in Phong's model, times `intensity` and the
            attenuation. The default is 0.
        specular: The colour of its highlights, times `intensity`. The default, None, follows `color`.
        inner_cutoff: The angle in degrees within which the light is whole, and from which it fades to nothing
            at `cutoff`. `exponent` is then not used. The default is None.

    Raises:
        ArgumentError: `inner_cutoff` is greater than `cutoff`.

    Examples:
        >>> import wgpu_shading as ws
        >>> spot = ws.SpotLight((2, 4, 2), (-1, -2, -1), cutoff=25, inner_cutoff=15, intensity=20)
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
    """A rectangle that shines from one side, such as a window or a soft box.

    Colour times intensity is its radiance, so a larger rectangle gives more light. The camera does not see
    the rectangle itself, only its reflections. Matte surfaces are lit exactly, and highlights use linearly
    transformed cosines. A scene can have 256 area lights.

    Args:
        position: Its centre, as (x, y, z). The default is (0, 0, 0).
        direction: The way that it faces, of any length. The default is (0, -1, 0), straight down.
        size: Its side, or (width, height), in world units. The default is 1.
        color: The light's colour. The default is 1, for white.
        intensity: What multiplies the colour. The default is 1.
        shadow: A `RayShadow` or `ShadowMap` for a soft shadow, or a `ShadowVolume` or `PlanarShadow` for a
            hard one from its centre. True is a `RayShadow`. The default is None, for no shadows.
        attached_to: A `Node`, an `Instance` or "camera", in whose space `position`, `direction` and `up` are
            given. The default, None, is the world. A light is hidden and removed with a node that it is
            attached to.
        up: The direction along which its height runs. The default is (0, 1, 0).

    Examples:
        >>> import wgpu_shading as ws
        >>> window = ws.AreaLight((-4, 2, 0), (1, 0, 0), size=(2, 3), intensity=6, shadow=True)
    """

    position: Field[Array] = Field(values.point, (0, 0, 0))
    direction: Field[Array] = Field(values.direction, (0, -1, 0))
    size: Field[Array] = Field(values.several(2, values.positive), 1.0)
    _: KW_ONLY
    up: Field[Array] = Field(values.direction, (0, 1, 0))

    _kind: ClassVar[str] = "area"
    _members: ClassVar[dict[str, str]] = {"half_width": "vec3f", "half_height": "vec3f"}

    def _record(self, rotation: Array) -> dict[str, Any]:
        axes = look_rotation(rotation @ self.direction, rotation @ self.up)[:2] * self.size[:, None] / 2
        return dict(zip(self._members, axes, strict=True))


class StudioLight(Light):
    """A grey room with soft boxes, which follows the camera and gives metals something to reflect.

    It is a part of the default lights, `studio_lights()`, and makes a good fill beside lights of your own.

    Args:
        color: What tints the room. The default is 1, for none.
        intensity: What multiplies the room's light. The default is 1, as in the default lights.
        shadow: True or a `RayShadow` for the room's soft shadows. The default is None.

    Examples:
        >>> import wgpu_shading as ws
        >>> scene = ws.Scene()
        >>> scene.lights += [ws.SpotLight((0, 4, 0), intensity=16), ws.StudioLight(intensity=0.5)]
    """

    _kind: ClassVar[str] = "studio"
    _members: ClassVar[dict[str, str]] = {"room_from_world": "mat4x4f"}

    def _record(self, rotation: Array) -> dict[str, Any]:
        return {"room_from_world": np.pad(rotation.T, (0, 1))}


class EnvironmentLight(Light):
    """Light from all around, given as an equirectangular picture (image-based lighting).

    The picture has +Y at its top and −Z at its centre; or +Z and +Y, in a scene with Z up. Its pixels are
    radiance, so a uniform picture of 1 gives a white matte surface the value 1. A scene can have 8
    environment lights.

    Args:
        image: A path to an .hdr, .exr or ordinary picture, a Pillow image, or an array of shape (H, W) or (H,
            W, 1 to 4). Floats are linear, and integers are sRGB. The last files read, up to 192 MiB, are
            remembered by their contents, so another light of the same file costs little.
        color: What tints the picture. The default is 1, for none.
        intensity: What multiplies the picture. The default is 1.
        shadow: True or a `RayShadow` for the environment's own shadows. The default is None.
        rotation: How far it is turned about +Y, in degrees. The default is 0.
        background: Whether the picture is also drawn behind the scene. The default is False.
        background_blur: How far that background is blurred, in degrees from 0 to 90: the standard deviation
            of a Gaussian. The light stays sharp. The default is 0.

    Raises:
        FileError: The file is missing or damaged, or is not a picture.

    Examples:
        >>> import wgpu_shading as ws
        >>> sky = ws.EnvironmentLight("studio.exr", rotation=90, background=True, shadow=True)
    """

    image: Field[Array] = Field(remembered_pixels)
    _: KW_ONLY
    rotation: Field[float] = Field(values.real, 0.0)
    background: Field[bool] = Field(values.flag, False)
    background_blur: Field[float] = Field(values.number(0, 90), 0.0)

    _kind: ClassVar[str] = "environment"
    _most: ClassVar[int | None] = MAX_ENVIRONMENT_LIGHTS
    _members: ClassVar[dict[str, str]] = {"turn": "vec2f"}

    def _record(self, rotation: Array) -> dict[str, Any]:
        return {"turn": (np.cos(np.radians(self.rotation)), np.sin(np.radians(self.rotation)))}


def studio_lights(shadow: Any = None) -> list[Light]:
    """Make the lights that a scene with no lights gets, to change them or add to them.

    They follow the camera, and light a white surface to about 1.

    Args:
        shadow: A shadow technique for the key light, or True for a `ShadowMap`. With a `RayShadow`, the room
            casts too. The default is None, for no shadows.

    Returns:
        A new list of a key and a rim `DirectionalLight`, and a `StudioLight`.

    Examples:
        >>> import wgpu_shading as ws
        >>> scene = ws.Scene()
        >>> scene.lights = key, rim, room = ws.studio_lights(shadow=True)
        >>> rim.color = "skyblue"
    """
    key = DirectionalLight((0.48, -0.6, -0.64), color=(1.0, 0.97, 0.92), intensity=0.66, shadow=shadow)
    rim = DirectionalLight((-0.75, -0.35, 0.56), color=(0.85, 0.92, 1.0), intensity=0.25)
    key.attached_to = rim.attached_to = "camera"
    return [key, rim, StudioLight(shadow=RayShadow(shadow.rays) if isinstance(shadow, RayShadow) else None)]


def soft_studio_lights() -> list[Light]:
    """The rig of a scene without lights that is path traced, or has a shadow catcher."""
    return studio_lights(RayShadow(light_size=_KEY_DEGREES))
