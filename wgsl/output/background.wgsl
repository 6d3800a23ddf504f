// The scene's background at a place in the picture, premultiplied: its colour, or its picture.
#include "camera.wgsl"
#include "output/settings.wgsl"

#if BACKGROUND_PICTURE
@group(0) @binding(auto) var background_picture: texture_2d<f32>;
@group(0) @binding(auto) var background_sampler: sampler;

// It covers the frame, and is cropped if its shape is another.
fn background_at(position: vec2f) -> vec4f {
    let size = vec2f(textureDimensions(background_picture));
    let texels = min(size.x / camera.size.x, size.y / camera.size.y);
    let uv = (position - 0.5 * camera.size) * texels / size + 0.5;
    return textureSampleLevel(background_picture, background_sampler, uv, log2(texels));
}
#else
fn background_at(position: vec2f) -> vec4f {
    return picture.background;
}
#endif
