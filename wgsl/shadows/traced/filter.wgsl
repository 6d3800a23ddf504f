// One step of an edge-stopping à-trous filter (Dammertz et al. 2010). A neighbour counts if it is on the same
// surface, and if its share differs by no more than noise would, so that crisp shadows stay crisp.
#include "shadows/traced/estimate.wgsl"
#include "shadows/traced/progress.wgsl"
#include "shadows/traced/sheet.wgsl"
#include FILTER_STEP_STRUCT

@group(0) @binding(auto) var<uniform> filter_step: FilterStep;
@group(0) @binding(auto) var<storage, read> progress: Progress;
@group(0) @binding(auto) var places: texture_2d<u32>;
@group(0) @binding(auto) var estimates: texture_2d<u32>;
// The same two, unless this sheet is a remainder, which is too sparse to have neighbours of its own.
@group(0) @binding(auto) var places_around: texture_2d<u32>;
@group(0) @binding(auto) var estimates_around: texture_2d<u32>;
@group(0) @binding(auto) var estimates_out: texture_storage_2d<rgba32uint, write>;

// The share times its weight, and the weight.
fn contribution(own: vec4f, other: vec4f, nearness: f32) -> vec4f {
    let difference = (other.rgb - own.rgb) / filter_step.noise;
    let likeness = select(exp2(-dot(difference, difference) / 3.0), 1.0, own.a == 0.0);
    return vec4f(other.rgb, 1.0) * (other.a * nearness * likeness);
}

fn mean_of(sum: vec4f, own: vec4f, nearness: f32) -> vec4f {
    return select(own, vec4f(sum.rgb / sum.a, sum.a / nearness), sum.a > 1e-30);
}

@compute @workgroup_size(64)
fn smooth_out(@builtin(global_invocation_id) id: vec3u) {
    let place = 64u * GROUPS_PER_ROW * id.y + id.x;
    if place >= progress.length { return; }
    let pixel = vec2i(pixel_of(listed[place]));
    let own_place = textureLoad(places, pixel, 0);
    let here = patch_at(bitcast<vec3f>(own_place.xyz), unpack_direction(own_place.w));
    let own = unpack_estimate(textureLoad(estimates, pixel, 0));
    var diffuse = contribution(own.diffuse, own.diffuse, 1.0);
    var specular = contribution(own.specular, own.specular, 1.0);
    var total = 1.0;
#for tap in FILTER_TAPS
    {
        let at = clamp(pixel + vec2i(${tap.x}, ${tap.y}) * filter_step.stride, vec2i(0), vec2i(textureDimensions(places)) - 1);
        let nearness = ${tap.weight} * saturate(1.0 - unlikeness(here, textureLoad(places_around, at, 0)) * filter_step.strictness);
        let other = unpack_estimate(select(vec4u(0u), textureLoad(estimates_around, at, 0), nearness > 0.0));
        diffuse += contribution(own.diffuse, other.diffuse, nearness);
        specular += contribution(own.specular, other.specular, nearness);
        total += nearness;
    }
#endfor
    textureStore(estimates_out, pixel, pack_estimate(Estimate(mean_of(diffuse, own.diffuse, total), mean_of(specular, own.specular, total))));
}
