// The depth that shadow volumes and their receivers write. With a stencil, only 24-bit depth is
// guaranteed, and a projection's own would spend nearly all of that just beyond the near plane.
#include "frame.wgsl"
#include "surface/samples.wgsl"

// Drivers disagree on where in a pixel they interpolate for a sample. So this finds where `world` is on
// the screen, and goes on to the sample by what is linear there: 1/w, and depth/w.
fn depth_at_sample(world: vec3f, pixel: vec2f, sample: u32) -> f32 {
#if MULTISAMPLED
    let clip = frame.clip_from_world * vec4f(world, 1.0);
    let here = (clip.xy / clip.w * vec2f(0.5, -0.5) + 0.5) * frame.size;
    let way = floor(pixel) + 0.5 + vec2f(SAMPLE_X[sample], SAMPLE_Y[sample]) - here;
    let linear = vec2f(view_depth(world), 1.0) / clip.w;
    let there = linear + dpdx(linear) * way.x + dpdy(linear) * way.y;
    return there.x / there.y;
#else
    return view_depth(world);
#endif
}

// `share` is the distance beyond the near plane, as a share of the scene's depth.
fn stored_depth(share: f32) -> f32 {
    return sqrt(saturate(share));
}
