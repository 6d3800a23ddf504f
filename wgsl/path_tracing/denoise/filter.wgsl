// An edge-stopping à-trous filter that follows each pixel's variance (Schied et al. 2017).
#include "path_tracing/denoise/texels.wgsl"
#include SMOOTHING_STRUCT

@group(0) @binding(auto) var<uniform> smoothing: Smoothing;
@group(0) @binding(auto) var guides: texture_storage_2d<rgba32uint, read>;
@group(0) @binding(auto) var part: texture_storage_2d<rgba32float, read>;
@group(0) @binding(auto) var part_out: texture_storage_2d<rgba32float, write>;
#if TAKES_FIREFLIES
// What was clamped off another part is not lost, but spread widely with this one.
@group(0) @binding(auto) var with_fireflies: UnfilteredTexture;
@group(0) @binding(auto) var without_fireflies: UnfilteredTexture;
#endif

// From this firefly_sigmas on, a part has no detail of a single pixel.
const SURELY_NOISE = 100.0;

struct Tap {
    value: vec4f,
    // 1 on the same surface, down to 0.
    likeness: f32,
}

fn tap_at(here: Guide, pixel: vec2i) -> Tap {
    let at = clamp(pixel, vec2i(0), vec2i(textureDimensions(part)) - 1);
    let there = unpack_guide(textureLoad(guides, at));
    let value = textureLoad(part, at);
    // A pixel on an edge has a mix of normals, and is that much less choosy.
    let mixed = saturate(1.0 - dot(here.normal, here.normal)) * f32(any(here.normal != vec3f(0.0)));
    let turn = here.normal - there.normal;
    let way = safe_normalize(there.position - here.position);
    let rise = dot(0.5 * (here.normal + there.normal), way) * f32(!here.layered && !there.layered);
    let apart = (dot(turn, turn) + 2.0 * rise * rise) / (smoothing.turn + smoothing.mixed_turn * mixed);
    return Tap(value, select(0.0, exp2(-apart), value.a >= 0.0 && all(at == pixel)));
}

// One pixel's own measure of its noise is too unsure, so it takes its neighbours' too. And if it is far
// brighter than all of them, it is a firefly.
@compute @workgroup_size(8, 8)
fn clamp_fireflies(@builtin(global_invocation_id) id: vec3u) {
    let pixel = vec2i(id.xy);
    let here = unpack_guide(textureLoad(guides, pixel));
    var own = textureLoad(part, pixel);
#if TAKES_FIREFLIES
    let excess = textureLoad(with_fireflies, pixel, 0).rgb - textureLoad(without_fireflies, pixel, 0).rgb;
    own += vec4f(excess, dot(excess, excess) * f32(own.a >= 0.0));
#endif
    var variance = vec2f(own.a, 1.0);
    // The two most extreme each way.
    var brightest = vec2f(0.0);
    var darkest = vec2f(BRIGHTEST);
    for (var step = 0; step < 25; step++) {
        let tap = tap_at(here, pixel + vec2i(step % 5, step / 5) - 2);
        let other = select(luminance(tap.value.rgb), brightest.y, step == 12);
        let dark = select(other, darkest.y, step == 12 || tap.value.a < 0.0);
        darkest = vec2f(min(darkest.x, dark), min(darkest.y, max(darkest.x, dark)));
        variance += vec2f(tap.value.a, 1.0) * tap.likeness;
        brightest = vec2f(max(brightest.x, other), max(brightest.y, min(brightest.x, other)));
    }
    let brightness = max(luminance(own.rgb), 1e-30);
    let sigma = sqrt(max(own.a, 0.0) + 1e-6 * brightness * brightness);
    let kept = saturate(max(FIREFLY * brightest.y, brightness - smoothing.firefly_sigmas * sigma) / brightness);
    // Two errors in one pixel may cancel in its own measure, but it still stands out.
    let outside = max(brightness * kept - brightest.y, min(darkest.y, brightest.y) - brightness);
    let standing_out = max(outside, 0.0) * f32(TAKES_FIREFLIES || smoothing.firefly_sigmas > SURELY_NOISE);
    let pooled = max(variance.x / variance.y, select(0.25, 1.0, TAKES_FIREFLIES) * own.a * kept * kept);
    let clamped = vec4f(own.rgb * kept, max(pooled, standing_out * standing_out));
    if all(id.xy < textureDimensions(part)) { textureStore(part_out, pixel, select(own, clamped, own.a >= 0.0)); }
}

struct Total {
    color: vec3f,
    weight: f32,
    variance: f32,
}

// Two opposite neighbours. On an even slope their mean is the pixel's own value, so only bends are kept.
fn add_pair(total: ptr<function, Total>, own: vec4f, one: Tap, other: Tap, weight: f32) {
    let likeness = vec2f(one.likeness, other.likeness);
    let shares = likeness / max(likeness.x + likeness.y, 1e-30);
    let bend = mat2x3f(one.value.rgb, other.value.rgb) * shares - own.rgb;
    let variances = vec2f(one.value.a, other.value.a);
    let noise = own.a + smoothing.borrowed * dot(variances, shares * shares);
    let weights = likeness * (weight * exp2(-dot(bend, bend) / (3.0 * smoothing.tolerance * noise + 1e-30)));
    (*total).color += mat2x3f(one.value.rgb, other.value.rgb) * weights;
    (*total).weight += weights.x + weights.y;
    (*total).variance += dot(variances, weights * weights);
}

@compute @workgroup_size(8, 8)
fn smooth_out(@builtin(global_invocation_id) id: vec3u) {
    let pixel = vec2i(id.xy);
    let here = unpack_guide(textureLoad(guides, pixel));
    let own = textureLoad(part, pixel);
    var total = Total(own.rgb, 1.0, own.a);
#for pair in FILTER_PAIRS
    add_pair(&total, own, tap_at(here, pixel + vec2i(${pair.x}, ${pair.y}) * smoothing.stride),
        tap_at(here, pixel - vec2i(${pair.x}, ${pair.y}) * smoothing.stride), ${pair.weight});
#endfor
    let smoothed = vec4f(total.color, total.variance / total.weight) / total.weight;
    if all(id.xy < textureDimensions(part)) { textureStore(part_out, pixel, select(own, smoothed, own.a >= 0.0)); }
}
