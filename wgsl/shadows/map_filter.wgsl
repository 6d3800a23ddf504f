// Compares a point with the texels of a shadow map around it. Map space is x and y in texels, and a
// depth that grows toward the light.
#include "common.wgsl"

@group(0) @binding(auto) var shadow_depths: DepthArray;
@group(0) @binding(auto) var texel_sampler: DepthSampler;
#if TRANSPARENT_CASTERS
// Two layers per view: the transparent surface nearest to the light, and the farthest.
@group(0) @binding(auto) var glass_depths: DepthArray;
@group(0) @binding(auto) var glass_transmittance: texture_2d_array<f32>;
#endif

struct Lookup {
    layer: i32,
    at: vec3f,
    // The receiver's depth per texel. Each texel is compared with the receiver's plane at that texel,
    // so no bias is needed for slope (Isidoro 2006).
    slope: vec2f,
    // A texel's size in pixels.
    magnification: f32,
    covered: bool,
    own_alpha: f32,
}

// Four texels come as a gather orders them. These are their places, from the corner that they share.
const QUAD_X = vec4f(-0.5, 0.5, 0.5, -0.5);
const QUAD_Y = vec4f(0.5, 0.5, -0.5, -0.5);

// In texels: about what the margin around a view allows.
const WIDEST_SPREAD = 5.0;

fn gathered(map: DepthArray, corner: vec2f, layer: i32) -> vec4f {
    return textureGather(0, map, texel_sampler, corner * (1.0 / MAP_SIDE), layer);
}

// What is farther from the light than the point cannot shade it, even where it lies above its plane.
// Empty texels hold 0, and must not shade what lies beyond all the casters.
fn receiver_depths(lookup: Lookup, corner: vec2f) -> vec4f {
    let rise = dot(lookup.slope, corner - lookup.at.xy) + lookup.slope.x * QUAD_X + lookup.slope.y * QUAD_Y;
    return max(lookup.at.z + max(rise, vec4f(0.0)), vec4f(0.0));
}

#if TRANSPARENT_CASTERS
// For four texels, the share of light that transparent casters let through to the receiver's `depths`.
fn glass_shares(lookup: Lookup, corner: vec2f, nearest: vec4f, depths: vec4f) -> vec4f {
    var passed = gathered(glass_transmittance, corner, lookup.layer);
    if BLENDED {
        // Among the layers, take the others to be spread evenly from the nearest to the farthest.
        let farthest = gathered(glass_depths, corner, 2 * lookup.layer + 1);
        let others = clamp(passed / (1.0 - lookup.own_alpha), vec4f(1e-30), vec4f(1.0));
        passed = pow(others, saturate((nearest - depths) / max(nearest - farthest, vec4f(1e-30))));
    }
    return select(vec4f(1.0), passed, nearest > depths);
}
#endif

// The share of light that passes the four texels around a place, interpolated.
fn bilinear_share(lookup: Lookup, place: vec2f) -> f32 {
    let corner = floor(place + 0.5);
    let depths = receiver_depths(lookup, corner);
    var shares = step(gathered(shadow_depths, corner, lookup.layer), depths);
#if TRANSPARENT_CASTERS
    shares *= glass_shares(lookup, corner, gathered(glass_depths, corner, 2 * lookup.layer), depths);
#endif
    let t = place + 0.5 - corner;
    return mix(mix(shares.w, shares.z, t.x), mix(shares.x, shares.y, t.x), t.y);
}

// One lookup where texels are too small to see. As they grow, four lookups move apart until they span
// 3×3 texels. With anti-aliasing there are always four, and they span a pixel if that is more.
fn filtered_share(lookup: Lookup) -> f32 {
    let inside = lookup.covered && all(abs(lookup.at.xy - 0.5 * MAP_SIDE) < vec2f(0.5 * MAP_SIDE));
    let smoothing = clamp(0.5 / lookup.magnification, 1.0, WIDEST_SPREAD);
    let spread = select(0.0, select(saturate(lookup.magnification - 1.5), smoothing, MULTISAMPLED), inside);
    let taps = select(1u, 4u, spread > 0.0);
    var sum = 0.0;
    var tap = 0u;
    loop {
        sum += bilinear_share(lookup, lookup.at.xy + spread * (vec2f(f32(tap & 1u), f32(tap >> 1u)) - 0.5));
        tap++;
        if tap >= taps { break; }
    }
    return select(1.0, sum * select(1.0, 0.25, spread > 0.0), inside);
}
