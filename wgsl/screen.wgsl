// Textures of the picture's size and sample count. `textureLoad` takes the sample last, or level 0.
#include "common.wgsl"

#if MULTISAMPLED
alias ScreenTexture = texture_multisampled_2d<f32>;
alias ScreenWords = texture_multisampled_2d<u32>;
#else
alias ScreenTexture = UnfilteredTexture;
alias ScreenWords = texture_2d<u32>;
#endif

// The first channel at each sample. Without multisampling all four are the same.
fn screen_samples(image: ScreenTexture, pixel: vec2u) -> vec4f {
    var values = vec4f(textureLoad(image, pixel, 0).r);
    if MULTISAMPLED {
        values = vec4f(values.x, textureLoad(image, pixel, 1).r, textureLoad(image, pixel, 2).r,
            textureLoad(image, pixel, 3).r);
    }
    return values;
}
