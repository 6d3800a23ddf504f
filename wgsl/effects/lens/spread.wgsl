// Spreads each of a band's texels over its own disc. What is behind is spread over a typical one.
#include "effects/lens/band.wgsl"

@group(0) @binding(auto) var own: UnfilteredTexture;
@group(0) @binding(auto) var behind: UnfilteredTexture;
@group(0) @binding(auto) var shares: UnfilteredTexture;
@group(0) @binding(auto) var own_out: texture_storage_2d<rgba16float, write>;
@group(0) @binding(auto) var behind_out: texture_storage_2d<rgba16float, write>;
@group(0) @binding(auto) var shares_out: texture_storage_2d<rgba16float, write>;

// The sum of a disc's weights over the grid. That of a small one is counted ring by ring.
fn disc_area(radius: f32) -> f32 {
    let rings = saturate(radius + 0.5 - vec4f(1.0, 1.414214, 2.0, 2.236068));
    return select(PI * (radius * radius + 1.0 / 12.0), 1.0 + dot(rings, vec4f(4.0, 4.0, 4.0, 8.0)), radius < 2.3);
}

// The disc's soft rim blurs too, and so do shrinking the picture and enlarging it again. Their variances add.
fn narrowed(radius: f32) -> f32 {
    return sqrt(max(radius * radius - select(0.17, 1.17, band.scale > 1), 0.25));
}

@compute @workgroup_size(8, 8)
fn spread(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(own)) { return; }
    var sum = vec4f(0.0);
    var covered = 0.0;
    var hidden = vec4f(0.0);
    var known = vec2f(0.0);
    let typical = narrowed(0.75 * f32(band.reach));
    var step = vec2i(-band.reach);
    loop {
        let there = clamped_texel(shares, vec2i(id.xy) + step);
        let radius = narrowed(there.z / max(there.x, 1e-9));
        let weight = saturate(radius + 0.5 - length(vec2f(step))) / disc_area(radius);
        sum += clamped_texel(own, vec2i(id.xy) + step) * weight;
        covered += there.x * weight;
        let typical_weight = saturate(typical + 0.5 - length(vec2f(step))) / disc_area(typical);
        hidden += clamped_texel(behind, vec2i(id.xy) + step) * typical_weight;
        known += there.yw * typical_weight;
        step = select(step + vec2i(1, 0), vec2i(-band.reach, step.y + 1), step.x == band.reach);
        if step.y > band.reach { break; }
    }
    textureStore(own_out, id.xy, rounded_to_half(min(sum, vec4f(BRIGHTEST))));
    textureStore(behind_out, id.xy, rounded_to_half(min(hidden, vec4f(BRIGHTEST))));
    textureStore(shares_out, id.xy, rounded_to_half(vec4f(covered, known.x, 0.0, known.y)));
}
