// Colours, shares and directions in few words.
#include "bits.wgsl"
#include "common.wgsl"

// For values from 0 to 1. Their square roots are stored, which keeps dark ones precise. The two highest bits
// are left free.
const RGB_STEPS = 1023.0;

fn pack_rgb(color: vec3f) -> u32 {
    return dot(vec3u(sqrt(saturate(color)) * RGB_STEPS + 0.5), vec3u(1u, 1u << 10u, 1u << 20u));
}

fn unpack_rgb(word: u32) -> vec3f {
    let root = vec3f(vec3i((vec3u(word) >> vec3u(0u, 10u, 20u)) & vec3u(1023u))) / RGB_STEPS;
    return root * root;
}

fn pack_color(color: vec4f) -> vec2u {
    let rounded = rounded_to_half(color);
    return vec2u(pack2x16float(rounded.rg), pack2x16float(rounded.ba));
}

fn unpack_color(packed: vec2u) -> vec4f {
    return vec4f(unpack2x16float(packed.x), unpack2x16float(packed.y));
}

// The octahedral map (Cigolle et al. 2014). Only +Z would be 0, and is moved so that 0 can mean none.
fn pack_direction(d: vec3f) -> u32 {
    let flat = d.xy / max(abs(d.x) + abs(d.y) + abs(d.z), 1e-30);
    let folded = (1.0 - abs(flat.yx)) * select(vec2f(-1.0), vec2f(1.0), flat >= vec2f(0.0));
    return max(pack2x16snorm(select(flat, folded, d.z < 0.0)), 1u);
}

fn unpack_direction(word: u32) -> vec3f {
    let flat = unpack2x16snorm(word);
    let z = 1.0 - abs(flat.x) - abs(flat.y);
    return normalize(vec3f(flat + select(vec2f(-min(z, 0.0)), vec2f(min(z, 0.0)), flat >= vec2f(0.0)), z));
}
