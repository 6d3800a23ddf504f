// One step of an edge-stopping à-trous filter (Dammertz et al. 2010). A neighbour counts if it is on the same
// surface, and if its share differs by no more than noise would, so that crisp shadows stay crisp.
#include "shadows/rays/receiver.wgsl"
#include "shadows/rays/progress.wgsl"
#include "shadows/rays/sheet.wgsl"
#include FILTER_STEP_STRUCT

@group(0) @binding(auto) var<uniform> filter_step: FilterStep;
@group(0) @binding(auto) var<storage, read> progress: Progress;
@group(0) @binding(auto) var points: texture_2d<u32>;
@group(0) @binding(auto) var estimates: texture_2d<u32>;
// The same two, unless this sheet is a remainder, which is too sparse to have neighbours of its own.
@group(0) @binding(auto) var points_around: texture_2d<u32>;
@group(0) @binding(auto) var estimates_around: texture_2d<u32>;
@group(0) @binding(auto) var estimates_out: texture_storage_2d<rgba32uint, write>;

struct Tap {
    estimate: Estimate,
    // 1 on the same surface, down to 0.
    nearness: f32,
}

fn tap_at(here: Patch, pixel: vec2i) -> Tap {
    let at = clamp(pixel, vec2i(0), vec2i(textureDimensions(points)) - 1);
    let nearness = saturate(1.0 - unlikeness(here, textureLoad(points_around, at, 0)) * filter_step.strictness);
    return Tap(unpack_estimate(select(vec4u(0u), textureLoad(estimates_around, at, 0), nearness > 0.0)), nearness);
}

// For two opposite neighbours: their mean share times its weight, and that weight. On an even slope that mean
// is the pixel's own share, so slopes are smoothed freely, and only bends are kept.
fn pair_sum(own: vec4f, one: vec4f, other: vec4f, nearness: vec2f) -> vec4f {
    let sum = vec4f(one.rgb, 1.0) * (one.a * nearness.x) + vec4f(other.rgb, 1.0) * (other.a * nearness.y);
    // Rays disagree most where half of them get through. At the first step, the pixel's own say too little of that.
    let spread = select(0.2 + 1.6 * sqrt(saturate(own.rgb * (1.0 - own.rgb))), vec3f(1.0), filter_step.stride == 1);
    let bend = (sum.rgb / max(sum.a, 1e-30) - own.rgb) / (filter_step.noise * spread);
    return sum * select(exp2(-dot(bend, bend) / 3.0), 1.0, own.a == 0.0);
}

fn mean_of(sum: vec4f, own: vec4f, nearness: f32) -> vec4f {
    return select(own, vec4f(sum.rgb / sum.a, sum.a / nearness), sum.a > 1e-30);
}

@compute @workgroup_size(64)
fn smooth_out(@builtin(global_invocation_id) id: vec3u) {
    let slot = 64u * GROUPS_PER_ROW * id.y + id.x;
    if slot >= progress.length { return; }
    let pixel = vec2i(pixel_of(listed[slot]));
    let own_point = textureLoad(points, pixel, 0);
    let here = patch_at(bitcast<vec3f>(own_point.xyz), unpack_direction(own_point.w));
    let own = unpack_estimate(textureLoad(estimates, pixel, 0));
    var diffuse = vec4f(own.diffuse.rgb, 1.0) * own.diffuse.a;
    var specular = vec4f(own.specular.rgb, 1.0) * own.specular.a;
    var total = 1.0;
#for pair in FILTER_PAIRS
    {
        let one = tap_at(here, pixel + vec2i(${pair.x}, ${pair.y}) * filter_step.stride);
        let other = tap_at(here, pixel - vec2i(${pair.x}, ${pair.y}) * filter_step.stride);
        let nearness = ${pair.weight} * vec2f(one.nearness, other.nearness);
        diffuse += pair_sum(own.diffuse, one.estimate.diffuse, other.estimate.diffuse, nearness);
        specular += pair_sum(own.specular, one.estimate.specular, other.estimate.specular, nearness);
        total += nearness.x + nearness.y;
    }
#endfor
    let mean = Estimate(mean_of(diffuse, own.diffuse, total), mean_of(specular, own.specular, total));
    textureStore(estimates_out, pixel, pack_estimate(mean));
}
