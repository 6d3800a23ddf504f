// The view being drawn: the camera's, or a light's. "World" space is shifted to lie near the camera.
#include "common.wgsl"
#include CAMERA_STRUCT

@group(0) @binding(auto) var<uniform> camera: Camera;

// `camera.eye` is a point, or for a parallel projection the direction toward the viewer.
fn to_viewer(world: vec3f) -> vec3f {
    return safe_normalize(select(camera.eye.xyz, camera.eye.xyz - world, PERSPECTIVE));
}

fn view_depth(world: vec3f) -> f32 {
    return dot(camera.depth_plane, vec4f(world, 1.0));
}

// Pixels count from the top left.
fn pixel_from_clip(clip: vec4f) -> vec2f {
    return (clip.xy / clip.w * vec2f(0.5, -0.5) + 0.5) * camera.size;
}

// The side of a pixel on a surface that faces the camera there.
fn pixel_size_at(world: vec3f) -> f32 {
    return camera.pixel_size * (camera.clip_from_world * vec4f(world, 1.0)).w;
}

// From a depth buffer's value to one that is greater for what is nearer, whichever way the depth runs.
fn nearness_of(depth: f32) -> f32 {
    return select(1.0 - depth, depth, REVERSED_DEPTH);
}
