"""Which rays meet which side of a batch's triangles."""

from ...gpu.inputs import Features
from ..batching.batches import Batch


class RayKinds(Features):
    """A ray has some of these bits. An instance's flags have those that meet its front, and then the rest."""

    shadow_rays: int = 1
    camera_rays: int = 2
    mirrored_rays: int = 4  # turned only by mirrors and clear glass
    scattered_rays: int = 8
    spent_rays: int = 16  # which have crossed as much glass as a path may, and see no more of it
    direct_rays: int = 32  # shadow rays that solids of glass stop, since paths find that light
    floor_rays: int = 64  # to which a shadow catcher is a real floor
    all_rays: int = 127
    to_a_point: int = 128  # of a shadow ray to a punctual light. No instance has it

    back_shift: int = 7
    casts: int = 1 << 14
    clips: int = 1 << 15


KINDS = RayKinds()


def on_sides(front: int, back: int) -> int:
    return front | back << KINDS.back_shift


def rays_by_side(batch: Batch) -> int:
    """Only the camera skips a culled face, unless another batch has that side.

    A solid of glass counts once for a shadow, where the light enters it.
    """
    key, sides = batch.key, list[int]()
    for drawn, other in (
        (key.cull != "front", key.cull != "back"),
        (key.cull != "back", key.cull != "front"),
    ):
        owned = drawn or key.other_side_casts is None
        kinds = KINDS.camera_rays * (drawn or (owned and key.kind.has_volume))
        if key.kind.catcher:
            kinds |= KINDS.mirrored_rays * drawn | KINDS.floor_rays * (drawn and not sides)
        else:
            kinds |= (
                KINDS.mirrored_rays | KINDS.scattered_rays | KINDS.spent_rays * (not batch.glass)
            ) * owned
            kinds |= KINDS.shadow_rays * (other or key.casts_from_both_sides)
        sides.append(kinds)
    return on_sides(*sides)
