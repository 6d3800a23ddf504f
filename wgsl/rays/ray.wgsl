// A wave's shadow rays.
#include "color/packing.wgsl"

struct Ray {
    origin: vec3f,
    // The share of light that gets through, by `pack_rgb`, and the two marks below. A ray with 0 is not traced.
    passing: u32,
    direction: vec3f,
    reach: f32,
}

// It went straight through something that a path would have stopped or turned at.
const CROSSED_NON_CASTER = 0x40000000u;
const CROSSED_GLASS = 0x80000000u;

@group(0) @binding(auto) var<storage, read_write> rays: array<Ray>;
