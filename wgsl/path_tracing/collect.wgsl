// Adds a wave's paths to their pixels, always in the same order.
#include "path_tracing/adaptive/wanted.wgsl"
#include "path_tracing/path.wgsl"
#include "path_tracing/sums.wgsl"

@group(0) @binding(auto) var<storage, read> path_sums: array<Sums>;
@group(0) @binding(auto) var<storage, read_write> pixels: array<Sums>;

// A NaN from a BRDF would spread through the denoiser.
fn finite(color: vec3f) -> vec3f {
    return clamp(zero_if_nan(color), vec3f(-1e12), vec3f(1e12));
}

@compute @workgroup_size(64)
fn collect(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= wave.pixels || !wants_rays(pixel_of_path(id.x * wave.samples)) { return; }
    let pixel = wave.first_in_band + id.x;
    var sums = pixels[pixel];
    var sample = 0u;
    loop {
        let own = path_sums[id.x * wave.samples + sample];
        let sign = select(1.0, -1.0, ((wave.first_sample + sample) & wave.block) != 0u);
#for part in PARTS
        if HAS_CATCHER || (${part} != CAUGHT && ${part} != OFFERED) {
            let light = finite(own.parts[${part}].rgb);
            sums.parts[${part}] += vec4f(light, sign * luminance(light));
        }
#endfor
        sums.randomised |= own.randomised;
        sums.position += own.position;
        sums.normal += own.normal;
        sums.nearness = max(sums.nearness, own.nearness);
        sample++;
        if sample >= wave.samples { break; }
    }
    sums.paths += f32(wave.samples);
    pixels[pixel] = sums;
}
