// A band has the pixels whose circles of confusion are alike. Its images have a texel for `band.scale`² pixels:
//   own      their light, times the share of the texel that they cover
//   behind   the same for the pixels of all farther bands
//   shares   those two shares, the first one times its radius in texels, and the share of the next farther band
#include "bits.wgsl"
#include "common.wgsl"
#include BAND_STRUCT

@group(0) @binding(auto) var<uniform> band: Band;

fn clamped_texel(image: UnfilteredTexture, at: vec2i) -> vec4f {
    return textureLoad(image, clamp(at, vec2i(0), vec2i(textureDimensions(image)) - 1), 0);
}
