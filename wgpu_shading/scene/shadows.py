"""The shadow techniques that a light can ask for."""

from dataclasses import KW_ONLY

from ..limits import MAX_RAYS_PER_PIXEL, MAX_SHADOW_MAP_SIZE
from . import values
from .tracking import Field, Tracked
from .values import Array


class Shadow(Tracked):
    """Base of the shadow techniques."""


class ShadowMap(Shadow):
    """Shadows from depth maps that are drawn from the light. They are quick, and fall on everything.

    Give it as the `shadow` of a directional, point, spot or area light. The maps are fitted and biased
    automatically, and drawn again only when the light or a caster changes. Cut-outs cast their shape,
    transparent surfaces cast by their opacity, and glass casts grey. Light can leak for a texel or two where
    walls with no thickness meet.

    Args:
        size: A map's side in texels, from 16 to 8,192. The default, None, is 2,048, or less when there are
            many maps.
        light_size: The light's diameter in world units, or in degrees for a directional light. Above 0, the
            shadow has a penumbra that is sharp at contact. The default is 0. An area light uses its own size.

    Examples:
        >>> import wgpu_shading as ws
        >>> lamp = ws.PointLight((2, 5, 2), intensity=30, shadow=ws.ShadowMap(light_size=0.8))
    """

    size: Field[int | None] = Field(values.optional(values.integer(16, MAX_SHADOW_MAP_SIZE)), None)
    light_size: Field[float] = Field(values.non_negative, 0.0)


class ShadowVolume(Shadow):
    """Hard shadows from stencil shadow volumes, whose edges are exact to the sample.

    Give it as the `shadow` of a directional, point, spot or area light. An area light casts from its centre.
    The camera may be inside a shadow, and meshes may be open. Whole triangles cast fully, whatever their
    cut-outs or opacity, unless they are invisible. The volumes are drawn in every frame, at a cost that grows
    with the triangles. In a scene with clip planes, hard shadow rays take their place.

    Examples:
        >>> import wgpu_shading as ws
        >>> sun = ws.DirectionalLight((1, -2, -1), shadow=ws.ShadowVolume())
    """


class PlanarShadow(Shadow):
    """Hard shadows that are projected onto one plane, such as a floor.

    Give it as the `shadow` of a directional, point, spot or area light. An area light casts from its centre.
    Only surfaces that lie in the plane receive the shadows, so objects do not shade each other.

    Args:
        point: Any point of the plane, in the world. The default is (0, 0, 0).
        normal: The plane's normal. The default is (0, 1, 0), for a level floor.

    Examples:
        >>> import wgpu_shading as ws
        >>> sun = ws.DirectionalLight((1, -2, -1), shadow=ws.PlanarShadow(point=(0, -1, 0)))
    """

    point: Field[Array] = Field(values.point, (0, 0, 0))
    normal: Field[Array] = Field(values.direction, (0, 1, 0))


class RayShadow(Shadow):
    """Ray-traced shadows, which have true penumbras and work for every kind of light.

    Rays go from each pixel toward the light, and a filter removes their noise. Cut-outs cast their shape,
    transparent surfaces cast by their opacity, and glass casts a tinted shadow. On an `AmbientLight`, this is
    ambient occlusion. The rays are traced again after a change, and when the camera moves.

    Args:
        rays: The number of rays for each pixel, from 1 to 4,096. More keep finer detail. The default, None,
            is 16 for a wide light.
        light_size: A point or spot light's diameter in world units, or a directional light's in degrees. The
            default is 0, for a hard edge.

    Examples:
        >>> import wgpu_shading as ws
        >>> sun = ws.DirectionalLight((1, -2, -1), shadow=ws.RayShadow(light_size=5))
        >>> occlusion = ws.AmbientLight(0.3, shadow=ws.RayShadow(rays=64))
    """

    rays: Field[int | None] = Field(values.optional(values.integer(1, MAX_RAYS_PER_PIXEL)), None)
    _: KW_ONLY
    light_size: Field[float] = Field(values.non_negative, 0.0)
