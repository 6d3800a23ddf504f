// What is behind glass, as that shows it: shifted on the screen, and blurred.
#include "screen.wgsl"

@group(0) @binding(auto) var behind_glass: texture_2d<f32>;
@group(0) @binding(auto) var levels_sampler: sampler;
#if OCCLUDERS
@group(0) @binding(auto) var opaque_depth: ScreenTexture;
#endif

// A cubic B-spline from four bilinear lookups (Sigg and Hadwiger 2005), so that a small level shows no blocks.
fn smooth_lookup(uv: vec2f, level: f32) -> vec4f {
    // Lavapipe would give a level's size for one pixel of each block, whichever level the others ask for.
    let size = vec2f(max(textureDimensions(behind_glass) >> vec2u(u32(level)), vec2u(1u)));
    let corner = floor(uv * size - 0.5);
    let t = uv * size - 0.5 - corner;
    let s = 1.0 - t;
    let high_weight = (1.0 + t * (3.0 + t * (3.0 - 2.0 * t))) / 6.0;
    let low = (corner + 0.5 - s * s * s / (6.0 * (1.0 - high_weight))) / size;
    let high = (corner + 1.5 + t * t * t / (6.0 * high_weight)) / size;
    let upper = mix(bilinear(low, level), bilinear(vec2f(high.x, low.y), level), high_weight.x);
    return mix(upper, mix(bilinear(vec2f(low.x, high.y), level), bilinear(high, level), high_weight.x), high_weight.y);
}

fn bilinear(uv: vec2f, level: f32) -> vec4f {
    return textureSampleLevel(behind_glass, levels_sampler, uv, level);
}

fn is_before_glass(coordinates: vec2f, glass_depth: f32) -> bool {
#if OCCLUDERS
    let pixel = min(vec2u(max(coordinates, vec2f(0.0))), textureDimensions(opaque_depth) - 1u);
    let depth = textureLoad(opaque_depth, pixel, 0).r;
    return select((depth < glass_depth), (depth > glass_depth), REVERSED_DEPTH);
#else
    return false;
#endif
}

fn seen_behind(pixel: vec2f, shift: vec2f, blur: f32, glass_depth: f32) -> vec4f {
    let size = vec2f(textureDimensions(behind_glass));
    let shifted = clamp(floor(pixel) + 0.5 + shift, vec2f(0.5), size - 0.5);
    // What stands before the glass must not show in it, and nor must the pixels of its outline.
    let hidden = is_before_glass(shifted + 1.5, glass_depth) || is_before_glass(shifted - 1.5, glass_depth)
        || is_before_glass(shifted + vec2f(1.5, -1.5), glass_depth)
        || is_before_glass(shifted + vec2f(-1.5, 1.5), glass_depth);
    let uv = select(shifted, floor(pixel) + 0.5, hidden) / size;
    let last = f32(textureNumLevels(behind_glass) - 1u);
    let level = min(log2(max(blur, 1.0)), last);
    let blurred = mix(smooth_lookup(uv, floor(level)), smooth_lookup(uv, min(floor(level) + 1.0, last)), fract(level));
    return mix(bilinear(uv, 0.0), blurred, saturate(blur));
}
