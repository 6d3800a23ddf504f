// The denoiser's images. A part has its mean in rgb, and in a the variance of that, or −1 if it has no say.
#include "common.wgsl"

// What is added to an albedo before light is divided by it, so that black stays finite.
fn divisor_of(albedo: vec3f) -> vec3f {
    return max(albedo, vec3f(0.0)) + (0.01 * luminance(abs(albedo)) + 1e-3);
}

struct Guide {
    position: vec3f,
    // The mean over the pixel, and so shorter where it varies. Zero where there is no surface.
    normal: vec3f,
    // Whether the pixel shows several layers, so that `position` lies on none of them.
    layered: bool,
}

fn pack_guide(guide: Guide) -> vec4u {
    let cells = vec4u(vec3u(clamp(guide.normal, vec3f(-1.0), vec3f(1.0)) * 511.0 + 511.5), u32(guide.layered));
    return vec4u(bitcast<vec3u>(guide.position), dot(cells, vec4u(1u, 1u << 10u, 1u << 20u, 1u << 30u)));
}

fn unpack_guide(words: vec4u) -> Guide {
    let cells = (vec4u(words.w) >> vec4u(0u, 10u, 20u, 30u)) & vec4u(1023u);
    return Guide(bitcast<vec3f>(words.xyz), vec3f(vec3i(cells.xyz) - 511) / 511.0, cells.w != 0u);
}

// How many times as bright as its second brightest neighbour a pixel may be.
const FIREFLY = 1.5;
