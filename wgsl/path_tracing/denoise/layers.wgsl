// Filters the noise that is left where paths chose between layers or lobes. A path that is missing from one layer is in
// the other, so both get the same weights, and add up as before.
#include "path_tracing/denoise/texels.wgsl"
#include SMOOTHING_STRUCT

@group(0) @binding(auto) var<uniform> smoothing: Smoothing;
@group(0) @binding(auto) var light: texture_storage_2d<rgba32float, read>;
@group(0) @binding(auto) var through: texture_storage_2d<rgba32float, read>;
@group(0) @binding(auto) var light_out: texture_storage_2d<rgba32float, write>;
@group(0) @binding(auto) var through_out: texture_storage_2d<rgba32float, write>;

alias Layers = mat2x4f;

// Beyond the picture, they have no say.
fn layers_at(pixel: vec2i) -> Layers {
    let at = clamp(pixel, vec2i(0), vec2i(textureDimensions(light)) - 1);
    let own = textureLoad(light, at);
    return Layers(vec4f(own.rgb, select(-1.0, own.a, all(at == pixel))), textureLoad(through, at));
}

fn store_layers(pixel: vec2u, own: Layers, filtered: Layers) {
    if any(pixel >= textureDimensions(light)) { return; }
    textureStore(light_out, pixel, select(own[0], filtered[0], own[0].a >= 0.0));
    textureStore(through_out, pixel, select(own[1], filtered[1], own[0].a >= 0.0));
}

// As in path_tracing/denoise/filter.wgsl. A pixel that only shows less of a white background is no firefly.
@compute @workgroup_size(8, 8)
fn clamp_fireflies(@builtin(global_invocation_id) id: vec3u) {
    let own = layers_at(vec2i(id.xy));
    var variances = vec3f(own[0].a, own[1].a, 1.0);
    var brightest = vec2f(0.0);
    var clearest = 0.0;
    // The noise of a highlight nearby is not this pixel's.
    let most = 4.0 * own[0].a + 0.03 * dot(own[0].rgb, own[0].rgb);
    for (var step = 0; step < 25; step++) {
        let tap = layers_at(vec2i(id.xy) + vec2i(step % 5, step / 5) - 2);
        let other = select(luminance(tap[0].rgb), 0.0, step == 12);
        variances += vec3f(min(tap[0].a, most), tap[1].a, 1.0) * f32(tap[0].a >= 0.0);
        brightest = vec2f(max(brightest.x, other), max(brightest.y, min(brightest.x, other)));
        clearest = max(clearest, luminance(tap[1].rgb));
    }
    let brightness = max(luminance(own[0].rgb), 1e-30);
    let allowed = FIREFLY * brightest.y + clearest - luminance(own[1].rgb);
    let kept = saturate(max(allowed, brightness - smoothing.firefly_sigmas * sqrt(max(own[0].a, 0.0))) / brightness);
    let pooled = max(variances.xy / variances.z, 0.25 * vec2f(own[0].a * kept * kept, own[1].a));
    store_layers(id.xy, own, Layers(vec4f(own[0].rgb * kept, pooled.x), vec4f(own[1].rgb, pooled.y)));
}

// A pair whose two sides differ by more than noise would lies across an edge. Around a speck, they agree.
const NOISES_STEP = 3.0;

// How many variances a pair's mean is off the pixel's own value, and more where it lies across an edge.
fn squared_bend(own: vec4f, one: vec4f, other: vec4f, shares: vec2f) -> f32 {
    let bend = mat2x3f(one.rgb, other.rgb) * shares - own.rgb;
    let noise = own.a + smoothing.borrowed * dot(vec2f(one.a, other.a), shares * shares);
    let step = (one.rgb - other.rgb) * f32(smoothing.stride == 1 && all(shares > vec2f(0.0)));
    let squares = vec2f(dot(bend, bend), dot(step, step)) / (3.0 * noise + 1e-12);
    return squares.x + max(squares.y - NOISES_STEP, 0.0);
}

fn weighted(layers: Layers, weight: f32) -> Layers {
    let weights = vec4f(vec3f(weight), weight * weight);
    return Layers(layers[0] * weights, layers[1] * weights);
}

@compute @workgroup_size(8, 8)
fn smooth_out(@builtin(global_invocation_id) id: vec3u) {
    let own = layers_at(vec2i(id.xy));
    var sum = own;
    var total = 1.0;
#for pair in FILTER_PAIRS
    {
        let one = layers_at(vec2i(id.xy) + vec2i(${pair.x}, ${pair.y}) * smoothing.stride);
        let other = layers_at(vec2i(id.xy) - vec2i(${pair.x}, ${pair.y}) * smoothing.stride);
        let says = select(vec2f(0.0), vec2f(1.0), vec2f(one[0].a, other[0].a) >= vec2f(0.0));
        let shares = says / max(says.x + says.y, 1.0);
        let bend = max(squared_bend(own[0], one[0], other[0], shares), squared_bend(own[1], one[1], other[1], shares));
        let weights = says * (${pair.weight} * exp2(-bend / smoothing.tolerance));
        sum += weighted(one, weights.x) + weighted(other, weights.y);
        total += weights.x + weights.y;
    }
#endfor
    // Where no background shows, only the nearest neighbours count: the others would blur textures.
    let is_wanted = smoothing.stride == 1 || own[1].a > 0.0;
    store_layers(id.xy, own, weighted(sum, f32(is_wanted) / total) + weighted(own, f32(!is_wanted)));
}
