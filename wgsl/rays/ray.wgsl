// A wave's rays.
#include "color/packing.wgsl"

struct Ray {
    origin: vec3f,
    // The share of light that gets through, by `pack_rgb`. A ray with 0 is not traced.
    passing: u32,
    direction: vec3f,
    reach: f32,
}

@group(0) @binding(auto) var<storage, read_write> rays: array<Ray>;
