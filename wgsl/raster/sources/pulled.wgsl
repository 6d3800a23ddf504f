// What the sources that read the pool for themselves share.
#include "geometry/pool.wgsl"

@group(1) @binding(auto) var<uniform> drawn_part: Part;

// 1 for the corner that a vertex of an unindexed draw is, and 0 for the others.
fn corner_weights(index: u32) -> vec3f {
    return vec3f(vec3u(0u, 1u, 2u) == vec3u(index % 3u));
}

// 1 for each corner whose bit is set.
fn corner_flags(bits: u32) -> vec3f {
    return vec3f((vec3u(bits) >> vec3u(0u, 1u, 2u)) & vec3u(1u));
}

// The pool has its own order of primitives.
fn number_in_geometry(primitive: u32) -> u32 {
    if !NUMBERED { return 0u; }
    return pool_at(drawn_part.number + primitive);
}
