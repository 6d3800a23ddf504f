"""Figures about a renderer's last frame."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Stats:
    """Only `encode` leaves `overflow` or `too_deep` set; `render` mends the one and raises for the other."""

    draw_calls: int = 0
    triangles: int = 0
    shadow_maps_drawn: int = 0
    fragments: int = 0  # transparent ones, in front of the opaque surfaces
    fragment_capacity: int = 0
    tiles: int = 0
    overflow: int = 0  # fragments that did not fit, and were blended approximately
    too_deep: bool = False  # whether a pixel had more layers than can be sorted
    pass_ms: dict[str, float] = field(default_factory=dict)  # empty without the timestamp-query feature
    unfinished_rays: int = 0  # given up after too many steps, and taken to be clear from there on
    traced_rays: int = 0  # the paths that each pixel of a traced picture has had
    progress: float = 1.0  # below 1 while further calls of `encode` would refine a traced picture
