// What each fragment has beside its colour, in a scene with glass. For plain opacity, all but `depth` is 0.

struct GlassFragment {
    transmittance: vec3f,
    // In pixels.
    shift: vec2f,
    blur: f32,
    // As in the depth buffer.
    depth: f32,
}

fn pack_glass(glass: GlassFragment) -> vec4u {
    let t = glass.transmittance;
    return vec4u(pack2x16unorm(t.rg), pack2x16unorm(vec2f(t.b, glass.blur / 4096.0)), pack2x16float(glass.shift), bitcast<u32>(glass.depth));
}

fn unpack_glass(words: vec4u) -> GlassFragment {
    let second = unpack2x16unorm(words.y);
    return GlassFragment(vec3f(unpack2x16unorm(words.x), second.x), unpack2x16float(words.z), 4096.0 * second.y, bitcast<f32>(words.w));
}
