// How the compute rasteriser's buffers hold a pixel's samples.
#include "camera.wgsl"

#if MULTISAMPLED
alias DenseDepths = vec4f;
alias DenseWords = vec4u;

fn as_stored(depths: vec4f) -> DenseDepths {
    return depths;
}
#else
alias DenseDepths = f32;
alias DenseWords = u32;

fn as_stored(depths: vec4f) -> DenseDepths {
    return depths.x;
}
#endif

fn dense_place(pixel: vec2u) -> u32 {
    return pixel.y * u32(camera.size.x) + pixel.x;
}
