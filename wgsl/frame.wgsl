// The camera and the scene's settings. "World" space is shifted to lie near the camera.
#include "common.wgsl"
#include FRAME_STRUCT

@group(0) @binding(0) var<uniform> frame: Frame;

// `frame.eye` is a point, or for a parallel projection the direction toward the viewer.
fn to_viewer(world: vec3f) -> vec3f {
#if PERSPECTIVE
    return safe_normalize(frame.eye.xyz - world);
#else
    return safe_normalize(frame.eye.xyz - world * frame.eye.w);
#endif
}

fn view_depth(world: vec3f) -> f32 {
    return dot(frame.depth_plane, vec4f(world, 1.0));
}
