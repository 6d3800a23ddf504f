"""The settings of path tracing."""

from ..limits import MAX_BOUNCES, MAX_TRACED_RAYS
from . import values
from .tracking import Field, Tracked


class Tracing(Tracked):
    """The settings of path tracing, for the `tracing` argument of `render` and `Renderer`.

    Path tracing solves the rendering equation for the same scene, so objects reflect each other, glass
    refracts at both faces, and light bounces. Every light casts shadows, emissive surfaces light their
    neighbours, and ambient light is a uniform environment. It takes seconds to minutes on a CPU.
    `tracing=True` means these defaults.

    Args:
        rays: The number of paths for each pixel, from 1 to 65,536. Multiples of 4 suit glass best. The
            default, None, is 16, or up to 128 for a small picture.
        bounces: How many surfaces light may meet before the one that is seen, from 0 to 64. The default is 8.
            A path may also cross glass 16 times.
        denoise: Whether to filter the noise and soften what would be fireflies. The default is True. Without
            it, more rays converge to the exact picture.
        seed: The seed of the random numbers. The same seed gives the same bytes on one driver. The default is
            0.

    Examples:
        >>> import wgpu_shading as ws
        >>> settings = ws.Tracing(rays=256, bounces=4, denoise=False)
        >>> with ws.Renderer(tracing=settings) as renderer:
        ...     renderer.tracing.rays = 64
    """

    rays: Field[int | None] = Field(values.optional(values.integer(1, MAX_TRACED_RAYS)), None)
    bounces: Field[int] = Field(values.integer(0, MAX_BOUNCES), 8)
    denoise: Field[bool] = Field(values.flag, True)
    seed: Field[int] = Field(values.integer(0, 2**32 - 1), 0)


tracing_setting = values.switch(Tracing)
