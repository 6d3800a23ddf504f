// Turns each entry's rays into the share of the light that they brought (Heitz et al. 2018).
#include "rays/passage.wgsl"
#include "shadows/rays/receiver.wgsl"
#include "shadows/rays/wave.wgsl"

@group(0) @binding(auto) var<texels> ray_weights: array<RayWeights>;
@group(0) @binding(auto) var estimates_out: texture_storage_2d<rgba32uint, write>;

// A colour that the light lacks takes the share of the others, and a lobe that it misses takes `otherwise`.
fn share_of(brought: vec3f, offered: vec3f, otherwise: vec3f) -> vec4f {
    let totals = vec2f(dot(brought, vec3f(1.0)), dot(offered, vec3f(1.0)));
    let share = (brought + 1e-4 * totals.x) / (offered + 1e-4 * totals.y);
    return select(vec4f(otherwise, 0.0), vec4f(share, totals.y / f32(emitter.rays)), totals.y > 1e-25);
}

@compute @workgroup_size(64)
fn gather(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let slot = progress.first + 64u * group.x + lane;
    if slot >= progress.end { return; }
    var offered = mat2x3f();
    var brought = mat2x3f();
    var number = 0u;
    loop {
        let index = 64u * (group.x * emitter.rays + number) + lane;
        let weight = ray_weights_at(index);
        let color = unpack_rgb(weight.color);
        let passed = color * passage_of(index).share;
        offered += mat2x3f(color * weight.diffuse, color * weight.specular);
        brought += mat2x3f(passed * weight.diffuse, passed * weight.specular);
        number++;
        if number >= emitter.rays { break; }
    }
    let diffuse = share_of(brought[0], offered[0], vec3f(1.0));
    let specular = share_of(brought[1], offered[1], diffuse.rgb);
    textureStore(estimates_out, pixel_of(listed[slot]), pack_estimate(Estimate(diffuse, specular)));
}
