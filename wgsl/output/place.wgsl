// Copies a picture to its place in a target, sample by sample, perhaps with a layer over it.
#include "fullscreen.wgsl"

struct Placing {
    // The first pixel to fill, and the one past the last.
    within: vec4i,
    // What is added to a pixel of the target to find it in the source.
    shift: vec2i,
}

@group(0) @binding(auto) var<uniform> placing: Placing;
#if LAYERED
// It is premultiplied, and the source and the target are not.
@group(0) @binding(auto) var layer: UnfilteredTexture;
#endif

struct Fragment {
    @builtin(position) position: vec4f,
#if PER_SAMPLE
    @builtin(sample_index) sample: u32,
#endif
}

#for image in IMAGES
@group(0) @binding(auto) var source: ${image.texture};

fn texel(at: Fragment) -> vec4${image.scalar} {
    let pixel = vec2i(at.position.xy);
#if PER_SAMPLE
    // Lavapipe's scissor lets some samples of the pixels beside it through.
    if any(pixel < placing.within.xy) || any(pixel >= placing.within.zw) { discard; }
    return textureLoad(source, pixel + placing.shift, i32(at.sample));
#else
    return textureLoad(source, pixel + placing.shift, 0);
#endif
}

#if IS_DEPTH
@fragment
fn fragment(at: Fragment) -> @builtin(frag_depth) f32 {
    return texel(at).x;
}
#else
@fragment
fn fragment(at: Fragment) -> @location(0) vec4${image.scalar} {
#if LAYERED
    let above = textureLoad(layer, vec2i(at.position.xy), 0);
    let below = texel(at);
    let sum = above + vec4f(below.rgb, 1.0) * (below.a * (1.0 - above.a));
    return select(below, vec4f(sum.rgb / sum.a, sum.a), above.a > 0.0);
#else
    return texel(at);
#endif
}
#endif
#endfor
