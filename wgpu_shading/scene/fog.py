"""Fog."""

from ..errors import ArgumentError
from . import values
from .colors import display_color
from .tracking import Field, Tracked
from .values import Array

FOG_MODES = ("linear", "exp", "exp2")


class Fog(Tracked):
    """Fades surfaces to a colour with their distance from the camera.

    Give it to a `Scene`. At the distance d, the share of a surface that remains is (end − d)/(end − start)
    for "linear", exp(−density·d) for "exp" and exp(−(density·d)²) for "exp2". The rest is `color`. Give the
    scene a background of the same colour, and far things vanish into it.

    Args:
        color: The colour of the fog. The default is a linear grey of 0.5.
        mode: "linear" (the default), "exp" or "exp2".
        start: The distance at which linear fog begins, in world units. The default is 0.
        end: The distance at which linear fog hides everything, in world units. The default is 10.
        density: How thick exponential fog is, per world unit. The default is 0.1.

    Raises:
        ArgumentError: Linear fog does not end beyond its start.

    Examples:
        >>> import wgpu_shading as ws
        >>> scene = ws.Scene(background="silver", fog=ws.Fog("silver", "exp", density=0.2))
        >>> scene.fog.density = 0.05
    """

    color: Field[Array] = Field(display_color, 0.5)
    mode: Field[str] = Field(values.choice(*FOG_MODES), "linear")
    start: Field[float] = Field(values.non_negative, 0.0)
    end: Field[float] = Field(values.positive, 10.0)
    density: Field[float] = Field(values.non_negative, 0.1)

    def __post_init__(self) -> None:
        self._check()

    def _check(self) -> None:
        if self.mode == "linear" and self.end <= self.start:
            raise ArgumentError(
                f"fog must end beyond its start, but end is {self.end:g} and start {self.start:g}"
            )
