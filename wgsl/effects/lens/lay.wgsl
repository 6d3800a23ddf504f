// Lays a blurred band over the farther ones, whose `sum` is premultiplied by their `coverage`.
#include "effects/lens/band.wgsl"

@group(0) @binding(auto) var own: texture_2d<f32>;
@group(0) @binding(auto) var behind: texture_2d<f32>;
@group(0) @binding(auto) var shares: texture_2d<f32>;
@group(0) @binding(auto) var linear_sampler: sampler;
@group(0) @binding(auto) var sum: UnfilteredTexture;
@group(0) @binding(auto) var coverage: UnfilteredTexture;
@group(0) @binding(auto) var sum_out: texture_storage_2d<rgba16float, write>;
@group(0) @binding(auto) var coverage_out: texture_storage_2d<r32float, write>;

// With this share of a disc in view, its light stands for the whole disc's.
const ENOUGH = 0.3;

@compute @workgroup_size(8, 8)
fn lay(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(sum)) { return; }
    let uv = (vec2f(id.xy) + 0.5) / (vec2f(textureDimensions(own)) * f32(band.scale));
    let share = textureSampleLevel(shares, linear_sampler, uv, 0.0);
    var below = vec4f(0.0);
    var known = 0.0;
    if band.is_first == 0u {
        below = textureLoad(sum, id.xy, 0);
        known = textureLoad(coverage, id.xy, 0).x;
    }
    // Where no blurred light of the farther bands reaches, their pixels nearby are the guess.
    let guess = 1.0 - known;
    let nearby = textureSampleLevel(behind, linear_sampler, uv, 0.0);
    let farther = (below + guess * nearby) / max(known + guess * share.y, 1e-9);
    // What nearer bands hide is taken to be like what they leave in view, so a surface has no gap between bands.
    let in_view = max(share.x + share.y, 1e-9);
    let seen = (textureSampleLevel(own, linear_sampler, uv, 0.0) + share.y * farther) / in_view;
    let trust = saturate(in_view / ENOUGH);
    textureStore(sum_out, id.xy, rounded_to_half(min(mix(below, seen, trust), vec4f(BRIGHTEST))));
    textureStore(coverage_out, id.xy, vec4f(mix(known, 1.0, trust)));
}
