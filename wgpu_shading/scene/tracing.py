"""The settings of path tracing."""

from ..limits import MAX_BOUNCES, MAX_TRACED_RAYS
from . import values
from .tracking import Field, Tracked


class Tracing(Tracked):
    """Path tracing. `rays` is the number of paths for each pixel; None chooses by the picture's size.

    `bounces` is how many surfaces light may meet before the one that is seen. Without `denoise`, nothing is
    filtered or softened, and more rays converge to the exact picture.
    """

    rays: Field[int | None] = Field(values.optional(values.integer(1, MAX_TRACED_RAYS)), None)
    bounces: Field[int] = Field(values.integer(0, MAX_BOUNCES), 8)
    denoise: Field[bool] = Field(values.flag, True)
    seed: Field[int] = Field(values.integer(0, 2**32 - 1), 0)


tracing_setting = values.switch(Tracing)
