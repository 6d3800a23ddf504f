"""The settings of path tracing."""

from typing import Any

from ..errors import ArgumentError
from ..extras import how_to_install, is_installed
from ..limits import MAX_BOUNCES, MAX_TRACED_RAYS
from . import values
from .tracking import Field, Tracked

DEFAULT_BOUNCES = 8


def _denoiser(value: Any, name: str) -> bool | str:
    if not isinstance(value, str):
        return values.flag(value, name)
    if value != "oidn":
        raise ArgumentError(f"{name} must be True, False or 'oidn', not {value!r}")
    if not is_installed("pyoidn"):
        raise ArgumentError(f"{name}='oidn' needs Open Image Denoise: {how_to_install('oidn')}")
    return value


class Tracing(Tracked):
    """The settings of path tracing, for the `tracing` argument of `render` and `Renderer`.

    Path tracing solves the rendering equation for the same scene, so objects reflect each other, glass
    refracts at both faces, and light bounces. Every light casts shadows, emissive surfaces light their
    neighbours, and ambient light is a uniform environment. It takes seconds to minutes on a CPU.
    `tracing=True` means these defaults.

    Args:
        rays: The number of paths for each pixel, from 1 to 65,536. Multiples of 4 suit glass best. The
            default, None, is 16, or up to 128 for a small picture. A denoised picture stops early where it
            is already clean.
        bounces: How many surfaces light may meet before the one that is seen, from 0 to 64. The default is 8.
            A path may also turn 32 times in glass.
        denoise: Whether to filter the noise and soften what would be fireflies. True, the default, takes the
            built-in filter. "oidn" takes Intel's Open Image Denoise, which needs the extra `oidn` and gives a
            better picture from few rays. With False, more rays converge to the exact picture.
        seed: The seed of the random numbers. The same seed gives the same bytes on one driver. The default is
            0.

    Examples:
        >>> import wgpu_shading as ws
        >>> settings = ws.Tracing(rays=256, bounces=4, denoise=False)
        >>> with ws.Renderer(tracing=settings) as renderer:
        ...     renderer.tracing.rays = 64
    """

    rays: Field[int | None] = Field(values.optional(values.integer(1, MAX_TRACED_RAYS)), None)
    bounces: Field[int] = Field(values.integer(0, MAX_BOUNCES), DEFAULT_BOUNCES)
    denoise: Field[bool | str] = Field(_denoiser, True)
    seed: Field[int] = Field(values.integer(0, 2**32 - 1), 0)


tracing_setting = values.switch(Tracing)
