// Lays a blurred band over the farther ones, whose `sum` is premultiplied by their `coverage`.
// The second channel of that is the coverage of the last band alone.
#include "effects/lens/band.wgsl"

@group(0) @binding(auto) var own: texture_2d<f32>;
@group(0) @binding(auto) var behind: texture_2d<f32>;
@group(0) @binding(auto) var shares: texture_2d<f32>;
@group(0) @binding(auto) var linear_sampler: sampler;
@group(0) @binding(auto) var radii: UnfilteredTexture;
@group(0) @binding(auto) var sum: UnfilteredTexture;
@group(0) @binding(auto) var coverage: UnfilteredTexture;
@group(0) @binding(auto) var sum_out: texture_storage_2d<rgba16float, write>;
@group(0) @binding(auto) var coverage_out: texture_storage_2d<rgba16float, write>;

// With this share of a disc in view, its light stands for the whole disc's.
const ENOUGH = 0.3;
// A band's own light needs far less. Its surface may go on into the next band, and nothing may show between them.
const ENOUGH_OF_OWN = 0.02;

@compute @workgroup_size(8, 8)
fn lay(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(sum)) { return; }
    let uv = (vec2f(id.xy) + 0.5) / (vec2f(textureDimensions(own)) * f32(band.scale));
    let share = textureSampleLevel(shares, linear_sampler, uv, 0.0);
    var below = vec4f(0.0);
    var known = vec2f(0.0);
    if band.is_first == 0u {
        below = textureLoad(sum, id.xy, 0);
        known = textureLoad(coverage, id.xy, 0).xy;
    }
    // Where no blurred light of the farther bands reaches, their pixels nearby are the guess.
    // So they are where the adjacent band's surface goes on beneath this one, beyond the reach of its own blur.
    let is_hidden = textureLoad(radii, id.xy, 0).x <= band.high;
    let kept = 1.0 - f32(is_hidden) * saturate(share.w / max(share.y, 1e-9)) * (1.0 - known.y);
    let guess = 1.0 - kept * known.x;
    let nearby = textureSampleLevel(behind, linear_sampler, uv, 0.0);
    let farther = (kept * below + guess * nearby) / max(kept * known.x + guess * share.y, 1e-9);
    // What nearer bands hide is taken to be like what they leave in view, so a surface has no gap between bands.
    let uncovered = min(share.y, saturate(1.0 - share.x));
    let in_view = max(share.x + uncovered, 1e-9);
    let seen = (textureSampleLevel(own, linear_sampler, uv, 0.0) + uncovered * farther) / in_view;
    let trust = saturate(share.x / ENOUGH_OF_OWN + uncovered / ENOUGH);
    textureStore(sum_out, id.xy, rounded_to_half(min(mix(below, seen, trust), vec4f(BRIGHTEST))));
    textureStore(coverage_out, id.xy, vec4f(mix(known.x, 1.0, trust), saturate(share.x / ENOUGH), 0.0, 0.0));
}
