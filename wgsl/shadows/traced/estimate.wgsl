// What rays have found of one light at one pixel.

// Each lobe's share is in rgb. Its weight, the light that its rays would have brought, is in a.
struct Estimate {
    diffuse: vec4f,
    specular: vec4f,
}

// The weights keep a float's range, in its upper 16 bits.
fn pack_estimate(e: Estimate) -> vec4u {
    let weights = (bitcast<u32>(e.diffuse.a) >> 16u) | (bitcast<u32>(e.specular.a) & 0xffff0000u);
    return vec4u(pack2x16unorm(e.diffuse.rg), pack2x16unorm(e.specular.rg), pack2x16unorm(vec2f(e.diffuse.b, e.specular.b)), weights);
}

fn unpack_estimate(words: vec4u) -> Estimate {
    let blues = unpack2x16unorm(words.z);
    return Estimate(
        vec4f(unpack2x16unorm(words.x), blues.x, bitcast<f32>(words.w << 16u)),
        vec4f(unpack2x16unorm(words.y), blues.y, bitcast<f32>(words.w & 0xffff0000u)),
    );
}
