"""Draws each light's shadow by its technique, and binds the results for shading."""

from ..packing.lights import WorldLight
from .job import Job
from .shadow_maps import draw_shadow_maps
from .shadow_mask import draw_shadow_mask
from .shadow_records import SHADOW, SOLID_ALPHA, TECHNIQUES, shadow_record, technique_of

_FEW_SHADOWS = 4
# How far below a planar shadow's plane its floor may lie, in units of the plane's tolerance.
_PLANE_LIFT = 200.0


def draw_shadows(job: Job, casting: dict[int, WorldLight]) -> dict[int, int]:
    """Returns the index in the `shadows` buffer for each light that has something to cast."""
    scene = job.scene
    if not casting or not scene.instances.casts.any() or not scene.instances.receives.any():
        return {}
    techniques = {index: technique_of(world) for index, world in casting.items()}
    glass_receives = scene.per_layout(
        "glass receives", lambda: any(b.blended and b.key.receives for b in scene.batches)
    )
    with_maps = ("HARD_MAP", "SOFT_MAP", "VOLUME") if glass_receives else ("HARD_MAP", "SOFT_MAP")
    view_ranges = draw_shadow_maps(
        job, {i: world for i, world in casting.items() if techniques[i] in with_maps}
    )
    masked = [
        i
        for i in casting
        if techniques[i] == "PLANAR"
        or (techniques[i] == "VOLUME" and (i in view_ranges or not glass_receives))
    ]

    # Lights with maps come first, so that with one view each, a shadow's index is its view's.
    order = list(dict.fromkeys([*view_ranges, *masked]))
    if not order:
        return {}
    size = scene.per_shape("diagonal", scene.instances.boxes.diagonal)
    records = SHADOW.zeros(len(order))
    for place, index in enumerate(order):
        first, last = view_ranges.get(index, (0, 0))
        extra = {"first_view": first, "last_view": last, "mask_bit": 1 << place}
        SHADOW.write(records, place, shadow_record(casting[index], job.view.origin, size) | extra)
    if masked:
        draw_shadow_mask(job, records[[order.index(index) for index in masked]])

    job.resources["shadows"] = job.recorder.upload("shadows", records)
    job.switches |= TECHNIQUES | {
        "SHADOW_STRUCT": SHADOW,
        "SHADOW_COUNT": len(order),
        "SOFT_SHADOWS": any(techniques[index] == "SOFT_MAP" for index in order),
        "FEW_SHADOWS": len(order) <= _FEW_SHADOWS,
        "MAPPED_AT_VERTICES": len(order) <= _FEW_SHADOWS
        and all(techniques[index] == "HARD_MAP" for index in order)
        and job.switches["ONE_VIEW_EACH"],
        "SOLID_ALPHA": SOLID_ALPHA,
        "PLANE_LIFT": _PLANE_LIFT,
    }
    if len(order) <= _FEW_SHADOWS:
        job.switches |= {f"TECHNIQUE_{place}": int(code) for place, code in enumerate(records["technique"])}
    return {index: place for place, index in enumerate(order)}
