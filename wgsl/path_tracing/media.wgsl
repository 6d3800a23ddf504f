// The solids that a path is within: up to four entries, in falling order, with 0 for none. An entry has its solid's
// rank in its upper half, and the number of its medium in the lower. The first is the one that counts (Schmidt and
// Budge 2002), and rendering/path_tracing/media.py ranks the smaller solid higher.
#include MEDIUM_STRUCT

// The first is air.
@group(0) @binding(auto) var<table> media: array<Medium>;

const MEDIUM_BITS = 0xffffu;

fn medium_within(stack: vec4u) -> Medium {
    if !HAS_SOLIDS { return Medium(vec3f(0.0), 1.0, 0.0, 1.0); }
    return media_at(stack.x & MEDIUM_BITS);
}

fn after_entering(stack: vec4u, entry: u32) -> vec4u {
    return max(stack, min(vec4u(entry), vec4u(0xffffffffu, stack.xyz)));
}

// One solid may be several meshes, so a path can leave by any that has the same medium.
fn entry_left(stack: vec4u, entry: u32) -> u32 {
    let alike = select(vec4u(0u), stack, (stack & vec4u(MEDIUM_BITS)) == vec4u(entry & MEDIUM_BITS));
    return select(max(max(alike.x, alike.y), max(alike.z, alike.w)), entry, any(stack == vec4u(entry)));
}

fn after_crossing(stack: vec4u, entry: u32, enters: bool) -> vec4u {
    let left = select(stack, vec4u(stack.yzw, 0u), stack <= vec4u(entry_left(stack, entry)));
    return select(left, after_entering(stack, entry), enters);
}

// A path that leaves a solid was within it, even if it met no face on the way in.
fn before_crossing(stack: vec4u, entry: u32, enters: bool) -> vec4u {
    return select(stack, after_entering(stack, entry), !enters && entry_left(stack, entry) == 0u);
}

// Radiance is greater in a denser medium, by the square of its index. This brings it back to that in air.
fn radiance_scale(medium: Medium) -> f32 {
    return 1.0 / (medium.ior * medium.ior);
}
