// What each fragment has beside its colour, in a scene with glass. For plain opacity, all but `depth` is 0.
#include "color/packing.wgsl"

struct GlassFragment {
    transmittance: vec3f,
    // In pixels.
    shift: vec2f,
    blur: f32,
    // The share of `shift` that blue is shifted further, and red less.
    dispersion: f32,
    // As in the depth buffer.
    depth: f32,
}

fn pack_glass(glass: GlassFragment) -> vec4u {
    let spreads = pack2x16unorm(vec2f(glass.blur / 4096.0, 0.5 + 0.5 * glass.dispersion));
    return vec4u(pack_rgb(glass.transmittance), spreads, pack2x16float(glass.shift), bitcast<u32>(glass.depth));
}

fn unpack_glass(words: vec4u) -> GlassFragment {
    let spreads = unpack2x16unorm(words.y) * vec2f(4096.0, 2.0) - vec2f(0.0, 1.0);
    return GlassFragment(unpack_rgb(words.x), unpack2x16float(words.z), spreads.x, spreads.y, bitcast<f32>(words.w));
}
