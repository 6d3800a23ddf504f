"""Figures about a renderer's last frame."""

from dataclasses import dataclass, field


class PassTimes(dict[str, float]):
    """A pass of an earlier release that is now a part of another takes no time."""

    def __missing__(self, name: str) -> float:
        if name in ("link", "eye dome"):
            return 0.0
        raise KeyError(name)


@dataclass(frozen=True)
class Stats:
    """Figures about a frame, which `Renderer.stats` gives.

    Attributes:
        draw_calls: How many draws of the scene's geometry there were, in all passes.
        triangles: How many triangles those had.
        shadow_maps_drawn: How many views of shadow maps had to be drawn again.
        fragments: The transparent fragments in front of the opaque surfaces.
        fragment_capacity: How many of those one tile has room for.
        tiles: The pieces that the transparent surfaces were drawn in.
        overflow: The fragments that did not fit, and were blended approximately. Only `encode` leaves any,
            and its next frame has more room.
        too_deep: Whether a pixel had more layers than can be sorted. `render` raises instead.
        pass_ms: The GPU's milliseconds for each pass, on a device with the feature timestamp-query.
        unfinished_rays: The rays that were given up after too many steps, and taken to be clear from there.
        traced_rays: The paths that a path-traced picture's noisy pixels have had so far.
        traced_paths: The paths of all its pixels together, of which the clean ones stop early.
        cut_short: The share of a path-traced picture's paths, by their throughput, that the limit on bounces
            ended. The picture is about that much too dark.
        progress: Below 1 while another call of `encode` would refine the picture: after a draft that left
            something out, or before a path-traced picture has all its rays.
        pipelines_compiled: How many pipelines the call had to compile. It is 0 once nothing is new.

    Examples:
        >>> renderer = ws.Renderer()
        >>> frame = renderer.render(ws.load("model.glb"), size=(64, 48))
        >>> renderer.stats.triangles
        12
    """

    draw_calls: int = 0
    triangles: int = 0
    shadow_maps_drawn: int = 0
    fragments: int = 0
    fragment_capacity: int = 0
    tiles: int = 0
    overflow: int = 0
    too_deep: bool = False
    pass_ms: dict[str, float] = field(default_factory=dict)
    unfinished_rays: int = 0
    traced_rays: int = 0
    progress: float = 1.0
    pipelines_compiled: int = 0
    traced_paths: int = 0
    cut_short: float = 0.0
