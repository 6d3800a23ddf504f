// Textures of the picture's size and sample count. `textureLoad` takes the sample last, or level 0.
#include "common.wgsl"

#if MULTISAMPLED
alias ScreenTexture = texture_multisampled_2d<f32>;
alias ScreenWords = texture_multisampled_2d<u32>;
#else
alias ScreenTexture = UnfilteredTexture;
alias ScreenWords = texture_2d<u32>;
#endif
