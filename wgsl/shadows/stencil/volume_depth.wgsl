// The depth that shadow volumes and their receivers write. With a stencil, only 24-bit depth is
// guaranteed, and a projection's own would spend nearly all of that just beyond the near plane.
#include "raster/projection.wgsl"

fn depth_at_sample(world: vec3f, pixel: vec2f, sample: u32) -> f32 {
    return plane_at_pixel(world, floor(pixel) + 0.5 + vec2f(SAMPLE_X[sample], SAMPLE_Y[sample])).x;
}

// `share` is the distance beyond the near plane, as a share of the scene's depth.
fn stored_depth(share: f32) -> f32 {
    return sqrt(saturate(share));
}
