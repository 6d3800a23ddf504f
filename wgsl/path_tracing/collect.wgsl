// Adds a wave's paths to their pixels, always in the same order.
#include "path_tracing/path.wgsl"

@group(0) @binding(auto) var<storage, read_write> pixels: array<Sums>;

// A NaN from a BRDF would spread through the denoiser.
fn finite(color: vec3f) -> vec3f {
    return clamp(zero_if_nan(color), vec3f(-1e12), vec3f(1e12));
}

@compute @workgroup_size(64)
fn collect(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= wave.pixels { return; }
    var sums = pixels[id.x];
    var sample = 0u;
    loop {
        let own = paths[sample * wave.pixels + id.x].sums;
        let sign = select(1.0, -1.0, ((wave.first_sample + sample) & wave.block) != 0u);
#for part in PARTS
        sums.parts[${part}] += vec4f(finite(own.parts[${part}].rgb), sign * luminance(finite(own.parts[${part}].rgb)));
#endfor
        sums.randomised += own.randomised;
        sums.position += own.position;
        sums.normal += own.normal;
        sums.nearness = max(sums.nearness, own.nearness);
        sample++;
        if sample >= wave.samples { break; }
    }
    pixels[id.x] = sums;
}
