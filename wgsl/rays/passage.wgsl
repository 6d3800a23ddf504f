// What became of each of a wave's shadow rays.
#include "color/packing.wgsl"

struct Passage {
    // Of the light. Glass that gathers it can make this more than 1.
    share: vec3f,
    marks: u32,
}

// It went straight through something that a path would have stopped or turned at.
const CROSSED_NON_CASTER = 1u;
const CROSSED_GLASS = 2u;
// It has yet to be dimmed by some glass.
const MET_GLASS = 4u;

@group(0) @binding(auto) var<storage, read_write> passages: array<vec2u>;

fn passage_of(slot: u32) -> Passage {
    let stored = unpack_color(passages[slot]);
    return Passage(stored.rgb, u32(stored.a));
}

fn store_passage(slot: u32, passage: Passage) {
    passages[slot] = pack_color(vec4f(passage.share, f32(passage.marks)));
}
