// What is behind glass, as that shows it: shifted on the screen, and blurred.
#include "transparency/opaque_depths.wgsl"

@group(0) @binding(auto) var behind_glass: texture_2d<f32>;
@group(0) @binding(auto) var levels_sampler: sampler;

// A cubic B-spline from four bilinear lookups (Sigg and Hadwiger 2005), so that a small level shows no blocks.
struct Spline {
    // The coordinates of the low lookups, and of the high ones.
    ends: vec4f,
    high_weight: vec2f,
}

fn spline_at(uv: vec2f, level: f32) -> Spline {
    // Lavapipe would give a level's size for one pixel of each block, whichever level the others ask for.
    let size = vec2f(max(textureDimensions(behind_glass) >> vec2u(u32(level)), vec2u(1u)));
    let corner = floor(uv * size - 0.5);
    let t = uv * size - 0.5 - corner;
    let s = 1.0 - t;
    let high_weight = (1.0 + t * (3.0 + t * (3.0 - 2.0 * t))) / 6.0;
    let low = (corner + 0.5 - s * s * s / (6.0 * (1.0 - high_weight))) / size;
    let high = (corner + 1.5 + t * t * t / (6.0 * high_weight)) / size;
    return Spline(vec4f(low, high), high_weight);
}

// The sharp picture fades into the splines of two levels. A loop lets clear glass stop after the first lookup.
fn blurred_lookup(uv: vec2f, blur: f32) -> vec4f {
    let last = f32(textureNumLevels(behind_glass) - 1u);
    let level = min(log2(max(blur, 1.0)), last);
    let levels = vec2f(floor(level), min(floor(level) + 1.0, last));
    let finer = spline_at(uv, levels.x);
    let coarser = spline_at(uv, levels.y);
    var place = vec3f(uv, 0.0);
    var weight = 1.0 - saturate(blur);
    var sum = vec4f(0.0);
    var tap = 0u;
    loop {
        sum += textureSampleLevel(behind_glass, levels_sampler, place.xy, place.z) * weight;
        if tap == 8u || blur == 0.0 { break; }
        let is_high = (vec3u(tap) & vec3u(1u, 2u, 4u)) != vec3u(0u);
        let ends = select(finer.ends, coarser.ends, is_high.z);
        let shares = vec3f(select(finer.high_weight, coarser.high_weight, is_high.z), fract(level));
        let weights = select(1.0 - shares, shares, is_high);
        place = select(vec3f(ends.xy, levels.x), vec3f(ends.zw, levels.y), is_high);
        weight = saturate(blur) * weights.x * weights.y * weights.z;
        tap++;
    }
    return sum;
}

fn is_before_glass(coordinates: vec2f, glass_depth: f32) -> bool {
    let depth = opaque_depths(min(vec2u(max(coordinates, vec2f(0.0))), textureDimensions(behind_glass) - 1u)).x;
    return ANY_OPAQUE && select((depth < glass_depth), (depth > glass_depth), REVERSED_DEPTH);
}

fn seen_behind(pixel: vec2f, shift: vec2f, blur: f32, glass_depth: f32) -> vec4f {
    let size = vec2f(textureDimensions(behind_glass));
    let shifted = clamp(floor(pixel) + 0.5 + shift, vec2f(0.5), size - 0.5);
    // What stands before the glass must not show in it, and nor must the pixels of its outline.
    let hidden = is_before_glass(shifted + 1.5, glass_depth) || is_before_glass(shifted - 1.5, glass_depth)
        || is_before_glass(shifted + vec2f(1.5, -1.5), glass_depth)
        || is_before_glass(shifted + vec2f(-1.5, 1.5), glass_depth);
    return blurred_lookup(select(shifted, floor(pixel) + 0.5, hidden) / size, blur);
}
