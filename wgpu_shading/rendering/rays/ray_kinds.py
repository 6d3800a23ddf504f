"""Which rays meet which side of a batch's triangles."""

from ...gpu.inputs import Features
from ..batching.batches import BatchKey


class RayKinds(Features):
    shadow_rays: int = 1
    camera_rays: int = 2
    mirrored_rays: int = 4  # turned only by mirrors and clear glass
    scattered_rays: int = 8


_KINDS = RayKinds()


def rays_by_side(key: BatchKey) -> tuple[int, int]:
    """The kinds that meet its front, and its back.

    Only the camera skips a culled face, unless another batch has that side. A solid of glass counts once for
    a shadow, where the light enters it.
    """
    sides = []
    for drawn, other in (
        (key.cull != "front", key.cull != "back"),
        (key.cull != "back", key.cull != "front"),
    ):
        owned = drawn or key.other_side_casts is None
        kinds = _KINDS.camera_rays * (drawn or (owned and key.kind.has_volume))
        if key.kind.catcher:
            kinds |= _KINDS.mirrored_rays * drawn
        else:
            kinds |= (_KINDS.mirrored_rays | _KINDS.scattered_rays) * owned
            kinds |= _KINDS.shadow_rays * (other or key.casts_from_both_sides)
        sides.append(kinds)
    return sides[0], sides[1]
