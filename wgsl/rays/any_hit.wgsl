// The query of shadow rays: each is dimmed by all that it crosses.
#include "rays/occluder.wgsl"
#include "rays/passage.wgsl"
#include SHADOW_RAY_STRUCT

@group(0) @binding(auto) var<texels> shadow_rays: array<StoredShadowRay>;
#if LISTS_RAYS
// A `RayCount`, and then the rays that the groups of glass must trace.
@group(0) @binding(auto) var<storage, read_write> list: array<atomic<u32>>;
#endif

const MEETS_AT_ONCE = !ASKS_MATERIAL;
const WALKS_AGAIN = false;
const COUNTS_CROSSINGS = ASKS_MATERIAL || ANY_BLENDED;

var<private> passage: Passage;

fn start(slot: u32) {
    let stored = shadow_rays_at(slot);
    passage = Passage(vec3f(unpack2x16unorm(stored.settings).x), 0u);
    if !FIRST_GROUP { passage = passage_of(slot); }
    let t_max = select(0.0, stored.t_max, any(passage.share > vec3f(0.0)));
    ray = Ray(stored.origin, stored.direction, t_max, (stored.settings >> 16u) & ALL_RAYS);
}

// Glass is here for paths' sake, and shadow rays ask it again in a later group. A solid stops those that are direct.
fn is_tinted_later() -> bool {
    return bitcast<i32>(walk.instance.flags) < 0 && (walk.instance.flags & ray.kinds & DIRECT_RAYS) == 0u;
}

fn meet(crossing: Crossing) {
    if FOLLOWS_MEDIA && is_tinted_later() {
        passage.marks |= MET_GLASS;
        return;
    }
    let occluder = occluder_at(crossing);
    let casts = !ANY_NON_CASTER || (walk.instance.flags & CASTS) != 0u;
    passage.share *= mix(vec3f(1.0), occluder.through, select(0.0, occluder.coverage, casts));
    let mark = select(CROSSED_NON_CASTER, select(0u, CROSSED_GLASS, occluder.bends), casts);
    passage.marks |= select(0u, mark, occluder.coverage > 0.0);
    if all(passage.share == vec3f(0.0)) { end_walk(); }
}

fn walks_again() -> bool {
    return false;
}

fn keep(slot: u32) {
    store_passage(slot, passage);
#if LISTS_RAYS
    if (passage.marks & (MET_GLASS | CROSSED_GLASS)) != 0u && any(passage.share > vec3f(0.0)) {
        let place = atomicAdd(&list[3], 1u);
        atomicStore(&list[LIST_HEADER_WORDS + place], slot);
        if place % 64u == 0u { atomicAdd(&list[0], 1u); }
    }
#endif
}
