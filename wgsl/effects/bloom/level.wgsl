// A level of bloom's pyramid. Beyond the first, alpha is how much of a texel's filter lay within the picture.
#include "bits.wgsl"
#include "common.wgsl"

struct Settings {
    share: f32,
    level: f32,
    last_level: f32,
    unused: f32,
}

@group(0) @binding(auto) var<uniform> settings: Settings;
@group(0) @binding(auto) var result: texture_storage_2d<rgba16float, write>;

fn texel_or_zero(image: UnfilteredTexture, at: vec2i, is_picture: bool) -> vec4f {
    let within = clamp(at, vec2i(0), vec2i(textureDimensions(image)) - 1);
    let texel = textureLoad(image, within, 0);
    return vec4f(texel.rgb, select(texel.a, 1.0, is_picture)) * f32(all(at == within));
}
